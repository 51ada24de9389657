package charts

import (
	"math"
	"strings"
	"testing"

	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/plot"
	"ntflab/plot/image"
	"ntflab/presets"
)

// With no signal every SNR is −Inf, and the trade-off chart has no point to fit its axes or its cursor to.
func TestTheTradeoffOfASilentDesignHasFiniteAxes(t *testing.T) {
	s := testkit.Must(presets.Load("class-d"))
	s.Order = 2
	s.Amplitude = 0
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	view := testkit.Must(Lookup("tradeoff"))
	data := testkit.Must(Gather(t.Context(), []study.Entry{{Name: d.Label(), Design: d}}, Request{Views: []View{view}}))
	c := view.Chart(data, Options{Points: 200, Cursor: new(10.0), Center: 10, Zoom: 1})
	for _, axis := range []plot.Axis{c.X, c.Y} {
		if span := axis.Max - axis.Min; !(span > 0) || math.IsInf(span, 0) {
			t.Errorf("%s runs from %g to %g", axis.Label, axis.Min, axis.Max)
		}
	}
	onScreen := strings.Join(c.Text(60, 12, plot.Style{}), "\n")
	inFile := string(testkit.Must(image.Sheet("svg", "", c)))
	for _, drawn := range []string{onScreen, inFile} {
		if !strings.Contains(drawn, "no signal") || strings.Contains(drawn, "NaN") || strings.Contains(drawn, "Inf") {
			t.Errorf("the chart is drawn as\n%s", drawn)
		}
	}
}
