package tui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/terminal"
)

// screen is the last frame. No new one is composed while the link would only queue it.
type screen struct {
	// link is nil until there is a terminal.
	link *terminal.Link
	text string
	// outdated and resized tell what was held back because the link was behind.
	outdated, resized bool
	// solving tells that the design on show is not the knobs', and patient that the frame still waits for that.
	solving, patient bool
	patience         *jobs.Timer
}

// quickSolve is how long a frame waits for its design. One that marked everything stale for less would only flicker.
const quickSolve = 30 * time.Millisecond

// await notes whether a design is on its way.
func (s *screen) await(solving bool) {
	switch {
	case !solving:
		s.patient = false
		s.patience.Clear()
	case !s.solving && s.link != nil:
		s.patient = true
		s.patience.Set(quickSolve, func() { s.patient = false })
	}
	s.solving = solving
}

func (s *screen) behind() bool { return s.link != nil && s.text != "" && s.link.Behind() }

// filter holds a resize back while the link is behind, since each one redraws the whole screen.
func (s *screen) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	_, isResize := msg.(tea.WindowSizeMsg)
	if isResize && s.behind() {
		s.resized = true
		return nil
	}
	return msg
}

// redraw composes a frame if one is due. The link wakes the workbench when it has caught up.
func (s *screen) redraw(changed bool, compose func() string) tea.Cmd {
	s.outdated = s.outdated || changed
	if s.behind() || s.patient && s.text != "" {
		return nil
	}
	if s.outdated {
		s.text = compose()
		s.outdated = false
	}
	if s.resized {
		s.resized = false
		return tea.RequestWindowSize
	}
	return nil
}
