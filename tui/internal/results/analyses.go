package results

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/input/same"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/jobs"
)

// Analysis is work that fills in behind the design.
type Analysis int

// The analyses, in the order that they start.
const (
	Run Analysis = iota
	PriorityAdvice
	OrderSweep
	AmplitudeSweep
	Roots
	OrderFamily
	Comparison
	Tradeoff
	LevelSweep
	Stress
	analysisCount
)

// Findings holds what the analyses have found.
type Findings struct {
	Trace         *charts.Trace
	Advice        *study.PriorityAdvice
	Sweeps        []*study.Sweep
	Curve, Levels *study.Curve
	Roots         *study.Roots
	Family        *study.Sweep
	Comparison    *study.Comparison
	Tradeoff      *study.Tradeoff
	Stress        *study.Stress
}

var analyses = [analysisCount]struct {
	// same reports whether the result for one design stands for the other.
	same func(a, b model.Spec) bool
	// last makes it wait for the analyses before it, so that it takes no time from them while a key is held.
	last bool
	run  func(context.Context, task) (finding, error)
}{
	Run:            {same: same.Run, run: record},
	PriorityAdvice: {same: same.Run, run: advise, last: true},
	OrderSweep:     {same: study.SameSweep, run: sweepOrders},
	AmplitudeSweep: {same: same.Curve, run: sweepAmplitudes},
	Roots:          {same: same.NTF, run: findRoots},
	OrderFamily:    {same: same.NTF, run: designFamily},
	Comparison:     {same: same.Run, run: compare},
	Tradeoff:       {same: same.Tradeoff, run: designTradeoff},
	LevelSweep:     {same: same.Curve, run: sweepLevels},
	Stress:         {same: same.Run, run: stress, last: true},
}

// finding stores what an analysis has found.
type finding func(*Findings)

// task is what an analysis is given.
type task struct {
	design *study.Design
	// otherOrders has the order that switching to another method would give.
	otherOrders map[string]int
	// report tells of progress, with what there is so far or with nil.
	report func(done float64, soFar finding)
}

func (t task) progress() progress.Func {
	due := jobs.Throttle()
	return func(done float64) {
		if due() {
			t.report(done, nil)
		}
	}
}

func record(ctx context.Context, t task) (finding, error) {
	run, err := t.design.Record(ctx, study.DefaultSamples, nil)
	trace := charts.NewTrace(t.design, run)
	return func(f *Findings) { f.Trace = trace }, err
}

func advise(ctx context.Context, t task) (finding, error) {
	advice, err := t.design.AdvisePriority(ctx)
	return func(f *Findings) { f.Advice = advice }, err
}

func sweepOrders(ctx context.Context, t task) (finding, error) {
	due := jobs.Throttle()
	sweeps, err := t.design.Sweeps(ctx, func(soFar []*study.Sweep) {
		if due() {
			last := soFar[len(soFar)-1]
			t.report(float64(len(last.Points))/float64(last.Total), func(f *Findings) { f.Sweeps = soFar })
		}
	})
	return func(f *Findings) { f.Sweeps = sweeps }, err
}

func sweepAmplitudes(ctx context.Context, t task) (finding, error) {
	curve, err := t.design.Curve(ctx, t.design.DefaultAmplitudes(), study.DefaultSamples, t.progress())
	return func(f *Findings) { f.Curve = curve }, err
}

func sweepLevels(ctx context.Context, t task) (finding, error) {
	levels, err := t.design.Curve(ctx, study.DefaultLevels(), study.DefaultSamples, t.progress())
	return func(f *Findings) { f.Levels = levels }, err
}

func findRoots(_ context.Context, t task) (finding, error) {
	roots, err := t.design.Roots()
	return func(f *Findings) { f.Roots = &roots }, err
}

func designFamily(ctx context.Context, t task) (finding, error) {
	family, err := t.design.Family(ctx, nil)
	return func(f *Findings) { f.Family = family }, err
}

func designTradeoff(ctx context.Context, t task) (finding, error) {
	tradeoff, err := t.design.Tradeoff(ctx, t.progress())
	return func(f *Findings) { f.Tradeoff = tradeoff }, err
}

// stress shows the verdicts as soon as it has them. Each later report carries them too, as it may replace that one.
func stress(ctx context.Context, t task) (finding, error) {
	var verdicts finding
	due := jobs.Throttle()
	onProgress := func(done float64) {
		if due() && verdicts != nil {
			t.report(done, verdicts)
		}
	}
	onVerdicts := func(early *study.Stress) {
		verdicts = func(f *Findings) { f.Stress = early }
		t.report(0, verdicts)
	}
	whole, err := t.design.Stress(ctx, onProgress, onVerdicts)
	return func(f *Findings) { f.Stress = whole }, err
}

// compare shows the other methods' designs first, and then simulates them one by one.
func compare(ctx context.Context, t task) (finding, error) {
	all, err := t.design.Compare(ctx, t.otherOrders, t.design)
	if err != nil {
		return nil, err
	}
	others := all.Besides(t.design)
	soFar := func() finding {
		copied := &study.Comparison{Entries: slices.Clone(others), Skipped: all.Skipped}
		return func(f *Findings) { f.Comparison = copied }
	}
	for i := range others {
		t.report(float64(i)/float64(len(others)), soFar())
		if err := others[i].Simulate(ctx, study.DefaultSamples, nil); err != nil {
			return nil, err
		}
	}
	return soFar(), nil
}
