package tui

import (
	"runtime"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"go.uber.org/goleak"

	"ntflab/internal/testkit"
)

func liveHeap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / (1 << 20)
}

// randomPointing may be just outside the window, as it is while that shrinks.
func randomPointing(dice *testkit.Dice, width, height int) tea.Msg {
	mouse := tea.Mouse{X: dice.IntN(width + 3), Y: dice.IntN(height + 3)}
	buttons := []tea.MouseButton{tea.MouseLeft, tea.MouseLeft, tea.MouseRight, tea.MouseWheelUp, tea.MouseWheelDown}
	mouse.Button = buttons[dice.IntN(len(buttons))]
	if mouse.Button == tea.MouseWheelUp || mouse.Button == tea.MouseWheelDown {
		return tea.MouseWheelMsg(mouse)
	}
	return tea.MouseClickMsg(mouse)
}

// replies are what Bubble Tea makes of a terminal's reports. The tests of the program send them as bytes.
var replies = []tea.Msg{
	tea.ClipboardMsg{Content: "q"},
	tea.CursorPositionMsg{X: 1, Y: 1},
	tea.TerminalVersionMsg{Name: "q"},
	tea.FocusMsg{},
	tea.MouseReleaseMsg{Button: tea.MouseLeft},
	tea.MouseMotionMsg{X: 5, Y: 5, Button: tea.MouseLeft},
}

// No key here is q, and none can spell a path outside the test's folder.
func TestRandomKeysClicksRepliesPastesAndResizes(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	b := start(t, "bp")
	defer b.stop()
	b.allowAll()
	testkit.File(t, ".", "two.csv", "f,a (dB),b (dB)\n10,0,-1\n1000,-3,-4\n100000,-60,-70\n")
	keys := strings.Fields(strings.Repeat("up down left right right left down enter esc ",
		6) + "H L L tab space backspace pgdown a d p P 1 2 3 4 5 9 0 c + - x u U r t o s e f y n , . g ? k j é " +
		"m n ctrl+s ctrl+s ctrl+l ctrl+z ctrl+u T")
	pastes := []string{
		"2k",
		"1,5",
		"auto",
		"two.csv",
		"1e308",
		"-0.9",
		"[1, 2]",
		"[[1,2,1,1,0,0]]",
		"\x1b[2J\n\t滤波",
		strings.Repeat("9", 5000),
		"response",
		"iir",
		"guaranteed",
		"filter.1.order=2",
		"0",
		"64*48k",
		"4, 8",
	}
	dice := testkit.NewDice(7)
	count := testkit.Count(600, 100000)
	// At each checkpoint the work is finished, the results are checked, and the heap is measured on the same preset.
	checkpoints := testkit.Count(3, 10)
	var heaps []float64
	for i := 1; i <= count; i++ {
		switch roll := dice.IntN(100); {
		case roll < 2:
			b.resize(dice.IntN(220), dice.IntN(64))
		case roll < 8:
			b.send(tea.PasteMsg{Content: pastes[dice.IntN(len(pastes))]})
		case roll < 16:
			b.send(randomPointing(dice, b.Window.Width, b.Window.Height))
		case roll < 18:
			b.send(replies[dice.IntN(len(replies))])
		default:
			b.hit(keys[dice.IntN(len(keys))])
		}
		if dice.IntN(3) == 0 {
			b.poll()
		}
		b.fits()
		if i%200 == 0 {
			for !b.Results.Current() { // or the keys would outrun every result
				b.deliver()
			}
		}
		if i%(count/checkpoints) == 0 {
			b.hit("esc esc esc esc esc esc esc")
			b.settle()
			b.agrees()
			b.does("P 2")
			heaps = append(heaps, liveHeap())
		}
	}
	// The undo stack and the caches are bounded, so what they hold cannot add up.
	t.Logf("live heap in MB: %.1f", heaps)
	if heaps[len(heaps)-1] > heaps[1]+8 {
		t.Error("memory grows")
	}
}
