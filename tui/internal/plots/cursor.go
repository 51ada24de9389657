package plots

import (
	"image"
	"slices"
	"strings"

	"ntflab/internal/output/charts"
	"ntflab/internal/study"
)

// cursor is the place that is read out and zoomed around, in each domain.
type cursor struct {
	on      bool
	at      [charts.Domains]float64
	placed  [charts.Domains]bool
	zoom    [charts.Domains]int
	flipped bool
}

// domain returns the one that the cursor's keys act in.
func (m *Model) domain() charts.Domain { return m.Shown()[0].Domain }

// place gives the cursor a place in its domain, which starts at the design's own.
func (m *Model) place(p *study.Problem) {
	c := &m.cursor
	domain := m.domain()
	if !c.placed[domain] || c.at[domain] > domain.Range(p).Max {
		c.at[domain] = domain.Home(p)
		c.placed[domain] = true
	}
}

// PlaceCursor keeps the cursor within the plot, whose domain or range may have changed.
func (m *Model) PlaceCursor() {
	if m.cursor.on && m.Results.Current() {
		m.place(m.Results.Design.Problem)
	}
}

// ShowCursor shows the cursor, or hides it.
func (m *Model) ShowCursor(on bool) {
	m.cursor.on = on
	m.WithProblem(m.place)
}

// ResetCursor forgets the cursor, the zoom and the scale.
func (m *Model) ResetCursor() { m.cursor = cursor{} }

// FlipScale swaps logarithmic and linear frequency.
func (m *Model) FlipScale() { m.cursor.flipped = !m.cursor.flipped }

// MoveCursor moves it by steps, to the left if they are negative.
func (m *Model) MoveCursor(steps int) {
	m.WithProblem(func(p *study.Problem) {
		m.place(p)
		columns := m.Window.Width
		if m.full == 0 {
			columns /= 2
		}
		domain := m.domain()
		m.cursor.at[domain] = domain.Move(p, m.cursor.at[domain], steps, m.Options(domain), columns)
	})
}

// Zoom goes in or out around the cursor.
func (m *Model) Zoom(direction int) {
	domain := m.domain()
	most := charts.MaxZoom
	if domain != charts.Frequency && domain != charts.Time {
		most = 3 // there are only so many points
	}
	level := m.cursor.zoom[domain] + direction
	if level < 0 || level > most {
		m.Notice.Say("the zoom goes no further")
		return
	}
	m.WithProblem(func(p *study.Problem) {
		m.place(p)
		m.cursor.zoom[domain] = level
	})
}

// Options says where a chart of the domain looks.
func (m *Model) Options(domain charts.Domain) charts.Options {
	c := m.cursor
	o := charts.Options{Center: c.at[domain], Zoom: c.zoom[domain], FlipScale: c.flipped && domain == charts.Frequency}
	if c.on && c.placed[domain] && domain == m.domain() {
		o.Cursor = new(c.at[domain])
	}
	return o
}

// ReadOut returns the exact values at the cursor, for each plot on show that it crosses.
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
	if m.Page == Compare {
		parts = parts[:min(len(parts), 3)] // the orders' values would fill the line
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "   ")
}

// Click takes a click of the mouse, and reports whether that has placed the cursor. It does so between the axes of a
// plot that fills the screen or has the cursor already. Anywhere else on a plot it enlarges that, or goes back.
func (m *Model) Click(at image.Point) (placed bool) {
	for place, p := range m.panels[m.Page] {
		if p.frame != m.frame || !at.In(p.area) {
			continue
		}
		domain := m.domain()
		view := m.Views()[place]
		takesCursor := (m.full != 0 || m.cursor.on || m.Window.Cramped()) && view.Domain == domain
		x, within := p.chart.XAt(at.X-p.area.Min.X, p.area.Dx(), p.area.Dy(), m.Style())
		if !takesCursor || !within || at.Y == p.area.Min.Y {
			m.Enlarge(place)
			return false
		}
		m.cursor.on = true
		m.cursor.placed[domain] = true
		m.cursor.at[domain] = view.PlaceAt(m.data(), x, p.chart.X)
		return true
	}
	return false
}
