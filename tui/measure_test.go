package tui

import (
	"fmt"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
)

func TestThePriorityKnobOffersItsAdvice(t *testing.T) {
	b := start(t, "class-d")
	b.allowAll()
	b.settle()
	b.shows("no buys")
	b.expect("j", "a band priority of 35 dB buys 32 dB in band for 1.2 dB overall", "SNR 48.0 dB", "in band 63.6 dB")
	b.expect("L", "◂ 40 dB ▸", "SNR 46.6 dB", "in band 98.5 dB", "weighted σ_H")
	b.checkAgainstFreshSolve()
	b.allow(results.Tradeoff)
	b.expect("tab tab 4 c right", "4 SNR in band", "priority 35 dB fir 24: 46.73 dB overall")
	b.allow(results.OrderFamily)
	b.expect("esc 5", "5 |NTF|", "no working")
	b.allow(results.LevelSweep)
	b.expect("tab tab tab 2 c left", "2 SINAD range dB", "-4 dBFS fir 24: 4")
	b.typeKeys("esc")
	b.resize(80, 24)
	b.shows("── overall", "━━ in band")
}

func TestTheVerifyPageGivesTheVerdictsOfSimulate(t *testing.T) {
	useTempDirs(t)
	b := load(t, "sinc-adc", source.Override{Flag: "amplitude", Value: "0.78"})
	b.allow(results.Run, results.Stress)
	b.expect("", "✓ stable on its tones")
	b.expect("tab", "✗ breaks under stress", "broken at peak 0.78 by")
	stress := b.Results.Stress
	if testkit.Long() { // The quick form checks the screen against the workbench's own call of the same function.
		stress = testkit.Must(b.solveAfresh().Stress(t.Context(), nil, nil))
	}
	for _, v := range stress.Verdicts {
		b.shows(fmt.Sprintf("%s %s to %.2f",
			v.Signal, map[bool]string{true: "✓", false: "✗"}[v.Holds], si.Floor(v.MaxPeak, 2)))
	}
	b.typeKeys("left")
	b.shows("square ~✗", "no broken at")
	b.allow(results.Run, results.Stress, results.Lifetime)
	b.expect("t enter", "✓ stable under stress", "lifetime: probably over", "no ✗")
}

func TestTheVerifyPageSaysThatALoopWillNotLast(t *testing.T) {
	useTempDirs(t)
	b := load(t, "dsd64", source.Override{Flag: "gamma", Value: "1.46"})
	b.allow(results.Run, results.Stress)
	b.expect("", "✓ stable on its tones")
	b.typeKeys("tab")
	b.shows("lifetime: …", "no ✗")
	b.allow(results.Run, results.Stress, results.Lifetime)
	lifetime := testkit.Must(b.Results.Design.Lifetime(t.Context(), nil))
	b.expect("", "lifetime: "+study.LifetimeText(lifetime), "✗ does not last", "t tunes it to last")
	b.typeKeys("k left")
	b.shows("lifetime:~", "no does not last")
}

func TestALostToneIsPlainAndDitherBringsItBack(t *testing.T) {
	b := start(t, "class-d", results.Run)
	b.expect("jjjjjjjj enter 0.004 enter", "SINAD mute", "✗ mute", "tone is lost at amplitude 0.004")
	b.expect("kk L", "dither ◂ 1 ▸", "dead zone none", "no mute")
	b.expect("jj HH", "amplitude ◂ 0.00 ▸", "SNR none")
	b.allow(results.Run, results.OrderSweep, results.Roots, results.Tradeoff, results.LevelSweep, results.RealPin)
	for range plots.PageCount {
		b.expect("tab")
		b.checkLayout()
	}
}

func TestBandSNRSetsTheKnob(t *testing.T) {
	useTempDirs(t)
	load(t, "class-d", source.Override{Flag: "band-snr", Value: "90"}).expect("", " 90.0 dB")
}
