package results

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/input/same"
	"ntflab/internal/output/charts"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/jobs"
)

// Analysis names a piece of background work that is done on a design after it has been solved.
type Analysis int

// The analyses, in the order in which they are started.
const (
	// Run simulates the modulator at the design's amplitude, and records its spectrum and waveforms.
	Run Analysis = iota
	// RealPin takes that run through a real pin, if the design has no [output].
	RealPin
	// PriorityAdvice looks for a higher band priority that gains much in band at little cost overall. The band priority
	// is the dB by which the solver counts the noise in the signal bands more than the rest.
	PriorityAdvice
	// OrderSweep solves at every order, for the plot of noise against order.
	OrderSweep
	// AmplitudeSweep simulates at evenly spaced amplitudes, for the peak SINAD and the maximum amplitude.
	AmplitudeSweep
	// Roots finds the NTF's zeros and poles.
	Roots
	// OrderFamily solves at a few orders up to the design's, to show how the NTF converges.
	OrderFamily
	// Comparison solves and simulates by every other method.
	Comparison
	// Tradeoff solves and runs at a series of band priorities.
	Tradeoff
	// TickSweep solves and runs the design as PWM with several numbers of steps.
	TickSweep
	// LevelSweep simulates at levels from −120 dBFS to full scale, for the dynamic range.
	LevelSweep
	// Stress tests the loop's stability on inputs that are harder than its tones, such as a square wave. It also
	// measures the dead zone and the idle tones.
	Stress
	// Lifetime estimates the mean time to a runaway. It takes a second or more, and so comes last.
	Lifetime
	analysisCount
)

// Findings holds the latest result of each analysis, or nil if it has none. A result may be partial, or may belong to
// an older design; [Model.Fresh] tells.
type Findings struct {
	Trace      *charts.Trace         // from Run
	Advice     *study.PriorityAdvice // from PriorityAdvice; nil also if there is nothing to advise
	Sweeps     []*study.Sweep        // from OrderSweep
	Curve      *study.Curve          // from AmplitudeSweep
	Levels     *study.Curve          // from LevelSweep
	Roots      *study.Roots
	Family     *study.Sweep // from OrderFamily
	Comparison *study.Comparison
	Tradeoff   *study.TriedTradeoff
	RealPin    *study.RealPin
	Ticks      *study.TickSweep // from TickSweep
	Stress     *study.Stress
	Lifetime   *simulation.Lifetime
}

// analyses says how each analysis is run, and when its result becomes stale.
var analyses = [analysisCount]struct {
	// sameResult reports whether the analysis gives the same result for two designs.
	sameResult func(a, b model.Spec) bool
	// lowPriority makes the analysis wait until none that is listed before it is running. It then takes no processor
	// time from them while a key is held.
	lowPriority bool
	run         func(context.Context, task) (storeFunc, error)
}{
	Run:            {sameResult: same.Run, run: recordRun},
	RealPin:        {sameResult: same.Run, run: tryRealPin, lowPriority: true},
	PriorityAdvice: {sameResult: same.Loop, run: advisePriority, lowPriority: true},
	OrderSweep:     {sameResult: study.SameSweep, run: sweepOrders},
	AmplitudeSweep: {sameResult: same.Curve, run: sweepAmplitudes},
	Roots:          {sameResult: same.NTF, run: findRoots},
	OrderFamily:    {sameResult: same.NTF, run: designFamily},
	Comparison:     {sameResult: same.Run, run: compareMethods},
	Tradeoff:       {sameResult: same.Tradeoff, run: designTradeoff, lowPriority: true},
	TickSweep:      {sameResult: same.Run, run: sweepTicks, lowPriority: true},
	LevelSweep:     {sameResult: same.Curve, run: sweepLevels},
	Stress:         {sameResult: same.Loop, run: runStress, lowPriority: true},
	Lifetime:       {sameResult: same.Loop, run: estimateLifetime, lowPriority: true},
}

// storeFunc stores a result in the Findings. An analysis runs in the background and must not touch them itself, so it
// returns a storeFunc for Update to call.
type storeFunc func(*Findings)

// task is the input of an analysis.
type task struct {
	design *study.Design
	// otherOrders holds, by the name of a method, the order that the design would have if the user switched to it.
	otherOrders map[string]int
	// earlier holds the latest results, and earlierFor the design that each belongs to, or nil if it is partial or
	// missing. If only the output's edges have changed since, the codes of their runs are measured again.
	earlier    Findings
	earlierFor [analysisCount]*model.Spec
	// report posts the analysis's progress. If storePartial is not nil, it stores the result so far.
	report func(fractionDone float64, storePartial storeFunc)
}

// noProgress is given to work whose progress is not shown.
var noProgress progress.Func

// throttledProgress returns a function that reports progress with no partial result, a few times a second at most.
func (t task) throttledProgress() progress.Func {
	due := jobs.Throttle()
	return func(fractionDone float64) {
		if due() {
			t.report(fractionDone, nil)
		}
	}
}

// hasEarlier reports whether an analysis has a result for a design that is the same as the task's, by some comparison.
func (t task) hasEarlier(a Analysis, isSame func(a, b model.Spec) bool) bool {
	return t.earlierFor[a] != nil && isSame(*t.earlierFor[a], t.design.Spec)
}

// recordRun runs the loop only if the latest run had another loop.
func recordRun(ctx context.Context, t task) (_ storeFunc, err error) {
	var run simulation.Run
	if t.hasEarlier(Run, same.Loop) {
		run, err = t.design.Remeasure(ctx, t.earlier.Trace.Run)
	} else {
		run, err = t.design.Record(ctx, study.DefaultSamples, noProgress)
	}
	if err != nil {
		return nil, err
	}
	trace := charts.NewTrace(t.design, run)
	return func(f *Findings) { f.Trace = trace }, nil
}

// tryRealPin uses the codes of the Run, which it waits for. It finds nothing if that has failed.
func tryRealPin(ctx context.Context, t task) (_ storeFunc, err error) {
	var pin *study.RealPin
	if t.hasEarlier(Run, same.Run) {
		pin, err = t.earlier.Trace.OnRealPin(ctx)
	}
	return func(f *Findings) { f.RealPin = pin }, err
}

// sweepTicks reports the design as set at each N first, since retuning takes far longer.
func sweepTicks(ctx context.Context, t task) (storeFunc, error) {
	var storeAsSet storeFunc
	due := jobs.Throttle()
	onProgress := func(fractionDone float64) {
		if due() {
			t.report(fractionDone, storeAsSet)
		}
	}
	onAsSet := func(early *study.TickSweep) {
		storeAsSet = func(f *Findings) { f.Ticks = early }
		t.report(0, storeAsSet)
	}
	sweep, err := t.design.SweepTicks(ctx, t.earlier.Ticks, onProgress, onAsSet)
	return func(f *Findings) { f.Ticks = sweep }, err
}

// curve returns the runs at some amplitudes, for the analysis a, whose latest result is earlier. A design with a real
// output keeps their codes, so that other edges need no new runs.
func (t task) curve(ctx context.Context, a Analysis, earlier *study.Curve, amplitudes []float64) (*study.Curve, error) {
	switch {
	case !t.design.Stage.IsReal:
		return t.design.Curve(ctx, amplitudes, study.DefaultSamples, t.throttledProgress())
	case t.hasEarlier(a, same.LoopOfCurve) && t.earlierFor[a].Output != (model.Output{}):
		return t.design.RemeasureCurve(ctx, earlier)
	}
	return t.design.CurveWithCodes(ctx, amplitudes, study.DefaultSamples, t.throttledProgress())
}

func advisePriority(ctx context.Context, t task) (storeFunc, error) {
	advice, err := t.design.AdvisePriority(ctx)
	return func(f *Findings) { f.Advice = advice }, err
}

// sweepOrders reports the points so far as it goes, so that the plot grows.
func sweepOrders(ctx context.Context, t task) (storeFunc, error) {
	due := jobs.Throttle()
	sweeps, err := t.design.Sweeps(ctx, func(soFar []*study.Sweep) {
		if due() {
			last := soFar[len(soFar)-1]
			t.report(float64(len(last.Points))/float64(last.Total), func(f *Findings) { f.Sweeps = soFar })
		}
	})
	return func(f *Findings) { f.Sweeps = sweeps }, err
}

func sweepAmplitudes(ctx context.Context, t task) (storeFunc, error) {
	curve, err := t.curve(ctx, AmplitudeSweep, t.earlier.Curve, t.design.DefaultAmplitudes())
	return func(f *Findings) { f.Curve = curve }, err
}

func sweepLevels(ctx context.Context, t task) (storeFunc, error) {
	levels, err := t.curve(ctx, LevelSweep, t.earlier.Levels, study.DefaultLevels())
	return func(f *Findings) { f.Levels = levels }, err
}

func findRoots(_ context.Context, t task) (storeFunc, error) {
	roots, err := t.design.Roots()
	return func(f *Findings) { f.Roots = &roots }, err
}

func designFamily(ctx context.Context, t task) (storeFunc, error) {
	var defaultOrders []int
	family, err := t.design.Family(ctx, defaultOrders)
	return func(f *Findings) { f.Family = family }, err
}

func designTradeoff(ctx context.Context, t task) (storeFunc, error) {
	tradeoff, err := t.design.TryTradeoff(ctx, t.throttledProgress())
	return func(f *Findings) { f.Tradeoff = tradeoff }, err
}

// runStress reports the verdicts, which say whether the loop is stable on each stress signal, as soon as it has them,
// since the rest of the test takes far longer. It reports no progress before then, which [Model.HasFreshVerdicts]
// relies on. Every later report stores the verdicts again, because a newer report replaces one that has not been
// delivered yet.
func runStress(ctx context.Context, t task) (storeFunc, error) {
	var storeVerdicts storeFunc
	due := jobs.Throttle()
	onProgress := func(fractionDone float64) {
		if due() && storeVerdicts != nil {
			t.report(fractionDone, storeVerdicts)
		}
	}
	onVerdicts := func(early *study.Stress) {
		storeVerdicts = func(f *Findings) { f.Stress = early }
		t.report(0, storeVerdicts)
	}
	complete, err := t.design.Stress(ctx, onProgress, onVerdicts)
	return func(f *Findings) { f.Stress = complete }, err
}

func estimateLifetime(ctx context.Context, t task) (storeFunc, error) {
	lifetime, err := t.design.Lifetime(ctx, t.throttledProgress())
	return func(f *Findings) { f.Lifetime = &lifetime }, err
}

// compareMethods reports the other methods' designs first, and then each of their simulations as it ends. The design's
// own method is left out, because Run and AmplitudeSweep simulate that one.
func compareMethods(ctx context.Context, t task) (storeFunc, error) {
	all, err := t.design.Compare(ctx, t.otherOrders, t.design)
	if err != nil {
		return nil, err
	}
	others := all.OtherMethods(t.design)
	// snapshot copies the entries, because the loop below goes on changing them while the screen reads the copy.
	snapshot := func() storeFunc {
		copied := &study.Comparison{Entries: slices.Clone(others), Skipped: all.Skipped}
		return func(f *Findings) { f.Comparison = copied }
	}
	for i := range others {
		t.report(float64(i)/float64(len(others)), snapshot())
		if err := others[i].Simulate(ctx, study.DefaultSamples, noProgress); err != nil {
			return nil, err
		}
	}
	return snapshot(), nil
}
