// Package terminal carries bytes to and from a terminal that may be far away: it paces the output, and puts
// together the keys that the way has cut up.
package terminal

import (
	"context"
	"os"
	"sync"
	"time"
)

const (
	// The terminal answers a status query once it has drawn all that came before it.
	statusQuery  = "\x1b[5n"
	statusAnswer = "\x1b[0n"
	// mostInFlight is how many bytes may be on their way to the terminal before frames are dropped.
	mostInFlight = 6000
	// lostAfter is how long an answer may take before it is given up.
	lostAfter = 3 * time.Second
	// The link gets this long to take the last bytes: after q, and after a signal.
	quitTimeout   = 10 * time.Second
	signalTimeout = 500 * time.Millisecond
)

// Link is the terminal's output. Its Write never blocks, and it tells when the
// terminal is behind, so that frames are dropped at their source. A full buffer
// would tell too late: SSH takes megabytes before it pushes back.
type Link struct {
	*os.File
	changed func()

	mutex   sync.Mutex
	queued  []byte
	writing bool
	failed  bool
	// unanswered holds the size of each frame whose query is still out. Only
	// the first frame has one until the terminal has shown that it answers.
	unanswered              []int
	asked, answers, closing bool
	// stalled tells that the last answers never came. Only one frame goes out until one does.
	stalled bool
	giveUp  *time.Timer
}

// NewLink returns a link that calls changed, from any goroutine, when it may have caught up or broken.
func NewLink(terminal *os.File, changed func()) *Link { return &Link{File: terminal, changed: changed} }

func (l *Link) Write(p []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.queued = append(l.queued, p...)
	if (l.answers || !l.asked) && !l.closing && readsAnswers {
		l.query(len(p))
	}
	if !l.writing {
		l.writing = true
		go l.send()
	}
	return len(p), nil
}

// WriteString hides the file's own, which would pass the queue by.
func (l *Link) WriteString(s string) (int, error) { return l.Write([]byte(s)) }

// query asks the terminal to tell when it has drawn the frame that was just queued.
func (l *Link) query(frameBytes int) {
	l.queued = append(l.queued, statusQuery...)
	l.unanswered = append(l.unanswered, frameBytes)
	l.asked = true
	if l.giveUp == nil {
		l.giveUp = time.AfterFunc(lostAfter, func() { l.settle(false) })
	}
	l.giveUp.Reset(lostAfter)
}

func (l *Link) send() {
	defer l.changed()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for len(l.queued) > 0 {
		bytes := l.queued
		l.queued = nil
		l.mutex.Unlock()
		_, err := l.File.Write(bytes)
		l.mutex.Lock()
		l.failed = l.failed || err != nil
	}
	l.writing = false
}

// settle counts one query as answered, or all as lost.
func (l *Link) settle(answered bool) {
	defer l.changed()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.answers = l.answers || answered
	l.stalled = !answered
	if answered && len(l.unanswered) > 0 {
		l.unanswered = l.unanswered[1:]
	} else {
		l.unanswered = nil
	}
	if len(l.unanswered) == 0 && l.giveUp != nil {
		l.giveUp.Stop()
	}
}

// Behind reports whether a new frame would only wait in a queue.
func (l *Link) Behind() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	bytes := 0
	for _, size := range l.unanswered {
		bytes += size
	}
	return l.writing || l.answers && (bytes > mostInFlight || l.stalled && bytes > 0)
}

// Broken reports whether the terminal is gone.
func (l *Link) Broken() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.failed
}

// await returns once done holds, or the time is up. That is sooner if ctx has ended.
func (l *Link) await(ctx context.Context, done func() bool) {
	start := time.Now()
	for time.Since(start) < quitTimeout && (ctx.Err() == nil || time.Since(start) < signalTimeout) {
		l.mutex.Lock()
		finished := done() || l.failed
		l.mutex.Unlock()
		if finished {
			return
		}
		time.Sleep(2 * time.Millisecond)
	}
}

// StopQueries also waits for the last answers, which the shell would otherwise get as typing.
func (l *Link) StopQueries(ctx context.Context) {
	l.await(ctx, func() bool {
		l.closing = true
		return !l.answers || len(l.unanswered) == 0
	})
}

func (l *Link) resumeQueries() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.closing = false
}

// Drain waits for the last bytes to be written.
func (l *Link) Drain(ctx context.Context) { l.await(ctx, func() bool { return !l.writing }) }
