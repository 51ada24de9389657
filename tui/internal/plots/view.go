package plots

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"ntflab/internal/input/source"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/results"
)

// panel is a plot as it was last drawn.
type panel struct {
	content    content
	chart      plot.Chart
	appearance appearance
	lines      []string
	// fresh tells that the chart was made from the results of the knobs, and held that its axes are older.
	fresh, held bool
	frame       int
	area        image.Rectangle
}

// content is all that a chart depends on.
type content struct {
	framing framing
	design  *study.Design
	weight  *model.Weight
	signal  string
	cursor  float64
	points  int
	// These are versions.
	pins, analysis, comparison, run int
}

// framing is what must stay for the axes to be held.
type framing struct {
	view     string
	origin   *source.Origin
	zoom     int
	center   float64
	selected string
	flipped  bool
}

// appearance is all else that a chart's text depends on.
type appearance struct {
	size  image.Point
	style plot.Style
	staleness
}

// Lines returns the plots, which fill an area. Under a table, a low one takes only the first two.
func (m *Model) Lines(area image.Rectangle) (lines []string) {
	const leastRows = 16
	m.frame++
	if m.full != 0 || m.Window.Cramped() {
		return m.panel(max(m.full-1, 0), area)
	}
	shown := len(m.Views())
	if m.HasTable() && area.Dy() < leastRows {
		shown /= 2
		area.Max.Y += area.Dy()
	}
	quarters := layout.Quarters(area)
	for place := 0; place < shown; place += 2 {
		left := m.panel(place, quarters[place])
		right := m.panel(place+1, quarters[place+1])
		for i := range left {
			lines = append(lines, left[i]+right[i])
		}
	}
	return lines
}

// Chart returns that at a place on the page, as it was last drawn.
func (m *Model) Chart(place int) plot.Chart { return m.panels[m.Page][place].chart }

// panel returns a plot of the page, drawing it again only if something in it has changed.
func (m *Model) panel(place int, area image.Rectangle) []string {
	size := area.Size()
	if m.Results.Design == nil {
		return plot.Chart{Title: fmt.Sprint(place+1, " solving…")}.Text(size.X, size.Y, m.Style())
	}
	view := m.Views()[place]
	p := &m.panels[m.Page][place]
	o := m.Options(view.Domain)
	o.Points = min(8*size.X, charts.FinePoints)
	a := appearance{size: size, style: m.Style(), staleness: m.staleness(view)}
	holding := m.Results.Step.Held
	if c := m.content(view, o); c != p.content || p.held && !holding {
		held := holding && c.framing == p.content.framing && (p.fresh || p.held) && p.frame == m.frame-1
		if held {
			o.HeldX = p.chart.X
			o.HeldY = p.chart.Y
		}
		data := m.data()
		*p = panel{content: c, chart: view.Chart(data, o), held: held}
		p.chart.Figure = view.Figure(data)
	}
	p.fresh = p.fresh || a.tag == ""
	p.frame = m.frame
	p.area = area
	if p.lines == nil || a != p.appearance {
		p.appearance = a
		p.lines = m.labelled(p.chart, place, view, a.staleness).Text(size.X, size.Y, a.style)
	}
	return p.lines
}

func (m *Model) content(view charts.View, o charts.Options) content {
	r := m.Results
	c := content{
		framing: framing{view: view.Name, origin: r.Origin, zoom: o.Zoom, center: o.Center, flipped: o.FlipScale},
		design:  r.Design,
		cursor:  math.Inf(1),
		points:  o.Points,
		pins:    r.Pins.Version,
	}
	if o.Cursor != nil {
		c.cursor = *o.Cursor
	}
	if a, ok := analysisFor[view.Needs]; ok {
		c.analysis = r.Status(a).Version
	}
	if m.Page == Compare {
		c.framing.selected = m.Selected().Key
		c.comparison = r.Status(results.Comparison).Version
	}
	switch view.Name {
	case "snr": // it marks the design's own run
		c.run = r.Status(results.Run).Version
	case "filter": // a long response is slow to draw, and the NTF's knobs leave it alone
		c.design = nil
		c.weight = r.Design.Weight
		c.signal = fmt.Sprint(r.Design.BandsHz, r.Design.TonesHz, r.Design.WorstCorner().Name)
	}
	return c
}

// labelled numbers a chart, and marks it if it is stale.
func (m *Model) labelled(c plot.Chart, place int, view charts.View, stale staleness) plot.Chart {
	c.Title = fmt.Sprint(place+1, " ", c.Title)
	c.Note = m.Theme.Spell(c.Note)
	if stale.tag != "" {
		c.Figure = "(" + stale.tag + ")"
	}
	tabled := view.Needs != charts.NeedsFamily && m.HasTable()
	// The row under the plots is the corners' legend.
	listed := m.Page == Design && len(m.Results.Design.Corners) > 0 &&
		(view.Name == "corners" || view.Name == "filter") &&
		!m.Window.Cramped()
	c.Series = slices.Clone(c.Series)
	for i := range c.Series {
		s := &c.Series[i]
		s.Faint = s.Faint || stale.faint
		if tabled || (listed || s.Kind == plot.Dots) && !strings.HasPrefix(s.Name, "pin") {
			s.Name = "" // the table or the knobs say which it is
		}
	}
	if at := slices.IndexFunc(c.Series, func(s plot.Series) bool { return s.Pen == selectedPen }); tabled && at > 0 {
		c.Series[0], c.Series[at] = c.Series[at], c.Series[0] // the first is drawn over the others
	}
	c.Rules = slices.Clone(c.Rules)
	for i := range c.Rules {
		c.Rules[i].Name = m.Theme.Spell(c.Rules[i].Name)
	}
	return c
}
