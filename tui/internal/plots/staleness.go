package plots

import (
	"fmt"

	"ntflab/internal/output/charts"
	"ntflab/tui/internal/results"
)

// staleness is how a plot is marked while its data lags behind the knobs. It is zero for a plot that is up to date.
type staleness struct {
	// tag replaces the figure in the plot's title. It is "stale", "working" or a percentage.
	tag string
	// faint dims the curves. It is set only when the wait is long, so that a quick update does not flicker.
	faint bool
}

// staleness returns the marks for a view, from the first result that the view needs and that is not up to date.
func (m *Model) staleness(view charts.View) staleness {
	r := m.Results
	stale := staleness{tag: "stale", faint: r.Slow}
	var needed []results.Analysis
	if a, ok := analysisFor[view.Needs]; ok {
		needed = append(needed, a)
	} else if !r.Current() {
		return stale
	}
	if m.Page == ComparePage && view.Needs != charts.NeedsFamily && view.Needs != charts.NeedsTradeoff {
		// Once the comparison has reported progress, its designs are solved and only their simulations are missing.
		hasDesigns := r.Status(results.Comparison).Progress > 0
		if !hasDesigns || view.Needs == charts.NeedsCurve {
			needed = append(needed, results.Comparison)
		}
	}
	for _, a := range needed {
		status := r.Status(a)
		switch {
		case r.Fresh(a):
		case status.Progress > 0:
			return staleness{tag: fmt.Sprintf("%.0f%%", 100*status.Progress), faint: status.Complete()}
		case !status.Complete() && status.Version == 0: // there has never been a result, so none is stale
			return staleness{tag: "working"}
		default:
			return stale
		}
	}
	return staleness{}
}
