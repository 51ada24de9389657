package filter

import (
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/quadrature"
)

// Coefficients are a digital filter as a file has it. They must not change once a stage has them.
type Coefficients struct {
	// Format says what kind of file it was, and Column which of its lists was read, if it has several.
	Format, Column string
	// B and A, or SOS, are as in [Stage].
	B, A []float64
	SOS  [][6]float64
	// Unscaled marks integers for which the file gives no scale.
	Unscaled bool
}

// Normalized reports whether the stage is scaled to a peak gain of 1.
func (s Stage) Normalized() bool {
	if s.Normalize != nil {
		return *s.Normalize
	}
	return s.Coefficients != nil && s.Coefficients.Unscaled
}

func digital(s Stage, fs float64) (part, error) {
	p, err := unnormalized(s, fs)
	if err != nil || !s.Normalized() {
		return p, err
	}
	shape := quadrature.Shape{Degree: p.degree}
	for _, pole := range p.poles {
		shape.Poles = append(shape.Poles, pole*complex(2*math.Pi/fs, 0))
	}
	power := p.power
	peak := quadrature.Peak(func(omega float64) float64 { return power(omega / (2 * math.Pi) * fs) }, shape)
	if !(peak > 1e-300 && peak < 1e300) {
		return part{}, invalid.Key("normalize", "the peak gain is not within ±3000 dB; check the coefficients' scale")
	}
	p.power = func(hz float64) float64 { return power(hz) / peak }
	if p.bank != nil {
		for i := range 3 {
			p.bank[0][0][i] /= math.Sqrt(peak)
		}
	}
	return p, nil
}

// unnormalized builds the stage from its own coefficients, or else from its file's.
func unnormalized(s Stage, fs float64) (part, error) {
	c := s.Coefficients
	switch {
	case c == nil && s.File == "" && s.Column != "":
		return part{}, invalid.Key("column",
			"it chooses among a file's columns, and this stage has no file; leave it out")
	case c == nil && s.File == "":
		return fromCoefficients(s, fs)
	case len(s.B)+len(s.A)+len(s.SOS) > 0:
		return part{}, invalid.Key("file", "give a file, or b and a, or sos, not two of them")
	case c == nil:
		return part{}, invalid.Key("file", "its coefficients have not been read")
	}
	p, err := fromCoefficients(Stage{B: c.B, A: c.A, SOS: c.SOS}, fs)
	if err != nil {
		return part{}, invalid.Key("file", "%v", err)
	}
	return p, nil
}
