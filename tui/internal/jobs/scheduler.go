// Package jobs runs work off the screen's goroutine: the newest job runs, and stale results are dropped.
//
// A job returns its result as a function, which [Scheduler.Deliver] calls on the screen's goroutine. All methods
// belong to that goroutine too, but for Wake, Ready and Done.
package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"

	"ntflab/internal/base/parallel"
)

// Result is the outcome of a job, in the form of the change that it makes.
type Result func()

// Scheduler holds each queue's newest result until it is delivered, so that no worker ever waits on the screen.
type Scheduler struct {
	ctx     context.Context
	stop    context.CancelFunc
	ready   chan struct{}
	workers sync.WaitGroup

	mutex   sync.Mutex
	pending []pending
}

// pending is a result on its way. It is dropped if its job has been cancelled by the time it is delivered.
type pending struct {
	from   *Queue
	job    context.Context
	result Result
	// panicked is set in place of the result.
	panicked error
}

// NewScheduler returns a scheduler with no work.
func NewScheduler() *Scheduler {
	ctx, stop := context.WithCancel(context.Background())
	return &Scheduler{ctx: ctx, stop: stop, ready: make(chan struct{}, 1)}
}

// Ready receives when there may be something to deliver.
func (s *Scheduler) Ready() <-chan struct{} { return s.ready }

// Wake makes Ready receive.
func (s *Scheduler) Wake() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

func (s *Scheduler) post(p pending) {
	defer s.Wake()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	older := slices.IndexFunc(s.pending, func(old pending) bool { return old.from == p.from })
	if older >= 0 {
		s.pending[older] = p
		return
	}
	s.pending = append(s.pending, p)
}

// Deliver applies the results that have come, and counts them. Its error is a panic in a job.
func (s *Scheduler) Deliver() (applied int, err error) {
	s.mutex.Lock()
	all := s.pending
	s.pending = nil
	s.mutex.Unlock()
	for _, p := range all {
		if p.job.Err() != nil {
			continue
		}
		if p.panicked != nil {
			return applied, p.panicked
		}
		p.result()
		applied++
	}
	return applied, nil
}

// Stop cancels every job, now and from now on.
func (s *Scheduler) Stop() { s.stop() }

// Done is closed by Stop.
func (s *Scheduler) Done() <-chan struct{} { return s.ctx.Done() }

// Wait returns when no job is running.
func (s *Scheduler) Wait() { s.workers.Wait() }

func isPanic(err error) bool {
	_, is := errors.AsType[*parallel.Panic](err)
	return is
}
