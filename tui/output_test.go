package tui

import (
	"os"
	"strings"
	"testing"
	"testing/synctest"

	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

// toOutputPage has the keys that lead there from the design page.
const toOutputPage = "tab tab tab "

func TestTheSkewMovesTheOutputPageWithNoNewSolveOrRun(t *testing.T) {
	b := start(t, "rc-dac", results.Run, results.RealPin)
	b.shows("no skew", "switching 4.15 MHz")
	b.expect(toOutputPage, "skew ◂ 0 s ▸", "A perfect pin is assumed: 1 ns of skew would leave 46 dB", "no real SINAD")
	codes := &b.Results.FreshRun().Codes()[0]
	b.expect("enter 1n enter", "real SINAD", "in band 46.0 dB", "The skew sets the result", "✓ stable", "no unstable")
	poles := &b.Results.Design.NTF.Poles[0] // The first change may take the same NTF from the sweep of orders.
	b.expect("left", "◂ 500 ps ▸", "in band 52.")
	b.expect("down enter 4n enter", "The jitter sets the result")
	if &b.Results.Design.NTF.Poles[0] != poles || &b.Results.FreshRun().Codes()[0] != codes {
		t.Error("the edges had the design solved or run again")
	}
	b.expect("enter 0 enter up H", "in band 105.2 dB", "no rc-dac*")
	b.expect("left", "0 s is the end")
	b.expect("tab", "NTF order ◂ 3 ▸")
}

func TestTheEdgesLeaveTheLoopsVerdictsFresh(t *testing.T) {
	b := start(t, "pwm-timer", results.Lifetime)
	b.expect("tab", "no lifetime: …")
	b.knobs.Key = "output.jitter"
	b.typeKeys("right")
	if !b.Results.Fresh(results.Lifetime) || b.Results.Current() {
		t.Error("the jitter has not changed, or has made the lifetime stale")
	}
	b.knobs.Key = knobs.StepsKey
	if b.typeKeys("right"); b.Results.Fresh(results.Lifetime) {
		t.Error("another N has kept the lifetime")
	}
}

func TestPWMCuresTheSkewAtTheSameClockAndTurnsBack(t *testing.T) {
	useTempDirs(t)
	b := load(t, "rc-dac", source.Override{Flag: "skew", Value: "1n"})
	b.allow(results.Run, results.RealPin)
	b.expect(toOutputPage+"up llll", "◂ near-center ▸", "steps N 16",
		"fs is 768 kHz, and the tick clock stays 12.288 MHz", "switching 768 kHz", "The shaped noise sets", "no levels")
	if sinadDB, _ := b.Results.FreshRun().BandSINADDB(); sinadDB < 46+20 {
		t.Errorf("PWM gives %.1f dB", sinadDB)
	}
	b.allow(results.TickSweep)
	b.expect("down H", "steps N ◂ 8 ▸", "fs 1.536 MHz", "SINAD(6 kHz)", "best 8", "retuned")
	b.checkSizes(0)
	b.expect("4 c right", "N = 12 fs 1.024 MHz: 7")
	b.allow()
	b.expect("esc esc up hhhh", "◂ nrz ▸", "fs 12.288 MHz", "levels 2")
	b.expect("down H", "no rc-dac*")
}

func TestLeavingPWMGivesAStableLoopAndComesBack(t *testing.T) {
	b := start(t, "pwm-amp")
	b.expect(toOutputPage+"kk h", "tick clock is now 12.288 MHz, not 49.152 MHz", "γ is 2 and the amplitude 0.5")
	b.expect("h", "◂ nrz ▸", "levels 3")
	b.glimpse(results.Run, "", "✓ stable")
	b.expect("ll", "steps N 128", "no pwm-amp*")
	b.expect("jjjjjjj enter 20n enter", "dead time ◂ 20 ns ▸")
	b.expect("j enter rc enter", "the dead time is now 0", "imbalance")
}

func TestRemovingTheStageThatAFlawNeedsDropsTheFlaw(t *testing.T) {
	b := start(t, "pwm-dac")
	b.expect(toOutputPage+"jjjjj enter 10 enter", "imbalance ◂ 10 Ω ▸")
	b.expect("a 1 d 1", "the imbalance is now 0")
}

func TestANewDesignForATimerGetsPWM(t *testing.T) {
	b := start(t, "bp", results.Run, results.RealPin)
	b.expect("n left", "◂bridge▸", "clock 49.152 MHz", "filter LC", "no OSR 76")
	b.expect("left enter 1M ctrl+s", "give a faster clock", "A new design")
	b.expect("16M enter 8k ctrl+s", "designed: center PWM, N = 100 at 80 kHz", "for PCM at 16 kHz",
		"[output]", "clock 16 MHz", "✓ stable")
	if sinadDB, _ := b.Results.FreshRun().BandSINADDB(); sinadDB < 85 {
		t.Errorf("it has %.1f dB in band", sinadDB)
	}
}

func TestAnInputRateGivesATopModule(t *testing.T) {
	b := startSmall(t)
	b.typeKeys("e 2 enter enter enter 0 enter")
	b.shows("input rate: \"0\" is out of range", "no between samples")
	b.expect("ctrl+u 48k enter", "✗", "between samples", "loud input scale down")
	b.expect("up 64k enter right ctrl+s", "wrote lp.v")
	if code := string(testkit.Must(os.ReadFile("lp.v"))); !strings.Contains(code, "module dsm_top") ||
		!strings.Contains(code, "ramp") {
		t.Errorf("it has no top module that ramps:\n%s", code)
	}
}

func TestAHeldKeyKeepsRunsComing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // its clock stands still, so the key never counts as released
		b := start(t, "pwm-dac", results.Run)
		b.expect(toOutputPage + "down")
		first := b.Results.Trace
		b.typeKeys("right")
		for !b.Results.Current() {
			b.deliver()
		}
		b.typeKeys("right") // this overtakes the run for the first key
		b.Background.Wait()
		if b.poll(); b.Results.Trace == first || b.Results.Fresh(results.Run) {
			t.Error("the run for the first key was dropped, or passes for that of the second")
		}
		b.expect("", "jitter ◂ 200 ps ▸", "in band 73.9 dB")
	})
}
