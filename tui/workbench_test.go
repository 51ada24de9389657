package tui

import (
	"fmt"
	"math"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/internal/testkit"
	"ntflab/presets"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
)

// checkAgainstFreshSolve checks the workbench's noise, in its results and on the screen, against a fresh solve of the
// values on the knobs.
func (b bench) checkAgainstFreshSolve() {
	b.t.Helper()
	want := b.solveAfresh()
	testkit.Near(b.t, "the noise on show over the design's", b.Results.Design.NoisePower/want.NoisePower, 1, 1e-6)
	if b.plots.Page != plots.VerifyPage && !b.Dialogs.IsOpen() && b.Window.Wide() {
		b.shows(fmt.Sprintf("_H %.1f dB", si.DB(want.NoisePower)))
		b.shows(fmt.Sprintf("in band %.1f dB", si.DB(want.BandNoisePower)))
	}
}

func TestItOpensOnThePapersBandPassCase(t *testing.T) {
	b := start(t, "bp", designPage...)
	for _, size := range [][2]int{{80, 24}, {200, 60}} {
		b.resize(size[0], size[1])
		b.shows("1 |NTF| dB", "2 |H| dB", "3 |NTF·H|²", "4 σ_H to limit dB", "σ_H -75.4", "SNR 68.6", "75.8",
			"SINAD 74.", "no dead zone", "to limit 4.9 dB", "1.5000", "✓ optimal", "? help q quit", "no stale")
	}
	b.shows("▸ FIR order ◂ 49 ▸")
}

func TestABurstOfKeysEndsOnTheLastDesign(t *testing.T) {
	b := start(t, "bp", designPage...)
	b.typeKeys(strings.Repeat("left ", 30) + "up L h up up up right right")
	b.shows("stale", "~-75.4")
	b.expect("", "FIR order 19", "γ 1.85", "center ◂ 1.2 kHz ▸", "no stale", "no ~")
	b.checkAgainstFreshSolve()
	b.expect("jjjjj", "tone 1.2 kHz")
}

func TestALateResultIsDropped(t *testing.T) {
	b := start(t, "bp")
	b.typeKeys("enter 8 enter")
	b.Background.Wait() // order 8 is now solved, but its result has not been delivered
	b.typeKeys("enter 30 enter")
	for ; b.busy(); b.deliver() {
		if b.Results.Design.Spec.Order == 8 {
			t.Fatal("the result for order 8 was shown")
		}
	}
	b.checkAgainstFreshSolve()
}

func TestAHeldKeyKeepsSlowDesignsComing(t *testing.T) {
	b := start(t, "bp")
	b.expect("enter 100 enter")
	// Each solve is overtaken by another key before its result is delivered, as when a key is held over slow solves.
	b.typeKeys("right")
	for ; b.Results.Design.Spec.Order == 100; b.poll() {
		b.Background.Wait()
		if b.Document.Spec.Order > 130 {
			t.Fatal("the plots never moved")
		}
		b.typeKeys("right")
	}
	b.settle()
	b.checkAgainstFreshSolve()
}

func TestWorkThatAChangeDoesNotTouchIsKept(t *testing.T) {
	b := start(t, "bp", designPage...)
	sweep := b.Results.Sweeps[0]
	b.expect("right")
	taps := &b.Results.Design.NTF.Taps[0]
	b.expect("jjjjjjj left", "amplitude ◂ 0.60 ▸")
	if b.Results.Sweeps[0] != sweep || &b.Results.Design.NTF.Taps[0] != taps {
		t.Error("the order or the amplitude caused work that was not needed")
	}
	b.expect("kkkkkkkk right")
	if b.Results.Sweeps[0] == sweep {
		t.Error("a new γ kept the old sweep")
	}
}

// windowSizes returns every height under 40 at the tiny widths and at each side of the widths where the layout
// changes, and then every width under 210 at a usual height.
func windowSizes() (sizes []layout.Window) {
	for _, width := range []int{0, 1, 2, 3, 7, 12, 25, 59, 79, 80, 105, 106, 200} {
		for height := range 40 {
			sizes = append(sizes, layout.Window{Width: width, Height: height})
		}
	}
	for width := range 210 {
		sizes = append(sizes, layout.Window{Width: width, Height: 24 + width%12})
	}
	return sizes
}

// checkSizes checks the layout of the screen at the windowSizes, and then restores the window. The quick form takes
// every stride-th size from an offset. The stride is prime, so that the sizes taken do not line up in a few rows or
// columns.
func (b bench) checkSizes(offset int) {
	b.t.Helper()
	stride := testkit.Count(17, 1)
	before := *b.Window
	sizes := windowSizes()
	for at := offset % stride; at < len(sizes); at += stride {
		b.resize(sizes[at].Width, sizes[at].Height)
		b.checkLayout()
	}
	b.resize(before.Width, before.Height)
}

func TestEverySizeRenders(t *testing.T) {
	useTempDirs(t)
	b := load(t, "multiband", source.Override{Flag: "set", Value: "name=滤波器\x1b[2J🎛" + strings.Repeat("long ", 60)})
	b.allow(results.Run, results.OrderSweep, results.Roots)
	// Each script leads to another screen. The first screen is drawn before the design has been solved.
	for i, keys := range []string{
		"",
		"",
		"space right tab c",
		"tab g",
		"tab c c left +",
		"g 3 + ?",
		"esc 3 g P",
		"esc tab enter 滤波器滤波器",
		"enter",
		"esc n enter 滤波器 enter",
		"esc esc e",
		"esc",
	} {
		b.typeKeys(keys)
		if i > 0 {
			b.settle()
		}
		b.checkSizes(i)
	}
	if testkit.Long() { // TestAnAudioDACForAnFPGA checks an export's form, with its preview, in the quick form too.
		b.expect("e 2")
		b.checkSizes(0)
		b.typeKeys("esc")
	}
	b.resize(0, 0)
	b.typeKeys("q")
	if !b.exit.quitting {
		t.Error("q does not work at 0×0")
	}
}

func TestBadEntriesKeepTheLastGoodDesign(t *testing.T) {
	b := start(t, "bp")
	b.expect("enter lots enter", `FIR order: "lots" is not a number`, "◂ 49 ▸")
	b.expect("ctrl+u 600 enter", "use 1 to 512", "◂ 49 ▸", "σ_H -75.4")
	b.expect("ctrl+u 3 enter H", "FIR order: 0 is out of range", "◂ 1 ▸")
	b.expect("up up up up enter 1,500 enter", "ambiguous", "◂ 1 kHz ▸")
	b.expect("esc LLLLLL", "under fs/2 = 25.6 kHz", "◂ 24 kHz ▸")
	// This passes the quick checks, and fails only once the filter is integrated.
	b.expect("r kkk enter digital enter down enter 1e-200 enter",
		"mean gain is not within", "type digital", "no 1e-200")
	b.checkAgainstFreshSolve()
}

func TestUndoRedoAndReset(t *testing.T) {
	b := start(t, "bp")
	b.expect("right right p", "multiband")
	b.expect("u", "bp*", "◂ 51 ▸")
	b.expect("u u", "◂ 49 ▸", "no bp*")
	b.expect("u", "nothing to undo")
	b.expect("U U r", "◂ 49 ▸")
	b.expect("u", "◂ 51 ▸")
}

func TestSwitchingMethodOrTypeAndBackLosesNothing(t *testing.T) {
	b := start(t, "bp")
	b.glimpse(results.OrderSweep, "up up right", "◂ warped ▸", "NTF order 12", "λ auto 0.839", "── warped ━━ fir")
	b.expect("down down left up up right right right right", "◂ maxflat ▸", "NTF order 4")
	b.expect("down down right", "NTF order ◂ 6 ▸")
	b.expect("up up left left left left", "NTF order 11")
	b.expect("left", "FIR order 49", "no bp*")
	b.glimpse(results.Comparison, "tab tab", "minmax 49", "maxflat 6")
	b.expect("tab tab kkkkk lllllllllll", "◂ weighting ▸")
	b.expect("hhhhhhhhhhh", "◂ butterworth ▸", "center 1 kHz", "no bp*")
	b.expect("p jjjjjjj lllll", "◂ differentiator ▸", "maxflat takes one signal band")
}

func TestStagesAndBandsComeAndGo(t *testing.T) {
	b := start(t, "bp")
	b.expect("a 2", "center 2 ◂ 3 kHz ▸", "with 2 bands")
	b.expect("jjjjj", "tone 2 3 kHz")
	b.expect("a 1", "Output filter 2")
	b.checkAgainstFreshSolve()
	b.expect("d enter", "no Output filter 2")
	b.expect("d 2", "no center 2", "no bp*")
	b.expect("d", "nothing to remove")
}

func TestCursorZoomAndPins(t *testing.T) {
	b := start(t, "bp", results.OrderSweep)
	b.expect("c", fmt.Sprintf("1 kHz |NTF| %.2f dB |H| 0.00 dB",
		si.DB(b.Results.Design.NTF.Power(2*math.Pi*1000/51200))), "←→ cursor")
	b.expect("1 ++++ right", "1.002 kHz", "1.1k", "no 10k", "no |H| dB", "FIR order 49")
	b.expect("4 left", "P = 48", "fir σ_H -75.3")
	b.expect("esc esc space enter 24 enter", "σ_H - pin 1 +3.", "╌╌ pin 1", "2 |H| dB")
	b.glimpse(results.Comparison, "tab tab", "pin 1: fir 49", "warped 12", "differentiator 4")
	b.expect("esc esc d enter", "removed pin 1", "no - pin 1")
}

func TestInstabilityIsPlainAndTuningMendsIt(t *testing.T) {
	b := start(t, "bp", results.Run)
	b.expect("enter 8 enter up enter 3 enter", "unstable at amplitude 0.65", "lower γ or amplitude")
	b.expect("t enter esc", "tuning cancelled", "◂ 3.00 ▸")
	b.expect("t enter", "evidence, not proof", "✓ stable")
	b.expect("u", "◂ 3.00 ▸", "unstable")
}

func TestAnOldSimulationIsMarkedBesideANewDesign(t *testing.T) {
	b := start(t, "bp", results.Run, results.AmplitudeSweep)
	b.expect("up tab tab")
	b.typeKeys("LLLL")
	for !b.Results.Current() {
		b.deliver()
	}
	b.shows("fir 49 -10", " ~74.", " ~0.")
}

func TestAPasteIsNeverTakenForKeys(t *testing.T) {
	b := start(t, "lp")
	b.send(tea.PasteMsg{Content: "pllq"})
	b.shows("◂ 12 ▸", "no lp*")
	if b.exit.quitting {
		t.Error("it quit")
	}
}

func TestEveryKnobOfEveryPresetTurnsAndComesBack(t *testing.T) {
	for _, name := range presets.Names() {
		b := start(t, name)
		if !testkit.Long() {
			b.resize(0, 0) // nothing here reads the screen, and drawing it would take most of the time
		}
		for _, k := range knobs.List(b.Document.Spec, b.Derived()) {
			b.knobs.Key = k.Key
			if k.Choices != nil || k.Ahead(1, 1, b.Document.Spec) == nil {
				continue
			}
			b.typeKeys("right")
			if !b.Document.Modified && b.Notice.Text == "" {
				t.Errorf("%s: %s neither turns nor says why", name, k.Key)
			} else if b.Document.Modified {
				b.typeKeys("left")
				if b.Document.Modified {
					t.Errorf("%s: %s does not come back:\n%s", name, k.Key, designfile.Format(b.Document.Spec, ""))
				}
			}
			b.typeKeys("r")
		}
	}
}
