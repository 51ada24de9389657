package response

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/input/delimited"
)

// network describes the data of a Touchstone file, as its option line and its keywords give it.
type network struct {
	// hzPerUnit converts the file's frequencies to hertz.
	hzPerUnit float64
	// parameter is the kind of network parameter: "S", "Y", "Z", "G" or "H".
	parameter string
	// numberFormat is the meaning of each pair of numbers: "DB" for dB and degrees, "MA" for magnitude and degrees,
	// or "RI" for a real and an imaginary part.
	numberFormat string
	// matrixFormat is "FULL", or else "LOWER" or "UPPER" if only one triangle of a symmetric matrix is given.
	matrixFormat string
	// ports and frequencyCount are 0 if the file does not state them. Version 1 never does.
	ports, frequencyCount int
	// referenceOhms is the reference resistance from the option line, or 0 if that line gives none.
	referenceOhms float64
	// portReferenceOhms holds the resistance of each port from [Reference], which overrules referenceOhms.
	portReferenceOhms []float64
	// unnormalized is true from version 2 on, where Y, Z, G and H are in ohms and siemens. Version 1 normalizes them
	// to the reference resistance.
	unnormalized bool
	// rowMajor is true if a two-port's data has S12 before S21. By default a two-port has S21 first.
	rowMajor bool
	// mixedMode is true if the matrix relates differential and common modes, so that S21 need not be the transmission.
	mixedMode bool
}

// defaultReferenceOhms is Touchstone's reference resistance for a file that gives none.
const defaultReferenceOhms = 50

// recordLength returns the count of numbers in one record: the frequency, and two numbers for each matrix entry.
func (n *network) recordLength() int {
	if n.matrixFormat == "FULL" {
		return 1 + 2*n.ports*n.ports
	}
	return 1 + n.ports*(n.ports+1)
}

// entry is a position in the parameter matrix: the row (the port that responds) and the column (the port that is
// driven), both counted from 0. S21 is {to: 1, from: 0}.
type entry struct{ to, from int }

// entries returns the positions of the matrix in the order in which a record lists them. An upper triangle is returned
// transposed, so that the symmetric matrix has an S21 whichever triangle the file gives.
func (n *network) entries() (all []entry) {
	for i := range n.ports {
		for j := range n.ports {
			switch {
			case n.matrixFormat == "LOWER" && j > i || n.matrixFormat == "UPPER" && j < i:
				// The file leaves out this half of the matrix.
			case n.matrixFormat == "UPPER" || n.matrixFormat == "FULL" && n.ports == 2 && !n.rowMajor:
				all = append(all, entry{to: j, from: i})
			default:
				all = append(all, entry{to: i, from: j})
			}
		}
	}
	return all
}

// complexValue returns the complex number that a pair of numbers stands for in the file's number format.
func (n *network) complexValue(a, b float64) complex128 {
	switch n.numberFormat {
	case "RI":
		return complex(a, b)
	case "DB":
		a = math.Pow(10, a/20)
	}
	return cmplx.Rect(a, b*math.Pi/180)
}

// traces returns a trace of |S| for each entry of the matrix. lines holds the line number of each record.
func (n *network) traces(records [][]float64, lines []int) ([]trace, error) {
	if n.ports != 2 && (n.parameter == "G" || n.parameter == "H") {
		return nil, fmt.Errorf("%s-parameters are a two-port's, and this file has %d ports", n.parameter, n.ports)
	}
	s := sweep{lines: lines}
	for _, record := range records {
		s.hz = append(s.hz, record[0]*n.hzPerUnit)
	}
	entries := n.entries()
	traces := make([]trace, len(entries))
	for i, e := range entries {
		label := fmt.Sprintf("S%d%d", e.to+1, e.from+1)
		if n.ports > 9 { // With two-digit ports, S111 would be ambiguous.
			label = fmt.Sprintf("S%d,%d", e.to+1, e.from+1)
		}
		// The frequency is column 1, and each entry takes two columns.
		traces[i] = trace{Heading: delimited.Heading{Label: label, Number: 2*i + 2}, sweep: s}
		traces[i].isDefault = e == entry{to: 1, from: 0} && !n.mixedMode
		traces[i].setCertainUnit(unitLinear)
		if n.numberFormat == "DB" && n.parameter == "S" {
			traces[i].setCertainUnit(unitDB)
		}
	}
	for _, record := range records {
		for i, v := range n.magnitudes(record[1:], entries) {
			traces[i].values = append(traces[i].values, v)
		}
	}
	return traces, nil
}

// magnitudes returns |S| for each entry, from the numbers of one record after its frequency. The results are in dB if
// the file holds S-parameters in dB, and otherwise linear.
func (n *network) magnitudes(numbers []float64, entries []entry) []float64 {
	if n.parameter != "S" {
		return n.scattering(numbers, entries)
	}
	values := make([]float64, len(entries))
	for i := range values {
		values[i] = numbers[2*i]
		if n.numberFormat == "RI" {
			values[i] = math.Hypot(numbers[2*i], numbers[2*i+1])
		}
	}
	return values
}

// scattering converts one record of Y-, Z-, G- or H-parameters to linear |S|. Let P be the parameter matrix,
// normalized to the reference resistances. For Z-parameters,
//
//	S = (P − I)·(P + I)⁻¹ = I − 2·(I + P)⁻¹
//
// and the other kinds differ from that only in the signs of whole rows, which leave the magnitudes unchanged.
//
// The complex matrix A + jB is inverted as the real matrix [A −B; B A]. If it has no inverse, the results are NaN.
func (n *network) scattering(numbers []float64, entries []entry) []float64 {
	size := n.ports
	m := mat.NewDense(2*size, 2*size, nil)
	set := func(i, j int, z complex128) {
		m.Set(i, j, real(z))
		m.Set(size+i, size+j, real(z))
		m.Set(size+i, j, imag(z))
		m.Set(i, size+j, -imag(z))
	}
	for i, e := range entries {
		z := n.complexValue(numbers[2*i], numbers[2*i+1]) * complex(n.portScale(e.to)*n.portScale(e.from), 0)
		set(e.to, e.from, z+identityAt(e))
		if n.matrixFormat != "FULL" {
			set(e.from, e.to, z+identityAt(e))
		}
	}
	// maxNorm is near the top of the range of a float64. It keeps infinities and NaN out of the inversion.
	const maxNorm = 1e300
	invertible := mat.Norm(m, 1) < maxNorm && m.Inverse(m) == nil
	values := make([]float64, len(entries))
	for i, e := range entries {
		values[i] = math.NaN()
		if invertible {
			values[i] = cmplx.Abs(identityAt(e) - 2*complex(m.At(e.to, e.from), m.At(size+e.to, e.from)))
		}
	}
	return values
}

// identityAt returns an entry of the identity matrix.
func identityAt(e entry) complex128 {
	if e.to == e.from {
		return 1
	}
	return 0
}

// portScale returns the factor that normalizes a port's row and column of the matrix to its reference resistance R.
// That is 1/√R if the parameters take the port's current as given, and √R if they take its voltage as given.
func (n *network) portScale(port int) float64 {
	if !n.unnormalized {
		return 1
	}
	ohms := cmp.Or(n.referenceOhms, defaultReferenceOhms)
	if port < len(n.portReferenceOhms) {
		ohms = n.portReferenceOhms[port]
	}
	if n.parameter == "Z" || n.parameter == "H" && port == 0 || n.parameter == "G" && port == 1 {
		return 1 / math.Sqrt(ohms)
	}
	return math.Sqrt(ohms)
}
