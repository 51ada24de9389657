package feedback

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/simulation/measure"
	"ntflab/model"
)

const (
	// NoiseSlackDB and PeakSlack are how far rounding the coefficients may move the noise and the peak gain.
	NoiseSlackDB = 0.1
	PeakSlack    = 0.01
	// SimulatedSlackDB is how far the simulated noise may move. Up to mostExtraBits are spent on that.
	SimulatedSlackDB = 0.4
	mostExtraBits    = 6

	leastBits, mostBits = 2, 32
)

// Design is the floating-point loop that an integer one is fitted to. It has no dither.
type Design struct {
	*measure.Setup
	PeakGain, QuantizerNoise float64
	// BandWeight is set if the noise in the signal bands must be kept too.
	BandWeight *model.Weight
	// PromisedPeak, if set, is an input peak that must never overload the integer loop, as it cannot the design.
	PromisedPeak *float64
	// Test is the run at the design's own amplitude. Amplitudes are others, up to full scale, that it may hold.
	Test       measure.Test
	Amplitudes []float64
}

// Fitted is a loop with what its rounding costs.
type Fitted struct {
	Loop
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

// Takes reports whether [Fit] takes an NTF.
func Takes(ntf model.NTF) bool { return loopfilter.Of(ntf).Form != loopfilter.Biquads }

// Faithful reports whether the coefficients keep the noise and the peak gain within their slack.
func (f *Fitted) Faithful() bool {
	noiseChangeDB := max(math.Abs(f.NoiseChangeDB), math.Abs(f.BandChangeDB))
	return noiseChangeDB <= NoiseSlackDB && math.Abs(f.PeakChange) <= PeakSlack
}

// Fit derives the loop of a design, and simulates it. With coefBits 0 it takes the fewest that are
// faithful, and then more if the real loop, whose noise is not white, loses what the linear model does not.
func Fit(ctx context.Context, d Design, inputBits, coefBits int) (*Fitted, error) {
	err := cmp.Or(
		invalid.Range("input-bits", inputBits, leastBits, mostBits),
		invalid.Range("coef-bits", cmp.Or(coefBits, mostBits), leastBits, mostBits),
	)
	if err != nil {
		return nil, err
	}
	f := &Fitted{Loop: Loop{Levels: d.Levels, InputBits: inputBits}}
	if err := f.chooseCoefficients(d, coefBits); err != nil {
		return nil, err
	}
	f.LargestError, err = largestError(ctx, d)
	if err != nil {
		return nil, err
	}
	err = parallel.Each(ctx, 2, func(ctx context.Context, i int) (err error) {
		if i == 0 {
			return f.complete(ctx, d)
		}
		f.Ideal, err = d.RunOne(ctx, d.Test)
		return err
	})
	if err != nil {
		return nil, err
	}
	if coefBits == 0 && f.Ideal.Stable && !f.agrees() {
		return f.widened(ctx, d)
	}
	return f, nil
}

// chooseCoefficients rounds them to so many bits, or with 0 to the fewest that are faithful.
func (f *Fitted) chooseCoefficients(d Design, bits int) error {
	if bits != 0 {
		if !f.roundCoefficients(d, bits) {
			return invalid.Key("coef-bits",
				"%d is too few to hold the coefficients at all; use more, or leave it out", bits)
		}
		return nil
	}
	for bits := leastBits; bits <= mostBits; bits++ {
		if f.roundCoefficients(d, bits) && f.Faithful() {
			return nil
		}
	}
	return invalid.Input("this design is too deep for coefficients of %d bits; "+
		"lower its order or γ, or accept the loss with --coef-bits", mostBits)
}

// widened returns the loop with the fewest extra bits that make it agree with the ideal one, or else f itself.
func (f *Fitted) widened(ctx context.Context, d Design) (*Fitted, error) {
	const together = 2 // a run takes one core
	most := min(mostExtraBits, mostBits-f.CoefBits)
	for first := 1; first <= most; first += together {
		agreeing := make([]*Fitted, min(together, most-first+1))
		err := parallel.Each(ctx, len(agreeing), func(ctx context.Context, i int) error {
			agreeing[i] = f.withExtraBits(ctx, d, first+i)
			return nil
		})
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(agreeing, func(wider *Fitted) bool { return wider != nil })
		if at >= 0 {
			return agreeing[at], nil
		}
	}
	return f, nil
}

// withExtraBits returns nil unless the wider loop can be built, and agrees with the ideal one.
func (f *Fitted) withExtraBits(ctx context.Context, d Design, extra int) *Fitted {
	wider := *f
	wider.ExtraBits = extra
	if !wider.roundCoefficients(d, f.CoefBits+extra) || !wider.Faithful() {
		return nil
	}
	if wider.complete(ctx, d) != nil || !wider.agrees() {
		return nil
	}
	return &wider
}

// complete derives the widths for the present coefficients, and simulates.
func (f *Fitted) complete(ctx context.Context, d Design) error {
	if err := f.deriveWidths(d); err != nil {
		return err
	}
	loop := f.start()
	run, err := loop.measure(ctx, d)
	// A loop that is saved only by its overload protection is not stable.
	run.Stable = run.Stable && loop.Clears == 0
	f.Run = run
	return err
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
