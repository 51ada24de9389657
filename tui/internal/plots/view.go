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

// panel caches a plot in two stages. The chart is built again only if its inputs change, and the chart's text is drawn
// again only if the chart or its appearance changes.
type panel struct {
	inputs     chartInputs
	chart      plot.Chart
	appearance appearance
	lines      []string
	// fresh is set once the chart has been shown with no stale mark. Only then are its axes worth holding.
	fresh bool
	// held is set if the chart has kept the axes of the chart before it, instead of fitting them to its data.
	held bool
	// frame is the Model's frameCount when the plot was last shown, and area is where it was shown.
	frame int
	area  image.Rectangle
}

// chartInputs is the cache key of a chart: everything that the chart is built from.
type chartInputs struct {
	framing framing
	design  *study.Design
	// weight and signal replace design for the filter's plot. signal describes the bands, tones and worst corner.
	weight *model.Weight
	signal string
	// cursor is the cursor's position, or +Inf if the chart has no cursor.
	cursor float64
	points int
	// Each version counts the changes to a result, and is left 0 if the chart does not use that result.
	pinsVersion, analysisVersion, comparisonVersion, runVersion int
}

// framing is the part of chartInputs that decides what the axes cover. Axes are held only while it stays the same.
type framing struct {
	view         string
	origin       *source.Origin
	zoom         int
	center       float64
	selected     string
	scaleFlipped bool
}

// appearance is the cache key of a chart's text: everything besides the chart that the text depends on.
type appearance struct {
	size  image.Point
	style plot.Style
	staleness
}

const (
	// minFourPlotRows is the least height, under the compare table, at which two rows of plots are shown. Plots under
	// eight rows high are hard to read.
	minFourPlotRows = 16
	// pointsPerColumn is how densely curves are sampled. A braille cell is two dots wide, so this gives four points to
	// a dot. More points would catch narrower notches, but take longer for each frame.
	pointsPerColumn = 8
)

// Lines draws the plots so that they fill an area. If the compare table leaves too few rows, only the first two plots
// are drawn.
func (m *Model) Lines(area image.Rectangle) (lines []string) {
	m.frameCount++
	if m.enlarged != 0 || m.Window.Cramped() {
		// enlarged counts the plots from 1. If it is 0, a cramped window shows the first plot.
		return m.panel(max(m.enlarged-1, 0), area)
	}
	shown := gridPlots
	if m.HasTable() && area.Dy() < minFourPlotRows {
		shown /= 2
		area.Max.Y += area.Dy() // the top two quarters of the doubled area fill the real one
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

// Chart returns the chart at a place on the current page, as it was last drawn.
func (m *Model) Chart(place int) plot.Chart { return m.panels[m.Page][place].chart }

// panel returns the lines of the plot at a place, from the cache if nothing in the plot has changed.
func (m *Model) panel(place int, area image.Rectangle) []string {
	size := area.Size()
	if m.Results.Design == nil {
		return plot.Chart{Title: fmt.Sprint(place+1, " solving…")}.Text(size.X, size.Y, m.Style())
	}
	view := m.Views()[place]
	p := &m.panels[m.Page][place]
	o := m.Options(view.Domain)
	o.Points = min(pointsPerColumn*size.X, charts.FinePoints)
	a := appearance{size: size, style: m.Style(), staleness: m.staleness(view)}
	// While a knob is turning, a new chart keeps the axes of the chart in the frame before. Once the knob rests, the
	// chart is built once more, with axes that fit.
	knobTurning := m.Results.Step.Held
	if c := m.chartInputs(view, o); c != p.inputs || p.held && !knobTurning {
		shownInLastFrame := p.frame == m.frameCount-1
		axesStillApply := c.framing == p.inputs.framing && (p.fresh || p.held)
		held := knobTurning && shownInLastFrame && axesStillApply
		if held {
			o.HeldX = p.chart.X
			o.HeldY = p.chart.Y
		}
		data := m.data()
		*p = panel{inputs: c, chart: view.Chart(data, o), held: held}
		p.chart.Figure = view.Figure(data)
	}
	hasStaleMark := a.tag != ""
	p.fresh = p.fresh || !hasStaleMark
	p.frame = m.frameCount
	p.area = area
	if p.lines == nil || a != p.appearance {
		p.appearance = a
		p.lines = m.labelled(p.chart, place, view, a.staleness).Text(size.X, size.Y, a.style)
	}
	return p.lines
}

// chartInputs returns the cache key of a view's chart.
func (m *Model) chartInputs(view charts.View, o charts.Options) chartInputs {
	r := m.Results
	c := chartInputs{
		framing: framing{
			view:         view.Name,
			origin:       r.Origin,
			zoom:         o.Zoom,
			center:       o.Center,
			scaleFlipped: o.FlipScale,
		},
		design:      r.Design,
		cursor:      math.Inf(1),
		points:      o.Points,
		pinsVersion: r.Pins.Version,
	}
	if o.Cursor != nil {
		c.cursor = *o.Cursor
	}
	if a, ok := analysisFor[view.Needs]; ok {
		c.analysisVersion = r.Status(a).Version
	}
	if m.Page == ComparePage {
		c.framing.selected = m.Selected().Key
		c.comparisonVersion = r.Status(results.Comparison).Version
	}
	switch view.Name {
	case "snr", "budget": // these plots also show the result of the run at the design's amplitude
		c.runVersion = r.Status(results.Run).Version
	case "filter": // this plot does not depend on the NTF, and a long response is slow to draw
		c.design = nil
		c.weight = r.Design.Weight
		c.signal = fmt.Sprint(r.Design.BandsHz, r.Design.TonesHz, r.Design.WorstCorner().Name)
	}
	return c
}

// labelled returns a copy of a chart that is ready to draw: with its number in the title, with any stale marks, and
// without the legend entries that the screen gives elsewhere.
func (m *Model) labelled(c plot.Chart, place int, view charts.View, stale staleness) plot.Chart {
	c.Title = fmt.Sprint(place+1, " ", c.Title)
	c.Note = m.Theme.Spell(c.Note)
	if view.Needs == charts.NeedsBudget && !m.Window.Cramped() {
		c.Note = "" // The strip under the plots has the verdict.
	}
	if stale.tag != "" {
		c.Figure = "(" + stale.tag + ")"
	}
	// The compare table names the designs. It cannot name the curves of the views that draw one design at several
	// orders or priorities.
	namedInTable := view.Needs != charts.NeedsFamily && view.Needs != charts.NeedsTradeoff && m.HasTable()
	// The strip under the plots serves as the legend of the corners.
	namedInStrip := m.Page == DesignPage && len(m.Results.Design.Corners) > 0 &&
		(view.Name == "corners" || view.Name == "filter") &&
		!m.Window.Cramped()
	c.Series = slices.Clone(c.Series)
	for i := range c.Series {
		s := &c.Series[i]
		s.Faint = s.Faint || stale.faint
		// Dots mark the design's own setting, which the knobs show. Neither they nor the strip name a pinned design.
		if namedInTable || (namedInStrip || s.Kind == plot.Dots) && !strings.HasPrefix(s.Name, "pin") {
			s.Name = ""
		}
	}
	selected := slices.IndexFunc(c.Series, func(s plot.Series) bool { return s.Pen == selectedPen })
	if namedInTable && selected > 0 {
		c.Series[0], c.Series[selected] = c.Series[selected], c.Series[0] // the first series is drawn on top
	}
	c.Rules = slices.Clone(c.Rules)
	for i := range c.Rules {
		c.Rules[i].Name = m.Theme.Spell(c.Rules[i].Name)
	}
	return c
}
