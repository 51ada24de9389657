// Package plots draws the workbench's pages of four plots, and holds their cursor, their zoom and the selection in the
// compare table.
//
// A plot's place is its index on the page, from 0 in reading order.
package plots

import (
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/tui/internal/common"
)

// Model holds the state of the plots.
type Model struct {
	*common.State
	Page Page
	// enlarged is the number, counted from 1, of the plot that fills the plots' area. It is 0 while all four are shown.
	enlarged int
	cursor   cursor
	// selected is the key of the row that the user has selected in the compare table, or "".
	selected string
	// panels caches each plot as it was last drawn.
	panels [PageCount][maxPlots]panel
	// frameCount counts the calls of Lines.
	frameCount int
}

// TurnPage goes to the previous page (−1) or the next (+1), and wraps around at the ends.
func (m *Model) TurnPage(direction int) { m.Show((m.Page + Page(direction) + PageCount) % PageCount) }

// Show goes to a page. The enlarged place stays enlarged, if that page has a plot there.
func (m *Model) Show(page Page) {
	m.Page = page
	if m.enlarged > len(m.Views()) {
		m.enlarged = 0
	}
}

// Home goes to the design page, with all four plots shown.
func (m *Model) Home() {
	m.Page = DesignPage
	m.enlarged = 0
}

// Enlarge shows only the plot at a place. If that plot is enlarged already, it shows all four again.
func (m *Model) Enlarge(place int) {
	switch {
	case place >= len(m.Views()):
		m.Notice.Say("only the compare page has a fifth plot")
	case m.enlarged == place+1:
		m.enlarged = 0
	default:
		m.enlarged = place + 1
	}
}

// BackOut takes the first of these steps that applies: it clears the cursor and the zoom, it shows all four plots, or
// it goes to the design page.
func (m *Model) BackOut() {
	switch {
	case m.cursor.on || m.cursor.zoom != cursor{}.zoom:
		m.cursor = cursor{scaleFlipped: m.cursor.scaleFlipped}
	case m.enlarged != 0:
		m.enlarged = 0
	default:
		m.Page = DesignPage
	}
}

// Shown returns the page's views, or only the one that is enlarged.
func (m *Model) Shown() []charts.View {
	views := m.Views()
	if m.enlarged == 0 {
		return views[:gridPlots]
	}
	return views[m.enlarged-1 : m.enlarged]
}

// Style returns the style of the page's charts. It resolves the glyph set plot.Auto to lines on the design page, and to
// braille on the compare page, where curves overlap. On the other pages each chart decides for itself.
func (m *Model) Style() plot.Style {
	glyphs := m.Theme.Glyphs
	switch {
	case glyphs != plot.Auto:
	case m.Page == DesignPage || !m.Theme.HasBraille:
		glyphs = plot.Lines
	case m.Page == ComparePage:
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

// ownSubject returns the last solved design with its analyses, as the charts take it. A design must have been solved.
func (m *Model) ownSubject() charts.Subject {
	r := m.Results
	return charts.Subject{
		Entry:  study.Entry{Name: r.Design.Label(), Design: r.Design, Run: r.LastRun(), Curve: r.Curve},
		Trace:  r.Trace,
		Roots:  r.Roots,
		Levels: r.Levels,
	}
}

// subjects returns the designs to draw. The current design comes first, followed by the selected row on the compare
// page, or by the pins on other pages.
func (m *Model) subjects() []charts.Subject {
	all := []charts.Subject{m.ownSubject()}
	if m.Page == ComparePage {
		if row := m.Selected(); !row.IsCurrent && row.Design != nil {
			all = append(all, row.Subject)
		}
		return all
	}
	for _, pin := range m.Pins() {
		if pin.Design != nil {
			all = append(all, charts.Subject{Entry: pin.Entry, Pen: charts.PinPen(pin.Slot), Pinned: true})
		}
	}
	return all
}

func (m *Model) data() charts.Data {
	r := m.Results
	return charts.Data{
		Subjects: m.subjects(),
		Sweeps:   r.Sweeps,
		Family:   r.Family,
		Tradeoff: r.Tradeoff,
		RealPin:  r.RealPin,
		Ticks:    r.Ticks,
	}
}
