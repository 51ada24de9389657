package tui

import (
	"context"
	"os"
	"sync"
	"time"
)

const (
	// The terminal answers a status query once it has drawn all that came before it.
	statusQuery, statusAnswer = "\x1b[5n", "\x1b[0n"
	// window is how many bytes may be on their way to the terminal before frames are dropped.
	window = 6000
	// lostAfter is how long an answer may take before it is given up.
	lostAfter = 3 * time.Second
)

// link is the terminal's output. Its Write never blocks, and it tells when the
// terminal is behind, so that frames are dropped at their source. A full buffer
// would tell too late: SSH takes megabytes before it pushes back.
type link struct {
	*os.File
	wake func()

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

func newLink(terminal *os.File, wake func()) *link { return &link{File: terminal, wake: wake} }

func (l *link) Write(p []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.queued = append(l.queued, p...)
	if (l.answers || !l.asked) && !l.closing && canHear {
		l.queued, l.unanswered, l.asked = append(l.queued, statusQuery...), append(l.unanswered, len(p)), true
		if l.giveUp == nil {
			l.giveUp = time.AfterFunc(lostAfter, func() { l.settle(false) })
		}
		l.giveUp.Reset(lostAfter)
	}
	if !l.writing {
		l.writing = true
		go l.send()
	}
	return len(p), nil
}

// WriteString hides the file's own, which would pass the queue by.
func (l *link) WriteString(s string) (int, error) { return l.Write([]byte(s)) }

func (l *link) send() {
	defer l.wake()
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
func (l *link) settle(answered bool) {
	defer l.wake()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.answers, l.stalled = l.answers || answered, !answered; answered && len(l.unanswered) > 0 {
		l.unanswered = l.unanswered[1:]
	} else {
		l.unanswered = nil
	}
	if len(l.unanswered) == 0 && l.giveUp != nil {
		l.giveUp.Stop()
	}
}

// behind reports whether a new frame would only wait in a queue.
func (l *link) behind() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	bytes := 0
	for _, size := range l.unanswered {
		bytes += size
	}
	return l.writing || l.answers && (bytes > window || l.stalled && bytes > 0)
}

func (l *link) broken() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.failed
}

// await returns once done holds, or patience has run out.
func (l *link) await(ctx context.Context, done func() bool) {
	for start := time.Now(); time.Since(start) < quitPatience && (ctx.Err() == nil || time.Since(start) < signalPatience); time.Sleep(2 * time.Millisecond) {
		l.mutex.Lock()
		finished := done() || l.failed
		l.mutex.Unlock()
		if finished {
			return
		}
	}
}

// hush stops the queries, and waits for their answers, which the shell would otherwise get as typing.
func (l *link) hush(ctx context.Context) {
	l.await(ctx, func() bool {
		l.closing = true
		return !l.answers || len(l.unanswered) == 0
	})
}

// drain waits for the last bytes to be written.
func (l *link) drain(ctx context.Context) { l.await(ctx, func() bool { return !l.writing }) }
