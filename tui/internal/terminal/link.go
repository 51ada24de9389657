// Package terminal carries bytes to and from a terminal that may be at the far end of a slow link. It paces the output,
// reassembles keys that arrive in pieces, sets the clipboard, and suspends the program.
package terminal

import (
	"context"
	"os"
	"sync"
	"time"
)

const (
	// statusQuery is the ANSI device status report request (DSR 5). The terminal sends statusAnswer once it has
	// processed all the output before the query.
	statusQuery  = "\x1b[5n"
	statusAnswer = "\x1b[0n"
	// maxBytesInFlight is how much output may be unanswered before frames are dropped. More keeps the frame rate up on
	// a link with a long round trip. Less makes the screen stop sooner after the last key on a link with a low rate.
	maxBytesInFlight = 6000
	// answerTimeout is how long after the last query the missing answers count as lost. It is far longer than a usable
	// link's round trip, and it is how long the screen freezes if an answer does get lost.
	answerTimeout = 3 * time.Second
	// quitTimeout limits each wait for the terminal when the user quits. It is long so that the last lines, which say
	// how to open the design again, arrive even over a slow link.
	quitTimeout = 10 * time.Second
	// signalTimeout replaces quitTimeout after a signal, whose sender expects a prompt exit.
	signalTimeout = 500 * time.Millisecond
	// pollInterval is how often those waits check the link. It is too short for the user to notice.
	pollInterval = 2 * time.Millisecond
)

// Link is the terminal's output, with flow control. Its Write never blocks, and Behind says when the workbench should
// skip frames. It measures the backlog by following each frame with a status query, and counting the bytes whose
// queries are unanswered. Waiting for a write to block would be too late, since SSH buffers megabytes.
type Link struct {
	*os.File
	changed func()

	// mutex guards all the fields below.
	mutex sync.Mutex
	// queued is the output that has not been written to the file yet.
	queued []byte
	// writing is set while the goroutine that runs send exists.
	writing bool
	// broken is set once a read or a write has failed.
	broken bool
	// unanswered holds the size in bytes of each frame whose query has not been answered, oldest first.
	unanswered []int
	// hasQueried is set by the first query, and hasAnswered by the first answer. No query is sent between the two, so
	// a terminal that never answers gets only one.
	hasQueried, hasAnswered bool
	// queriesStopped is set while the program is quitting or suspended.
	queriesStopped bool
	// stalled is set when answers have been lost. Until the next answer, only one frame may be in flight.
	stalled bool
	// answerTimer fires answerTimeout after the last query.
	answerTimer *time.Timer
}

// NewLink returns a link that writes to a terminal. It calls changed, from any goroutine, whenever Behind or Broken may
// have a new answer.
func NewLink(terminal *os.File, changed func()) *Link { return &Link{File: terminal, changed: changed} }

// Write queues a frame, and returns at once.
func (l *Link) Write(p []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.queued = append(l.queued, p...)
	if (l.hasAnswered || !l.hasQueried) && !l.queriesStopped && readsAnswers {
		l.query(len(p))
	}
	if !l.writing {
		l.writing = true
		go l.send()
	}
	return len(p), nil
}

// WriteString overrides the embedded file's method, which would bypass the queue.
func (l *Link) WriteString(s string) (int, error) { return l.Write([]byte(s)) }

// query queues a status query after the frame that was just queued. The caller holds the mutex.
func (l *Link) query(frameBytes int) {
	l.queued = append(l.queued, statusQuery...)
	l.unanswered = append(l.unanswered, frameBytes)
	l.hasQueried = true
	if l.answerTimer == nil {
		l.answerTimer = time.AfterFunc(answerTimeout, func() { l.resolveQueries(answersLost) })
	}
	l.answerTimer.Reset(answerTimeout)
}

// send writes the queued output to the file until none is left. It runs on a separate goroutine, since writing may
// block.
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
		l.broken = l.broken || err != nil
	}
	l.writing = false
}

// These are the values of the argument of resolveQueries.
const (
	answerCame  = true
	answersLost = false
)

// resolveQueries marks the oldest query as answered or, if answered is false, all the queries as lost.
func (l *Link) resolveQueries(answered bool) {
	defer l.changed()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.hasAnswered = l.hasAnswered || answered
	l.stalled = !answered
	if answered && len(l.unanswered) > 0 {
		l.unanswered = l.unanswered[1:]
	} else {
		l.unanswered = nil
	}
	if len(l.unanswered) == 0 && l.answerTimer != nil {
		l.answerTimer.Stop()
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
	return l.writing || l.hasAnswered && (bytes > maxBytesInFlight || l.stalled && bytes > 0)
}

// Broken reports whether the terminal is gone.
func (l *Link) Broken() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.broken
}

// await waits until done returns true, the link breaks, or quitTimeout has passed. If ctx has ended, the limit is
// signalTimeout. It calls done with the mutex held.
func (l *Link) await(ctx context.Context, done func() bool) {
	start := time.Now()
	for time.Since(start) < quitTimeout && (ctx.Err() == nil || time.Since(start) < signalTimeout) {
		l.mutex.Lock()
		finished := done() || l.broken
		l.mutex.Unlock()
		if finished {
			return
		}
		time.Sleep(pollInterval)
	}
}

// StopQueries stops sending status queries, and waits for the outstanding answers. The shell would otherwise read those
// answers as typed text.
func (l *Link) StopQueries(ctx context.Context) {
	l.await(ctx, func() bool {
		l.queriesStopped = true
		return !l.hasAnswered || len(l.unanswered) == 0
	})
}

func (l *Link) resumeQueries() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.queriesStopped = false
}

// Drain waits until the queued output has been written.
func (l *Link) Drain(ctx context.Context) { l.await(ctx, func() bool { return !l.writing }) }
