// Package filter describes the output filter that follows a modulator. The filter is a cascade of stages: classical
// prototypes, circuits, lists of coefficients and measured responses.
//
// Frequencies are in Hz, except that omega (ω) is in radians per sample. The clock is the modulator's sample rate, fs.
// Gains are power gains, |H|².
//
// An analog stage is driven by a zero-order hold, which turns the modulator's samples into a staircase. Noise at a
// frequency f then also appears at its images m·fs ± f, and [Filter.Weight] adds up what the stage passes of them all.
//
// This package reads no files; see [Stage.File].
package filter

import (
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
)

// These limits are judgements. Each is beyond what a practical filter needs, and keeps the work on any input bounded.
const (
	// maxBands is the most pass bands of one stage. Each takes at least two poles, so limits.MaxFilterOrder allows no
	// more.
	maxBands = 16
	// maxCoefficients is the most taps of a digital stage's numerator, and the greatest Length of a sinc stage.
	maxCoefficients = 65536
	// maxCoefficientSize leaves room under float64's 1.8e308 for the sum of a whole list of coefficients.
	maxCoefficientSize = 1e290
)

// minEdgeShare is the smallest cut-off or bandwidth, as a fraction of the clock, whose poles float64 still places well.
const minEdgeShare = 1e-8

// AllRuns is the value of [Stage.Run] that takes every run of a stepped simulation. The first run is the nominal
// filter.
const AllRuns = -1

// Stage is one filter of a cascade. Its Type decides which other fields are used; see [Type.Keys].
type Stage struct {
	// Type is the Name of one of [Types], such as "butterworth".
	Type string
	// Order counts all the poles, so a band-pass of order 8 has a low-pass prototype of order 4.
	// For a sinc stage it is the number of moving averages in cascade.
	Order int
	// CutoffHz is the edge of a low-pass, or of a high-pass if HighPass is set.
	CutoffHz float64
	HighPass bool
	// Bands may be given instead of CutoffHz. The stage is then a sum of band-passes, one for each band.
	Bands []Band
	// RippleDB is the depth of the pass-band ripple, and StopDB the stop-band attenuation. Both are positive.
	RippleDB, StopDB float64
	// Length is the number of samples in each moving average of a sinc stage.
	Length int
	// B and A are a digital stage's numerator and denominator, in rising powers of z⁻¹. An empty A stands for 1.
	B, A []float64
	// SOS gives a digital stage as second-order sections instead. Each row is b0 b1 b2 a0 a1 a2.
	SOS [][6]float64
	// Coefficients holds the content of a digital stage's File. It is used in place of B, A and SOS.
	Coefficients *Coefficients
	// Normalize scales a digital stage to a peak gain of 1. If it is nil, the stage is scaled only if its Coefficients
	// are Unscaled.
	Normalize *bool
	// RateDivider runs the stage at the clock divided by this number, as after a decimator. The value 0 stands for 1.
	// An analog stage cannot have one.
	RateDivider int
	// Num and Den are an analog stage's numerator and denominator, in falling powers of s, with s in rad/s.
	Num, Den []float64
	// These are the parts of an lc or rc stage. An lc stage has the inductor in series, and the capacitor across the
	// load resistance. An rc stage has the resistor in series, and the capacitor to ground.
	InductanceH, CapacitanceF, ResistanceOhm float64
	// Curve is the hearing curve of a weighting stage, "A" or "F".
	Curve string
	// File names the file that holds a response stage's Table or a digital stage's Coefficients. Neither this package
	// nor package model reads it. Call ReadFiles of package ntflab/model/specfile first, or fill in Table or
	// Coefficients yourself. A stage that has a File and lacks its content is refused.
	File string
	// Column selects a column or a list in File, if File has several.
	Column string
	// Run selects one run of a stepped simulation in File, counted from 1, or is [AllRuns].
	Run int
	// Unit says how File gives a response's gain: "db", "linear" or "complex". If it is empty, the unit is inferred.
	Unit string
	// Table is the frequency response of a response stage.
	Table *Table
	// LaterRuns holds the runs after the first, if Run is [AllRuns]. Each becomes a corner of the design.
	LaterRuns []*Table
	// Extend says how Table continues above its last point. With "slope", the default, it goes on falling as it did
	// over its last octave. With "hold" it stays at its last gain.
	Extend string
}

// unreadFileError returns the error for a stage whose File has not been read into the named field.
func (s Stage) unreadFileError(field string) error {
	return invalid.Key("file", "Stage.File names %q, but this package reads no files; "+
		"call specfile.ReadFiles (package ntflab/model/specfile) first, or fill in Stage.%s", s.File, field)
}

// clone returns a copy of s that shares no memory with it. The copy leaves out what no filter uses, such as LaterRuns.
func (s Stage) clone() Stage {
	s.LaterRuns = nil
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

// edges checks a stage's cut-off or bands, and returns the lower and upper edge of each pass band, in Hz.
func (s Stage) edges(fs float64) ([][2]float64, error) {
	nyquist := fs / 2
	minHz := fs * minEdgeShare
	switch {
	case len(s.Bands) > maxBands:
		return nil, invalid.Key("bands", "there are %d bands; use at most %d", len(s.Bands), maxBands)
	case len(s.Bands) > 0 && s.CutoffHz != 0:
		return nil, invalid.Key("cutoff", "this stage has bands; give cutoff or bands, not both")
	case len(s.Bands) > 0 && s.HighPass:
		return nil, invalid.Key("pass", `"high" goes with a cutoff, and this stage has bands`)
	case len(s.Bands) > 0: // The bands are checked below.
	case !(s.CutoffHz >= minHz && s.CutoffHz <= nyquist-minHz):
		return nil, invalid.Key("cutoff", "%s is out of range; use %s up to just under fs/2 = %s",
			si.Hz(s.CutoffHz), si.Hz(minHz), si.Hz(nyquist))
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
		case !(b.CenterHz >= minHz && b.CenterHz < nyquist):
			return nil, invalid.Key(key+".center", "%s is out of range; use %s up to under fs/2 = %s",
				si.Hz(b.CenterHz), si.Hz(minHz), si.Hz(nyquist))
		case !(b.WidthHz >= minHz):
			return nil, invalid.Key(key+".width", "%s is out of range; use at least %s", si.Hz(b.WidthHz), si.Hz(minHz))
		case !(high <= nyquist-minHz):
			return nil, invalid.Key(key, "this center and width put the upper edge at %s; it must stay under fs/2 = %s",
				si.Hz(high), si.Hz(nyquist))
		case low < minHz:
			return nil, invalid.Key(key, "this center and width put the lower edge at %s; it must be at least %s",
				si.Hz(low), si.Hz(minHz))
		}
		edges = append(edges, [2]float64{low, high})
	}
	return edges, nil
}

// buildIdeal builds a brick-wall filter, whose gain is 1 in its pass bands and 0 elsewhere.
func buildIdeal(s Stage, fs float64) (builtStage, error) {
	edges, err := s.edges(fs)
	p := builtStage{power: func(hz float64) float64 {
		if slices.ContainsFunc(edges, func(e [2]float64) bool { return hz >= e[0] && hz <= e[1] }) {
			return 1
		}
		return 0
	}}
	for _, e := range edges {
		p.breaksHz = append(p.breaksHz, e[0], e[1])
	}
	return p, err
}

// checkCoefficients refuses a list that is empty, too long, not finite or all zero.
func checkCoefficients(key string, c []float64, maxCount int) error {
	if len(c) == 0 || len(c) > maxCount {
		return invalid.Key(key, "there are %d coefficients; give 1 to %d", len(c), maxCount)
	}
	if i := slices.IndexFunc(c, func(x float64) bool { return !(math.Abs(x) < maxCoefficientSize) }); i >= 0 {
		return invalid.Key(key, "coefficient %d is %g; use a finite number", i+1, c[i])
	}
	if !slices.ContainsFunc(c, func(x float64) bool { return x != 0 }) {
		return invalid.Key(key, "every coefficient is 0; at least one must not be")
	}
	return nil
}
