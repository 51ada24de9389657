package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"ntflab/internal/base/progress"
)

const (
	// progressDelay is how long a command runs before the line appears, so that a quick command shows none.
	progressDelay = 300 * time.Millisecond
	// progressInterval is the time between redraws. It matches the tenths of a second that the line shows.
	progressInterval = 100 * time.Millisecond
)

// progressLine is the line on a terminal that shows a slow command's step, its progress and the elapsed time, such as
// "solving  50%  1.2 s". A goroutine redraws it on a timer, so it moves even during a step that reports no progress.
// The zero value draws nothing.
type progressLine struct {
	mutex sync.Mutex
	// terminal is where the line is drawn. It is nil before start and after end.
	terminal io.Writer
	stepName string
	// fractionDone is the step's progress, from 0 to 1.
	fractionDone float64
	// drawnWidth is the number of cells that the line covers on the screen.
	drawnWidth int
}

// start begins to draw the line on w, until end is called. It does nothing unless w is a terminal.
func (p *progressLine) start(w io.Writer) {
	if _, ok := asTerminal(w); !ok {
		return
	}
	p.terminal = w
	began := time.Now()
	go func() {
		time.Sleep(progressDelay)
		for p.draw(time.Since(began)) {
			time.Sleep(progressInterval)
		}
	}()
}

// step names the next step of the work, and returns the function to which that step reports its progress.
func (p *progressLine) step(name string) progress.Func {
	report := func(fractionDone float64) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.stepName = name
		p.fractionDone = fractionDone
	}
	report(0)
	return report
}

// draw overwrites the line on the screen. It draws nothing and returns false if the line has ended.
func (p *progressLine) draw(elapsed time.Duration) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal == nil {
		return false
	}
	line := p.stepName
	if p.fractionDone > 0 {
		line += fmt.Sprintf(" %3.0f%%", 100*min(p.fractionDone, 1))
	}
	line += fmt.Sprintf("  %.1f s", elapsed.Seconds())
	p.drawnWidth = max(p.drawnWidth, len(line))
	fmt.Fprintf(p.terminal, "\r%-*s", p.drawnWidth, line)
	return true
}

// whileHidden erases the line, and keeps it off the screen until f returns.
func (p *progressLine) whileHidden(f func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.drawnWidth > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.drawnWidth, "")
		p.drawnWidth = 0
	}
	f()
}

// end erases the line for good.
func (p *progressLine) end() { p.whileHidden(func() { p.terminal = nil }) }
