// Package results computes, in the background, all that the workbench shows of a design: its solution, the analyses
// behind that, and the pinned designs. Any of it may be for an older design than the document's.
package results

import (
	"context"
	"time"

	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

const (
	// keysStopped is the pause after which a key no longer counts as held.
	keysStopped = 100 * time.Millisecond
	// slowSolve is how long a solve takes before it counts as slow.
	slowSolve = 200 * time.Millisecond
)

// Model holds the results, and keeps them up to date.
type Model struct {
	// Design is the last one that was solved, or nil, and Origin where it comes from.
	Design *study.Design
	Origin *source.Origin
	// Slow tells that the solve under way is taking long.
	Slow bool
	Findings
	Step Step
	// RestAfter is how long a step stays on show.
	RestAfter time.Duration
	Pins      *Pins

	document *document.Document
	cache    *study.Cache
	complain func(error)
	analyses [analysisCount]Status

	solver     *jobs.Queue
	solvingFor *model.Spec
	// starved tells that a solve has been cancelled since the last one finished.
	starved                          bool
	pauseTimer, slowTimer, restTimer *jobs.Timer

	// settling is the draft that the settler is to replace.
	settling    *study.Design
	settler     *jobs.Queue
	settleTimer *jobs.Timer
}

// New returns a model that follows a document.
func New(d *document.Document, cache *study.Cache, scheduler *jobs.Scheduler, complain func(error)) *Model {
	m := &Model{
		RestAfter:   restAfter,
		Pins:        &Pins{cache: cache, queue: scheduler.NewQueue(), complain: complain},
		document:    d,
		cache:       cache,
		complain:    complain,
		solver:      scheduler.NewQueue(),
		pauseTimer:  scheduler.NewTimer(),
		slowTimer:   scheduler.NewTimer(),
		restTimer:   scheduler.NewTimer(),
		settler:     scheduler.NewQueue(),
		settleTimer: scheduler.NewTimer(),
	}
	for i := range m.analyses {
		m.analyses[i].queue = scheduler.NewQueue()
	}
	return m
}

// Current reports whether the design on show is the document's.
func (m *Model) Current() bool { return m.Design != nil && same.Run(m.Design.Spec, m.document.Spec) }

// Schedule starts what is lacking of the design, the pins and the wanted analyses, and cancels the rest.
func (m *Model) Schedule(wanted []Analysis) {
	m.scheduleAnalyses(wanted)
	m.solve()
	m.settle()
	m.Pins.complete(wanted)
}

// Busy reports whether any result is on its way.
func (m *Model) Busy() bool { return !m.Final() || m.anyRunning(analysisCount) || m.Pins.busy() }

// Forget drops the findings and the pins, which say nothing about another design altogether.
func (m *Model) Forget() {
	m.Findings = Findings{}
	m.Rest()
	for i := range m.analyses {
		m.analyses[i].doneFor = nil
	}
	m.Pins.set(nil)
}

// solve asks for the document's design. A change cancels the solve under way, but not
// twice running: a key that is held over slow solves would then never move the plots.
func (m *Model) solve() {
	if m.Current() {
		m.stopSolving()
		return
	}
	asked := m.document.State
	busy := m.solvingFor != nil
	if busy && same.Run(*m.solvingFor, asked.Spec) {
		return
	}
	m.solvingFor = &asked.Spec
	earlier := m.Design
	sweeps := m.Sweeps
	solve := (*study.Problem).Follow
	if asked.Origin != m.Origin { // another design altogether is no place to start from
		solve = (*study.Problem).SolveAfter
	}
	job := func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		p, err := m.cache.Prepare(asked.Spec)
		if err != nil {
			return nil, err
		}
		d := p.FromSweeps(sweeps)
		if d == nil {
			d, err = solve(p, ctx, earlier)
		}
		return func() {
			m.stepTo(d, asked.Origin)
			m.show(d)
			m.Origin = asked.Origin
		}, err
	}
	failed := m.failure(asked.Spec)
	if busy && m.starved {
		m.solver.Follow(job, failed)
		m.pauseTimer.Set(keysStopped, m.solver.CancelOlder)
		return
	}
	m.solver.Start(job, failed)
	m.starved = busy
	if !busy {
		m.slowTimer.Set(slowSolve, func() { m.Slow = true })
	}
}

// failure returns what takes back a design that cannot be solved, if that is still the document's.
func (m *Model) failure(s model.Spec) func(error) {
	return func(err error) {
		if same.Run(s, m.document.Spec) {
			m.solvingFor = nil
			m.document.Revert()
			m.complain(err)
		}
	}
}

func (m *Model) stopSolving() {
	m.solver.Cancel()
	m.pauseTimer.Clear()
	m.slowTimer.Clear()
	m.Origin = m.document.Origin
	m.solvingFor = nil
	m.starved = false
	m.Slow = false
}

// Solve designs s, unless an earlier design has its solution. It is for jobs to call.
func Solve(ctx context.Context, cache *study.Cache, s model.Spec, earlier *study.Design) (*study.Design, error) {
	p, err := cache.Prepare(s)
	if err != nil {
		return nil, err
	}
	return p.SolveAfter(ctx, earlier)
}
