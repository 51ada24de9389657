// Package plots shows the pages of four plots, with their cursor and their pins.
package plots

import (
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/tui/internal/common"
)

// Model is the plots.
type Model struct {
	*common.State
	Page Page
	// full is the plot that fills the screen, from 1, or 0.
	full   int
	cursor cursor
	// selected is the key of the compare page's row that the user has chosen, or "".
	selected string
	panels   [PageCount][4]panel
	// frame counts the times that the plots have been drawn.
	frame int
}

// TurnPage goes to the page before or after.
func (m *Model) TurnPage(direction int) { m.Page = (m.Page + Page(direction) + PageCount) % PageCount }

// Home shows all of the first page.
func (m *Model) Home() {
	m.Page = Design
	m.full = 0
}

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

// Style returns how the page's charts are drawn.
func (m *Model) Style() plot.Style {
	glyphs := m.Theme.Glyphs
	switch {
	case glyphs != plot.Auto:
	case m.Page == Design || !m.Theme.HasBraille:
		glyphs = plot.Lines
	case m.Page == Compare:
		glyphs = plot.Braille
	}
	return plot.Style{
		Glyphs:      glyphs,
		Escapes:     true,
		Colour:      m.Theme.Colour,
		Frame:       m.Window.Wide(),
		TerseLegend: true,
	}
}

// own returns the design, which has been solved.
func (m *Model) own() charts.Subject {
	r := m.Results
	return charts.Subject{
		Entry:  study.Entry{Name: r.Design.Label(), Design: r.Design, Run: r.LastRun(), Curve: r.Curve},
		Trace:  r.Trace,
		Roots:  r.Roots,
		Levels: r.Levels,
	}
}

// subjects returns the design, and those that the page sets beside it.
func (m *Model) subjects() []charts.Subject {
	all := []charts.Subject{m.own()}
	if m.Page == Compare {
		if row := m.Selected(); !row.Own && row.Design != nil {
			all = append(all, row.Subject)
		}
		return all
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
	return charts.Data{Subjects: m.subjects(), Sweeps: r.Sweeps, Family: r.Family, Tradeoff: r.Tradeoff}
}
