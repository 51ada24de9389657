package jobs

import (
	"context"
	"time"
)

// Timer delivers a result through a scheduler after a delay.
type Timer struct {
	queue *Queue
	timer *time.Timer
}

// NewTimer returns a timer that is not set.
func (s *Scheduler) NewTimer() *Timer { return &Timer{queue: s.NewQueue()} }

// Set arranges for the result to be delivered after the delay. It replaces any earlier setting.
func (t *Timer) Set(delay time.Duration, result Result) {
	t.Clear()
	q := t.queue
	ctx, cancel := context.WithCancel(q.scheduler.ctx)
	q.cancels = append(q.cancels, cancel)
	t.timer = time.AfterFunc(delay, func() {
		if ctx.Err() == nil {
			q.scheduler.post(delivery{from: q, jobCtx: ctx, result: result})
		}
	})
}

// Clear unsets the timer. If the timer has fired but its result has not been delivered, the result is dropped.
func (t *Timer) Clear() {
	t.queue.Cancel()
	if t.timer != nil {
		t.timer.Stop()
	}
}

// Throttle returns a function that limits how often a job reports progress. The function returns true at most once in
// each interval, and never during the first, so that quick work shows no progress at all.
func Throttle() (due func() bool) {
	// About eight reports a second look continuous. Each one costs a frame.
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
