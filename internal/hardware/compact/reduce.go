package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// Reduction lets [Fit] replace the design's NTF by an IIR design of a lower order, for the same filter.
type Reduction struct {
	// OnlyNoiseMatters is set if only the design's noise matters, so that any NTF of a lower order that is as quiet may
	// replace it. Otherwise the NTF is replaced only if its order is over MaxOrder.
	OnlyNoiseMatters bool
	// Sweep designs an IIR NTF of each order from 1 to maxOrder, and passes each to found, until found returns false.
	// The NTFs have the peak gain gamma at most, and their band priority, the solver's extra weight on the noise in
	// band, is extraPriorityDB more than the design's.
	Sweep func(ctx context.Context, gamma, extraPriorityDB float64, maxOrder int, found func(model.NTF) bool) error
}

// prototype is an NTF, as zeros and poles, that a chain is to approximate.
type prototype struct {
	ntf model.NTF
	// marginDB and bandMarginDB are how much more SINAD the NTF has than the design, after the filter and in band.
	// Rounding may use up a positive margin, and a negative margin is taken out of its tolerance.
	marginDB, bandMarginDB float64
	// peakQuantizerInput is the NTF's highest quantizer input on steady tones, up to [stimuli.sizingAmplitude].
	peakQuantizerInput float64
}

// reducer is the state of the search for an NTF of a lower order.
type reducer struct {
	*search
	// accepted starts with the NTF of the lowest order that simulates as well as the design. It may then have one NTF
	// of a higher order, whose larger margin may let it do with fewer digits.
	accepted []prototype
	// nearest is the NTF with the lowest ratio, nearestRatio, for the case that none is accepted.
	nearest      *prototype
	nearestRatio float64
}

// reduceOrder looks for NTFs of a lower order that can replace the design's.
//
// It starts with the bound γ on the peak gain (Lee's criterion) at the design's own peak gain. An optimal IIR design
// stays at that bound over most of the axis, so it is less stable than an NTF that only touches the bound. Therefore γ
// is lowered for as long as the designs overload. Once a γ gives designs that are stable but too noisy, it is bisected.
func (s *search) reduceOrder(ctx context.Context) (*reducer, error) {
	const (
		// maxGammaSteps limits how many values of γ are tried. Each takes up to five sweeps of the orders.
		maxGammaSteps = 8
		// maxNoisySteps ends the bisection when this many values of γ have proved too low.
		maxNoisySteps = 2
		// gammaShrink is the factor on γ − 1 at each step down.
		gammaShrink = 0.8
		// maxGammaOverRMS caps γ, after the first step, at this multiple of the design's RMS gain. An NTF that is flat
		// at γ has about the design's total noise power, and so about its stability, when γ is near that RMS gain.
		maxGammaOverRMS = 1.1
		// maxWantedLifetime, in clocks, is as long a lifetime as a rough estimate can tell from a longer one.
		maxWantedLifetime = 1 << 32
	)
	lifetime, err := s.RoughLifetime(ctx, s.NTF)
	if err != nil {
		return nil, err
	}
	s.minLifetime = min(lifetime, maxWantedLifetime)
	r := &reducer{search: s, nearestRatio: math.Inf(1)}
	gamma := min(s.PeakGain, limits.MaxGamma)
	var overloadingGamma, noisyGamma float64
	noisySteps := 0
	for step := 0; step < maxGammaSteps && noisySteps < maxNoisySteps; step++ {
		overloads, err := r.sweepPriorities(ctx, max(gamma, limits.MinGamma))
		// If the designs are too noisy even at the design's own peak gain, no lower γ can help.
		if err != nil || r.accepted != nil || step == 0 && !overloads {
			return r, err
		}
		if overloads {
			overloadingGamma = gamma
		} else {
			noisyGamma = gamma
			noisySteps++
		}
		gamma = min(1+gammaShrink*(gamma-1), maxGammaOverRMS*rmsGain(s.NTF))
		if noisyGamma > 0 {
			gamma = (noisyGamma + overloadingGamma) / 2
		}
	}
	return r, nil
}

// rmsGain returns the root mean square of |NTF| over frequency, by the midpoint rule.
func rmsGain(ntf model.NTF) float64 {
	// points makes the rule exact for an FIR of any order under twice this number.
	const points = 1024
	var power float64
	for k := range points {
		power += ntf.Power(math.Pi*(float64(k)+0.5)/points) / points
	}
	return math.Sqrt(power)
}

// extraPrioritiesDB are the amounts of band priority that are added in turn. A design for the noise after the filter
// may be noisier in band than the NTF that it is to replace, and priority corrects that. The steps about double, to
// cover a wide range in few sweeps.
var extraPrioritiesDB = []float64{0, 6, 15, 30, 60}

// sweepPriorities sweeps the orders at one limit γ on the peak gain, under each extra band priority, and records the
// NTFs that can replace the design's. A sweep ends one order after the first such NTF. It also ends at an NTF that
// overloads, since the higher orders would overload too. The result reports whether any NTF overloaded.
func (r *reducer) sweepPriorities(ctx context.Context, gamma float64) (overloads bool, err error) {
	// maxAccepted is the lowest order and one alternative. Each prototype adds a search of its own.
	const maxAccepted = 2
	maxOrder := min(MaxOrder, r.NTF.Order()-1)
	for _, extraPriorityDB := range extraPrioritiesDB {
		var accepted []prototype
		var last screening
		err := r.reduction.Sweep(ctx, gamma, extraPriorityDB, maxOrder, func(ntf model.NTF) bool {
			last = r.screen(ctx, ntf)
			overloads = overloads || last.overloads
			if last.ratio < r.nearestRatio {
				r.nearest = &prototype{ntf: last.ntf, peakQuantizerInput: last.peakQuantizerInput}
				r.nearestRatio = last.ratio
			}
			if last.ratio <= 1 {
				accepted = append(accepted, last.prototype)
			}
			if accepted == nil {
				return !last.overloads
			}
			return ntf.Order() == accepted[0].ntf.Order()
		})
		if err != nil {
			return false, err
		}
		// The next sweep need only look for a lower order.
		if accepted != nil {
			r.accepted = slices.Concat(accepted, r.accepted)[:min(len(accepted)+len(r.accepted), maxAccepted)]
			maxOrder = accepted[0].ntf.Order() - 1
		} else if last.overloads {
			maxOrder = last.ntf.Order() - 1
		}
		// More priority raises the noise after the filter, so it is of no use once the highest order is too noisy
		// there.
		if maxOrder == 0 || last.predicted.NoiseDB > maxPredictedLossDB {
			break
		}
	}
	return overloads, nil
}

// An NTF is simulated only if the linear model finds it no more than this much noisier than the design. The limits are
// looser than those for the simulated loss, since the linear model is only approximate.
const (
	// maxPredictedLossDB is for the noise after the filter.
	maxPredictedLossDB = 0.5
	// maxPredictedBandLossDB is for the noise in the signal bands.
	maxPredictedBandLossDB = 1.0
)

// predictChange compares an NTF with the design's by the linear model. The input's rounding noise is added to both,
// since it hides any difference that lies below it. For a design that is averaged over the filter's corners, NoiseDB is
// the worse of the nominal change and the averaged change.
func (s *search) predictChange(ntf model.NTF) verify.Change {
	change := s.Compare(ntf)
	withInputNoise := func(changeDB, designNoise float64, w *model.Weight) float64 {
		inputNoise := s.InputNoise() * w.Mean()
		return si.DB((math.Pow(10, changeDB/10)*designNoise + inputNoise) / (designNoise + inputNoise))
	}
	change.NoiseDB = withInputNoise(change.NoiseDB, s.PredictedNoise, s.Weight)
	change.BandDB = withInputNoise(change.BandDB, s.PredictedBandNoise, s.BandWeight())
	if s.CornerWeight != nil {
		change.NoiseDB = max(change.NoiseDB, si.DB(s.CornerWeight.NoiseGain(ntf)/s.CornerWeight.NoiseGain(s.NTF)))
	}
	return change
}

// screening is the result of testing whether an NTF can replace the design's.
type screening struct {
	prototype
	predicted verify.Change
	// ratio is at most 1 if the NTF can replace the design's. Among NTFs that cannot, a lower ratio is nearer.
	ratio float64
	// overloads is set if the NTF's loop does not hold the amplitudes that the design holds, or not for as long.
	overloads bool
}

// screeningLevels are the shares of the sizing amplitude at which an NTF must be stable. Several are run in order to
// see whether the SINAD collapses below the sizing amplitude.
var screeningLevels = []float64{0.6, 0.75, 0.9, 1}

// screen tests an NTF against the design: first by the linear model, and then by simulation in floating point.
func (s *search) screen(ctx context.Context, ntf model.NTF) (result screening) {
	const (
		// lossShare is the share of the limits on the loss that the reduction may use. The rest is left for rounding.
		lossShare = 0.5
		// maxMarginDB caps the margin that rounding may use up, so that the rounded NTF stays like the one simulated
		// here.
		maxMarginDB = 6
		// minHeldLevel is the share of the sizing amplitude up to which the SINAD must not collapse.
		minHeldLevel = 0.9
		// overloadPenalty is added to the ratio of an NTF that overloads. It rejects the NTF, and ranks it behind those
		// that are stable and only slightly too noisy.
		overloadPenalty = 4
		// unsimulatedPenalty is added to the ratio of an NTF that the linear model rejects, to rank it behind those
		// that were worth simulating.
		unsimulatedPenalty = 100
	)
	result.ntf, _ = s.Roots(ntf) // Only an NTF that is given by taps can fail.
	result.peakQuantizerInput = s.stimuli.peakQuantizerInput
	result.predicted = s.predictChange(ntf)
	result.ratio = max(result.predicted.NoiseDB/maxPredictedLossDB, result.predicted.BandDB/maxPredictedBandLossDB)
	if result.ratio > 1 {
		result.ratio += unsimulatedPenalty
		return result
	}

	reference := s.WithNTF(result.ntf)
	reference.PredictedNoise += s.InputNoise() * s.Weight.Mean() // The input's rounding must not pass for instability.
	// The runs fail only if the context is cancelled, and the sweep then returns that error.
	loss, _ := s.lossMeter.measure(ctx, reference.RunIdeal)
	heldLossDB, _ := s.HeldLossDB(ctx, result.ntf)
	var amplitudes []float64
	for _, level := range screeningLevels {
		amplitudes = append(amplitudes, level*s.stimuli.sizingAmplitude)
	}
	runs, _ := reference.Run(ctx, s.SearchTest(amplitudes...))

	result.marginDB = min(-max(loss.nominalDB, loss.meanDB), maxMarginDB)
	// One run scatters in band, so the nominal loss there counts only by what it has over its share of the limit.
	result.bandMarginDB = min(-max(loss.nominalBandDB-lossShare*maxNominalBandLossDB, loss.meanBandDB), maxMarginDB)
	result.bandMarginDB = min(result.bandMarginDB, lossShare*verify.MaxBandLossDB-heldLossDB)
	if s.CornerWeight != nil {
		// The corners are not simulated, so the margin is no more than the linear model finds for them.
		result.marginDB = min(result.marginDB, max(-result.predicted.NoiseDB, 0))
	}
	result.ratio = max(loss.limitRatio(), heldLossDB/verify.MaxBandLossDB) / lossShare
	if s.Dither > 0 && result.ratio <= 1 {
		// Dither is there to remove idle tones, and a loop of a lower order needs more of it for that.
		idle, _ := s.IdleTonesOfNTF(ctx, result.ntf)
		result.ratio = max(result.ratio, idle.ExcessDB/verify.MaxIdleExcessDB/lossShare)
	}
	_, maxAmplitude, _ := simulation.Peak(runs, simulation.Run.SINADDB)
	result.overloads = loss.unstable || maxAmplitude < minHeldLevel*s.stimuli.sizingAmplitude
	for _, run := range runs {
		result.overloads = result.overloads || !run.Stable
		if run.Stable && run.Amplitude <= maxAmplitude {
			result.peakQuantizerInput = max(result.peakQuantizerInput, run.PeakInput)
		}
	}
	if !result.overloads && result.ratio <= 1 {
		lifetime, _ := s.RoughLifetime(ctx, result.ntf)
		result.overloads = lifetime < s.minLifetime
	}
	if result.overloads {
		result.ratio = max(result.ratio, 0) + overloadPenalty
	}
	return result
}
