package tui

import (
	"context"
	"time"

	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/model"
)

const (
	// keysStopped is the pause after which a key no longer counts as held.
	keysStopped = 100 * time.Millisecond
	// slowSolve is how long a solve takes before the plots dim.
	slowSolve = 200 * time.Millisecond
)

// results holds all that has been computed. Any of it may be for an older design.
type results struct {
	design *study.Design
	// designOrigin is where that design comes from.
	designOrigin *source.Origin
	solver       lane
	solvingFor   *model.Spec
	// starved tells that a solve has been cancelled since the last one finished.
	starved, slow  bool
	pause, dimming alarm

	followed
	followers [followerCount]follower

	pins   []pin
	pinner lane
	// pinned counts the changes to the pins, and pinning is the one that the lane is at work on.
	pinned, pinning int

	tuner  lane
	tuning *tuning
}

// current reports whether the design on show is that of the knobs.
func (w *workbench) current() bool { return w.design != nil && same.Run(w.design.Spec, w.spec) }

// fresh reports whether a follower's result is that of the knobs.
func (w *workbench) fresh(follower int) bool {
	done := w.followers[follower].doneFor
	return done != nil && followUps[follower].same(*done, w.spec)
}

// schedule starts what the screen lacks, and cancels what it no longer wants.
func (w *workbench) schedule() {
	for i := range w.followers {
		f, plan := &w.followers[i], followUps[i]
		wanted := plan.wanted(w) && !w.fresh(i) && !(f.failedFor != nil && plan.same(*f.failedFor, w.spec))
		if f.startedFor != nil && !(wanted && plan.same(*f.startedFor, w.spec)) {
			f.lane.cancel()
			f.startedFor, f.progress = nil, 0
		}
		if wanted && f.startedFor == nil && w.current() && !(plan.last && w.anyAtWork(i)) {
			w.follow(f, plan)
		}
	}
	w.solve()
	w.solvePins()
}

// anyAtWork reports whether any follower before this one is at work.
func (w *workbench) anyAtWork(before int) bool {
	for i := range before {
		if w.followers[i].startedFor != nil {
			return true
		}
	}
	return false
}

func (w *workbench) follow(f *follower, plan followUp) {
	spec, work := w.spec, plan.job(w)
	d := w.design
	f.startedFor = &spec
	ended := func() { f.doneFor, f.startedFor, f.progress, f.version = &spec, nil, 0, f.version+1 }
	f.lane.start(w.work, func(ctx context.Context, post func(update)) (update, error) {
		result, err := work(ctx, d, func(progress float64, soFar update) {
			post(func(w *workbench) {
				if f.progress = max(progress, 0.001); soFar != nil {
					soFar(w)
					f.doneFor, f.version = nil, f.version+1
				}
			})
		})
		return func(w *workbench) { result(w); ended() }, err
	}, func(w *workbench, err error) {
		// The result before stays stale, and the work is not tried again for this design.
		w.complain(err)
		f.startedFor, f.progress, f.failedFor = nil, 0, &spec
	})
}

// solve asks for the knobs' design. A change cancels the solve under way, but not
// twice running: a key that is held over slow solves would then never move the plots.
func (w *workbench) solve() {
	busy := w.solvingFor != nil
	if w.current() {
		w.solver.cancel()
		w.pause.clear()
		w.dimming.clear()
		w.designOrigin, w.solvingFor, w.starved, w.slow = w.origin, nil, false, false
		return
	} else if busy && same.Run(*w.solvingFor, w.spec) {
		return
	}
	asked, earlier := w.state, w.design
	w.solvingFor = &asked.spec
	work := func(ctx context.Context, _ func(update)) (update, error) {
		d, err := w.designOf(ctx, asked.spec, earlier)
		return func(w *workbench) { w.design, w.designOrigin = d, asked.origin }, err
	}
	failed := func(w *workbench, err error) {
		if same.Run(asked.spec, w.spec) {
			w.retreat(err)
		}
	}
	if busy && w.starved {
		w.solver.follow(w.work, work, failed)
		w.pause.set(w, keysStopped, func(w *workbench) { w.solver.cancelBut(1) })
		return
	}
	w.solver.start(w.work, work, failed)
	if w.starved = busy; !busy {
		w.dimming.set(w, slowSolve, func(w *workbench) { w.slow = true })
	}
}

// designOf solves s, unless an earlier design has its solution. It is safe to call from a worker.
func (w *workbench) designOf(ctx context.Context, s model.Spec, earlier *study.Design) (*study.Design, error) {
	p, err := w.cache.Prepare(s)
	if err != nil {
		return nil, err
	}
	return p.SolveAfter(ctx, earlier)
}

// errand runs work on the knobs' design that later keys must not cancel.
func (w *workbench) errand(work func(context.Context, *study.Design) (update, error)) {
	spec, earlier := w.spec, w.design
	w.errands++
	(&lane{mail: w.mail}).start(w.work, func(ctx context.Context, _ func(update)) (update, error) {
		d, err := w.designOf(ctx, spec, earlier)
		if err != nil {
			return nil, err
		}
		result, err := work(ctx, d)
		return func(w *workbench) { result(w); w.errandEnded(nil) }, err
	}, (*workbench).errandEnded)
}

// errandEnded finishes a quit that was waiting for it, and keeps what it had to say for the screen that is left.
func (w *workbench) errandEnded(err error) {
	w.complain(err)
	if w.errands--; !w.leaving {
		return
	}
	if err != nil {
		w.failure = err
	} else {
		w.lastWords = append(w.lastWords, "# "+w.notice.text)
	}
	if w.errands == 0 {
		w.quit()
	}
}
