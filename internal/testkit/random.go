package testkit

import (
	"math"
	"math/rand/v2"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
	"ntflab/model/filter"
)

// Dice draws random filter stages and specifications. The same seed always gives the same draws.
//
// The ranges in this file are not limits of the product. The typical ranges cover what people design, and the extreme
// ranges reach to about what validation accepts.
type Dice struct {
	*rand.Rand
	// Extremes asks for edge cases: half of the values come from their extreme ranges, and a design may have several
	// stages. Validation refuses many such designs.
	Extremes bool
}

// pcgStream is the second half of the generator's seed. It is arbitrary, but changing it changes every test's cases.
const pcgStream = 2013

// NewDice returns the Dice for a seed.
func NewDice(seed int) *Dice { return &Dice{Rand: rand.New(rand.NewPCG(uint64(seed), pcgStream))} }

// Between returns a log-uniform random value from low to high, which must both be positive.
func (d *Dice) Between(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

// draw returns a log-uniform value from the typical range, low to high. With Extremes set it does so only five times in
// ten. It then returns each end of the extreme range once in ten, and otherwise a value from anywhere in the extreme
// range.
func (d *Dice) draw(extremeLow, low, high, extremeHigh float64) float64 {
	switch roll := d.IntN(10); {
	case !d.Extremes || roll < 5:
		return d.Between(low, high)
	case roll == 5:
		return extremeLow
	case roll == 6:
		return extremeHigh
	}
	return d.Between(extremeLow, extremeHigh)
}

// Stage returns a random stage of the named type, for a sample rate of fs in Hz.
func (d *Dice) Stage(typeName string, fs float64) filter.Stage {
	s := filter.Stage{Type: typeName}
	// The edge frequency is the stage's cut-off, resonance or first band's center, for the types that have one.
	edgeHz := fs * d.draw(1e-7, 2e-3, 0.2, 0.4999)
	switch typeName {
	case "sinc":
		s.Order = int(d.draw(1, 1, 6, 32))
		s.Length = int(d.draw(1, 2, 300, 4096))
	case "digital":
		// The numerator is a sine window with a little noise, and the denominator is a resonator at the edge frequency:
		// 1 − 2·Re(p)·z⁻¹ + |p|²·z⁻², where the angle of the pole p is that frequency.
		s.B = make([]float64, int(d.draw(1, 1, 300, 20000)))
		for k := range s.B {
			s.B[k] = math.Sin(math.Pi*(float64(k)+0.5)/float64(len(s.B))) + 0.01*d.NormFloat64()
		}
		pole := poly.Unit(2*math.Pi*edgeHz/fs) * complex(1-d.draw(1e-6, 1e-3, 0.5, 1), 0)
		s.A = []float64{1, -2 * real(pole), poly.Power(pole)}
		if d.IntN(3) == 0 {
			s.SOS = [][6]float64{{1, 2, 1, s.A[0], s.A[1], s.A[2]}, {1, d.NormFloat64(), 0, 2, d.Float64(), 0}}
			s.B = nil
			s.A = nil
		}
	case "analog":
		omega := 2 * math.Pi * edgeHz
		// The stage has one real zero, a resonant pair of poles at the edge frequency, and one real pole. The
		// coefficients are in falling powers of s.
		s.Num = []float64{d.Float64() / omega / 10, 1}
		s.Den = poly.Multiply([]float64{1 / (omega * omega), d.draw(1e-5, 0.05, 3, 1e3) / omega, 1},
			[]float64{d.Float64() / omega, 1})
	case "lc":
		omega := 2 * math.Pi * edgeHz
		r := d.Between(1, 100)
		q := d.draw(1e-3, 0.3, 5, 1e4)
		s.ResistanceOhm = r
		s.InductanceH = r / (omega * q)
		s.CapacitanceF = q / (omega * r)
	case "rc":
		s.ResistanceOhm = d.Between(10, 1e5)
		s.CapacitanceF = 1 / (2 * math.Pi * edgeHz * s.ResistanceOhm)
	case "weighting":
		s.Curve = []string{"A", "F"}[d.IntN(2)]
	case "response":
		// The table is a second-order Butterworth response with 1 dB of noise. The file does not exist, and is never
		// read.
		s.File = "/measured.txt"
		s.Extend = []string{"slope", "hold"}[d.IntN(2)]
		s.Table = &filter.Table{}
		points := int(d.draw(2, 5, 300, 20000))
		span := d.Between(3, 3000)
		for i := range points {
			hz := edgeHz * math.Pow(span, float64(i)/float64(points-1)-0.5)
			s.Table.FrequencyHz = append(s.Table.FrequencyHz, hz)
			s.Table.GainDB = append(s.Table.GainDB, -10*math.Log10(1+math.Pow(hz/edgeHz, 4))+d.NormFloat64())
		}
	default:
		d.fillClassical(&s, edgeHz, fs)
	}
	return s
}

// fillClassical completes a stage that is given by its edges: a classical prototype or an ideal filter. It makes a
// low-pass half of the time, and otherwise a high-pass or a sum of band-passes.
func (d *Dice) fillClassical(s *filter.Stage, edgeHz, fs float64) {
	orderMultiple := 1
	switch d.IntN(4) {
	case 0, 1:
		s.CutoffHz = edgeHz
	case 2:
		s.CutoffHz = max(fs/2-edgeHz, fs*1e-4)
		s.HighPass = true
	default:
		for range int(d.draw(1, 1, 3, 16)) {
			s.Bands = append(s.Bands, filter.Band{CenterHz: edgeHz, WidthHz: edgeHz * d.draw(1e-4, 0.05, 0.8, 3)})
			edgeHz = fs * d.Between(2e-3, 0.3)
		}
		orderMultiple = 2 * len(s.Bands)
	}
	if s.Type != "ideal" {
		s.Order = orderMultiple * max(int(d.draw(1, 1, 13, 32))/orderMultiple, 1)
	}
	if s.Type == "chebyshev1" || s.Type == "elliptic" {
		s.RippleDB = d.draw(1e-4, 0.05, 3, 20)
	}
	if s.Type == "chebyshev2" || s.Type == "elliptic" {
		s.StopDB = d.draw(1, 30, 100, 200)
	}
}

// Design returns a random specification for the fir method. Its first stage has the named type, or a random type if
// typeName is empty.
func (d *Dice) Design(typeName string) model.Spec {
	types := filter.Types()
	s := model.NewSpec()
	s.SampleRateHz = math.Round(d.draw(1, 4e4, 1e7, 1e11))
	s.Hold = d.IntN(4) > 0
	s.Levels = int(d.draw(2, 2, 5, 1<<24))
	s.Order = int(d.draw(1, 1, 48, 160))
	s.Gamma = 1 + d.draw(0.001, 0.05, 8, 999)
	s.Gamma = min(max(s.Gamma, 1.001), 1000)
	if typeName == "" {
		typeName = types[d.IntN(len(types))].Name
	}
	s.Filter = []filter.Stage{d.Stage(typeName, s.SampleRateHz)}
	for d.Extremes && d.IntN(4) == 0 {
		s.Filter = append(s.Filter, d.Stage(types[d.IntN(len(types))].Name, s.SampleRateHz))
	}
	return s
}

// Modulator returns a random specification of the kind that people build in digital logic, with one of the given
// methods. It has a Butterworth filter (a low-pass, a high-pass, or one or two bands) and 2 to 9 levels. Not every such
// specification can be solved, or gives a stable loop.
func (d *Dice) Modulator(methods []string) model.Spec {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Method = methods[d.IntN(len(methods))]
	s.Order = 1 + d.IntN(8)
	// Half of the modulators have two levels.
	s.Levels = max(2, d.IntN(14)-4)
	s.Gamma = d.Between(1.3, 1.3+0.1*float64(s.Levels))
	s.DCZero = d.IntN(4) == 0
	s.Dither = []float64{0, 0, 0, 0.06 * float64(s.Levels)}[d.IntN(4)]
	nyquist := s.SampleRateHz / 2
	width := nyquist / d.Between(16, 256)
	stage := filter.Stage{Type: "butterworth", Order: 1 + d.IntN(4), CutoffHz: width}
	bands := max(d.IntN(5)-2, 0)
	for k := range bands {
		center := nyquist * (float64(k) + 0.2 + 0.6*d.Float64()) / float64(bands)
		stage.Bands = append(stage.Bands, filter.Band{CenterHz: center, WidthHz: width})
	}
	if bands > 0 {
		stage.Order *= 2 * bands
		stage.CutoffHz = 0
	} else if d.IntN(3) == 0 {
		stage.HighPass = true
		stage.CutoffHz = nyquist - width
	}
	s.Filter = []filter.Stage{stage}
	s.Amplitude = 0.4 / float64(max(bands, 1))
	return s
}
