package jobs

import (
	"context"
	"time"
)

const (
	// slowAfter is how long foreground work runs before the screen names it. Naming quicker work would only flicker.
	slowAfter = 200 * time.Millisecond
	// overdueAfter is how much longer the work runs before the user may abandon it. Even a long file has been read by
	// then, so an esc that was merely typed ahead does not abandon healthy work.
	overdueAfter = 2 * time.Second
)

// Foreground runs the work that the next key depends on: reading a file, checking an edit, saving. Actions that arrive
// meanwhile wait in order. So keys that are typed ahead do what they would do if typed slowly, and the screen is still
// redrawn while they wait.
type Foreground struct {
	*Scheduler
	failed func(error)
	timer  *Timer
	// running is the queue of the current work, or nil. Each piece of work gets a new queue, because abandoned work may
	// never end and would block a shared one.
	running *Queue
	// slowActivity is the name of the current work once that has run for slowAfter, and "" before.
	slowActivity string
	overdue      bool
	waiting      []func()
}

// NewForeground returns a Foreground with a separate scheduler. It calls failed with each error that its work returns.
func NewForeground(failed func(error)) *Foreground {
	s := NewScheduler()
	return &Foreground{Scheduler: s, failed: failed, timer: s.NewTimer()}
}

// Run runs work after everything that is already waiting. The activity, such as "saving", is shown if the work is slow.
// If the work's result calls Run again, the new work goes ahead of the waiting actions.
func (f *Foreground) Run(activity string, work func() (Result, error)) {
	f.Then(func() {
		f.running = f.NewQueue()
		f.timer.Set(slowAfter, func() {
			f.slowActivity = activity
			f.timer.Set(overdueAfter, func() { f.overdue = true })
		})
		job := func(context.Context, func(Result)) (Result, error) {
			result, err := work()
			if err != nil && !isPanic(err) {
				return func() { f.finish(func() { f.failed(err) }) }, nil
			}
			return func() { f.finish(result) }, err
		}
		// The job turns every error but a panic into a result, and the scheduler reports a panic, so it needs no
		// handler.
		var noErrorHandler func(error)
		f.running.Start(job, noErrorHandler)
	})
}

// Then calls action at once if no work is running, and otherwise after the work and the earlier actions.
func (f *Foreground) Then(action func()) {
	if f.Busy() {
		f.waiting = append(f.waiting, action)
		return
	}
	action()
}

// finish applies the work's result, and then runs the waiting actions until one of them starts more work.
func (f *Foreground) finish(result Result) {
	f.reset()
	result()
	for !f.Busy() && len(f.waiting) > 0 {
		next := f.waiting[0]
		f.waiting = f.waiting[1:]
		next()
	}
}

// reset returns to the idle state, and drops the current work's result if that has not been delivered.
func (f *Foreground) reset() {
	f.timer.Clear()
	f.running.Cancel()
	f.running = nil
	f.slowActivity = ""
	f.overdue = false
}

// Busy reports whether work is under way.
func (f *Foreground) Busy() bool { return f.running != nil }

// SlowActivity returns the name of the current work if it is taking long, and otherwise "".
func (f *Foreground) SlowActivity() string { return f.slowActivity }

// Overdue reports whether the current work has run so long that it seems stuck.
func (f *Foreground) Overdue() bool { return f.overdue }

// DropWaiting discards the waiting actions.
func (f *Foreground) DropWaiting() { f.waiting = nil }

// Abandon stops waiting for the current work. It drops that work's result, and the waiting actions.
func (f *Foreground) Abandon() {
	if f.Busy() {
		f.reset()
		f.DropWaiting()
	}
}
