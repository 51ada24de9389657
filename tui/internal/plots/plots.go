// Package plots shows the pages of four plots, with their cursor and their pins.
package plots

import (
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/results"
)

// Page is a set of four plots.
type Page int

// The pages, in the order of their tabs.
const (
	Design Page = iota
	Verify
	Compare
	Band
	PageCount
)

var pages = [PageCount]struct {
	name  string
	views [4]string
	// besides are the analyses that it shows outside its plots, or overlays on them.
	besides []results.Analysis
}{
	Design: {name: "design", views: [4]string{"ntf", "filter", "integrand", "convergence"}},
	Verify: {
		name:    "verify",
		views:   [4]string{"spectrum", "snr", "roots", "time"},
		besides: []results.Analysis{results.Stress},
	},
	Compare: {
		name:    "compare",
		views:   [4]string{"ntf", "integrand", "snr", "orders"},
		besides: []results.Analysis{results.Comparison},
	},
	Band: {name: "band", views: [4]string{"tradeoff", "range", "ntf", "spectrum"}},
}

func (p Page) String() string { return pages[p].name }

// Views returns the page's plots, in reading order.
func (m *Model) Views() (views [4]charts.View) {
	for i, name := range pages[m.Page].views {
		if m.Page == Design && name == "integrand" && len(m.Document.Spec.Corners) > 0 {
			name = "corners" // the same, for each of them
		}
		views[i], _ = charts.Lookup(name) // the names are the package's own
	}
	return views
}

// analysisFor gives the analysis that meets a view's need.
var analysisFor = map[charts.Need]results.Analysis{
	charts.NeedsSweeps:   results.OrderSweep,
	charts.NeedsTrace:    results.Run,
	charts.NeedsCurve:    results.AmplitudeSweep,
	charts.NeedsRoots:    results.Roots,
	charts.NeedsFamily:   results.OrderFamily,
	charts.NeedsLevels:   results.LevelSweep,
	charts.NeedsTradeoff: results.Tradeoff,
}

// Analyses returns those that the page shows.
func (m *Model) Analyses() (wanted []results.Analysis) {
	for _, view := range m.Views() {
		if a, ok := analysisFor[view.Needs]; ok {
			wanted = append(wanted, a)
		}
	}
	return append(wanted, pages[m.Page].besides...)
}

// Model is the plots.
type Model struct {
	*common.State
	Page Page
	// full is the plot that fills the screen, from 1, or 0.
	full   int
	cursor cursor
	panels [PageCount][4]panel
}

// TurnPage goes to the page before or after.
func (m *Model) TurnPage(direction int) { m.Page = (m.Page + Page(direction) + PageCount) % PageCount }

// Enlarge makes the plot at a place fill the screen, or brings the others back.
func (m *Model) Enlarge(place int) {
	if m.full == place+1 {
		m.full = 0
		return
	}
	m.full = place + 1
}

// BackOut undoes the first of these: the cursor and the zoom, an enlarged plot, and a page other than the first.
func (m *Model) BackOut() {
	switch {
	case m.cursor.on || m.cursor.zoom != cursor{}.zoom:
		m.cursor = cursor{flipped: m.cursor.flipped}
	case m.full != 0:
		m.full = 0
	default:
		m.Page = Design
	}
}

// Shown returns the page's views, or only the one that is enlarged.
func (m *Model) Shown() []charts.View {
	views := m.Views()
	if m.full == 0 {
		return views[:]
	}
	return views[m.full-1 : m.full]
}

// Style returns how the charts are drawn.
func (m *Model) Style() plot.Style {
	return plot.Style{
		Glyphs:      m.Theme.Glyphs,
		Escapes:     true,
		Colour:      m.Theme.Colour,
		Frame:       m.Window.Wide(),
		TerseLegend: true,
	}
}

// Subjects returns the design, which has been solved, and those that the page sets beside it.
func (m *Model) Subjects() []charts.Subject {
	r := m.Results
	all := []charts.Subject{{
		Entry:  study.Entry{Name: r.Design.Label(), Design: r.Design, Run: r.LastRun(), Curve: r.Curve},
		Trace:  r.Trace,
		Roots:  r.Roots,
		Levels: r.Levels,
	}}
	if m.Page == Compare && r.Comparison != nil {
		for _, e := range r.Comparison.Besides(r.Design) {
			all = append(all, charts.Subject{Entry: e, Pen: charts.Pen(len(all))})
		}
	}
	for _, pin := range m.Pins() {
		if pin.Design != nil {
			all = append(all, charts.Subject{Entry: pin.Entry, Pen: charts.PinPen(pin.Slot), Ghost: true})
		}
	}
	return all
}

func (m *Model) data() charts.Data {
	r := m.Results
	return charts.Data{Subjects: m.Subjects(), Sweeps: r.Sweeps, Family: r.Family, Tradeoff: r.Tradeoff}
}
