package coefficient

import (
	"errors"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/model"
)

// maxExportColumns bounds how many cells a line is split into. It is several times the number of columns in an export,
// which leaves room for any that a user has added.
const maxExportColumns = 64

// export is the CSV table that ntflab writes for a design. A spreadsheet may have saved it again, with another
// separator, decimal commas, or spaces for the underscores in the labels. The column k counts the rows from 0 to the
// order. Each row but the last holds a zero and a pole, as real and imaginary parts. An NTF of taps also has one tap in
// each row, and any warp λ in the first row.
type export struct {
	dialect delimited.Dialect
	// labels are in lower case, with underscores for spaces.
	labels []string
	// lines holds the whole file, and lines[headerIndex] is the line of labels.
	lines       []string
	headerIndex int
}

// IsExport reports whether a file is ntflab's CSV export of a design.
func IsExport(data []byte) bool {
	_, ok := parseExport(data[:min(len(data), headerBytes)])
	return ok
}

// zerosLabel matches the label by which an export is recognised. Every export has it, whatever the form of its NTF.
var zerosLabel = text.Pattern(`(?i)ntf[_ ]zeros[_ ]re`)

// parseExport finds an export's labels and its separator. It returns false if the file is no export.
func parseExport(data []byte) (export, bool) {
	content, err := text.Decode(data)
	if err != nil || !zerosLabel().MatchString(content[:min(len(content), headerBytes)]) {
		return export{}, false
	}
	e := export{lines: strings.Split(content, "\n")}
	e.headerIndex = slices.IndexFunc(e.lines, zerosLabel().MatchString)
	for _, separator := range ",;\t|" {
		e.dialect = delimited.Dialect{Separator: separator}
		e.labels = e.dialect.Split(strings.ToLower(e.lines[e.headerIndex]), maxExportColumns)
		for i, label := range e.labels {
			e.labels[i] = strings.ReplaceAll(label, " ", "_")
		}
		if slices.Contains(e.labels, "ntf_zeros_re") {
			return e, true
		}
	}
	return export{}, false
}

// column returns the numbers under a label, or nil if no column has that label. A column may end early, but a number
// below an empty cell is an error.
func (e export) column(label string) (values []float64, err error) {
	at := slices.Index(e.labels, label)
	if at < 0 {
		return nil, nil
	}
	ended := false
	for i := e.headerIndex + 1; i < len(e.lines); i++ {
		cells := e.dialect.Split(e.lines[i], maxExportColumns)
		if len(cells) == 0 {
			continue
		}
		if at >= len(cells) || cells[at] == "" {
			ended = true
			continue
		}
		// An export has no thousands separators, so a comma in a cell is a decimal comma.
		value, ok := delimited.ParseFloat(strings.Replace(delimited.ASCIIPunctuation(cells[at]), ",", ".", 1))
		if !ok || ended {
			return nil, delimited.DamagedLineError(i, e.lines[i],
				"a number in the column "+label+", and no gap above it")
		}
		values = append(values, value)
	}
	return values, nil
}

// ntf returns the NTF in the form that the design had: as taps if the export has them, and else as zeros and poles.
func (e export) ntf() (*model.Given, error) {
	columns := map[string][]float64{}
	for _, label := range []string{
		"k", "taps", "warp", "ntf_zeros_re", "ntf_zeros_im", "ntf_poles_re", "ntf_poles_im",
	} {
		values, err := e.column(label)
		if err != nil {
			return nil, err
		}
		columns[label] = values
	}
	order := len(columns["ntf_zeros_re"])
	taps := columns["taps"]
	hasTaps := slices.Contains(e.labels, "taps")
	indexComplete := slices.Equal(columns["k"], zeroTo(order))
	rootsComplete := len(columns["ntf_zeros_im"]) == order && len(columns["ntf_poles_re"]) == order &&
		len(columns["ntf_poles_im"]) == order
	if order == 0 || !indexComplete || !rootsComplete || hasTaps && len(taps) != order+1 {
		return nil, errors.New("this export has lost or gained rows: k must count from 0 to the order, " +
			"with a zero and a pole in every row but the last; export the design again")
	}
	g := &model.Given{}
	if hasTaps {
		g.Taps = taps
		if warp := columns["warp"]; len(warp) > 0 {
			g.Warp = warp[0]
		}
		return g, nil
	}
	for i := range order {
		g.Zeros = append(g.Zeros, complex(columns["ntf_zeros_re"][i], columns["ntf_zeros_im"][i]))
		g.Poles = append(g.Poles, complex(columns["ntf_poles_re"][i], columns["ntf_poles_im"][i]))
	}
	return g, nil
}

// zeroTo returns 0, 1, …, last.
func zeroTo(last int) (values []float64) {
	for k := range last + 1 {
		values = append(values, float64(k))
	}
	return values
}
