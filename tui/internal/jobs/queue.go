package jobs

import (
	"context"
	"sync"

	"ntflab/internal/base/parallel"
)

// Job does some work. It may post what it has so far; each post must stand for all before it.
type Job func(ctx context.Context, post func(Result)) (Result, error)

// Queue runs one job at a time, and keeps only the newest of those that wait.
type Queue struct {
	scheduler *Scheduler
	// cancels ends the jobs that were started and not yet cancelled.
	cancels []context.CancelFunc

	mutex   sync.Mutex
	next    func()
	running bool
}

// NewQueue returns a queue whose results s delivers.
func (s *Scheduler) NewQueue() *Queue { return &Queue{scheduler: s} }

// Start cancels the queue's work, and puts a job next. If that returns an error, failed is its result.
func (q *Queue) Start(job Job, failed func(error)) {
	q.Cancel()
	q.Follow(job, failed)
}

// Follow is Start, but lets the running job finish.
func (q *Queue) Follow(job Job, failed func(error)) {
	ctx, cancel := context.WithCancel(q.scheduler.ctx)
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if last := len(q.cancels) - 1; q.next != nil && last >= 0 {
		q.cancels[last]() // it never ran
		q.cancels = q.cancels[:last]
	}
	q.cancels = append(q.cancels, cancel)
	q.next = func() { q.run(ctx, job, failed) }
	if !q.running {
		q.running = true
		q.scheduler.workers.Go(q.work)
	}
}

func (q *Queue) work() {
	for {
		q.mutex.Lock()
		next := q.next
		q.next = nil
		q.running = next != nil
		q.mutex.Unlock()
		if next == nil {
			return
		}
		next()
	}
}

func (q *Queue) run(ctx context.Context, job Job, failed func(error)) {
	if ctx.Err() != nil {
		return
	}
	post := func(soFar Result) { q.scheduler.post(pending{from: q, job: ctx, result: soFar}) }
	last := pending{from: q, job: ctx}
	err := parallel.Guard(func() (err error) {
		last.result, err = job(ctx, post)
		return err
	})
	switch {
	case ctx.Err() != nil:
		return
	case isPanic(err):
		last.panicked = err
	case err != nil:
		last.result = func() { failed(err) }
	}
	q.scheduler.post(last)
}

// Cancel ends the queue's jobs, and drops their results.
func (q *Queue) Cancel() { q.cancelFirst(len(q.cancels)) }

// CancelOlder ends all but the newest.
func (q *Queue) CancelOlder() { q.cancelFirst(max(len(q.cancels)-1, 0)) }

func (q *Queue) cancelFirst(count int) {
	for _, cancel := range q.cancels[:count] {
		cancel()
	}
	q.cancels = append(q.cancels[:0], q.cancels[count:]...)
}
