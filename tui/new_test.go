package tui

import (
	"fmt"
	"testing"

	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

func TestEveryKindOfNewDesignIsStableAndGoodInBand(t *testing.T) {
	const toFilter = "n enter enter enter enter "
	type answers struct {
		keys           string
		minBandSINADDB float64
	}
	for _, c := range quickCases(2,
		answers{toFilter + "dec", 100},
		answers{"n 1M enter 99k-101k enter enter enter Butterworth", 100},
		answers{toFilter, 100},
		answers{toFilter + "LC", 100},
		answers{toFilter + "Butterworth", 100},
		answers{toFilter + "ideal", 100},
		answers{"n enter enter enter 17", 100},
		answers{"n 64*48k enter enter 16", 50},
		answers{"n 20k enter 50", 100},
		answers{"n 1M enter 99k-101k enter enter enter ideal", 100},
	) {
		b := start(t, "bp", results.Run)
		b.does(c.keys+" ctrl+s", "designed:", "design*", "no unstable")
		b.agrees()
		sinadDB, _ := b.Results.FreshRun().BandSINADDB()
		if sinadDB < c.minBandSINADDB {
			t.Errorf("%s: %.1f dB in band", c.keys, sinadDB)
		}
		b.holdsUnderStress()
	}
}

func TestARefusedAnswerStaysOpenToBeMended(t *testing.T) {
	b := start(t, "bp")
	b.does("n fast enter", `clock: "fast" is not a number`, "A new design")
	b.does("ctrl+u 32k ctrl+s", "fs/2 = 16 kHz", "A new design", "clock 32 kHz")
	b.does("enter enter 32 enter 2.5 enter", "band 500 Hz", "levels:", "whole", "no 2.2")
	b.does("ctrl+u 3 enter file ctrl+s", "none is named")
	b.does("enter missing.raw ctrl+s", "cannot read", "A new design")
	b.does("esc", "no A new design", "no bp*")
}

func TestANewDesignCanBeUndoneAndOutlivesAQuit(t *testing.T) {
	b := start(t, "lp")
	b.does("n ctrl+s", "design*")
	b.does("u", "ntflab lp ")
	b.does("U", "design*")
	b.finish()
	load(t, "").does("", "design*", "C 4.7 nF")
}

func TestTheOSRAndTheClockMoveWhatTheyMust(t *testing.T) {
	b := start(t, "cd-audio")
	b.knobs.Key = "fs"
	b.does("enter 44.1k/2 enter", "22.05 kHz ▸", "11.025 kHz")
	b.agrees()

	b = start(t, "sinc-adc")
	b.knobs.Key = "signal.osr"
	b.does("enter 2*16 enter", "OSR ◂ 32 ▸")
	s := b.Document.Spec
	testkit.Near(t, fmt.Sprint("the edge of ", s.BandsHz), s.BandsHz[0][1], s.SampleRateHz/64, 1e-9)
}

func TestTheExportMenuOffersOnlyWhatWillWork(t *testing.T) {
	b := start(t, "bp")
	b.does("e", "sdpa", "no circuit switched", "CRFB and the like need zeros on the circle")
	b.does("esc kk enter maxflat enter e", "no sdpa", "circuit")
	b.does("2", "structure compact", "iCE40 cells")
	b.does("enter right", "◂feedback▸", "coefficient bits auto", "iCE40 cells")
	b.does("enter enter module enter", "name:", "Export verilog")
	b.does("ctrl+u pdm ctrl+s", "wrote bp.v")

	b = start(t, "cd-audio")
	b.hit("e 1 enter enter")
	b.shows("structure ◂feedback▸", "no compact ◂", "no ▸ compact")
}

func TestAFilterThatIsNotForTheBandIsQuestioned(t *testing.T) {
	b := start(t, "bp")
	b.does("n 1M enter 100k-110k enter enter enter dec ctrl+s", "dB off the signal")
}

func TestAnExportThatIsNotWrittenGoesBackToItsForm(t *testing.T) {
	b := start(t, "lp")
	testkit.File(t, ".", "lp.h", "mine")
	b.does("e 1 16 up up none/lp.h ctrl+s", "there is no folder", "input bits 16")
	b.does("lp.h ctrl+s", "replace lp.h")
	b.does("n", "nothing was written", "input bits 16")
	b.does("other.h ctrl+s", "wrote other.h")
}
