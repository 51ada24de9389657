package filter

import (
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/quadrature"
)

// A peak power gain outside this range, ±3000 dB, is too near the ends of float64 to divide by.
const (
	minPeakPower = 1e-300
	maxPeakPower = 1e300
)

// Coefficients holds a digital filter as it was read from a file. It must not be changed once a stage refers to it.
type Coefficients struct {
	// Format names the file's format. Column names the list that was read, if the file has several.
	Format, Column string
	// B and A, or SOS, are as in [Stage].
	B, A []float64
	SOS  [][6]float64
	// Unscaled is set if the coefficients are integers for which the file gives no scale factor.
	Unscaled bool
}

// Normalized reports whether the stage is scaled to a peak gain of 1.
func (s Stage) Normalized() bool {
	if s.Normalize != nil {
		return *s.Normalize
	}
	return s.Coefficients != nil && s.Coefficients.Unscaled
}

// buildDigital builds a stage from its coefficients, and scales it to a peak gain of 1 if it is [Stage.Normalized].
func buildDigital(s Stage, fs float64) (builtStage, error) {
	p, err := buildUnnormalized(s, fs)
	if err != nil || !s.Normalized() {
		return p, err
	}
	shape := quadrature.Shape{Degree: p.degree}
	for _, pole := range p.polesHz {
		shape.Poles = append(shape.Poles, pole*complex(2*math.Pi/fs, 0))
	}
	power := p.power
	peak := quadrature.Peak(func(omega float64) float64 { return power(omega / (2 * math.Pi) * fs) }, shape)
	if !(peak > minPeakPower && peak < maxPeakPower) {
		return builtStage{}, invalid.Key("normalize",
			"the peak gain is not within ±3000 dB; check the coefficients' scale")
	}
	p.power = func(hz float64) float64 { return power(hz) / peak }
	if p.bank != nil {
		// A digital stage has one chain. The numerator of its first section, b0 b1 b2, takes the whole scale factor.
		for i := range 3 {
			p.bank[0][0][i] /= math.Sqrt(peak)
		}
	}
	return p, nil
}

// buildUnnormalized builds a digital stage from B and A, from SOS, or from the Coefficients of its file.
func buildUnnormalized(s Stage, fs float64) (builtStage, error) {
	c := s.Coefficients
	switch {
	case c == nil && s.File == "" && s.Column != "":
		return builtStage{}, invalid.Key("column",
			"it chooses among a file's columns, and this stage has no file; leave it out")
	case c == nil && s.File == "":
		return fromCoefficients(s, fs)
	case len(s.B)+len(s.A)+len(s.SOS) > 0:
		return builtStage{}, invalid.Key("file", "give a file, or b and a, or sos, not two of them")
	case c == nil:
		return builtStage{}, s.unreadFileError("Coefficients")
	}
	p, err := fromCoefficients(Stage{B: c.B, A: c.A, SOS: c.SOS}, fs)
	if err != nil {
		return builtStage{}, invalid.Key("file", "%v", err)
	}
	return p, nil
}
