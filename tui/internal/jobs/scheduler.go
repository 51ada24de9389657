// Package jobs runs work away from the goroutine that runs Update. Newer work replaces older work, and the results of
// cancelled work are dropped.
//
// A job returns its result as a function, which [Scheduler.Deliver] calls on the goroutine of Update. Every method must
// be called on that goroutine too, except Wake, Ready and Done.
package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"

	"ntflab/internal/base/parallel"
)

// Result is the outcome of a job, as a function that applies the outcome to the models.
type Result func()

// Scheduler holds each queue's newest result until it is delivered, so that no worker ever waits for Update.
type Scheduler struct {
	ctx     context.Context
	stop    context.CancelFunc
	ready   chan struct{}
	workers sync.WaitGroup

	mutex   sync.Mutex
	pending []delivery
}

// delivery is a result that waits for Deliver. It is dropped if its job has been cancelled by then.
type delivery struct {
	from   *Queue
	jobCtx context.Context
	result Result
	// panicked is set instead of result if the job has panicked.
	panicked error
}

// NewScheduler returns a scheduler with no work.
func NewScheduler() *Scheduler {
	ctx, stop := context.WithCancel(context.Background())
	return &Scheduler{ctx: ctx, stop: stop, ready: make(chan struct{}, 1)}
}

// Ready returns a channel that receives a value when there may be a result to deliver.
func (s *Scheduler) Ready() <-chan struct{} { return s.ready }

// Wake sends a value on the Ready channel, unless one is waiting there already.
func (s *Scheduler) Wake() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

// post stores a result for Deliver, in place of any undelivered result from the same queue.
func (s *Scheduler) post(p delivery) {
	defer s.Wake()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	older := slices.IndexFunc(s.pending, func(old delivery) bool { return old.from == p.from })
	if older >= 0 {
		s.pending[older] = p
		return
	}
	s.pending = append(s.pending, p)
}

// Deliver applies the results that have arrived, and returns how many it applied. It returns an error only if a job has
// panicked.
func (s *Scheduler) Deliver() (applied int, err error) {
	s.mutex.Lock()
	all := s.pending
	s.pending = nil
	s.mutex.Unlock()
	for _, p := range all {
		if p.jobCtx.Err() != nil {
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

// Stop cancels every job, including any that is started later.
func (s *Scheduler) Stop() { s.stop() }

// Done returns a channel that Stop closes.
func (s *Scheduler) Done() <-chan struct{} { return s.ctx.Done() }

// Wait returns when no job is running.
func (s *Scheduler) Wait() { s.workers.Wait() }

func isPanic(err error) bool {
	_, is := errors.AsType[*parallel.Panic](err)
	return is
}
