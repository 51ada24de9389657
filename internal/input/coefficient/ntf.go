package coefficient

import (
	"errors"
	"fmt"

	"ntflab/internal/base/text"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// ReadNTF returns the NTF in a file's bytes. The file may be ntflab's CSV export of a design, a MATLAB or Python
// script, or any file that [Read] accepts. The column is as for [Read].
func ReadNTF(data []byte, column string) (*model.Given, error) {
	if table, ok := parseExport(data); ok {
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
		return ntfFromSections(c.SOS)
	case c.A != nil:
		return &model.Given{Num: c.B, Den: c.A}, nil
	}
	return &model.Given{Taps: c.B}, nil
}

// ntfFromSections returns the zeros, the poles and the gain of a cascade of second-order sections. It finds the roots
// of each section separately, because the roots of the multiplied-out polynomials are ill-conditioned.
func ntfFromSections(sections [][6]float64) (*model.Given, error) {
	g := &model.Given{Gain: 1}
	for i, section := range sections {
		b := section[:colA0]
		a := section[colA0:]
		if b[0] == 0 || a[0] == 0 {
			return nil, fmt.Errorf("section %d has a b0 or an a0 of 0; an NTF has no delay, so neither may be", i+1)
		}
		// A section of lower order is padded with coefficients of 0, which would add a cancelling zero and pole at the
		// origin.
		terms := len(b)
		for terms > 1 && b[terms-1] == 0 && a[terms-1] == 0 {
			terms--
		}
		zeros, poles, err := poly.FractionRoots(b[:terms], a[:terms])
		if err != nil {
			return nil, fmt.Errorf("section %d: %w", i+1, err)
		}
		g.Zeros = append(g.Zeros, zeros...)
		g.Poles = append(g.Poles, poles...)
		g.Gain *= b[0] / a[0]
	}
	if len(g.Zeros) == 0 {
		return &model.Given{Taps: []float64{g.Gain}}, nil
	}
	return g, nil
}
