// Package results computes, in the background, everything that the workbench shows about a design: its NTF, the
// analyses of that NTF, and the pinned designs.
//
// The document changes at once when a key is pressed, and the results catch up later. Until they do, the older results
// stay on the screen, marked as stale. After every message the workbench calls [Model.Schedule], which compares the
// results with the document, starts the work that is missing, and cancels the work that is out of date.
//
// A Model is used only on the goroutine of Update. A job works on copies, and returns a function that Update calls to
// store the result.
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
	// keyReleaseDelay is the pause after which a key no longer counts as held. A terminal does not report releases, but
	// a held key usually repeats about every 30 ms.
	keyReleaseDelay = 100 * time.Millisecond
	// slowSolveDelay is how long a solve runs before it counts as slow. A shorter delay would make the marks of a slow
	// solve flicker during ordinary ones.
	slowSolveDelay = 200 * time.Millisecond
)

// Model holds the results, and keeps them up to date with a document.
type Model struct {
	// Design is the design on the screen, which is the last one that was solved. It is nil before the first solve.
	Design *study.Design
	// Origin is the preset or file that Design comes from.
	Origin *source.Origin
	// Slow is set while the screen has been waiting for a solve for longer than slowSolveDelay.
	Slow bool
	Findings
	// Step is the latest change of the document, which the screen shows the effect of for a moment.
	Step Step
	// RestAfter is how long after the last change the Step is cleared.
	RestAfter time.Duration
	Pins      *Pins

	document  *document.Document
	cache     *study.Cache
	showError func(error)
	statuses  [analysisCount]Status
	// restTimer clears the Step.
	restTimer *jobs.Timer
	// keyIsDown is set from each change until keyUpTimer clears it, when a held key would have repeated.
	keyIsDown  bool
	keyUpTimer *jobs.Timer

	solveQueue *jobs.Queue
	// solvingFor is the newest Spec that solveQueue was given, or nil once Design has caught up with the document.
	solvingFor *model.Spec
	// lastSolveCancelled is set if the last solve to be started replaced an unfinished one.
	lastSolveCancelled bool
	// keyReleaseTimer cancels an outdated solve once the keys have stopped, and slowTimer sets Slow.
	keyReleaseTimer, slowTimer *jobs.Timer

	// draft is a quick result, found while a key was held, that a full search on finalQueue is to replace. It may be
	// nil. finalTimer delays that search until the keys stop.
	draft      *study.Design
	finalQueue *jobs.Queue
	finalTimer *jobs.Timer
}

// New returns a model that follows a document. It calls showError with the error of any job that fails.
func New(d *document.Document, cache *study.Cache, scheduler *jobs.Scheduler, showError func(error)) *Model {
	m := &Model{
		RestAfter:       defaultRestAfter,
		Pins:            &Pins{cache: cache, queue: scheduler.NewQueue(), showError: showError},
		document:        d,
		cache:           cache,
		showError:       showError,
		restTimer:       scheduler.NewTimer(),
		keyUpTimer:      scheduler.NewTimer(),
		solveQueue:      scheduler.NewQueue(),
		keyReleaseTimer: scheduler.NewTimer(),
		slowTimer:       scheduler.NewTimer(),
		finalQueue:      scheduler.NewQueue(),
		finalTimer:      scheduler.NewTimer(),
	}
	for i := range m.statuses {
		m.statuses[i].queue = scheduler.NewQueue()
	}
	return m
}

// Current reports whether Design has caught up with the document. It may still be a draft, a quick result that a full
// search will replace; see [Model.Final]. [same.Run] is the strictest comparison: it covers every key that any result
// depends on.
func (m *Model) Current() bool { return m.Design != nil && same.Run(m.Design.Spec, m.document.Spec) }

// Schedule starts any work that is missing for the design, the pins and the wanted analyses. It cancels any work that
// is out of date or no longer wanted.
func (m *Model) Schedule(wanted []Analysis) {
	m.scheduleAnalyses(wanted)
	m.scheduleSolve()
	m.scheduleFinalSearch()
	m.Pins.schedule(wanted)
}

// Busy reports whether any result is still to come.
func (m *Model) Busy() bool {
	anyAnalysisRuns := m.anyRunningBefore(analysisCount)
	return !m.Final() || anyAnalysisRuns || m.Pins.busy()
}

// Forget drops the findings and the pins. It is for when an unrelated design is opened, about which they say nothing.
func (m *Model) Forget() {
	m.Findings = Findings{}
	m.Rest()
	for i := range m.statuses {
		m.statuses[i].doneFor = nil
	}
	m.Pins.set(nil)
}

// scheduleSolve starts a solve of the document's design, unless that is solved or being solved.
//
// A change cancels the solve under way, but not twice in a row. Otherwise, if a held key repeated faster than the
// solves, none would ever finish and the plots would never move.
func (m *Model) scheduleSolve() {
	if m.Current() {
		m.stopSolving()
		return
	}
	state := m.document.State
	busy := m.solvingFor != nil
	if busy && same.Run(*m.solvingFor, state.Spec) {
		return
	}
	m.solvingFor = &state.Spec
	job := m.solveJob(state)
	failed := m.revertOnError(state.Spec)
	if busy && m.lastSolveCancelled {
		m.solveQueue.Follow(job, failed) // The job waits for the running solve, and does not cancel it.
		// Once the key is released, only the newest design matters, so it need not wait for the older solve.
		m.keyReleaseTimer.Set(keyReleaseDelay, m.solveQueue.CancelOlder)
		return
	}
	m.solveQueue.Start(job, failed)
	m.lastSolveCancelled = busy
	if !busy {
		m.slowTimer.Set(slowSolveDelay, func() { m.Slow = true })
	}
}

// solveJob returns the job that solves a state of the document, and puts the design on the screen. It reuses earlier
// work where it can: a point of the order sweep, or the last design.
func (m *Model) solveJob(state document.State) jobs.Job {
	earlier := m.Design
	sweeps := m.Sweeps
	solve := (*study.Problem).Follow
	if state.Origin != m.Origin {
		// Another file's design is no starting point for a search. It is reused only if its NTF is the very same.
		solve = (*study.Problem).SolveAfter
	}
	return func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		p, err := m.cache.Prepare(state.Spec)
		if err != nil {
			return nil, err
		}
		d := p.FromSweeps(sweeps)
		if d == nil {
			d, err = solve(p, ctx, earlier)
		}
		return func() {
			m.rememberBeforeStep(d, state.Origin)
			m.setDesign(d)
			m.Origin = state.Origin
		}, err
	}
}

// revertOnError returns the error handler for a solve of s. The handler takes back the change that could not be
// solved, and shows the error. It does nothing if the document has moved on from s.
func (m *Model) revertOnError(s model.Spec) func(error) {
	return func(err error) {
		if same.Run(s, m.document.Spec) {
			m.solvingFor = nil
			m.document.Revert()
			m.showError(err)
		}
	}
}

// stopSolving cancels any solve, for when Design already matches the document.
func (m *Model) stopSolving() {
	m.solveQueue.Cancel()
	m.keyReleaseTimer.Clear()
	m.slowTimer.Clear()
	m.Origin = m.document.Origin
	m.solvingFor = nil
	m.lastSolveCancelled = false
	m.Slow = false
}

// Solve designs s. It reuses the NTF of the earlier design, which may be nil, if that NTF is also the solution for s.
// It blocks, so only a job may call it.
func Solve(ctx context.Context, cache *study.Cache, s model.Spec, earlier *study.Design) (*study.Design, error) {
	p, err := cache.Prepare(s)
	if err != nil {
		return nil, err
	}
	return p.SolveAfter(ctx, earlier)
}
