package plots

import (
	"ntflab/internal/output/charts"
	"ntflab/tui/internal/results"
)

// Page is a set of four plots.
type Page int

// The pages, in the order of their tabs.
const (
	DesignPage Page = iota
	VerifyPage
	ComparePage
	BandPage
	PageCount
)

var pages = [PageCount]struct {
	name string
	// views names the page's plots, as [charts.Lookup] knows them.
	views [4]string
	// otherAnalyses lists the analyses that the page needs beyond what its views ask for: for its table, its strip, its
	// results or its overlays.
	otherAnalyses []results.Analysis
}{
	DesignPage: {name: "design", views: [4]string{"ntf", "filter", "integrand", "distance"}},
	VerifyPage: {
		name:          "verify",
		views:         [4]string{"spectrum", "range", "roots", "time"},
		otherAnalyses: []results.Analysis{results.AmplitudeSweep, results.Stress, results.Lifetime},
	},
	ComparePage: {
		name:          "compare",
		views:         [4]string{"ntf", "integrand", "snr", "orders"},
		otherAnalyses: []results.Analysis{results.Comparison},
	},
	BandPage: {name: "band", views: [4]string{"tradeoff", "range", "ntf", "spectrum"}},
}

func (p Page) String() string { return pages[p].name }

// Views returns the page's plots, in reading order.
func (m *Model) Views() (views [4]charts.View) {
	for i, name := range pages[m.Page].views {
		if m.Page == DesignPage && name == "integrand" && len(m.Document.Spec.Corners) > 0 {
			name = "corners" // the same plot, with a curve for each corner
		}
		views[i], _ = charts.Lookup(name) // the names are constants, so the lookup cannot fail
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
}

// Analyses returns the analyses whose results the current page shows.
func (m *Model) Analyses() (wanted []results.Analysis) {
	for _, view := range m.Views() {
		if a, ok := analysisFor[view.Needs]; ok {
			wanted = append(wanted, a)
		}
	}
	return append(wanted, pages[m.Page].otherAnalyses...)
}
