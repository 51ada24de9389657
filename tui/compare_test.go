package tui

import (
	"testing"

	"ntflab/plot"
	"ntflab/tui/internal/results"
)

// countCurves returns how many curves a chart has that are not empty.
func countCurves(c plot.Chart) (count int) {
	for _, s := range c.Series {
		if s.Kind == plot.Curve && len(s.X) > 0 {
			count++
		}
	}
	return count
}

func TestTheComparePageDrawsOneRowOverTheDesignAndEnterAdoptsIt(t *testing.T) {
	b := start(t, "bp", results.Run, results.Comparison)
	b.expect("tab tab", "▸━━ warped 12", "best overall", "best in band", "enter adopt", "peaks at 16")
	if got := countCurves(b.plots.Chart(0)); got != 2 {
		t.Errorf("it draws %d curves", got)
	}
	b.expect("up")
	stableRange := b.plots.Chart(0).Y
	b.expect("up up up", "▸━━ differentiator 4", "unstable")
	if got := b.plots.Chart(0).Y; got != stableRange {
		t.Errorf("an unstable design takes the range from %v to %v", stableRange, got)
	}
	b.allow()
	b.glimpse(results.Comparison, "down enter", "adopted iir", "method iir", "NTF order ◂ 6 ▸", "▸━━ fir 49")
	b.expect("")
	b.checkAgainstFreshSolve()
	b.expect("enter", "adopted fir", "no bp*")
}

func TestAFarWorseRowIsStillWithinTheAxis(t *testing.T) {
	b := start(t, "dsd64", results.AmplitudeSweep, results.Comparison)
	b.expect("tab tab", "▸━━ guaranteed 12")
	peak := b.plots.Selected().Curve.PeakSINADDB
	if axis := b.plots.Chart(2).Y; axis.Min > peak-5 || axis.Max < peak+60 {
		t.Errorf("a peak of %.1f dB is drawn on %+v", peak, axis)
	}
}

func TestAPinOfAnotherFilterSaysSoAndComesBackWithIt(t *testing.T) {
	b := start(t, "bp")
	b.expect("space left", "no other filter")
	b.expect("kkkk right", "center ◂ 1.1 kHz ▸", "other filter")
	b.expect("tab tab up up", "pin 1: fir 49", "other filter")
	b.expect("enter", "center ◂ 1 kHz ▸", "no other filter", "no bp*")
}
