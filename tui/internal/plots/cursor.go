package plots

import (
	"image"
	"slices"
	"strings"

	"ntflab/internal/output/charts"
	"ntflab/internal/study"
)

// cursor is the position on the X axis at which values are read out, and around which the plots zoom. Each domain,
// such as frequency or order, has a separate position and zoom.
type cursor struct {
	// on is set while the cursor is shown.
	on       bool
	position [charts.Domains]float64
	// placed is set once a domain's position is valid.
	placed [charts.Domains]bool
	// zoom is the zoom level: a plot shows 2^−zoom of its range.
	zoom [charts.Domains]int
	// scaleFlipped swaps the logarithmic and linear frequency axes.
	scaleFlipped bool
}

const (
	// maxSparseZoom is the highest zoom level in the domains other than frequency and time. Their plots have one point
	// for each design or run, so less than an eighth of the range would hold hardly any.
	maxSparseZoom = 3
	// maxCompareReadOutParts limits the compare page's read-out to the position and the first two plots. More
	// would not fit on the line.
	maxCompareReadOutParts = 3
)

// domain returns the domain in which the cursor moves, which is the domain of the first plot that is shown.
func (m *Model) domain() charts.Domain { return m.Shown()[0].Domain }

// ensureCursorPlaced moves the cursor to the domain's home position, such as the design's order, if the cursor has no
// position yet or is beyond the end of the range.
func (m *Model) ensureCursorPlaced(p *study.Problem) {
	c := &m.cursor
	domain := m.domain()
	if !c.placed[domain] || c.position[domain] > domain.Range(p).Max {
		c.position[domain] = domain.Home(p)
		c.placed[domain] = true
	}
}

// KeepCursorInRange must be called after anything that may have changed the cursor's domain or that domain's range.
func (m *Model) KeepCursorInRange() {
	if m.cursor.on && m.Results.Current() {
		m.ensureCursorPlaced(m.Results.Design.Problem)
	}
}

// ShowCursor shows the cursor, or hides it.
func (m *Model) ShowCursor(on bool) {
	m.cursor.on = on
	m.WithProblem(m.ensureCursorPlaced)
}

// ResetCursor forgets the cursor, the zoom and the scale.
func (m *Model) ResetCursor() { m.cursor = cursor{} }

// FlipScale swaps logarithmic and linear frequency.
func (m *Model) FlipScale() { m.cursor.scaleFlipped = !m.cursor.scaleFlipped }

// MoveCursor moves the cursor to the right by a number of steps, or to the left if the number is negative. A step is
// about one column of the plot.
func (m *Model) MoveCursor(steps int) {
	m.WithProblem(func(p *study.Problem) {
		m.ensureCursorPlaced(p)
		columns := m.Window.Width
		if m.enlarged == 0 { // the plots stand two abreast
			columns /= 2
		}
		domain := m.domain()
		m.cursor.position[domain] = domain.Move(p, m.cursor.position[domain], steps, m.Options(domain), columns)
	})
}

// Zoom zooms in (+1) or out (−1) around the cursor, by a factor of two.
func (m *Model) Zoom(direction int) {
	domain := m.domain()
	maxZoom := charts.MaxZoom
	if !domain.IsContinuous() {
		maxZoom = maxSparseZoom
	}
	level := m.cursor.zoom[domain] + direction
	if level < 0 || level > maxZoom {
		m.Notice.Say("the zoom goes no further")
		return
	}
	m.WithProblem(func(p *study.Problem) {
		m.ensureCursorPlaced(p)
		m.cursor.zoom[domain] = level
	})
}

// Options returns the zoom, the scale and the cursor for a chart in the domain.
func (m *Model) Options(domain charts.Domain) charts.Options {
	c := m.cursor
	o := charts.Options{
		Center:    c.position[domain],
		Zoom:      c.zoom[domain],
		FlipScale: c.scaleFlipped && domain == charts.Frequency,
	}
	if c.on && c.placed[domain] && domain == m.domain() {
		o.Cursor = new(c.position[domain])
	}
	return o
}

// ReadOut returns the cursor's position, and the exact value there of each shown plot in the cursor's domain. A stale
// value starts with ~. It returns "" while the cursor is hidden.
func (m *Model) ReadOut() string {
	domain := m.domain()
	x := m.Options(domain).Cursor
	design := m.Results.Design
	if x == nil || design == nil || *x > domain.Range(design.Problem).Max {
		return ""
	}
	parts := []string{domain.Format(*x)}
	for _, view := range m.Shown() {
		if view.Domain != domain {
			continue
		}
		value := view.Read(m.data(), *x)
		if value != "" && m.staleness(view).tag != "" {
			value = "~" + value
		}
		parts = append(parts, value)
	}
	if m.Page == ComparePage {
		parts = parts[:min(len(parts), maxCompareReadOutParts)]
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "   ")
}

// Click handles a mouse click, and reports whether it placed the cursor. A click within a plot's axes places the cursor
// if the plot is shown alone or has the cursor already. Any other click on a plot enlarges it, or shows all four again.
func (m *Model) Click(at image.Point) (placed bool) {
	for place, p := range m.panels[m.Page] {
		if p.frame != m.frameCount || !at.In(p.area) {
			continue
		}
		domain := m.domain()
		view := m.Views()[place]
		takesCursor := (m.enlarged != 0 || m.cursor.on || m.Window.Cramped()) && view.Domain == domain
		x, within := p.chart.XAt(at.X-p.area.Min.X, p.area.Dx(), p.area.Dy(), m.Style())
		onTitle := at.Y == p.area.Min.Y
		if !takesCursor || !within || onTitle {
			m.Enlarge(place)
			return false
		}
		m.cursor.on = true
		m.cursor.placed[domain] = true
		m.cursor.position[domain] = view.PositionAt(m.data(), x, p.chart.X)
		return true
	}
	return false
}
