package tui

import (
	"context"
	"sync"
	"time"

	"ntflab/internal/base/parallel"
)

// update is a result, in the form of what it changes. Only Update applies it.
type update func(*workbench)

// letter is an update on its way. It is dropped if its job has been cancelled by the time it is read.
type letter struct {
	from  *lane
	job   context.Context
	apply update
}

// mailbox holds each lane's newest result until Update comes for it, so that no worker ever waits on the screen.
type mailbox struct {
	mutex   sync.Mutex
	letters []letter
	bell    chan struct{}
	// workers counts the lanes that are running.
	workers sync.WaitGroup
}

func (m *mailbox) wake() {
	select {
	case m.bell <- struct{}{}:
	default:
	}
}

func (m *mailbox) post(l letter) {
	defer m.wake()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for i, old := range m.letters {
		if old.from == l.from {
			m.letters[i] = l
			return
		}
	}
	m.letters = append(m.letters, l)
}

func (m *mailbox) collect() (letters []letter) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	letters, m.letters = m.letters, nil
	return letters
}

// job does some work. It may post what it has so far; each post must stand for all before it.
type job func(ctx context.Context, post func(update)) (update, error)

// lane runs one job at a time, and keeps only the newest of those that wait.
type lane struct {
	mail *mailbox
	// cancels ends the jobs that were started and not yet cancelled. Only Update touches it.
	cancels []context.CancelFunc

	mutex   sync.Mutex
	next    func()
	running bool
}

// start cancels the lane's work, and puts a job next. If that fails, failed says what to do.
func (l *lane) start(ctx context.Context, work job, failed func(*workbench, error)) {
	l.cancel()
	l.follow(ctx, work, failed)
}

// follow is start, but lets the running job finish.
func (l *lane) follow(ctx context.Context, work job, failed func(*workbench, error)) {
	ctx, cancel := context.WithCancel(ctx)
	post := func(u update) { l.mail.post(letter{l, ctx, u}) }
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if last := len(l.cancels) - 1; l.next != nil && last >= 0 {
		l.cancels[last]() // it never ran
		l.cancels = l.cancels[:last]
	}
	l.cancels = append(l.cancels, cancel)
	l.next = func() {
		var result update
		err := ctx.Err()
		if err == nil {
			err = parallel.Guard(func() (err error) {
				result, err = work(ctx, post)
				return err
			})
		}
		if err != nil {
			result = func(w *workbench) { w.failed(err, failed) }
		}
		if ctx.Err() == nil {
			post(result)
		}
	}
	if !l.running {
		l.running = true
		l.mail.workers.Go(l.work)
	}
}

func (l *lane) work() {
	for {
		l.mutex.Lock()
		next := l.next
		l.next, l.running = nil, next != nil
		l.mutex.Unlock()
		if next == nil {
			return
		}
		next()
	}
}

// cancel ends the lane's jobs.
func (l *lane) cancel() { l.cancelBut(0) }

// cancelBut ends all but the newest few.
func (l *lane) cancelBut(newest int) {
	old := max(len(l.cancels)-newest, 0)
	for _, cancel := range l.cancels[:old] {
		cancel()
	}
	l.cancels = append(l.cancels[:0], l.cancels[old:]...)
}

// alarm runs an update after a delay. Setting it again puts off the one before.
type alarm struct {
	lane  lane
	timer *time.Timer
}

func (a *alarm) set(w *workbench, delay time.Duration, u update) {
	a.clear()
	ctx, cancel := context.WithCancel(w.work)
	a.lane.cancels = append(a.lane.cancels, cancel)
	a.timer = time.AfterFunc(delay, func() {
		if ctx.Err() == nil {
			w.mail.post(letter{&a.lane, ctx, u})
		}
	})
}

func (a *alarm) clear() {
	if a.lane.cancel(); a.timer != nil {
		a.timer.Stop()
	}
}

// seldom returns a test that passes at most every so often, and first after that long.
func seldom() func() bool {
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
