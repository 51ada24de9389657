// Package tour is the demo: it turns the real knobs, through the same code as the keys.
package tour

import (
	"time"

	"ntflab/tui/internal/common"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/knobpanel"
	"ntflab/tui/internal/plots"
)

const (
	keyInterval = 110 * time.Millisecond
	// Each scene lasts at least sceneTime, and rests for sceneRest before its keys.
	sceneTime = 4 * time.Second
	sceneRest = 900 * time.Millisecond
	// lastRest lets the axes fit a scene's last design, and that be seen.
	lastRest = 2500 * time.Millisecond
)

// Model plays the scenes.
type Model struct {
	*common.State
	Playing bool
	Caption string

	knobs *knobpanel.Model
	plots *plots.Model
	keys  keymap.Map
	timer *jobs.Timer
}

// New returns a tour that is not playing.
func New(state *common.State, knobs *knobpanel.Model, plots *plots.Model, keys keymap.Map) *Model {
	return &Model{State: state, knobs: knobs, plots: plots, keys: keys, timer: state.Background.NewTimer()}
}

// Start plays the first scene.
func (m *Model) Start() {
	m.Playing = true
	m.play(0)
}

// End hands over to the user.
func (m *Model) End() {
	m.Playing = false
	m.timer.Clear()
	m.Notice.Say("Your turn: ↑↓ choose a knob, ←→ turn it; n starts your own, ? explains.")
}

// Keys returns those that the footer lists while the tour plays.
func (m *Model) Keys() keymap.Map {
	return keymap.Map{
		keymap.Plain(m.End, "any").InFooter(1, "any key", "takes over"),
		m.keys[m.keys.Find("q")],
	}
}

// Stage sets a scene up for its keys.
func (m *Model) Stage(s Scene) {
	m.Caption = s.Caption
	m.Results.Rest()
	m.plots.Page = s.page
	if s.knob != "" {
		m.knobs.Key = s.knob
	}
	if s.preset != "" {
		editor.Model{State: m.State}.OpenPreset(s.preset, s.changes...)
	}
	m.showCaption()
}

// showCaption clears what the work under way has to say, which would hide it.
func (m *Model) showCaption() {
	m.Foreground.Then(func() {
		if m.Playing {
			m.Notice.Clear()
		}
	})
}

// after takes a step later on. Like a key, that waits for the work in the foreground.
func (m *Model) after(delay time.Duration, step func()) {
	m.timer.Set(delay, func() {
		m.Foreground.Then(func() {
			if m.Playing {
				step()
			}
		})
	})
}

func (m *Model) play(scene int) {
	if scene == len(Scenes()) {
		m.End()
		return
	}
	m.Stage(Scenes()[scene])
	m.after(sceneRest, func() { m.press(scene, 0) })
}

// press presses one key of a scene, and sets up the next step.
func (m *Model) press(scene, i int) {
	keys := Scenes()[scene].Keys
	if i < len(keys) {
		m.keys.Press(keys[i])
	}
	m.showCaption()
	interval := min(max(sceneTime/time.Duration(max(len(keys), 1)), keyInterval), 3*keyInterval)
	if i+1 < len(keys) {
		m.after(interval, func() { m.press(scene, i+1) })
		return
	}
	m.after(max(lastRest, sceneTime-time.Duration(i)*interval), func() { m.play(scene + 1) })
}
