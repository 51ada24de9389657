package simulation

import (
	"context"
	"math"
	"sync"

	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
)

// StressSamples is the length of the stress signals, except in a quick screening. A loop near its limit of stability
// may fail only after a long time, so a longer run finds more failures. But [Stress.MaxPeaks] makes dozens of these
// runs.
const StressSamples = 1 << 20

// StressSignals holds, for each signal band, the four in-band inputs of [signal.Stress], which are harder on a loop
// than a steady tone is. It caches the largest sample and the spectrum of each input, so reuse it for every design with
// the same bands. It is safe for concurrent use.
type StressSignals struct {
	samples int
	// sources has the signals of each band in turn, each time in the order of [signal.StressNames].
	sources []signal.Source

	mutex sync.Mutex
	// profiles has a profile of each source, for each length of segment that has been asked for.
	profiles map[int][]signalProfile
}

// signalProfile is the largest sample and the spectrum of a stress signal, before it is scaled.
type signalProfile struct {
	peak    float64
	density []float64
}

// NewStressSignals prepares the inputs for the bands. The caller must give a length in samples that is a power of two.
func NewStressSignals(bandsHz [][2]float64, sampleRateHz float64, samples int) *StressSignals {
	s := &StressSignals{samples: samples, profiles: map[int][]signalProfile{}}
	for _, b := range bandsHz {
		s.sources = append(s.sources, signal.Stress(b[0]/sampleRateHz, b[1]/sampleRateHz, samples)...)
	}
	return s
}

// profile measures each signal by the plan, or returns what an earlier plan with the same segments measured.
func (s *StressSignals) profile(ctx context.Context, plan *measure.Plan) ([]signalProfile, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if known, ok := s.profiles[plan.Segment()]; ok {
		return known, nil
	}
	var inputs []input
	for _, source := range s.sources {
		inputs = append(inputs, input{source: source, gain: 1})
	}
	profiles := make([]signalProfile, len(inputs))
	noLoops := func(int) loop.Bank { return bypass{} }
	err := inBatches(ctx, inputs, noLoops, noProgress, func(ctx context.Context, b *batch) error {
		return b.measure(ctx, plan, func(a *measure.Analyser, lane int) {
			profiles[b.first+lane] = signalProfile{peak: b.peaks[lane], density: a.Spectrum(lane)}
		})
	})
	if err == nil {
		s.profiles[plan.Segment()] = profiles
	}
	return profiles, err
}

// bypass stands in for the loops, and hands the input itself to the analyser. The peak that it returns is the input's
// largest magnitude.
type bypass struct{}

func (bypass) Reset(int) {}

func (bypass) Run(out, u []lanes.Vector) (peak lanes.Vector) {
	copy(out, u)
	for n := range u {
		for lane, x := range &u[n] {
			if math.Abs(x) > peak[lane] {
				peak[lane] = math.Abs(x)
			}
		}
	}
	return peak
}
