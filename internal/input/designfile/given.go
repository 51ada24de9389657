package designfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/coefficient"
	"ntflab/internal/input/response"
	"ntflab/model"
)

// givenFields are the keys of [ntf] that state an NTF of the user's own.
func givenFields(g *model.Given) []field {
	roots := func(p *[]complex128) value { return sequence(p, complexRoot) }
	return []field{
		{key: "taps", value: coefficients(&g.Taps)},
		{key: "taps_warp", value: unlessZero(&g.Warp, "")},
		{key: "num", value: coefficients(&g.Num)},
		{key: "den", value: coefficients(&g.Den)},
		{key: "zeros", value: roots(&g.Zeros)},
		{key: "poles", value: roots(&g.Poles)},
		{key: "file", value: words(&g.File)},
		{key: "column", value: optional(words(&g.Column), true, func() { g.Column = "" })},
	}
}

// IsGivenKey reports whether a key, or the list that it is in, states an NTF of the user's own.
func IsGivenKey(key string) bool {
	return slices.ContainsFunc(givenFields(new(model.Given)), func(f field) bool { return Within(key, "ntf."+f.key) })
}

// complexRoot is a number, or [re, im].
func complexRoot(p *complex128) value {
	parts := []float64{real(*p), imag(*p)}
	pair := tuple(parts, "", "re", "im")
	read := func(n *node) (err error) {
		if n.shape == scalar {
			parts[1] = 0
			parts[0], err = si.Parse(n.text, "")
		} else {
			err = pair.read(n)
		}
		*p = complex(parts[0], parts[1])
		if err != nil {
			return fmt.Errorf("%w; a root is a number, or [re, im]", err)
		}
		return nil
	}
	write := func() string {
		if parts[1] == 0 {
			return si.Exact(parts[0])
		}
		return pair.write()
	}
	return value{read: read, write: write}
}

// followGiven keeps only the way of stating the NTF that a key belongs to.
func followGiven(g *model.Given, key string) {
	switch key {
	case "taps":
		*g = model.Given{Taps: g.Taps, Warp: g.Warp}
	case "num", "den":
		*g = model.Given{Num: g.Num, Den: g.Den}
	case "zeros", "poles":
		*g = model.Given{Zeros: g.Zeros, Poles: g.Poles}
	case "file":
		*g = model.Given{File: g.File}
	case "column":
		g.Contents = nil
	}
}

func readGiven(g model.Given) (*model.Given, error) {
	data, err := files.Read(g.File, "NTF file", coefficientLimitMB)
	if err != nil {
		return nil, err
	}
	contents, err := coefficient.ReadNTF(data, g.Column)
	if err != nil && g.Column == "" && !coefficient.IsExport(data) && !coefficient.Recognised(data) &&
		response.Recognised(data) {
		return nil, errors.New("this is a frequency response, and an NTF takes coefficients; " +
			"give its taps, its sections, or the CSV export of a design")
	}
	ours := slices.Contains([]string{".py", ".m", ".h", ".v", ".json", ".toml"}, filepath.Ext(g.File))
	if _, undecided := errors.AsType[*invalid.Choice](err); err != nil && !undecided && ours {
		err = fmt.Errorf("%w. Give lists of numbers, b and a or z and p, or ntflab's export as csv", err)
	}
	return contents, err
}

// HoldsNTF reports whether the file at path is the CSV export of a design.
func HoldsNTF(path string) bool {
	data, err := files.Read(path, "NTF file", coefficientLimitMB)
	return err == nil && coefficient.IsExport(data)
}
