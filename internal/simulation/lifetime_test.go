package simulation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/testkit"
	"ntflab/model"
)

func roughLifetime(t *testing.T, s *Setup, peak float64) Lifetime {
	test := LifetimeTest{TonesHz: []float64{997}, Peak: peak, Samples: MinLifetimeSamples}
	return testkit.Must(s.Lifetime(t.Context(), test))
}

// The runs are drawn from a known line, in the way that a descent draws them.
func TestTheFitFindsAKnownHazard(t *testing.T) {
	for _, slope := range []float64{30, 100, 600} {
		truth := hazardLine{peak: 0.6, logSamples: math.Log(1e5), slope: slope}
		var slopeRatios, logErrors []float64
		for seed := range 101 {
			dice := testkit.NewDice(seed)
			var runs []lifeRun
			run := lifeRun{peak: 0.8}
			for left := float64(LifetimeSamples); ; run.peak -= 0.001 {
				run.samples = min(dice.ExpFloat64()*math.Exp(truth.logSamplesAt(run.peak)), left)
				if left -= run.samples; left == 0 {
					break
				}
				runs = append(runs, run)
			}
			line, _ := fitHazard(runs[len(runs)-maxFittedRunaways:], run)
			slopeRatios = append(slopeRatios, line.slope/slope)
			logErrors = append(logErrors, line.logSamplesAt(run.peak)-truth.logSamplesAt(run.peak))
			testkit.Near(t, "the inverse of the line", line.peakAt(line.logSamplesAt(0.3)), 0.3, 1e-9)
		}
		median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
		testkit.Near(t, fmt.Sprint("the median ratio to the slope ", slope), median(slopeRatios), 1, 0.1)
		testkit.Near(t, fmt.Sprint("the median error in ln T at the slope ", slope), median(logErrors), 0, 0.2)
	}
}

// mortal stands in for a loop. It runs away at random, after a mean time that depends on the input's highest value.
type mortal struct {
	meanSamples func(peak float64) float64
	random      *rand.Rand
}

func (m *mortal) Run(_, u []float64) float64 {
	if m.random.Float64() < float64(len(u))/m.meanSamples(slices.Max(u)) {
		return math.NaN()
	}
	return 1
}

// mortalSetup has no bands, so only its tones are run, and on one goroutine at a time.
func mortalSetup(t *testing.T, meanSamples func(peak float64) float64) *Setup {
	previous := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(previous) })
	s := bench(nil)
	s.BandsHz = nil
	random := testkit.NewDice(1).Rand
	s.NewLoop = func() loop.Loop { return &mortal{meanSamples: meanSamples, random: random} }
	return s
}

func TestEachKindOfLoopGetsItsOutlook(t *testing.T) {
	const peak = 0.5
	exponential := func(atPeak float64) func(float64) float64 {
		return func(x float64) float64 { return atPeak * math.Exp(-60*(x-peak)) }
	}
	// A loop that locks into a cycle at high peaks fails only between two levels, where no descent comes.
	between := func(low, high float64) func(float64) float64 {
		return func(x float64) float64 {
			if x > low && x < high {
				return 2e4
			}
			return math.Inf(1)
		}
	}
	for name, c := range map[string]struct {
		meanSamples func(float64) float64
		outlook     Outlook
		// wantSamples is the time that is expected, to within that many factors of ten.
		wantSamples, decades float64
		lasts                bool
	}{
		"short-lived":          {exponential(1e4), Measured, 1e4, 0.3, false},
		"long-lived":           {exponential(1e10), Extrapolated, 1e10, 1.5, true},
		"failing at the peak":  {between(0.49, 0.51), Measured, 2e4, 0.3, false},
		"failing 5% higher":    {between(0.52, 0.53), RanAwayWithHeadroom, math.Inf(1), 0, false},
		"failing only past it": {between(1.3, 2), NoRunaway, math.Inf(1), 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			test := LifetimeTest{TonesHz: []float64{997}, Peak: peak, Samples: 1 << 22}
			l := testkit.Must(mortalSetup(t, c.meanSamples).Lifetime(t.Context(), test))
			samples := l.Worst.Seconds * fs
			if l.Worst.Outlook != c.outlook || l.Lasts(1) != c.lasts ||
				samples != c.wantSamples && !(math.Abs(math.Log10(samples/c.wantSamples)) <= c.decades) {
				t.Errorf("got %.3g samples in %+v", samples, l)
			}
		})
	}
}

func TestOnlyAPeakWithinTheGuaranteeNeverOverloads(t *testing.T) {
	s := secondOrder()
	s.Dither = 0
	guaranteed, _ := s.GuaranteedAmplitude()
	within := roughLifetime(t, s, guaranteed)
	past := roughLifetime(t, s, guaranteed+0.01)
	if within.Worst.Outlook != NeverOverloads || !within.Lasts(MaxLifetimeSeconds) ||
		past.Worst.Outlook == NeverOverloads || past.Worst.Signal == "" {
		t.Errorf("within: %+v; past: %+v", within, past)
	}
}

// Plain loops run one at a time, as they do on a processor without vectors.
func TestTheLifetimeDependsNeitherOnTheCoresNorOnTheVectors(t *testing.T) {
	for name, ntf := range map[string]model.NTF{
		"taps":   {Taps: []float64{1, -1.6, 0.7, -0.1}},
		"warped": {Taps: []float64{1, -1.6, 0.7, -0.1}, Warp: 0.3},
		"poles":  {Zeros: []complex128{1, 1, 1}, Poles: []complex128{0.6, 0.7 + 0.3i, 0.7 - 0.3i}},
	} {
		s := bench(nil)
		s.NTF = ntf
		want := roughLifetime(t, s, 0.6)
		s.NewLoop = func() loop.Loop { return loop.New(s.Config) }
		previous := runtime.GOMAXPROCS(1)
		got := roughLifetime(t, s, 0.6)
		runtime.GOMAXPROCS(previous)
		if !reflect.DeepEqual(got, want) || math.IsInf(want.Worst.Seconds, 1) {
			t.Errorf("%s: plain loops give %+v, and vectors %+v", name, got, want)
		}
	}
}

func TestTheLifetimeRefusesBadInputAndCanBeCancelled(t *testing.T) {
	s := secondOrder()
	for _, test := range []LifetimeTest{
		{Peak: 0.9}, {Peak: math.NaN(), Samples: LifetimeSamples}, {Peak: -1, Samples: LifetimeSamples},
	} {
		if _, err := s.Lifetime(t.Context(), test); !invalid.Is(err) {
			t.Errorf("%+v gives %v", test, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	test := LifetimeTest{Peak: 0.9, Samples: LifetimeSamples, Progress: func(float64) { cancel() }}
	if _, err := s.Lifetime(ctx, test); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
