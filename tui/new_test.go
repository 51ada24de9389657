package tui

import (
	"fmt"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

func TestEveryKindOfNewDesignIsStableAndGoodInBand(t *testing.T) {
	const toFilter = "n enter enter enter enter enter " // opens the form, and goes to the field for the filter
	type answers struct {
		keys           string
		minBandSINADDB float64
	}
	for _, c := range quickCases(2,
		answers{toFilter + "dec", 100},
		answers{"n enter 1M enter 99k-101k enter enter enter Butterworth", 100},
		answers{toFilter, 100},
		answers{toFilter + "LC", 100},
		answers{toFilter + "Butterworth", 100},
		answers{toFilter + "ideal", 100},
		answers{"n enter enter enter enter 17", 100},
		answers{"n enter 64*48k enter enter 16", 50},
		answers{"n enter 20k enter 50", 100},
		answers{"n enter 1M enter 99k-101k enter enter enter ideal", 100},
	) {
		b := start(t, "bp", results.Run)
		b.typeKeys(c.keys + " ctrl+s")
		b.shows("designed:", "design*", "no unstable")
		b.settle()
		b.checkAgainstFreshSolve()
		sinadDB, _ := b.Results.FreshRun().BandSINADDB()
		if sinadDB < c.minBandSINADDB {
			t.Errorf("%s: %.1f dB in band", c.keys, sinadDB)
		}
		b.holdsUnderStress()
		if b.Results.IsFrail() { // Only the long form estimates the lifetime.
			b.expect("T enter tab", "✓ stable under stress", "no ✗")
		}
	}
}

func TestARefusedAnswerStaysOpenToBeMended(t *testing.T) {
	b := start(t, "bp")
	b.expect("n enter fast enter", `clock: "fast" is not a number`, "A new design")
	b.expect("ctrl+u 32k ctrl+s", "fs/2 = 16 kHz", "A new design", "clock 32 kHz")
	b.expect("enter enter 32 enter 2.5 enter", "band 500 Hz", "levels:", "whole", "no 2.2")
	b.expect("ctrl+u 3 enter file ctrl+s", "none is named")
	b.expect("enter missing.raw ctrl+s", "cannot read", "A new design")
	b.expect("esc", "no A new design", "no bp*")
}

func TestANewDesignCanBeUndoneAndOutlivesAQuit(t *testing.T) {
	b := start(t, "lp")
	b.expect("n ctrl+s", "design*")
	b.expect("u", "ntflab lp ")
	b.expect("U", "design*")
	b.finish()
	load(t, "").expect("", "design*", "C 4.7 nF")
}

func TestTheOSRAndTheClockMoveWhatTheyMust(t *testing.T) {
	b := start(t, "cd-audio")
	b.knobs.Key = "fs"
	b.expect("enter 44.1k/2 enter", "22.05 kHz ▸", "11.025 kHz")
	b.checkAgainstFreshSolve()

	b = start(t, "sinc-adc")
	b.knobs.Key = "signal.osr"
	b.expect("enter 2*16 enter", "OSR ◂ 32 ▸")
	s := b.Document.Spec
	testkit.Near(t, fmt.Sprint("the edge of ", s.BandsHz), s.BandsHz[0][1], s.SampleRateHz/64, 1e-9)
}

func TestTheExportMenuOffersOnlyWhatWillWork(t *testing.T) {
	b := start(t, "bp")
	b.expect("e", "sdpa", "no circuit switched", "CRFB and the like need zeros on the circle")
	b.expect("esc kk enter maxflat enter e", "no sdpa", "circuit")
	b.typeKeys("2")
	b.shows("structure compact")
	if testkit.Long() { // TestAnAudioDACForAnFPGA waits for the preview of a compact loop in the quick form too.
		b.expect("", "iCE40 cells")
	}
	b.expect("enter right", "◂feedback▸", "coefficient bits auto", "iCE40 cells")
	b.expect("enter enter enter enter module enter", "name:", "Export verilog")
	b.expect("ctrl+u pdm ctrl+s", "wrote bp.v")

	b = start(t, "cd-audio")
	b.typeKeys("e 1 enter enter")
	b.shows("structure ◂feedback▸", "no compact ◂", "no ▸ compact")
}

func TestAFilterThatIsNotForTheBandIsQuestioned(t *testing.T) {
	b := start(t, "bp")
	b.expect("n enter 1M enter 100k-110k enter enter enter dec enter enter enter 2 ctrl+s", "dB off the signal")
}

func TestAnExportThatIsNotWrittenGoesBackToItsForm(t *testing.T) {
	b := startSmall(t)
	testkit.File(t, ".", "lp.h", "mine")
	b.expect("e 1 16 up up none/lp.h ctrl+s", "there is no folder", "input bits 16")
	b.expect("lp.h ctrl+s", "replace lp.h")
	b.expect("n", "nothing was written", "input bits 16")
	b.expect("other.h ctrl+s", "wrote other.h")
}

func TestANewDesignThatWillNotLastIsReportedOnceItIsKnown(t *testing.T) {
	b := start(t, "bp", results.Lifetime)
	b.typeKeys("n enter 64*44.1k enter enter enter enter ideal ctrl+s")
	b.shows("designed:", "no lifetime")
	b.expect("", "designed:", "its lifetime is short", "T tunes it to last 6.8 hours")
	b.expect("j", "no lifetime")
	b.expect("n enter 256*48k enter enter enter 17 ctrl+s", "designed:", "no lifetime")
}
