package plot

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/rows"
)

func barChart() Chart {
	return Chart{
		Title: "bars",
		X:     Axis{Unit: "dB", Max: 100},
		Note:  "the short one sets it",
		Series: []Series{
			{Name: "long", Kind: rows.Bar, X: []float64{250}, Faint: true},
			{Name: "short", Kind: rows.Bar, X: []float64{35}},
		},
	}
}

func logicChart() Chart {
	pulse := Series{Name: "pin", Kind: rows.Logic, X: []float64{0, 3, 3, 7, 7, 10}, Y: []float64{0, 0, 1, 1, 0, 0}}
	return Chart{Title: "logic", X: Axis{Max: 10}, Series: []Series{pulse}}
}

func TestBarsAndWaveformsAreDrawnToScale(t *testing.T) {
	for _, c := range []struct {
		chart         Chart
		width, height int
		want          []string
	}{
		{chart: barChart(), width: 24, height: 7, want: []string{"  long┤▒▒▒▒▒▒▒▒▒▒ 250.0", "sets it"}},
		// With no room for the axis and the note, the bars remain.
		{chart: barChart(), width: 24, height: 3, want: []string{"long┤▒▒▒▒▒▒▒▒▒▒ 250.0", "short┤███▌ 35.0"}},
		{chart: logicChart(), width: 16, height: 5, want: []string{"    │  ╭───╮   ", " pin┤──╯   ╰───"}},
	} {
		drawn := strings.Join(c.chart.Text(c.width, c.height, Style{}), "\n")
		for _, want := range c.want {
			if !strings.Contains(drawn, want) {
				t.Errorf("want %q:\n%s", want, drawn)
			}
		}
	}
}

func TestChartsOfRowsFillEverySize(t *testing.T) {
	for _, chart := range []Chart{barChart(), logicChart()} {
		for _, glyphs := range []Glyphs{Braille, ASCII} {
			for width := range 30 {
				for height := range 14 {
					lines := chart.Text(width, height, Style{Glyphs: glyphs, Frame: height%2 == 0})
					for _, line := range lines {
						if ansi.StringWidth(line) != width || glyphs == ASCII && len(line) != width {
							t.Fatalf("at %d×%d: %q", width, height, line)
						}
					}
				}
			}
		}
	}
}
