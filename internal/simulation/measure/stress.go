package measure

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation/lanes"
)

// StressSamples is the length of the stress signals.
const StressSamples = 1 << 20

const (
	// peakTolerance is how closely the highest peak is found.
	peakTolerance = 0.005
	// The search for it looks up to overScale first, and never past highestPeak.
	overScale   = 1.2
	highestPeak = 10
)

// Signals are the stress signals of some bands. They keep what they have
// computed, so reuse them for every design. They are safe for concurrent use.
type Signals struct {
	samples int
	// all has those of each band in turn.
	all []*signal

	mutex sync.Mutex
	// surveys are by the size of a segment.
	surveys map[int][]survey
}

// survey is a signal's own largest sample and power spectrum.
type survey struct {
	peak    float64
	density []float64
}

// NewSignals returns the stress signals of the bands. Their length is a power of two.
func NewSignals(bandsHz [][2]float64, sampleRateHz float64, samples int) *Signals {
	s := &Signals{samples: samples, surveys: map[int][]survey{}}
	for _, b := range bandsHz {
		each := band{low: b[0] / sampleRateHz, high: b[1] / sampleRateHz, samples: samples}
		s.all = append(s.all, each.signals()...)
	}
	return s
}

// through is a loop whose v − u is its input, so that a stream measures the input itself.
type through struct{}

func (through) Run(noise, u []lanes.Vector, _ []float64) (peak lanes.Vector) {
	copy(noise, u)
	for n := range u {
		for lane, x := range &u[n] {
			if math.Abs(x) > peak[lane] {
				peak[lane] = math.Abs(x)
			}
		}
	}
	return peak
}

func (s *Signals) survey(ctx context.Context, p plan) ([]survey, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if known, ok := s.surveys[p.size]; ok {
		return known, nil
	}
	var inputs []input
	for _, each := range s.all {
		inputs = append(inputs, input{wave: each, gain: 1})
	}
	surveys := make([]survey, len(inputs))
	err := inGroups(ctx, inputs, nil, func(ctx context.Context, g group) error {
		st := &stream{plan: p, group: g, loop: through{}}
		err := st.run(ctx)
		for lane := range g.inputs {
			surveys[g.first+lane] = survey{peak: st.peaks[lane], density: st.densities[lane]}
		}
		return err
	})
	if err == nil {
		s.surveys[p.size] = surveys
	}
	return surveys, err
}

// Stress is a modulator with its stress signals. A signal breaks it if |y| passes 50, or if the in-band power of
// v − u is 25 dB over the sum of the prediction and the in-band power of NTF·u, which allows for the gain error.
// Past full scale it also breaks it by being clipped to half, which a shallow NTF's allowance would let pass.
type Stress struct {
	setup *Setup
	plan  plan
	// inputs are the signals at a peak of 1, powers their in-band powers, and allowances those through the NTF.
	inputs             []input
	powers, allowances []float64
}

// Stress prepares the modulator for the signals of its bands.
func (s *Setup) Stress(ctx context.Context, signals *Signals) (*Stress, error) {
	st := &Stress{setup: s, plan: s.plan(0, signals.samples, usualSegment, signals.samples/2)}
	surveys, err := signals.survey(ctx, st.plan)
	if err != nil {
		return nil, err
	}
	shaped := make([]float64, st.plan.size/2+1)
	for k, mass := range st.plan.bandWeights {
		if mass > 0 {
			shaped[k] = mass * s.NTF.Power(2*math.Pi*float64(k)/float64(st.plan.size))
		}
	}
	for i, each := range surveys {
		st.inputs = append(st.inputs, input{wave: signals.all[i], gain: 1 / each.peak})
		st.powers = append(st.powers,
			floats.Dot(st.plan.bandWeights, each.density[:len(st.plan.bandWeights)])/(each.peak*each.peak))
		st.allowances = append(st.allowances, floats.Dot(shaped, each.density)/(each.peak*each.peak))
	}
	return st, nil
}

// trial is the signal at a place, scaled to a peak.
type trial struct {
	signal int
	peak   float64
}

// try reports for each trial whether the loop holds. With allOrNone, one that fails may fail the others.
func (s *Stress) try(ctx context.Context, trials []trial, allOrNone bool, report progress.Func) ([]bool, error) {
	inputs := make([]input, len(trials))
	for i, t := range trials {
		inputs[i] = s.inputs[t.signal]
		inputs[i].gain *= t.peak
	}
	holds := make([]bool, len(trials))
	err := inGroups(ctx, inputs, report, func(ctx context.Context, g group) error {
		st := s.setup.stream(s.plan, g)
		st.allOrNone = allOrNone
		err := st.run(ctx)
		for lane := range g.inputs {
			holds[g.first+lane] = s.judge(trials[g.first+lane], st.densities[lane])
		}
		return err
	})
	return holds, err
}

func (s *Stress) judge(t trial, density []float64) bool {
	if density == nil || s.plan.bandWeights == nil {
		return density != nil
	}
	allowed := s.setup.BandNoise + t.peak*t.peak*s.allowances[t.signal]
	power := floats.Dot(density, s.plan.bandWeights)
	clipped := t.peak > 1 && power > lostShare*lostShare*t.peak*t.peak*s.powers[t.signal]
	return power <= excess*allowed && !clipped
}

func (s *Stress) everySignal(peak float64) []trial {
	trials := make([]trial, len(s.inputs))
	for i := range trials {
		trials[i] = trial{signal: i, peak: peak}
	}
	return trials
}

// Holds reports whether no signal breaks the loop at a peak.
func (s *Stress) Holds(ctx context.Context, peak float64, report progress.Func) (bool, error) {
	holds, err := s.try(ctx, s.everySignal(peak), true, report)
	return !slices.Contains(holds, false), err
}

// Verdict is what one kind of signal does, in the band where it does worst.
type Verdict struct {
	Signal string
	Holds  bool
	// MaxPeak is the highest peak found to hold, under the lowest found to break the loop. It is 0 until searched.
	MaxPeak float64
}

// Word returns "holds" or "breaks".
func (v Verdict) Word() string {
	if v.Holds {
		return "holds"
	}
	return "breaks"
}

// Verdicts runs every signal at a peak, and returns a verdict for each of [SignalNames].
func (s *Stress) Verdicts(ctx context.Context, peak float64, report progress.Func) ([]Verdict, error) {
	holds, err := s.try(ctx, s.everySignal(peak), false, report)
	verdicts := make([]Verdict, len(SignalNames))
	for i, name := range SignalNames {
		verdicts[i] = Verdict{Signal: name, Holds: true}
	}
	for i, held := range holds {
		if !held {
			verdicts[i%len(verdicts)].Holds = false
		}
	}
	return verdicts, err
}

// MaxPeaks returns the verdicts at a peak with their highest peaks, which lie on the side of it that they say.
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

func (s *Stress) maxPeak(ctx context.Context, kind int, b bracket, report progress.Func) (float64, error) {
	const usualRounds = 4
	defer report(1)
	for round := 1; b.high-b.low > peakTolerance && b.low < highestPeak; round++ {
		peaks := b.inside(min(max(overScale, 1.5*b.low), highestPeak))
		var trials []trial
		for place := kind; place < len(s.inputs); place += len(SignalNames) {
			for _, peak := range peaks {
				trials = append(trials, trial{signal: place, peak: peak})
			}
		}
		holds, err := s.try(ctx, trials, false, nil)
		if err != nil {
			return 0, err
		}
		b.narrow(peaks, func(i int) bool {
			for ; i < len(holds); i += len(peaks) {
				if !holds[i] {
					return false
				}
			}
			return true
		})
		report(float64(round) / float64(max(round+1, usualRounds)))
	}
	return b.low, nil
}

// bracket lies between the highest value that passed and the lowest that failed, which is +Inf while none has.
type bracket struct{ low, high float64 }

// inside returns a value for each lane, evenly spaced within the bracket, or up to top if that is open.
func (b bracket) inside(top float64) []float64 {
	const digits = 3
	step := (b.high - b.low) / (lanes.Width + 1)
	if math.IsInf(b.high, 1) {
		step = (top - b.low) / lanes.Width
	}
	values := make([]float64, lanes.Width)
	for i := range values {
		value := b.low + step*float64(i+1)
		values[i] = si.Round(value, digits)
		if math.Abs(values[i]-value) > step/2 {
			values[i] = si.Round(value, digits+1)
		}
	}
	return values
}

// narrow takes in rising values, as far as the first that fails.
func (b *bracket) narrow(values []float64, passes func(i int) bool) {
	for i, value := range values {
		if !passes(i) {
			b.high = value
			return
		}
		b.low = value
	}
}
