package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

// atBothSizes runs a script from the first screen, in a small window and in a large one.
func atBothSizes(t *testing.T, script func(b bench)) { atSizes(t, 2, script) }

// atSizes runs a script from the first screen in a small window, and with a count of 2 in a large one too.
func atSizes(t *testing.T, count int, script func(b bench)) {
	for _, size := range [][2]int{{80, 24}, {160, 48}}[:count] {
		t.Run(fmt.Sprintf("%d×%d", size[0], size[1]), func(t *testing.T) {
			b := start(t, "bp")
			b.resize(size[0], size[1])
			b.shows("n new")
			script(b)
		})
	}
}

// holdsUnderStress checks on the verify page that no stress signal breaks the loop, and returns to the design page.
// It waits for the verdicts alone: the search for each signal's highest peak follows them, and takes far longer.
func (b bench) holdsUnderStress() {
	b.t.Helper()
	b.allow(results.Stress)
	b.typeKeys("tab")
	for !b.Results.HasFreshVerdicts() {
		b.deliver()
	}
	if testkit.Long() {
		b.settle()
	}
	b.shows("edge ✓", "drift ✓", "square ✓", "chirp ✓", "no unstable")
	b.expect("esc")
}

func TestAnAudioDACForAnFPGA(t *testing.T) {
	atSizes(t, testkit.Count(1, 2), func(b bench) {
		b.allow(results.Run)
		b.expect("n enter 12.288M", "band 20 kHz", "R 1 kΩ", "C 4.7 nF")
		b.expect("ctrl+s", "designed: order 3", "in band 105.")
		b.expect("e 2 16 enter", "about 130 iCE40 cells", "104.9 dB in band", "clipped at 0.8")
		b.checkSizes(0)
		b.expect("ctrl+s", "wrote design.v")
		b.holdsUnderStress()
		if !strings.Contains(string(testkit.Must(os.ReadFile("design.v"))), "signed [15:0] x") {
			b.t.Error("the input is not of 16 bits")
		}
		if !testkit.Long() {
			return // synthesis and placement take seconds
		}
		testkit.Need(b.t, "yosys")
		testkit.Need(b.t, "nextpnr-ice40")
		testkit.Run(b.t, ".", "yosys", "-q", "-p", "synth_ice40 -top dsm -json dsm.json", "design.v")
		log := testkit.Run(b.t, ".", "nextpnr-ice40",
			"--hx8k", "--package", "ct256", "--json", "dsm.json", "--freq", "12.288")
		_, used, _ := strings.Cut(log, "ICESTORM_LC:")
		used, _, _ = strings.Cut(used, "/")
		if cells := testkit.Must(strconv.Atoi(strings.TrimSpace(used))); cells >= 200 {
			b.t.Errorf("it takes %d cells", cells)
		}
	})
}

func TestAClassDStageForTwoLoads(t *testing.T) {
	atSizes(t, testkit.Count(1, 2), func(b bench) {
		b.allow(results.Run)
		b.typeKeys("n enter enter enter enter enter right enter 10u enter 1u enter")
		b.send(tea.PasteMsg{Content: "4, 8"})
		b.expect("ctrl+s", "designed:", "L 10 µH", "C 1 µF", "R 4 Ω", "nominal", "r=8", "worst")
		d := b.Results.Design
		if corner := d.Spec.Corners[0].Filter[0]; corner.ResistanceOhm != 8 || corner.InductanceH != 10e-6 {
			b.t.Errorf("the corner is %+v", corner)
		}
		if db, _ := b.Results.FreshRun().BandSINADDB(); db < 100 {
			b.t.Errorf("it has %.1f dB in band", db)
		}
		b.holdsUnderStress()
		b.expect("s amp.toml enter", "saved amp.toml", "ntflab amp")
		if again := load(b.t, "amp.toml").Document.Spec; again.Name != "amp" || len(again.Corners) != 1 {
			b.t.Errorf("it opens as %+v", again)
		}
	})
}

func TestAThirdOrderADCThroughToCRFB(t *testing.T) {
	atSizes(t, testkit.Count(1, 2), func(b bench) {
		b.expect("n enter enter enter 64 enter enter right right enter enter enter 3", "γ, or H∞")
		b.expect("ctrl+s", "designed: order 3 at γ = 1.5", "OSR 64")
		b.holdsUnderStress()
		b.expect("e 7", "◂CRFB▸", "CRFB of order 3", "a = [0.05677 0.2261 0.5676]", "scaled a = [")
		b.expect("ctrl+s", "wrote design.m")
		if !strings.Contains(string(testkit.Must(os.ReadFile("design.m"))), "0.0567") {
			b.t.Error("the file lacks the coefficients that were shown")
		}
	})
}

func TestOnesOwnNTFAgainstARawFile(t *testing.T) {
	raw := testkit.Must(os.ReadFile(filepath.Join("..", "docs", "amplifier.raw")))
	atSizes(t, testkit.Count(1, 2), func(b bench) {
		testkit.File(b.t, ".", "amplifier.raw", string(raw))
		testkit.File(b.t, ".", "mine.m", "z = [1 1 1];\np = [0.67 0.77+0.28i 0.77-0.28i];\nntf = zpk(z, p, 1, 1);\n")
		b.expect("n enter enter enter enter enter left enter am tab ctrl+s", "designed:", "v(out)")
		found, _ := b.Results.Design.BandSNRDB()
		b.expect("a 5 mi tab enter", "this is your NTF", "mine.m")
		own, _ := b.Results.Design.BandSNRDB()
		b.allow(results.Run, results.Comparison)
		b.expect("tab tab", "given 3", "best in band", fmt.Sprintf(" %.1f ", own), fmt.Sprintf(" %.1f ", found))
		if found < own+10 {
			b.t.Errorf("in band the own NTF has %.1f dB, and the one that was found %.1f", own, found)
		}
	})
}
