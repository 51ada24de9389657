// Package tour is the demo. It plays a list of scenes, each of which presses real keys under a caption.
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

// The tour's pace. These times trade how easy the tour is to follow against how long it takes.
const (
	// pauseBeforeKeys lets the viewer start on a scene's caption before anything moves.
	pauseBeforeKeys = 900 * time.Millisecond
	// minSceneTime is the shortest time from a scene's first key to its end, which is enough to read the caption.
	minSceneTime = 4 * time.Second
	// A scene's keys are spread over minSceneTime, but are at least minKeyInterval apart so that each step can be seen,
	// and at most maxKeyInterval apart so that the steps still look like one movement.
	minKeyInterval = 110 * time.Millisecond
	maxKeyInterval = 3 * minKeyInterval
	// minPauseAfterKeys covers the 1.2 s (results.Model.RestAfter) until the axes fit the scene's last design, and
	// about as long again to see it.
	minPauseAfterKeys = 2500 * time.Millisecond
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

// End stops the tour, and invites the user to take over.
func (m *Model) End() {
	m.Playing = false
	m.timer.Clear()
	m.Notice.Say("Your turn: ↑↓ choose a knob, ←→ turn it; n starts your own, ? explains.")
}

// Keys returns the bindings that the footer lists while the tour plays.
func (m *Model) Keys() keymap.Map {
	return keymap.Map{
		keymap.Plain(m.End, "any").InFooter(keymap.Essential, "any key", "takes over"),
		m.keys[m.keys.Find("q")],
	}
}

// Stage sets a scene up: its caption, its page, its knob and its preset. It does not press the scene's keys.
func (m *Model) Stage(s Scene) {
	m.Caption = s.Caption
	m.Results.Rest()
	m.plots.Show(s.page)
	m.knobs.FollowPage(s.page)
	if s.knob != "" {
		m.knobs.Key = s.knob
	}
	if s.preset != "" {
		editor.Model{State: m.State}.OpenPreset(s.preset, s.changes...)
	}
	m.showCaption()
}

// showCaption clears the notice once the foreground work is done, because a notice would hide the caption.
func (m *Model) showCaption() {
	m.Foreground.Then(func() {
		if m.Playing {
			m.Notice.Clear()
		}
	})
}

// after calls step after a delay, if the tour is still playing. Like a key, the step waits for the foreground work.
func (m *Model) after(delay time.Duration, step func()) {
	m.timer.Set(delay, func() {
		m.Foreground.Then(func() {
			if m.Playing {
				step()
			}
		})
	})
}

// play starts the scene with the given index, or ends the tour after the last scene.
func (m *Model) play(scene int) {
	if scene == len(Scenes()) {
		m.End()
		return
	}
	m.Stage(Scenes()[scene])
	m.after(pauseBeforeKeys, func() { m.press(scene, 0) })
}

// press presses key i of a scene, and schedules the next key or the next scene.
func (m *Model) press(scene, i int) {
	keys := Scenes()[scene].Keys
	if i < len(keys) {
		m.keys.Press(keys[i])
	}
	m.showCaption()
	interval := min(max(minSceneTime/time.Duration(max(len(keys), 1)), minKeyInterval), maxKeyInterval)
	if i+1 < len(keys) {
		m.after(interval, func() { m.press(scene, i+1) })
		return
	}
	m.after(max(minPauseAfterKeys, minSceneTime-time.Duration(i)*interval), func() { m.play(scene + 1) })
}
