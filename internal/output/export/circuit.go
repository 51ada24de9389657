package export

import (
	"fmt"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/toolbox"
)

// matrixColumnsNote tells the reader of a CSV file how a matrix is laid out in it.
const matrixColumnsNote = "Column j of a matrix is the column abcd_j or scaled_abcd_j."

// namedCircuit holds a circuit's coefficients and its ABCD matrix, with the variable names that they get in a file.
type namedCircuit struct {
	vectors    []vector
	matrixName string
	matrix     [][]float64
}

// nameCircuit gives the circuit's numbers the toolbox's names, with a prefix before each.
func nameCircuit(prefix string, c toolbox.Circuit) namedCircuit {
	return namedCircuit{
		vectors: []vector{
			{name: prefix + "a", values: c.A},
			{name: prefix + "g", values: c.G},
			{name: prefix + "b", values: c.B},
			{name: prefix + "c", values: c.C},
		},
		matrixName: prefix + "abcd",
		matrix:     c.ABCD(),
	}
}

// namedCircuits returns the unscaled circuit, followed by the scaled circuit if there is one. The scaled circuit comes
// with the other results of the toolbox's scaleABCD: the vector state_gains and the scalar umax.
func (r *Realisation) namedCircuits() (circuits []namedCircuit, scalars []vector) {
	circuits = []namedCircuit{nameCircuit("", r.Circuit)}
	if r.Scaled == nil {
		return circuits, nil
	}
	scaled := nameCircuit("scaled_", r.Scaled.Circuit)
	scaled.vectors = append(scaled.vectors, vector{name: "state_gains", values: r.Scaled.Gains})
	return append(circuits, scaled), []vector{{name: "umax", values: []float64{r.Umax}}}
}

// conventions returns the lines that say how to read the circuit's numbers.
func (r *Realisation) conventions() []string {
	sentences := []string{fmt.Sprintf("a, g, b and c are the Delta Sigma Toolbox's %s form, with a signal gain of 1. "+
		"abcd is their stuffABCD: it takes the column (state, u, v) to (next state, y).", r.Form)}
	if r.Scaled != nil {
		sentences = append(sentences, "The scaled_ ones are the same loop with each state multiplied by its entry "+
			"of state_gains, as by scaleABCD. Those states peak at 1 in the toolbox's units, where u and v reach "+
			"+-(levels - 1) and a step is 2, for inputs up to umax in the same units.")
	}
	for _, note := range r.Notes {
		sentences = append(sentences, "Note: "+note+".")
	}
	for _, warning := range r.warnings {
		sentences = append(sentences, "Warning: "+warning+".")
	}
	var lines []string
	for _, sentence := range sentences {
		lines = append(lines, strings.Split(text.Fill("", strings.Fields(text.ASCII(sentence))), "\n")...)
	}
	return lines
}

// python returns the Python statements that define the circuit.
func (r *Realisation) python() string {
	out := fmt.Sprintf("\n# The circuit.\nform = \"%s\"\n", r.Form)
	circuits, scalars := r.namedCircuits()
	for _, c := range circuits {
		for _, v := range c.vectors {
			out += pythonVector(v)
		}
		out += c.matrixName + " = np.array([\n"
		for _, row := range c.matrix {
			out += "    [" + strings.TrimSpace(formatList(row, ",")) + "],\n"
		}
		out += "], dtype=float)\n"
	}
	for _, s := range scalars {
		out += fmt.Sprintf("%s = %s\n", s.name, formatNumber(s.values[0]))
	}
	return out
}

// matlab returns the MATLAB statements that define the circuit.
func (r *Realisation) matlab() string {
	out := fmt.Sprintf("\n%% The circuit.\nform = '%s';\n", r.Form)
	circuits, scalars := r.namedCircuits()
	for _, c := range circuits {
		for _, v := range c.vectors {
			out += matlabVector(v)
		}
		out += c.matrixName + " = [\n"
		for _, row := range c.matrix {
			// A bare line break would start a new row of the matrix, so a wrapped row needs "..." to continue.
			continued := strings.ReplaceAll(formatList(row, ","), "\n", " ...\n")
			out += strings.TrimSuffix(continued, ",") + ";\n"
		}
		out += "];\n"
	}
	for _, s := range scalars {
		out += fmt.Sprintf("%s = %s;\n", s.name, formatNumber(s.values[0]))
	}
	return out
}

// columns returns the circuit as columns of the CSV file. An ABCD matrix has at most order + 1 rows, which is the
// file's length, so each of its columns becomes one column of the file.
func (r *Realisation) columns() (columns []vector) {
	circuits, scalars := r.namedCircuits()
	for _, c := range circuits {
		columns = append(columns, c.vectors...)
		for j := range c.matrix[0] {
			column := vector{name: fmt.Sprint(c.matrixName, "_", j+1)}
			for _, row := range c.matrix {
				column.values = append(column.values, row[j])
			}
			columns = append(columns, column)
		}
	}
	return append(columns, scalars...)
}
