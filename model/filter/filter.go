package filter

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
)

const (
	// maxDegree bounds the degree of the cascade's FIR part. Each degree takes about five quadrature nodes.
	maxDegree = 1 << 18
)

// Filter is a cascade of stages at one clock rate. It is safe for concurrent use.
type Filter struct {
	fs              float64
	digital, analog []builtStage
	// hold sums the images that the analog stages pass. It is nil if there is no hold or no analog stage.
	hold *imageSum

	// The results of Features are cached, because a measured response has a kink at every point, and each plot and
	// simulation asks for them.
	featuresOnce sync.Once
	degree       int
	breaks       []float64
	poles        []complex128
}

// New checks the stages and builds their cascade. If hold is set, the analog stages are driven by a zero-order hold,
// and its images and droop count. Otherwise only their own gain below fs/2 counts. New copies what it needs, so the
// stages may change afterwards. It reads no files; see [Stage.File].
func New(stages []Stage, sampleRateHz float64, hold bool) (*Filter, error) {
	if err := invalid.Range("fs", sampleRateHz, limits.MinSampleRateHz, limits.MaxSampleRateHz); err != nil {
		return nil, err
	}
	if len(stages) < 1 || len(stages) > limits.MaxStages {
		return nil, invalid.Key("filter", "there are %d stages; give 1 to %d, each as a [[filter]] table",
			len(stages), limits.MaxStages)
	}
	f := &Filter{fs: sampleRateHz}
	degree := 0
	for i, s := range stages {
		key := fmt.Sprint("filter.", i+1)
		typeIndex := slices.IndexFunc(types, func(t Type) bool { return t.Name == s.Type })
		if typeIndex < 0 {
			return nil, invalid.Key(key+".type", "%q is not a filter type; butterworth is one", s.Type)
		}
		p, err := types[typeIndex].buildAtRate(s.clone(), sampleRateHz)
		if err != nil {
			return nil, invalid.Under(key, err)
		}
		degree += p.degree
		if degree > maxDegree {
			return nil, invalid.Key(key, "with this stage the cascade is %d taps long; it may be %d at most",
				degree, maxDegree)
		}
		if types[typeIndex].Analog {
			f.analog = append(f.analog, p)
		} else {
			f.digital = append(f.digital, p)
		}
	}
	if hold && len(f.analog) > 0 {
		f.hold = newImageSum(f.analog, f.fs)
	}
	return f, nil
}

// cascadePower returns the product of the stages' power gains at a frequency.
func cascadePower(stages []builtStage, hz float64) float64 {
	power := 1.0
	for i := range stages {
		power *= stages[i].power(hz)
	}
	return power
}

// SampleRateHz returns the clock rate.
func (f *Filter) SampleRateHz() float64 { return f.fs }

// Gain returns the power gain for a tone between 0 and fs/2. It includes the sinc² droop of the zero-order hold, but
// not the tone's images.
func (f *Filter) Gain(hz float64) float64 {
	gain := cascadePower(f.digital, hz) * cascadePower(f.analog, hz)
	if f.hold != nil {
		gain *= sincSquared(hz / f.fs)
	}
	return gain
}

// Weight returns W(ω), the power gain for noise at omega, from 0 to π. With a hold, the analog stages contribute
// Σ_m |H(f + m·fs)|²·sinc²(f/fs + m), the sum over all the images. Without one, W equals [Filter.Gain].
func (f *Filter) Weight(omega float64) float64 {
	x := omega / (2 * math.Pi)
	if f.hold == nil {
		return f.Gain(x * f.fs)
	}
	return cascadePower(f.digital, x*f.fs) * f.hold.weight(x)
}

// Features returns what a numerical integration of W has to resolve. The degree is that of the filter's FIR part. The
// breaks are the values of omega at which W has a kink or a jump. Each pole has its angle as the real part, and about
// its distance from the unit circle as the imaginary part. The caller must not change the slices.
func (f *Filter) Features() (degree int, breaks []float64, poles []complex128) {
	f.featuresOnce.Do(func() { f.degree, f.breaks, f.poles = f.findFeatures() })
	return f.degree, slices.Clip(f.breaks), slices.Clip(f.poles)
}

// findFeatures gathers the stages' features for [Filter.Features], and converts them from Hz to radians per sample.
func (f *Filter) findFeatures() (degree int, breaks []float64, poles []complex128) {
	maxHz := f.fs / 2
	toOmega := func(hz float64) float64 { return 2 * math.Pi * hz / f.fs }
	if f.hold != nil {
		// With a hold, a feature above fs/2 shapes W at the frequency that it aliases to.
		maxHz = (float64(f.hold.nearImages) + 0.5) * f.fs
		toOmega = func(hz float64) float64 { return 2 * math.Pi * math.Abs(math.Remainder(hz/f.fs, 1)) }
	}
	for _, p := range slices.Concat(f.digital, f.analog) {
		degree += p.degree
		for _, hz := range p.breaksHz {
			if hz < maxHz {
				breaks = append(breaks, toOmega(hz))
			}
		}
		for _, pole := range p.polesHz {
			poles = append(poles, complex(toOmega(poleFrequency(pole)), 2*math.Pi*poleHalfWidth(pole)/f.fs))
		}
	}
	return degree, breaks, poles
}

// Sections returns the filter as second-order sections that can be run in the time domain. It returns nil unless every
// stage is a classical prototype or was given as sections, and runs at the full clock.
//
// The result is indexed [stage][chain][section]. The stages are in cascade, the outputs of a stage's chains are added,
// and the sections of a chain are in cascade. Each section is b0 b1 b2 1 a1 a2.
func (f *Filter) Sections() [][][][6]float64 {
	if len(f.analog) > 0 || slices.ContainsFunc(f.digital, func(p builtStage) bool { return p.bank == nil }) {
		return nil
	}
	var banks [][][][6]float64
	for _, p := range f.digital {
		banks = append(banks, p.bank)
	}
	return banks
}

// Measured returns a copy of the filter whose gain is 0 outside the frequencies that its tables cover, or nil if it has
// no table. Comparing the two filters shows how much of a result rests on extrapolation.
func (f *Filter) Measured() *Filter {
	var measured *Filter
	for i, p := range f.analog {
		if p.table == nil {
			continue
		}
		if measured == nil {
			measured = &Filter{fs: f.fs, digital: f.digital, analog: slices.Clone(f.analog)}
		}
		covered := p.table.FrequencyHz
		measured.analog[i].power = func(hz float64) float64 {
			if hz < covered[0] || hz > covered[len(covered)-1] {
				return 0
			}
			return p.power(hz)
		}
	}
	if measured != nil && f.hold != nil {
		measured.hold = newImageSum(measured.analog, f.fs)
	}
	return measured
}
