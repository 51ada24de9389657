package jobs

import (
	"context"
	"time"
)

const (
	// slowAfter is how long foreground work may take before it is worth telling of.
	slowAfter = 200 * time.Millisecond
	// overdueAfter is how much longer it takes to seem stuck. A long file is read by then.
	overdueAfter = 2 * time.Second
)

// Foreground runs the work that the next key depends on: reading a file, checking an edit, saving. What comes
// meanwhile waits its turn, so keys typed ahead do what they would if typed slowly, and the screen stays alive.
type Foreground struct {
	*Scheduler
	failed func(error)
	timer  *Timer
	// running is the queue of the work under way, or nil. Each has its own, as abandoned work may never end.
	running *Queue
	slow    string
	overdue bool
	waiting []func()
}

// NewForeground returns a foreground with a scheduler of its own. The errors of its work go to failed.
func NewForeground(failed func(error)) *Foreground {
	s := NewScheduler()
	return &Foreground{Scheduler: s, failed: failed, timer: s.NewTimer()}
}

// Run does work, which doing names in a word. Its result may call Run again, ahead of all that waits.
func (f *Foreground) Run(doing string, work func() (Result, error)) {
	f.Then(func() {
		f.running = f.NewQueue()
		f.timer.Set(slowAfter, func() {
			f.slow = doing
			f.timer.Set(overdueAfter, func() { f.overdue = true })
		})
		job := func(context.Context, func(Result)) (Result, error) {
			result, err := work()
			if err != nil && !isPanic(err) {
				return func() { f.finish(func() { f.failed(err) }) }, nil
			}
			return func() { f.finish(result) }, err
		}
		f.running.Start(job, nil)
	})
}

// Then calls action now, or else once the work and the actions before it are done.
func (f *Foreground) Then(action func()) {
	if f.Busy() {
		f.waiting = append(f.waiting, action)
		return
	}
	action()
}

func (f *Foreground) finish(result Result) {
	f.rest()
	result()
	for !f.Busy() && len(f.waiting) > 0 {
		next := f.waiting[0]
		f.waiting = f.waiting[1:]
		next()
	}
}

func (f *Foreground) rest() {
	f.timer.Clear()
	f.running.Cancel()
	f.running = nil
	f.slow = ""
	f.overdue = false
}

// Busy reports whether work is under way.
func (f *Foreground) Busy() bool { return f.running != nil }

// Slow names the work under way if it is taking long, and is otherwise empty.
func (f *Foreground) Slow() string { return f.slow }

// Overdue reports whether that work seems stuck.
func (f *Foreground) Overdue() bool { return f.overdue }

// DropWaiting forgets the actions that wait.
func (f *Foreground) DropWaiting() { f.waiting = nil }

// Abandon drops the result of the work under way, and all that waits for it.
func (f *Foreground) Abandon() {
	if f.Busy() {
		f.rest()
		f.DropWaiting()
	}
}
