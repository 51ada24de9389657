package tui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/results"
)

// find returns a left click at the first place where the words are on the screen.
func (b bench) find(words string) tea.Mouse {
	b.t.Helper()
	for y, row := range strings.Split(b.screenText(), "\n") {
		if before, _, found := strings.Cut(row, words); found {
			return tea.Mouse{X: ansi.StringWidth(before), Y: y, Button: tea.MouseLeft}
		}
	}
	b.t.Fatalf("want %q:\n%s", words, b.screenText())
	return tea.Mouse{}
}

func (b bench) click(words string) { b.send(tea.MouseClickMsg(b.find(words))) }

func TestTheMouseChoosesTurnsAndPlacesTheCursor(t *testing.T) {
	atBothSizes(t, func(b bench) {
		b.click("center")
		if b.knobs.Chosen().Label != "FIR order" {
			b.t.Error("a click counts while the mouse is off")
		}
		b.expect("m", "the mouse is on")
		b.click("center")
		b.send(tea.MouseWheelMsg{Button: tea.MouseWheelUp})
		b.expect("", "1.1 kHz")
		b.send(tea.MouseWheelMsg{Button: tea.MouseWheelDown})
		b.expect("", "no bp*")

		b.allow(results.OrderSweep)
		b.click("σ_H to limit")
		b.expect("", "no |NTF| dB")
		tick := b.find("20      ")
		tick.Y = b.Window.Height / 2
		b.send(tea.MouseClickMsg(tick))
		b.expect("", "P = 20")

		b.expect("esc esc")
		b.click("compare")
		b.glimpse(results.Comparison, "", "[compare]", "maxflat 4")
		b.click("maxflat 4")
		b.expect("enter", "adopted maxflat")
	})
}
