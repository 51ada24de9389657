// Package filter describes the output filter that follows a modulator: classical
// prototypes, circuits, coefficients and measured responses, in cascade.
//
// Frequencies are in Hz unless they are called omega, which is in radians a
// sample. Gains are powers, |H|². Analog stages see the modulator's staircase,
// so the images of each frequency around the multiples of the clock count too.
package filter

import (
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
)

const (
	maxOrder        = 32
	maxBands        = 16
	maxStages       = 16
	maxCoefficients = 65536
	// narrowest is the least cut-off or width, as a share of the clock, whose poles float64 still places well.
	narrowest = 1e-8
)

// AllRuns is the Run of a [Stage] that takes every run of a stepped file. The first is the nominal one.
const AllRuns = -1

// Stage is one filter of a cascade. Which fields count depends on Type; see [Type.Keys].
type Stage struct {
	Type string
	// Order counts all poles, so a band-pass of order 8 has a prototype of order 4.
	Order int
	// CutoffHz is the edge of a low-pass, or of a high-pass if HighPass is set.
	CutoffHz float64
	HighPass bool
	// Bands, given instead of CutoffHz, make the sum of one band-pass each.
	Bands            []Band
	RippleDB, StopDB float64
	// Length is a sinc filter's, in samples.
	Length int
	// B and A are in powers of z⁻¹. Each row of SOS holds three of each.
	B, A []float64
	SOS  [][6]float64
	// Coefficients, read from File, stand in for B, A and SOS.
	Coefficients *Coefficients
	// Normalize scales a digital stage to a peak gain of 1. Nil does so only for a file's unscaled integers.
	Normalize *bool
	// RateDivider runs a stage that is not analog at the clock divided by it, as after a decimator. 0 stands for 1.
	RateDivider int
	// Num and Den are in falling powers of s, in rad/s.
	Num, Den []float64
	// In lc the inductor is in series, and the capacitor is across the load. In rc the resistor is in series.
	InductanceH, CapacitanceF, ResistanceOhm float64
	// Curve is a hearing curve, "A" or "F".
	Curve string
	// File, Column, Run and Unit say where Table or Coefficients come from.
	File, Column string
	Run          int
	Unit         string
	Table        *Table
	// LaterRuns are the tables after the first, if Run is [AllRuns]. Each becomes a corner of the design.
	LaterRuns []*Table
	// Extend is "slope" or "hold": how Table goes on above its last point.
	Extend string
}

// clone returns a stage that shares no memory with s.
func (s Stage) clone() Stage {
	s.LaterRuns = nil // no filter reads them
	s.Bands = slices.Clone(s.Bands)
	s.B = slices.Clone(s.B)
	s.A = slices.Clone(s.A)
	s.SOS = slices.Clone(s.SOS)
	s.Num = slices.Clone(s.Num)
	s.Den = slices.Clone(s.Den)
	if s.Normalize != nil {
		s.Normalize = new(*s.Normalize)
	}
	if s.Coefficients != nil {
		c := *s.Coefficients
		c.B = slices.Clone(c.B)
		c.A = slices.Clone(c.A)
		c.SOS = slices.Clone(c.SOS)
		s.Coefficients = &c
	}
	if t := s.Table; t != nil {
		s.Table = &Table{Label: t.Label, FrequencyHz: slices.Clone(t.FrequencyHz), GainDB: slices.Clone(t.GainDB)}
	}
	return s
}

// Band is a pass band whose edges are WidthHz apart, with CenterHz their geometric mean.
type Band struct{ CenterHz, WidthHz float64 }

// Edges returns the band's lower and upper edge.
func (b Band) Edges() (lowHz, highHz float64) {
	highHz = math.Hypot(b.CenterHz, b.WidthHz/2) + b.WidthHz/2
	return b.CenterHz / highHz * b.CenterHz, highHz
}

// Type is a kind of stage.
type Type struct {
	Name, Summary string
	// Keys are the design-file keys that a stage of this type takes.
	Keys []string
	// Analog tells that the stage sees the modulator's staircase.
	Analog bool
	build  func(s Stage, fs float64) (part, error)
}

func edgeKeys(more ...string) []string {
	return slices.Concat([]string{"order", "pass", "cutoff", "bands"}, more, []string{"rate_divider"})
}

var digitalKeys = []string{"b", "a", "sos", "file", "column", "normalize", "rate_divider"}

var types = []Type{
	{Name: "butterworth", Summary: "maximally flat; 3 dB down at its edge", Keys: edgeKeys(), build: butterworth},
	{Name: "bessel", Summary: "flat group delay; 3 dB down at its edge", Keys: edgeKeys(), build: bessel},
	{Name: "chebyshev1", Summary: "ripples up to its edge", Keys: edgeKeys("ripple_db"), build: chebyshev1},
	{
		Name:    "chebyshev2",
		Summary: "ripples in the stop band, which begins at its edge",
		Keys:    edgeKeys("stop_db"),
		build:   chebyshev2,
	},
	{
		Name:    "elliptic",
		Summary: "ripples in both bands; the steepest",
		Keys:    edgeKeys("ripple_db", "stop_db"),
		build:   elliptic,
	},
	{
		Name:    "ideal",
		Summary: "1 inside its edges and 0 outside",
		Keys:    []string{"pass", "cutoff", "bands", "rate_divider"},
		build:   ideal,
	},
	{
		Name:    "sinc",
		Summary: "a CIC decimator with unit gain at DC",
		Keys:    []string{"order", "length", "rate_divider"},
		build:   sinc,
	},
	{
		Name:    "digital",
		Summary: "coefficients in powers of z^-1 or as sections, typed or from a file",
		Keys:    digitalKeys,
		build:   digital,
	},
	{
		Name:    "analog",
		Summary: "coefficients in falling powers of s",
		Keys:    []string{"num", "den"},
		Analog:  true,
		build:   analog,
	},
	{
		Name:    "rc",
		Summary: "a resistor in series, a capacitor to ground",
		Keys:    []string{"r", "c"},
		Analog:  true,
		build:   rc,
	},
	{
		Name:    "lc",
		Summary: "an inductor in series, a capacitor across the load",
		Keys:    []string{"l", "c", "r"},
		Analog:  true,
		build:   lc,
	},
	{Name: "weighting", Summary: "a hearing curve, A or F", Keys: []string{"curve"}, Analog: true, build: weighting},
	{
		Name:    "response",
		Summary: "a measured or simulated response, from a file",
		Keys:    []string{"file", "column", "run", "unit", "extend"},
		Analog:  true,
		build:   response,
	},
}

// Types returns every kind of stage.
func Types() []Type { return slices.Clone(types) }

// part is a stage made ready for use.
type part struct {
	// power returns |H|² at a frequency in Hz.
	power func(hz float64) float64
	// poles hold a frequency and, as imaginary part, a half-width, both in Hz.
	poles   []complex128
	corners []float64
	// degree is that of the stage's FIR part.
	degree int
	// bank is the stage as chains of sections whose outputs add, if it has that form.
	bank [][][6]float64
	// table is set if the stage is a measurement.
	table *Table
}

// edges checks a stage's cut-off or bands, and returns its pass bands.
func (s Stage) edges(fs float64) ([][2]float64, error) {
	nyquist, least := fs/2, fs*narrowest
	switch {
	case len(s.Bands) > maxBands:
		return nil, invalid.Key("bands", "there are %d bands; use at most %d", len(s.Bands), maxBands)
	case len(s.Bands) > 0 && s.CutoffHz != 0:
		return nil, invalid.Key("cutoff", "this stage has bands; give cutoff or bands, not both")
	case len(s.Bands) > 0 && s.HighPass:
		return nil, invalid.Key("pass", `"high" goes with a cutoff, and this stage has bands`)
	case len(s.Bands) > 0:
	case !(s.CutoffHz >= least && s.CutoffHz <= nyquist-least):
		return nil, invalid.Key("cutoff", "%s is out of range; use %s up to just under fs/2 = %s",
			si.Hz(s.CutoffHz), si.Hz(least), si.Hz(nyquist))
	case s.HighPass:
		return [][2]float64{{s.CutoffHz, nyquist}}, nil
	default:
		return [][2]float64{{0, s.CutoffHz}}, nil
	}
	var edges [][2]float64
	for i, b := range s.Bands {
		key := "bands." + si.Exact(float64(i+1))
		low, high := b.Edges()
		switch {
		case !(b.CenterHz >= least && b.CenterHz < nyquist):
			return nil, invalid.Key(key+".center", "%s is out of range; use %s up to under fs/2 = %s",
				si.Hz(b.CenterHz), si.Hz(least), si.Hz(nyquist))
		case !(b.WidthHz >= least):
			return nil, invalid.Key(key+".width", "%s is out of range; use at least %s", si.Hz(b.WidthHz), si.Hz(least))
		case !(high <= nyquist-least):
			return nil, invalid.Key(key, "this center and width put the upper edge at %s; it must stay under fs/2 = %s",
				si.Hz(high), si.Hz(nyquist))
		case low < least:
			return nil, invalid.Key(key, "this center and width put the lower edge at %s; it must be at least %s",
				si.Hz(low), si.Hz(least))
		}
		edges = append(edges, [2]float64{low, high})
	}
	return edges, nil
}

func ideal(s Stage, fs float64) (part, error) {
	edges, err := s.edges(fs)
	p := part{power: func(hz float64) float64 {
		if slices.ContainsFunc(edges, func(e [2]float64) bool { return hz >= e[0] && hz <= e[1] }) {
			return 1
		}
		return 0
	}}
	for _, e := range edges {
		p.corners = append(p.corners, e[0], e[1])
	}
	return p, err
}

// checkCoefficients refuses a list that is empty, too long, not finite or all zero.
func checkCoefficients(key string, c []float64, most int) error {
	if len(c) == 0 || len(c) > most {
		return invalid.Key(key, "there are %d coefficients; give 1 to %d", len(c), most)
	}
	if i := slices.IndexFunc(c, func(x float64) bool { return !(math.Abs(x) < 1e290) }); i >= 0 {
		return invalid.Key(key, "coefficient %d is %g; use a finite number", i+1, c[i])
	}
	if !slices.ContainsFunc(c, func(x float64) bool { return x != 0 }) {
		return invalid.Key(key, "every coefficient is 0; at least one must not be")
	}
	return nil
}
