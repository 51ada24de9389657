package fixed

import (
	"cmp"
	"context"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/model/modulator"
)

const (
	// NoiseSlackDB and PeakSlack are how far rounding the coefficients may move the noise and the peak gain.
	NoiseSlackDB = 0.1
	PeakSlack    = 0.01
	// SimulatedSlackDB is how far the simulated noise may move. Up to mostExtraBits are spent on that.
	SimulatedSlackDB = 0.4
	mostExtraBits    = 6
	// roundingShare is the most that rounding the signals may add to the noise.
	roundingShare = 1e-3
	// probeSamples is the length of the runs that find how large the error gets while the loop is well.
	probeSamples = 1 << 16
	// errorMargin is the room that the error has over the largest seen in those runs.
	errorMargin = 1.5

	leastBits, mostBits, wordBits = 2, 32, 64
)

// Fitted is a model with what its rounding costs.
type Fitted struct {
	Model
	// NoiseChangeDB and PeakChange compare the NTF of the rounded coefficients with the design's.
	NoiseChangeDB, PeakChange float64
	// BandChangeDB does so in the signal bands, for a design with a band priority, and is else 0.
	BandChangeDB float64
	// LargestError is, in quantizer steps, the largest seen up to the design's maximum amplitude.
	LargestError float64
	// ExtraBits is how many coefficient bits the simulation asked for, over the linear model.
	ExtraBits int
	// Run and Ideal are the integer and the floating-point loop at the design's amplitude.
	Run, Ideal measure.Run
}

// Faithful reports whether the coefficients keep the noise and the peak gain within their slack.
func (f *Fitted) Faithful() bool {
	return max(math.Abs(f.NoiseChangeDB), math.Abs(f.BandChangeDB)) <= NoiseSlackDB && math.Abs(f.PeakChange) <= PeakSlack
}

// Fit derives the model of a design that has taps, and simulates it. With coefBits 0 it takes the fewest
// that are faithful, and then more if the real loop, whose noise is not white, loses what the linear model does not.
// The model has no dither, so it is fitted to, and compared with, the design without that.
func Fit(ctx context.Context, d *study.Design, inputBits, coefBits int) (*Fitted, error) {
	d = d.Undithered()
	err := cmp.Or(invalid.Range("input-bits", inputBits, leastBits, mostBits), invalid.Range("coef-bits", cmp.Or(coefBits, mostBits), leastBits, mostBits))
	if err != nil {
		return nil, err
	}
	f := Fitted{Model: Model{Levels: d.Spec.Levels, InputBits: inputBits}}
	if coefBits != 0 && !f.roundCoefficients(d, coefBits) {
		return nil, invalid.Key("coef-bits", "%d is too few to hold the coefficients at all; use more, or leave it out", coefBits)
	}
	for bits := leastBits; coefBits == 0 && !(f.roundCoefficients(d, bits) && f.Faithful()); bits++ {
		if bits == mostBits {
			return nil, invalid.Input("this design is too deep for coefficients of %d bits; lower its order or γ, or accept the loss with --coef-bits", mostBits)
		}
	}
	if f.LargestError, err = largestError(ctx, d); err != nil {
		return nil, err
	}
	if f.Ideal, err = d.Run(ctx, d.Test(study.DefaultSamples, d.Spec.Amplitude)); err != nil {
		return nil, err
	}
	if err := f.complete(ctx, d); err != nil {
		return nil, err
	}
	for extra := 1; coefBits == 0 && f.Ideal.Stable && !f.agrees() && extra <= mostExtraBits && f.CoefBits+extra <= mostBits; extra++ {
		wider := f
		if wider.ExtraBits = extra; wider.roundCoefficients(d, f.CoefBits+extra) && wider.Faithful() && wider.complete(ctx, d) == nil && wider.agrees() {
			return &wider, nil
		}
	}
	return &f, ctx.Err()
}

// complete derives the widths for the present coefficients, and simulates.
func (f *Fitted) complete(ctx context.Context, d *study.Design) (err error) {
	if err = f.deriveWidths(d); err == nil {
		loop := f.NewLoop()
		f.Run, err = loop.measure(ctx, d)
		// A loop that is saved only by its overload protection is not stable.
		f.Run.Stable = f.Run.Stable && loop.overloads == 0
	}
	return err
}

// measure runs the loop, from the state that it is in, at the design's amplitude.
func (l *Loop) measure(ctx context.Context, d *study.Design) (measure.Run, error) {
	setup := d.Setup()
	setup.NewLoop = func() lanes.Single { return l }
	return setup.RunOne(ctx, d.Test(study.DefaultSamples, d.Spec.Amplitude))
}

// LossDB returns how much less SINAD the integer loop has than the ideal one: 0 unless both have the figure.
func (f *Fitted) LossDB(figure func(measure.Run) (float64, bool)) float64 {
	integer, has := figure(f.Run)
	ideal, hasToo := figure(f.Ideal)
	if !has || !hasToo {
		return 0
	}
	return ideal - integer
}

// agrees reports whether both loops are stable, with their SINAD within the slack.
func (f *Fitted) agrees() bool {
	return f.Ideal.Stable && f.Run.Stable && math.Abs(f.LossDB(measure.Run.SINADDB)) <= SimulatedSlackDB
}

// roundCoefficients takes the most fraction bits at which all fit in the word, and reports whether there are any.
func (f *Fitted) roundCoefficients(d *study.Design, bits int) bool {
	ideal := append(modulator.Feedback(d.NTF), d.NTF.Warp)
	whole := make([]int64, len(ideal))
	for fraction := min(bits+8, mostBits+4); fraction >= 1; fraction-- {
		fits := true
		for k, c := range ideal {
			whole[k] = int64(math.Round(math.Ldexp(c, fraction)))
			fits = fits && max(whole[k], -whole[k]) < 1<<(bits-1)
		}
		if warp := whole[len(whole)-1]; fits && max(warp, -warp) < 1<<fraction {
			f.Gains, f.Warp, f.CoefBits, f.CoefFraction = whole[:len(whole)-1], warp, bits, fraction
			ntf := f.NTF()
			f.NoiseChangeDB = si.DB(d.Spec.QuantizerNoise() * d.Weight.NoiseGain(ntf) / d.NoisePower)
			if study.PriorityDB(d.Spec) > 0 {
				f.BandChangeDB = si.DB(d.Spec.QuantizerNoise() * d.BandWeight().NoiseGain(ntf) / d.BandNoisePower)
			}
			f.PeakChange = ntf.PeakGain()/d.PeakGain - 1
			return true
		}
	}
	return false
}

// NTF returns the noise transfer function that the integer coefficients give. It undoes modulator.Feedback.
func (m *Model) NTF() model.NTF {
	warp := math.Ldexp(float64(m.Warp), -m.CoefFraction)
	taps := make([]float64, len(m.Gains)+1)
	taps[0] = 1
	for k, g := range m.Gains {
		sum := math.Ldexp(float64(g), -m.CoefFraction) / (1 - warp*warp)
		taps[k], taps[k+1] = taps[k]+warp*sum, sum
	}
	return model.NTF{Taps: taps, Warp: warp}
}
