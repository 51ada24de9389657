package tui

import (
	"runtime"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"go.uber.org/goleak"

	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

// liveHeapMB returns the size of the heap after garbage collection.
func liveHeapMB() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // a sync.Pool is emptied only by the second collection
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / (1 << 20)
}

// randomMouseEvent returns a click or a turn of the wheel. It may lie just outside the window, as it can while the
// window shrinks.
func randomMouseEvent(dice *testkit.Dice, width, height int) tea.Msg {
	mouse := tea.Mouse{X: dice.IntN(width + 3), Y: dice.IntN(height + 3)}
	buttons := []tea.MouseButton{tea.MouseLeft, tea.MouseLeft, tea.MouseRight, tea.MouseWheelUp, tea.MouseWheelDown}
	mouse.Button = buttons[dice.IntN(len(buttons))]
	if mouse.Button == tea.MouseWheelUp || mouse.Button == tea.MouseWheelDown {
		return tea.MouseWheelMsg(mouse)
	}
	return tea.MouseClickMsg(mouse)
}

// replies are messages that Bubble Tea makes from a terminal's reports, and that the workbench must ignore. The root
// package's tests send such reports as bytes.
var replies = []tea.Msg{
	tea.ClipboardMsg{Content: "q"},
	tea.CursorPositionMsg{X: 1, Y: 1},
	tea.TerminalVersionMsg{Name: "q"},
	tea.FocusMsg{},
	tea.MouseReleaseMsg{Button: tea.MouseLeft},
	tea.MouseMotionMsg{X: 5, Y: 5, Button: tea.MouseLeft},
}

// The random keys never include q, and cannot spell a path outside the test's folder.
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
	var heapsMB []float64
	for i := 1; i <= count; i++ {
		switch roll := dice.IntN(100); {
		case roll < 2:
			b.resize(dice.IntN(220), dice.IntN(64))
		case roll < 8:
			b.send(tea.PasteMsg{Content: pastes[dice.IntN(len(pastes))]})
		case roll < 16:
			b.send(randomMouseEvent(dice, b.Window.Width, b.Window.Height))
		case roll < 18:
			b.send(replies[dice.IntN(len(replies))])
		default:
			b.typeKeys(keys[dice.IntN(len(keys))])
		}
		if dice.IntN(3) == 0 {
			b.poll()
		}
		b.checkLayout()
		if i%200 == 0 {
			for !b.Results.Current() { // without this wait, the keys would cancel every solve
				b.deliver()
			}
		}
		if i%(count/checkpoints) == 0 {
			b.allow(results.Run)
			b.typeKeys("esc esc esc esc esc esc esc")
			b.settle()
			b.checkAgainstFreshSolve()
			b.expect("P 2")
			heapsMB = append(heapsMB, liveHeapMB())
			b.allowAll()
		}
	}
	// The undo stack and the caches are bounded, so the heap must stop growing. The first checkpoint is skipped, as
	// they are still filling then.
	t.Logf("live heap in MB: %.1f", heapsMB)
	const maxGrowthMB = 8 // an allowance for what the bounded caches happen to hold
	if heapsMB[len(heapsMB)-1] > heapsMB[1]+maxGrowthMB {
		t.Error("memory grows")
	}
}
