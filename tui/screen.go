package tui

import (
	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/terminal"
)

// screen is the last frame. No new one is composed while the link would only queue it.
type screen struct {
	// link is nil until there is a terminal.
	link *terminal.Link
	text string
	// outdated and resized tell what was held back because the link was behind.
	outdated, resized bool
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
	if s.behind() {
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
