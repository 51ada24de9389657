package coefficient

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// ReadNTF returns the NTF in a file's bytes: any that [Read] takes, the CSV export of a design, or a script.
func ReadNTF(data []byte, column string) (*model.Given, error) {
	if table, ok := exportOf(data); ok {
		if column != "" {
			return nil, errors.New("this export holds one NTF, and no columns to choose among; leave column out")
		}
		return table.ntf()
	}
	if content, err := text.Decode(data); err == nil && column == "" && isScript(content) {
		return readScript(content)
	}
	c, err := Read(data, column)
	switch {
	case err != nil:
		return nil, err
	case c.SOS != nil:
		return ofSections(c.SOS)
	case c.A != nil:
		return &model.Given{Num: c.B, Den: c.A}, nil
	}
	return &model.Given{Taps: c.B}, nil
}

// ofSections takes the roots section by section, since multiplying them out would lose digits.
func ofSections(sections [][6]float64) (*model.Given, error) {
	g := &model.Given{Gain: 1}
	for i, row := range sections {
		if row[0] == 0 || row[3] == 0 {
			return nil, fmt.Errorf("section %d has a b0 or an a0 of 0; an NTF has no delay, so neither may be", i+1)
		}
		terms := 3
		for terms > 1 && row[terms-1] == 0 && row[terms+2] == 0 {
			terms--
		}
		zeros, poles, err := poly.FractionRoots(row[:terms], row[3:3+terms])
		if err != nil {
			return nil, fmt.Errorf("section %d: %w", i+1, err)
		}
		g.Zeros = append(g.Zeros, zeros...)
		g.Poles = append(g.Poles, poles...)
		g.Gain *= row[0] / row[3]
	}
	if len(g.Zeros) == 0 {
		return &model.Given{Taps: []float64{g.Gain}}, nil
	}
	return g, nil
}

// export is the table that ntflab writes, perhaps as a spreadsheet has saved it again.
type export struct {
	dialect delimited.Dialect
	labels  []string
	// lines are all of the file's, and header the place of the labels among them.
	lines  []string
	header int
}

// mostColumns is well past those that an export has.
const mostColumns = 64

// IsExport reports whether a file is the CSV export of a design.
func IsExport(data []byte) bool {
	_, ok := exportOf(data[:min(len(data), startSize)])
	return ok
}

var zerosLabel = text.Pattern(`(?i)ntf[_ ]zeros[_ ]re`)

func exportOf(data []byte) (export, bool) {
	content, err := text.Decode(data)
	if err != nil || !zerosLabel().MatchString(content[:min(len(content), startSize)]) {
		return export{}, false
	}
	e := export{lines: strings.Split(content, "\n")}
	e.header = slices.IndexFunc(e.lines, zerosLabel().MatchString)
	for _, separator := range ",;\t|" {
		e.dialect = delimited.Dialect{Separator: separator}
		e.labels = e.dialect.Split(strings.ToLower(e.lines[e.header]), mostColumns)
		for i, label := range e.labels {
			e.labels[i] = strings.ReplaceAll(label, " ", "_")
		}
		if slices.Contains(e.labels, "ntf_zeros_re") {
			return e, true
		}
	}
	return export{}, false
}

// column returns the numbers under a label, which end at the first empty cell. It has none if there is no such label.
func (e export) column(label string) (values []float64, err error) {
	at := slices.Index(e.labels, label)
	ended := false
	for i := e.header + 1; i < len(e.lines) && at >= 0; i++ {
		cells := e.dialect.Split(e.lines[i], mostColumns)
		if len(cells) == 0 {
			continue
		}
		if at >= len(cells) || cells[at] == "" {
			ended = true
			continue
		}
		// No number of an export has marks between its thousands, so a comma is a decimal one.
		value, ok := delimited.Float(strings.Replace(delimited.Plain(cells[at]), ",", ".", 1))
		if !ok || ended {
			return nil, delimited.Damaged(i, e.lines[i], "a number in the column "+label+", and no gap above it")
		}
		values = append(values, value)
	}
	return values, nil
}

// ntf takes the form that the design had: its taps, or else its roots.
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
	taps, hasTaps := columns["taps"], slices.Contains(e.labels, "taps")
	counted := slices.Equal(columns["k"], counting(order+1))
	paired := len(columns["ntf_zeros_im"]) == order && len(columns["ntf_poles_re"]) == order &&
		len(columns["ntf_poles_im"]) == order
	if order == 0 || !counted || !paired || hasTaps && len(taps) != order+1 {
		return nil, errors.New("this export has lost or gained rows: k must count from 0 to the order, " +
			"with a zero and a pole in every row but the last; export the design again")
	}
	if hasTaps {
		return &model.Given{Taps: taps, Warp: append(columns["warp"], 0)[0]}, nil
	}
	g := &model.Given{}
	for i := range order {
		g.Zeros = append(g.Zeros, complex(columns["ntf_zeros_re"][i], columns["ntf_zeros_im"][i]))
		g.Poles = append(g.Poles, complex(columns["ntf_poles_re"][i], columns["ntf_poles_im"][i]))
	}
	return g, nil
}

func counting(count int) (values []float64) {
	for k := range count {
		values = append(values, float64(k))
	}
	return values
}
