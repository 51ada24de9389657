package tui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/terminal"
)

// screen holds the last frame, and decides when to compose the next. It composes none while the terminal is behind,
// or for a moment while a solve is running.
type screen struct {
	// link is the terminal's output. It is nil until the program runs, and in most tests.
	link *terminal.Link
	// text is the last frame. It is empty at first and after a resize, and a frame is then composed without delay.
	text string
	// outdated is set when the model has changed since text was composed.
	outdated bool
	// resizeDropped is set when filter has dropped a resize, so that the size must be asked for again.
	resizeDropped bool
	// solving is set while the design on the screen is older than the values on the knobs.
	solving bool
	// holding is set while the next frame waits for the solve. holdTimer ends the wait.
	holding   bool
	holdTimer *jobs.Timer
}

// maxFrameHold is the longest that a frame waits for a solve. Without the wait, a quick solve would flash the stale
// marks for one frame. A longer wait would be felt as lag after the key.
const maxFrameHold = 30 * time.Millisecond

// holdForSolve starts holding frames back when a solve begins, and stops when the solve ends.
func (s *screen) holdForSolve(solving bool) {
	switch {
	case !solving:
		s.holding = false
		s.holdTimer.Clear()
	case !s.solving && s.link != nil:
		s.holding = true
		s.holdTimer.Set(maxFrameHold, func() { s.holding = false })
	}
	s.solving = solving
}

// behind reports whether a new frame would only wait in a queue on its way to the terminal.
func (s *screen) behind() bool { return s.link != nil && s.text != "" && s.link.Behind() }

// filter is Bubble Tea's message filter. It drops a resize while the terminal is behind, because Bubble Tea repaints
// the whole screen for each one.
func (s *screen) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	_, isResize := msg.(tea.WindowSizeMsg)
	if isResize && s.behind() {
		s.resizeDropped = true
		return nil
	}
	return msg
}

// redraw composes a frame if the model has changed and nothing holds the frame back. A frame that is held back is not
// lost: the link and the hold timer each wake the workbench, which calls redraw again.
func (s *screen) redraw(changed bool, compose func() string) tea.Cmd {
	s.outdated = s.outdated || changed
	if s.behind() || s.holding && s.text != "" {
		return nil
	}
	if s.outdated {
		s.text = compose()
		s.outdated = false
	}
	if s.resizeDropped {
		s.resizeDropped = false
		return tea.RequestWindowSize
	}
	return nil
}
