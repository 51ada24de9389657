package plots

import (
	"fmt"

	"ntflab/internal/output/charts"
	"ntflab/tui/internal/results"
)

// staleness marks a plot whose data is not all that of the knobs.
type staleness struct {
	// tag goes in the title.
	tag   string
	faint bool
}

func (m *Model) staleness(view charts.View) staleness {
	r := m.Results
	stale := staleness{tag: "stale", faint: r.Slow}
	var needed []results.Analysis
	if a, ok := analysisFor[view.Needs]; ok {
		needed = append(needed, a)
	} else if !r.Current() {
		return stale
	}
	if m.Page == Compare && view.Needs != charts.NeedsFamily {
		// A comparison that has begun to report has its designs, and lacks only their runs.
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
		case !status.Complete() && status.Version == 0:
			return staleness{tag: "working"}
		default:
			return stale
		}
	}
	return staleness{}
}
