package jobs

import (
	"context"
	"sync"

	"ntflab/internal/base/parallel"
)

// Job is work that runs on a goroutine of its queue. It may call post with partial results. A post replaces any earlier
// one that has not been delivered, so each must be complete in itself.
type Job func(ctx context.Context, post func(Result)) (Result, error)

// Queue runs one job at a time. At most one more job waits, and a newer job replaces the waiting one.
type Queue struct {
	scheduler *Scheduler
	// cancels holds the cancel function of each job that has not been cancelled yet, oldest first. A finished job stays
	// here, because its result can still be dropped.
	cancels []context.CancelFunc

	// mutex guards next, which is the waiting job or nil, and running, which is set while a worker goroutine exists.
	mutex   sync.Mutex
	next    func()
	running bool
}

// NewQueue returns an empty queue, whose results this scheduler will deliver.
func (s *Scheduler) NewQueue() *Queue { return &Queue{scheduler: s} }

// Start cancels the queue's jobs, and queues a new one. If the job returns an error, failed is called with the error in
// place of the job's result.
func (q *Queue) Start(job Job, failed func(error)) {
	q.Cancel()
	q.Follow(job, failed)
}

// Follow is like Start, but it lets the running job finish and deliver its result.
func (q *Queue) Follow(job Job, failed func(error)) {
	ctx, cancel := context.WithCancel(q.scheduler.ctx)
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if last := len(q.cancels) - 1; q.next != nil && last >= 0 {
		q.cancels[last]() // the waiting job is replaced before it has run
		q.cancels = q.cancels[:last]
	}
	q.cancels = append(q.cancels, cancel)
	q.next = func() { q.run(ctx, job, failed) }
	if !q.running {
		q.running = true
		q.scheduler.workers.Go(q.runAll)
	}
}

// runAll is the worker goroutine. It runs jobs until none is waiting.
func (q *Queue) runAll() {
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

// run runs one job, and posts its result, its error or its panic, unless the job has been cancelled.
func (q *Queue) run(ctx context.Context, job Job, failed func(error)) {
	if ctx.Err() != nil {
		return
	}
	post := func(soFar Result) { q.scheduler.post(delivery{from: q, jobCtx: ctx, result: soFar}) }
	last := delivery{from: q, jobCtx: ctx}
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
func (q *Queue) Cancel() { q.cancelOldest(len(q.cancels)) }

// CancelOlder cancels every job of the queue except the newest.
func (q *Queue) CancelOlder() { q.cancelOldest(max(len(q.cancels)-1, 0)) }

func (q *Queue) cancelOldest(count int) {
	for _, cancel := range q.cancels[:count] {
		cancel()
	}
	q.cancels = append(q.cancels[:0], q.cancels[count:]...)
}
