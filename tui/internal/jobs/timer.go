package jobs

import (
	"context"
	"time"
)

// Timer delivers a result after a delay.
type Timer struct {
	queue *Queue
	timer *time.Timer
}

// NewTimer returns a timer that is not set.
func (s *Scheduler) NewTimer() *Timer { return &Timer{queue: s.NewQueue()} }

// Set replaces what the timer was set to.
func (t *Timer) Set(delay time.Duration, result Result) {
	t.Clear()
	q := t.queue
	ctx, cancel := context.WithCancel(q.scheduler.ctx)
	q.cancels = append(q.cancels, cancel)
	t.timer = time.AfterFunc(delay, func() {
		if ctx.Err() == nil {
			q.scheduler.post(pending{from: q, job: ctx, result: result})
		}
	})
}

// Clear unsets the timer, even if its result is on its way.
func (t *Timer) Clear() {
	t.queue.Cancel()
	if t.timer != nil {
		t.timer.Stop()
	}
}

// Throttle returns a test that passes only as often as progress is worth drawing, and first after that long.
func Throttle() (due func() bool) {
	const interval = 120 * time.Millisecond
	next := time.Now().Add(interval)
	return func() bool {
		now := time.Now()
		if now.Before(next) {
			return false
		}
		next = now.Add(interval)
		return true
	}
}
