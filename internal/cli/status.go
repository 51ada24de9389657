package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"ntflab/internal/base/progress"
)

// status is the line on a terminal that tells what a slow command is at. A clock draws it, and not
// the work, so it moves even in a step that reports nothing. The zero value draws nothing.
type status struct {
	mutex    sync.Mutex
	terminal io.Writer
	doing    string
	done     float64
	// shown is the width of what is on the screen.
	shown int
}

// start shows the line on w, if that is a terminal, from a short while on and until end is called.
func (s *status) start(w io.Writer) {
	const patience, interval = 300 * time.Millisecond, 100 * time.Millisecond
	if _, ok := terminal(w); !ok {
		return
	}
	s.terminal = w
	began := time.Now()
	go func() {
		time.Sleep(patience)
		for s.draw(time.Since(began)) {
			time.Sleep(interval)
		}
	}()
}

// step names the next step of the work, and returns its report.
func (s *status) step(doing string) progress.Func {
	report := func(done float64) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.doing, s.done = doing, done
	}
	report(0)
	return report
}

// draw reports whether the line is still wanted.
func (s *status) draw(elapsed time.Duration) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.terminal == nil {
		return false
	}
	line := s.doing
	if s.done > 0 {
		line += fmt.Sprintf(" %3.0f%%", 100*min(s.done, 1))
	}
	line += fmt.Sprintf("  %.1f s", elapsed.Seconds())
	s.shown = max(s.shown, len(line))
	fmt.Fprintf(s.terminal, "\r%-*s", s.shown, line)
	return true
}

// between wipes the line, and keeps it off the screen while something else is printed.
func (s *status) between(print func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.shown > 0 {
		fmt.Fprintf(s.terminal, "\r%*s\r", s.shown, "")
		s.shown = 0
	}
	print()
}

func (s *status) end() { s.between(func() { s.terminal = nil }) }
