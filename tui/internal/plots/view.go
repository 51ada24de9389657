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
}

// content is all that a chart depends on.
type content struct {
	framing        framing
	design         *study.Design
	weight         *model.Weight
	signal         string
	center, cursor float64
	points         int
	// These are versions.
	pins, analysis, comparison, run int
}

// framing holds the axes still for as long as it stays.
type framing struct {
	view    string
	origin  *source.Origin
	zoom    int
	flipped bool
}

// appearance is all else that a chart's text depends on.
type appearance struct {
	size  image.Point
	style plot.Style
	staleness
}

// Lines returns the plots, which fill an area.
func (m *Model) Lines(area image.Rectangle) (lines []string) {
	if m.full != 0 || m.Window.Cramped() {
		return m.panel(max(m.full-1, 0), area.Size())
	}
	quarters := layout.Quarters(area)
	for place := 0; place < len(quarters); place += 2 {
		left := m.panel(place, quarters[place].Size())
		right := m.panel(place+1, quarters[place+1].Size())
		for i := range left {
			lines = append(lines, left[i]+right[i])
		}
	}
	return lines
}

// Chart returns that at a place on the page, as it was last drawn.
func (m *Model) Chart(place int) plot.Chart { return m.panels[m.Page][place].chart }

// panel returns a plot of the page, drawing it again only if something in it has changed.
func (m *Model) panel(place int, size image.Point) []string {
	if m.Results.Design == nil {
		return plot.Chart{Title: fmt.Sprint(place+1, " solving…")}.Text(size.X, size.Y, m.Style())
	}
	view := m.Views()[place]
	p := &m.panels[m.Page][place]
	o := m.Options(view.Domain)
	o.Points = min(8*size.X, charts.FinePoints)
	if c := m.content(view, o); c != p.content {
		if c.framing == p.content.framing {
			o.HeldX = p.chart.X
			o.HeldY = p.chart.Y
		}
		*p = panel{content: c, chart: view.Chart(m.data(), o)}
	}
	a := appearance{size: size, style: m.Style(), staleness: m.staleness(view)}
	if p.lines == nil || a != p.appearance {
		p.appearance = a
		p.lines = m.labelled(p.chart, place, view, a.staleness).Text(size.X, size.Y, a.style)
	}
	return p.lines
}

func (m *Model) content(view charts.View, o charts.Options) content {
	r := m.Results
	c := content{
		framing: framing{view: view.Name, origin: r.Origin, zoom: o.Zoom, flipped: o.FlipScale},
		design:  r.Design,
		center:  o.Center,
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
		c.Subtitle += " (" + stale.tag + ")"
	}
	tabled := m.Page == Compare && view.Needs != charts.NeedsFamily && !m.Window.Cramped()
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
	c.Rules = slices.Clone(c.Rules)
	for i := range c.Rules {
		c.Rules[i].Name = m.Theme.Spell(c.Rules[i].Name)
	}
	return c
}
