package tui

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/internal/output/charts"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/model"
)

// followed holds the followers' results.
type followed struct {
	sweeps        []*study.Sweep
	trace         *charts.Trace
	curve, levels *study.Curve
	roots         *study.Roots
	family        *study.Sweep
	comparison    *study.Comparison
	tradeoff      *study.Tradeoff
	bargain       *study.Bargain
	stress        *study.Stress
}

// follower is work that fills in behind the design.
type follower struct {
	lane lane
	// doneFor is the design that the result is complete for, startedFor the one under way, and failedFor one that has none.
	doneFor, startedFor, failedFor *model.Spec
	// progress is above 0 once the work has taken long enough to show it.
	progress float64
	// version counts the results.
	version int
}

const (
	running = iota
	bargaining
	sweeping
	curving
	rooting
	converging
	comparing
	trading
	ranging
	stressing
	followerCount
)

// followUp says when a follower's result still stands, when the screen wants it, and how to get it.
type followUp struct {
	same   func(a, b model.Spec) bool
	wanted func(*workbench) bool
	// last makes it wait for the followers before it, so that it takes no time from them while a key is held.
	last bool
	// job runs in Update, and returns the work.
	job func(*workbench) followerWork
}

// followerWork reports its progress with what it has so far, or with nil.
type followerWork func(ctx context.Context, d *study.Design, report reporter) (update, error)

type reporter = func(float64, update)

func onPages(pages ...int) func(*workbench) bool {
	return func(w *workbench) bool { return slices.Contains(pages, w.page) }
}

// doing is the job of work that takes nothing from the workbench.
func doing(work followerWork) func(*workbench) followerWork {
	return func(*workbench) followerWork { return work }
}

var followUps = [followerCount]followUp{
	running:    {same: same.Run, wanted: func(*workbench) bool { return true }, job: doing(record)},
	bargaining: {same: same.Run, wanted: (*workbench).onPriority, last: true, job: doing(findBargain)},
	sweeping:   {same: study.SameSweep, wanted: onPages(designPage), job: doing(sweep)},
	curving:    {same: same.Curve, wanted: onPages(verifyPage, comparePage), job: doing(runAmplitudes)},
	rooting:    {same: same.NTF, wanted: onPages(verifyPage), job: doing(findRoots)},
	converging: {same: same.NTF, wanted: onPages(comparePage), job: doing(designFamily)},
	comparing:  {same: same.Run, wanted: onPages(comparePage), job: compareJob},
	trading:    {same: same.Tradeoff, wanted: onPages(bandPage), job: doing(designTradeoff)},
	ranging:    {same: same.Curve, wanted: onPages(bandPage), job: doing(runLevels)},
	stressing:  {same: same.Run, wanted: onPages(verifyPage), last: true, job: doing(runStress)},
}

func (w *workbench) onPriority() bool {
	return w.knob == knobs.PriorityKey && method.Of(w.spec).Heeds(method.BandPriority)
}

func progressOnly(report reporter) progress.Func {
	due := seldom()
	return func(done float64) {
		if due() {
			report(done, nil)
		}
	}
}

func record(ctx context.Context, d *study.Design, _ reporter) (update, error) {
	run, err := d.Record(ctx, study.DefaultSamples, nil)
	trace := charts.NewTrace(d, run)
	return func(w *workbench) { w.trace = trace }, err
}

func findBargain(ctx context.Context, d *study.Design, _ reporter) (update, error) {
	bargain, err := d.Bargain(ctx)
	return func(w *workbench) { w.bargain = bargain }, err
}

func sweep(ctx context.Context, d *study.Design, report reporter) (update, error) {
	due := seldom()
	sweeps, err := d.Sweeps(ctx, func(soFar []*study.Sweep) {
		if last := soFar[len(soFar)-1]; due() {
			report(float64(len(last.Points))/float64(last.Total), func(w *workbench) { w.sweeps = soFar })
		}
	})
	return func(w *workbench) { w.sweeps = sweeps }, err
}

func runAmplitudes(ctx context.Context, d *study.Design, report reporter) (update, error) {
	curve, err := d.Curve(ctx, d.DefaultAmplitudes(), study.DefaultSamples, progressOnly(report))
	return func(w *workbench) { w.curve = curve }, err
}

func runLevels(ctx context.Context, d *study.Design, report reporter) (update, error) {
	levels, err := d.Curve(ctx, study.DefaultLevels(), study.DefaultSamples, progressOnly(report))
	return func(w *workbench) { w.levels = levels }, err
}

func findRoots(_ context.Context, d *study.Design, _ reporter) (update, error) {
	roots, err := d.Roots()
	return func(w *workbench) { w.roots = &roots }, err
}

func designFamily(ctx context.Context, d *study.Design, _ reporter) (update, error) {
	family, err := d.Family(ctx, nil)
	return func(w *workbench) { w.family = family }, err
}

func designTradeoff(ctx context.Context, d *study.Design, report reporter) (update, error) {
	tradeoff, err := d.Tradeoff(ctx, progressOnly(report))
	return func(w *workbench) { w.tradeoff = tradeoff }, err
}

// runStress shows the verdicts as soon as it has them. Each later report carries them too, as it may replace that one.
func runStress(ctx context.Context, d *study.Design, report reporter) (update, error) {
	var soFar update
	stress, err := d.Stress(ctx, progressOnly(func(done float64, _ update) {
		if soFar != nil {
			report(done, soFar)
		}
	}), func(early *study.Stress) {
		soFar = func(w *workbench) { w.stress = early }
		report(0, soFar)
	})
	return func(w *workbench) { w.stress = stress }, err
}

// compareJob takes each method at the order that switching to it would give.
func compareJob(w *workbench) followerWork {
	orders := w.otherOrders()
	return func(ctx context.Context, d *study.Design, report reporter) (update, error) {
		all, err := d.Compare(ctx, orders, d)
		if err != nil {
			return nil, err
		}
		all.Entries = slices.DeleteFunc(all.Entries, func(e study.Entry) bool { return e.Design.Spec.Method == d.Spec.Method })
		soFar := func() update {
			copied := &study.Comparison{Entries: slices.Clone(all.Entries), Skipped: all.Skipped}
			return func(w *workbench) { w.comparison = copied }
		}
		for i := 0; i < len(all.Entries) && err == nil; i++ {
			report(float64(i)/float64(len(all.Entries)), soFar())
			err = all.Entries[i].Simulate(ctx, study.DefaultSamples, nil)
		}
		return soFar(), err
	}
}
