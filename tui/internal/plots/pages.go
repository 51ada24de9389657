package plots

import (
	"ntflab/internal/output/charts"
	"ntflab/tui/internal/results"
)

// Page is a set of four plots.
type Page int

const (
	// gridPlots is how many plots a page shows at once.
	gridPlots = 4
	// maxPlots also counts the plot that a page may have outside its grid.
	maxPlots = gridPlots + 1
)

// The pages, in the order of their tabs.
const (
	DesignPage Page = iota
	VerifyPage
	ComparePage
	OutputPage
	PageCount
)

var pages = [PageCount]struct {
	name string
	// views names the page's plots, as [charts.Lookup] knows them. A fifth is shown only when it is enlarged.
	views []string
	// otherAnalyses lists the analyses that the page needs beyond what its views ask for: for its table, its strip, its
	// results or its overlays.
	otherAnalyses []results.Analysis
}{
	DesignPage: {name: "design", views: []string{"ntf", "filter", "integrand", "distance"}},
	VerifyPage: {
		name:          "verify",
		views:         []string{"spectrum", "range", "roots", "time"},
		otherAnalyses: []results.Analysis{results.AmplitudeSweep, results.Stress, results.Lifetime},
	},
	ComparePage: {
		name:          "compare",
		views:         []string{"ntf", "integrand", "snr", "tradeoff", "orders"},
		otherAnalyses: []results.Analysis{results.Comparison},
	},
	OutputPage: {name: "output", views: []string{"budget", "spectrum", "pulses", "ticks"}},
}

func (p Page) String() string { return pages[p].name }

// Views returns the page's plots, in reading order.
func (m *Model) Views() (views []charts.View) {
	for _, name := range pages[m.Page].views {
		if m.Page == DesignPage && name == "integrand" && len(m.Document.Spec.Corners) > 0 {
			name = "corners" // the same plot, with a curve for each corner
		}
		view, _ := charts.Lookup(name) // the names are constants, so the lookup cannot fail
		views = append(views, view)
	}
	return views
}

// analysisFor maps the data that a view needs to the analysis that computes it. A view that needs only the solved
// design has no entry.
var analysisFor = map[charts.Need]results.Analysis{
	charts.NeedsSweeps:   results.OrderSweep,
	charts.NeedsTrace:    results.Run,
	charts.NeedsCurve:    results.AmplitudeSweep,
	charts.NeedsRoots:    results.Roots,
	charts.NeedsFamily:   results.OrderFamily,
	charts.NeedsLevels:   results.LevelSweep,
	charts.NeedsTradeoff: results.Tradeoff,
	charts.NeedsBudget:   results.RealPin,
	charts.NeedsTicks:    results.TickSweep,
}

// Analyses returns the analyses whose results the current page shows.
func (m *Model) Analyses() (wanted []results.Analysis) {
	for _, view := range m.Views()[:max(m.enlarged, gridPlots)] {
		if a, ok := analysisFor[view.Needs]; ok {
			wanted = append(wanted, a)
		}
	}
	return append(wanted, pages[m.Page].otherAnalyses...)
}
