package tui

import (
	"strings"
	"testing"

	"ntflab/plot"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/tour"
)

// countNotches returns how many times the chart's first curve, |NTF|, falls below a level.
func countNotches(c plot.Chart, levelDB float64) (count int) {
	gains := c.Series[0].Y
	for i := 1; i < len(gains); i++ {
		if gains[i] < levelDB && gains[i-1] >= levelDB {
			count++
		}
	}
	return count
}

func TestTheTourDoesWhatItsCaptionsSay(t *testing.T) {
	// Each check belongs to the scene whose caption has its key. It names the analyses that the screen needs for it.
	checks := map[string]struct {
		shows    string
		analyses []results.Analysis
	}{
		"runs away":    {"SINAD unstable", []results.Analysis{results.Run}},
		"stable again": {"square ✓", []results.Analysis{results.Stress}},
		"Warping":      {"warped 12", nil},
		"free poles":   {"to limit dB 0.080", []results.Analysis{results.OrderSweep}},
		"compare page": {"best overall", []results.Analysis{results.Run, results.Comparison}},
		"A real pin":   {"in band 46.0", []results.Analysis{results.Run}},
		"PWM has":      {"The shaped noise sets", []results.Analysis{results.Run, results.RealPin}},
		"Class D":      {"in band 98.5", nil},
	}
	for _, size := range quickCases(1, [2]int{80, 24}, [2]int{120, 36}) {
		b := start(t, "bp")
		b.resize(size[0], size[1])
		b.tour.Playing = true
		checked := 0
		for _, s := range tour.Scenes() {
			b.tour.Stage(s)
			b.awaitForeground()
			b.poll()
			b.expect("", s.Caption)
			first := b.screenText()
			moved := len(s.Keys) == 0
			for _, key := range s.Keys {
				b.keys.Press(key)
				b.awaitForeground()
				if b.Notice.IsError {
					t.Errorf("%s: %s", s.Caption, b.Notice.Text)
				}
				b.resize(size[0], size[1]) // a resize forces a new frame
				moved = moved || b.screenText() != first
			}
			b.poll()
			b.expect("")
			if !moved {
				t.Errorf("%s: its keys do nothing", s.Caption)
			}
			for words, check := range checks {
				if strings.Contains(s.Caption, words) {
					b.allow(check.analyses...)
					b.awaitWords(check.shows)
					b.allow()
					checked++
				}
			}
		}
		if got := countNotches(b.plots.Chart(0), -20); got != 2 || checked != len(checks) {
			t.Errorf("it ends on %d notches, and %d captions were checked", got, checked)
		}
	}
}
