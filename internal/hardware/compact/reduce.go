package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// Reduction designs NTFs with free zeros and poles for the same filter, to stand in for one of a higher order.
type Reduction struct {
	// Always tells that the design is only a way to its noise, so that any lower order will do which has as little.
	// Else it is reduced only if it is too long to build.
	Always bool
	// Sweep designs each order from 1 to most, under a peak gain and with more band priority than the design has.
	// It stops when found returns false.
	Sweep func(ctx context.Context, gamma, moreDB float64, most int, found func(model.NTF) bool) error
}

// start is an NTF to round, as zeros and poles.
type start struct {
	ntf model.NTF
	// spareDB and spareBandDB are how much more SINAD it has than the design, which rounding may use up.
	spareDB, spareBandDB float64
	// peakInput is its highest quantizer input, up to the top amplitude.
	peakInput float64
}

// reducer looks for a stand-in.
type reducer struct {
	*search
	// starts has the NTF of the lowest order that simulates as well as the design, and then one of a higher order,
	// which has more to spare and so may need fewer digits.
	starts []start
	// nearest is the one with the least excess, in case none is good enough.
	nearest       *start
	nearestExcess float64
}

// reduce lowers γ from the design's peak gain for as long as that may help: an optimum stays at its peak over most
// of the axis, and so is less stable than an NTF that only touches it.
func (s *search) reduce(ctx context.Context) (*reducer, error) {
	const mostSteps, mostNoisy, lower, least, most = 8, 2, 0.8, 1.001, 1000
	r := &reducer{search: s, nearestExcess: math.Inf(1)}
	gamma := min(s.PeakGain, most)
	var tooHigh, tooLow float64
	for step, noisy := 0, 0; step < mostSteps && noisy < mostNoisy; step++ {
		overloads, err := r.tryPriorities(ctx, max(gamma, least))
		if err != nil || r.starts != nil || step == 0 && !overloads {
			return r, err
		}
		if overloads {
			tooHigh = gamma
		} else {
			tooLow = gamma
			noisy++
		}
		gamma = min(1+lower*(gamma-1), 1.1*s.rootMeanSquare())
		if tooLow > 0 {
			gamma = (tooLow + tooHigh) / 2
		}
	}
	return r, nil
}

// rootMeanSquare returns that of the design's gain.
func (s *search) rootMeanSquare() float64 {
	const points = 1024
	var power float64
	for k := range points {
		power += s.NTF.Power(math.Pi*(float64(k)+0.5)/points) / points
	}
	return math.Sqrt(power)
}

// tryPriorities sweeps the orders under ever more band priority. It reports whether a sweep was ended by an NTF
// that overloads too early, as those of higher orders then do.
func (r *reducer) tryPriorities(ctx context.Context, gamma float64) (overloads bool, err error) {
	most := min(MaxOrder, r.NTF.Order()-1)
	for _, moreDB := range []float64{0, 6, 15, 30, 60} {
		var found []start
		var last screened
		err := r.reduction.Sweep(ctx, gamma, moreDB, most, func(ntf model.NTF) bool {
			last = r.screen(ctx, ntf)
			overloads = overloads || last.overloads
			if last.excess < r.nearestExcess {
				r.nearest = &start{ntf: last.ntf, peakInput: last.peakInput}
				r.nearestExcess = last.excess
			}
			if last.excess <= 1 {
				found = append(found, last.start)
			}
			return found == nil && !last.overloads || found != nil && ntf.Order() == found[0].ntf.Order()
		})
		if err != nil {
			return false, err
		}
		if found != nil {
			r.starts = slices.Concat(found, r.starts)[:min(len(found)+len(r.starts), 2)]
			most = found[0].ntf.Order() - 1
		} else if last.overloads {
			most = last.ntf.Order() - 1
		}
		// More priority costs noise overall, which even the highest order can no longer spare.
		if most == 0 || last.predicted.NoiseDB > predictedSlackDB {
			break
		}
	}
	return overloads, nil
}

// predictedSlackDB is how much noisier than the design the linear model may find an NTF that is worth simulating.
const predictedSlackDB = 0.5

// predicted compares an NTF with the design, on the rounded input.
func (s *search) predicted(ntf model.NTF) verify.Change {
	change := s.Compare(ntf)
	diluted := func(db, noise float64, w *model.Weight) float64 {
		input := s.InputNoise() * w.Mean()
		return si.DB((math.Pow(10, db/10)*noise + input) / (noise + input))
	}
	change.NoiseDB = diluted(change.NoiseDB, s.PredictedNoise, s.Weight)
	change.BandDB = diluted(change.BandDB, s.PredictedBandNoise, s.BandWeight())
	if s.Averaged != nil {
		change.NoiseDB = max(change.NoiseDB, si.DB(s.Averaged.NoiseGain(ntf)/s.Averaged.NoiseGain(s.NTF)))
	}
	return change
}

// screened is an NTF as a start, with what is known of it.
type screened struct {
	start
	predicted verify.Change
	// excess is at most 1 if it can stand in for the design.
	excess float64
	// overloads tells that it does not hold the amplitudes that the design does.
	overloads bool
}

func (s *search) screen(ctx context.Context, ntf model.NTF) (c screened) {
	// It must leave a share of the aims to rounding. One that is not worth simulating ranks behind all that are.
	const share, mostSpareDB, overloading, unsimulated = 0.5, 6, 4, 100
	c.ntf, _ = s.Roots(ntf) // only taps can fail
	c.peakInput = s.probes.peakInput
	c.predicted = s.predicted(ntf)
	c.excess = max(c.predicted.NoiseDB, c.predicted.BandDB/2) / predictedSlackDB
	if c.excess > 1 {
		c.excess += unsimulated
		return c
	}
	other := *s.Reference
	setup := *s.Setup
	setup.NTF = c.ntf
	setup.PredictedNoise += s.InputNoise() * s.Weight.Mean()
	other.Setup = &setup
	// A run fails only with the context, which the sweep heeds.
	l, _ := s.judge.lossOf(ctx, other.RunIdeal)
	top := s.probes.top
	runs, _ := setup.Run(ctx, s.At(0.6*top, 0.75*top, 0.9*top, top))
	c.spareDB = min(-max(l.ownDB, l.meanDB), mostSpareDB)
	c.spareBandDB = min(-max(l.ownBandDB-ownBandAimDB/2, l.meanBandDB), mostSpareDB)
	if s.Averaged != nil {
		c.spareDB = min(c.spareDB, max(-c.predicted.NoiseDB, 0))
	}
	c.excess = l.excess() / share
	_, maxAmplitude, _ := simulation.Peak(runs, simulation.Run.SINADDB)
	c.overloads = l.unstable || maxAmplitude < 0.9*top
	for _, run := range runs {
		c.overloads = c.overloads || !run.Stable
		if run.Stable && run.Amplitude <= maxAmplitude {
			c.peakInput = max(c.peakInput, run.PeakInput)
		}
	}
	if c.overloads {
		c.excess = max(c.excess, 0) + overloading
	}
	return c
}
