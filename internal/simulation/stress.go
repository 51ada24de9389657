package simulation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/limits"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
)

// These steer the search for the highest peak, in units of full scale, to which a signal can be scaled while the loop
// holds, that is, stays stable.
const (
	// peakTolerance is how closely that peak is found. A finer search would mean little, since a loop near that peak
	// holds or fails by chance.
	peakTolerance = 0.005
	// firstTopPeak is how high the search looks in its first round. Few loops hold much past full scale.
	firstTopPeak = 1.2
	// peakGrowth is the factor by which it looks higher in each round while nothing has broken the loop.
	peakGrowth = 1.5
	// maxSearchedPeak is where it gives up. It is the highest amplitude that a design may have.
	maxSearchedPeak = limits.MaxAmplitude
	// usualSearchRounds is how many rounds take a bracket of about 1 down to peakTolerance. It only scales the
	// progress.
	usualSearchRounds = 4
)

// Stress tests one modulator on a set of [StressSignals].
//
// A signal breaks the loop if the run is unstable by the rules in stability.go. No tones are fitted to these signals,
// so any error in their gain stays in v − u, the output less the input. The loop shapes that error by the NTF, so it is
// of the order of NTF·u. The in-band power of v − u is therefore compared with the predicted noise plus the in-band
// power of NTF·u.
type Stress struct {
	setup   *Setup
	plan    *measure.Plan
	signals []scaledSignal
}

// scaledSignal is a stress signal that is scaled to a peak of 1.
type scaledSignal struct {
	input input
	// bandPower is its in-band power after the filter, and shapedPower is the same after the NTF too.
	bandPower, shapedPower float64
}

// Stress prepares the modulator for the stress signals of its bands.
func (s *Setup) Stress(ctx context.Context, signals *StressSignals) (*Stress, error) {
	// The signals fade in, so the loop needs no time to settle. A plan measures at least two segments' length, and the
	// signals cannot be lengthened, so a segment may be half of them at most.
	const settleSamples = 0
	analysis := s.analysis(settleSamples, signals.samples)
	analysis.MaxSegment = signals.samples / 2
	stress := &Stress{setup: s, plan: measure.NewPlan(analysis)}
	profiles, err := signals.profile(ctx, stress.plan)
	if err != nil {
		return nil, err
	}
	bandWeights := stress.plan.BandWeights()
	shapedWeights := make([]float64, len(bandWeights))
	for k, weight := range bandWeights {
		if weight > 0 {
			shapedWeights[k] = weight * s.NTF.Power(2*math.Pi*float64(k)/float64(stress.plan.Segment()))
		}
	}
	for i, p := range profiles {
		density := p.density[:len(bandWeights)] // This is empty if the bands are too narrow to resolve.
		stress.signals = append(stress.signals, scaledSignal{
			input:       input{source: signals.sources[i], gain: 1 / p.peak},
			bandPower:   floats.Dot(bandWeights, density) / (p.peak * p.peak),
			shapedPower: floats.Dot(shapedWeights, density) / (p.peak * p.peak),
		})
	}
	return stress, nil
}

// trial is one run of the stress signal with that index, scaled to a peak.
type trial struct {
	signal int
	peak   float64
}

// These are the values of the argument stopAtFirstRunaway of [Stress.try].
const (
	stopEarly      = true
	finishEveryRun = false
)

// try reports for each trial whether the loop holds. With stopAtFirstRunaway, a trial that runs away ends the trials
// beside it, which then count as failed too.
func (s *Stress) try(
	ctx context.Context, trials []trial, stopAtFirstRunaway bool, report progress.Func,
) ([]bool, error) {
	inputs := make([]input, len(trials))
	for i, t := range trials {
		inputs[i] = s.signals[t.signal].input
		inputs[i].gain *= t.peak
	}
	holds := make([]bool, len(trials))
	err := inBatches(ctx, inputs, s.setup.newBank, report, func(ctx context.Context, b *batch) error {
		b.stopAtFirstRunaway = stopAtFirstRunaway
		return b.measure(ctx, s.plan, func(a *measure.Analyser, lane int) {
			holds[b.first+lane] = s.isStable(trials[b.first+lane], a.Spectrum(lane))
		})
	})
	return holds, err
}

// isStable judges a trial that did not run away, by the spectrum of its v − u. If the bands are too narrow to resolve,
// only a runaway counts.
func (s *Stress) isStable(t trial, density []float64) bool {
	if s.plan.BandWeights() == nil {
		return true
	}
	unit := s.signals[t.signal]
	errorPower := floats.Dot(density, s.plan.BandWeights())
	predicted := s.setup.PredictedBandNoise + t.peak*t.peak*unit.shapedPower
	lost := errorPower > maxToneError*maxToneError*t.peak*t.peak*unit.bandPower
	return !hasExcessNoise(errorPower, predicted) && !isClipped(t.peak, lost)
}

// everySignal returns a trial of each signal of each band, at one peak.
func (s *Stress) everySignal(peak float64) []trial {
	trials := make([]trial, len(s.signals))
	for i := range trials {
		trials[i] = trial{signal: i, peak: peak}
	}
	return trials
}

// Holds reports whether the loop holds on every signal at a peak.
func (s *Stress) Holds(ctx context.Context, peak float64, report progress.Func) (bool, error) {
	holds, err := s.try(ctx, s.everySignal(peak), stopEarly, report)
	return !slices.Contains(holds, false), err
}

// Verdict is what one kind of stress signal does to the loop, in the band where it does worst.
type Verdict struct {
	// Signal is one of [signal.StressNames].
	Signal string
	Holds  bool
	// MaxPeak is the highest peak that was found to hold, under the lowest that was found to break the loop.
	// It is 0 until [Stress.MaxPeaks] has searched for it.
	MaxPeak float64
}

// Word returns "holds" or "breaks".
func (v Verdict) Word() string {
	if v.Holds {
		return "holds"
	}
	return "breaks"
}

// Verdicts runs every signal at a peak, and returns a verdict for each of [signal.StressNames].
func (s *Stress) Verdicts(ctx context.Context, peak float64, report progress.Func) ([]Verdict, error) {
	holds, err := s.try(ctx, s.everySignal(peak), finishEveryRun, report)
	verdicts := make([]Verdict, len(signal.StressNames))
	for i, name := range signal.StressNames {
		verdicts[i] = Verdict{Signal: name, Holds: true}
	}
	for i, held := range holds { // The signals of each band follow those of the band before, in the same order.
		if !held {
			verdicts[i%len(verdicts)].Holds = false
		}
	}
	return verdicts, err
}

// MaxPeaks returns a copy of the verdicts that were found at a peak, with each MaxPeak filled in. The search goes up
// from that peak for a signal that held, and down for a signal that broke the loop, so it never contradicts a verdict.
func (s *Stress) MaxPeaks(
	ctx context.Context, peak float64, verdicts []Verdict, report progress.Func,
) ([]Verdict, error) {
	verdicts = slices.Clone(verdicts)
	part := report.Shares(len(verdicts))
	err := parallel.Each(ctx, len(verdicts), func(ctx context.Context, kind int) (err error) {
		b := bracket{low: peak, high: math.Inf(1)}
		if !verdicts[kind].Holds {
			b = bracket{high: peak}
		}
		verdicts[kind].MaxPeak, err = s.maxPeak(ctx, kind, b, part(kind))
		return err
	})
	return verdicts, err
}

// maxPeak narrows a bracket to the highest peak at which one kind of signal holds in every band. The kind is an index
// into [signal.StressNames].
func (s *Stress) maxPeak(ctx context.Context, kind int, b bracket, report progress.Func) (float64, error) {
	defer report(1)
	for round := 1; b.high-b.low > peakTolerance && b.low < maxSearchedPeak; round++ {
		peaks := b.probes(min(max(firstTopPeak, peakGrowth*b.low), maxSearchedPeak))
		var trials []trial
		for index := kind; index < len(s.signals); index += len(signal.StressNames) {
			for _, peak := range peaks {
				trials = append(trials, trial{signal: index, peak: peak})
			}
		}
		holds, err := s.try(ctx, trials, finishEveryRun, noProgress)
		if err != nil {
			return 0, err
		}
		holdsInEveryBand := func(probe int) bool {
			for i := probe; i < len(holds); i += len(peaks) {
				if !holds[i] {
					return false
				}
			}
			return true
		}
		b.narrow(peaks, holdsInEveryBand)
		report(float64(round) / float64(max(round+1, usualSearchRounds)))
	}
	return b.low, nil
}
