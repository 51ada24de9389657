package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/input/source"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

// firstPinPen leaves a pen for each method.
const firstPinPen = 6

// panel is a plot as it was last drawn.
type panel struct {
	content  content
	chart    plot.Chart
	dressing dressing
	lines    []string
}

// content is all that a chart depends on.
type content struct {
	// Axes hold still for as long as the framing stays.
	framing struct {
		origin  *source.Origin
		zoom    int
		flipped bool
	}
	design         *study.Design
	weight         *model.Weight
	versions       [4]int
	signal         string
	center, cursor float64
	points         int
}

// dressing is all else that its text depends on.
type dressing struct {
	width, height int
	style         plot.Style
	tag           string
	faint         bool
}

var followerOf = map[charts.Need]int{
	charts.NeedsSweeps:   sweeping,
	charts.NeedsTrace:    running,
	charts.NeedsCurve:    curving,
	charts.NeedsRoots:    rooting,
	charts.NeedsFamily:   converging,
	charts.NeedsLevels:   ranging,
	charts.NeedsTradeoff: trading,
}

func (w *workbench) plotStyle() plot.Style {
	return plot.Style{Glyphs: w.glyphs, Escapes: true, Colour: w.colour, Frame: w.wide(), TerseLegend: true}
}

// subjects returns the design, and those that the page sets beside it.
func (w *workbench) subjects() []charts.Subject {
	own := charts.Subject{Entry: study.Entry{Name: w.design.Label(), Design: w.design, Curve: w.curve}, Trace: w.trace, Roots: w.roots, Levels: w.levels}
	if w.trace != nil {
		own.Run = &w.trace.Run
	}
	all := []charts.Subject{own}
	if w.page == comparePage && w.comparison != nil {
		for _, e := range w.comparison.Entries {
			if e.Design.Spec.Method != w.design.Spec.Method {
				all = append(all, charts.Subject{Entry: e, Pen: len(all)})
			}
		}
	}
	for _, p := range w.pins {
		if p.entry.Name = p.name(); p.entry.Design != nil && w.page != verifyPage {
			all = append(all, charts.Subject{Entry: p.entry, Pen: firstPinPen + p.slot, Ghost: true})
		}
	}
	return all
}

func (w *workbench) data() charts.Data {
	return charts.Data{Subjects: w.subjects(), Sweeps: w.sweeps, Family: w.family, Tradeoff: w.tradeoff}
}

// staleness returns a tag for the title of a view whose data is not all that of the knobs, and whether to dim it too.
func (w *workbench) staleness(view charts.View) (tag string, faint bool) {
	waiting := []int{}
	if follower, ok := followerOf[view.Needs]; ok {
		waiting = append(waiting, follower)
	} else if !w.current() {
		return "stale", w.slow
	}
	if w.page == comparePage && view.Needs != charts.NeedsFamily {
		waiting = append(waiting, comparing)
	}
	for _, i := range waiting {
		switch f := &w.followers[i]; {
		case w.fresh(i), i == comparing && f.progress > 0 && view.Needs != charts.NeedsCurve:
		case f.progress > 0:
			return fmt.Sprintf("%.0f%%", 100*f.progress), f.doneFor != nil
		case f.doneFor == nil && f.version == 0:
			return "working", false
		default:
			return "stale", w.slow
		}
	}
	return "", false
}

// panel returns a plot of the page, drawing it again only if something in it has changed.
func (w *workbench) panel(number, width, height int) []string {
	view := w.view(number)
	d := dressing{width: width, height: height, style: w.plotStyle()}
	if w.design == nil {
		return plot.Chart{Title: fmt.Sprint(number, " solving…")}.Text(width, height, d.style)
	}
	d.tag, d.faint = w.staleness(view)
	key := fmt.Sprint(w.page, view.Name)
	if w.panels[key] == nil {
		w.panels[key] = &panel{}
	}
	p, o := w.panels[key], w.options(view.Domain)
	o.Points = min(8*width, charts.FinePoints)
	if c := w.content(view, o); c != p.content {
		if c.framing == p.content.framing {
			o.HeldX, o.HeldY = p.chart.X, p.chart.Y
		}
		p.content, p.chart, p.lines = c, view.Chart(w.data(), o), nil
	}
	if p.lines == nil || d != p.dressing {
		p.dressing, p.lines = d, w.dress(p.chart, number, view, d).Text(width, height, d.style)
	}
	return slices.Clone(p.lines)
}

func (w *workbench) content(view charts.View, o charts.Options) content {
	c := content{design: w.design, center: o.Center, cursor: math.Inf(1), points: o.Points}
	c.framing.origin, c.framing.zoom, c.framing.flipped = w.designOrigin, o.Zoom, o.FlipScale
	if o.Cursor != nil {
		c.cursor = *o.Cursor
	}
	c.versions[0] = w.pinned
	if follower, ok := followerOf[view.Needs]; ok {
		c.versions[1] = w.followers[follower].version
	}
	if w.page == comparePage {
		c.versions[2] = w.followers[comparing].version
	}
	switch view.Name {
	case "snr":
		c.versions[3] = w.followers[running].version
	case "filter": // a long response is slow to draw, and the NTF's knobs leave it alone
		c.design, c.weight, c.signal = nil, w.design.Weight, fmt.Sprint(w.design.BandsHz, w.design.TonesHz)
	}
	return c
}

// dress numbers a chart, and marks it if it is stale.
func (w *workbench) dress(c plot.Chart, number int, view charts.View, d dressing) plot.Chart {
	if c.Title, c.Note = fmt.Sprint(number, " ", c.Title), w.spell(c.Note); d.tag != "" {
		c.Subtitle += " (" + d.tag + ")"
	}
	c.Series, c.Rules = slices.Clone(c.Series), slices.Clone(c.Rules)
	tabled := w.page == comparePage && view.Needs != charts.NeedsFamily && !w.cramped()
	for i := range c.Series {
		s := &c.Series[i]
		if s.Faint = s.Faint || d.faint; tabled || s.Kind == plot.Dots && !strings.HasPrefix(s.Name, "pin") {
			s.Name = "" // the table or the knobs say which it is
		}
	}
	for i := range c.Rules {
		c.Rules[i].Name = w.spell(c.Rules[i].Name)
	}
	return c
}
