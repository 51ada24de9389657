package readings

import (
	"fmt"
	"image"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/solver"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// Status returns how the solve ended, and the figures behind that.
func (m *Model) Status() (status, detail string) {
	if !m.Results.Current() {
		return m.Theme.Paint(style.Dim, "… solving"), ""
	}
	d := m.Results.Design
	took := fmt.Sprintf("%.1f ms", 1000*d.SolveTime.Seconds())
	if d.SolveTime.Seconds() >= 0.01 {
		took = fmt.Sprint(d.SolveTime.Milliseconds(), " ms")
	}
	gap := strings.Replace(fmt.Sprintf("gap %.0e, ", d.Gap), "e-0", "e-", 1)
	switch d.Status {
	case solver.Direct:
		return m.Theme.Paint(style.Good, "✓ direct"), took
	case solver.Local:
		return m.Theme.Paint(style.Good, "✓ local optimum"), took
	case solver.Optimal:
		return m.Theme.Paint(style.Good, "✓ optimal"), gap + took
	}
	return m.Theme.Paint(style.Alert, "! inaccurate"), gap + took
}

// stability says in a few words what the runs have shown.
func (m *Model) stability() string {
	run := m.Results.FreshRun()
	stable := m.Theme.Paint(style.Good, "✓ stable")
	switch {
	case run == nil:
		return ""
	case run.Failure() != "":
		return m.Theme.Paint(style.Alert, "✗ "+run.Failure())
	case m.Results.BrokenBy() != nil:
		return m.Theme.Paint(style.Alert, "✗ breaks under stress")
	case m.Results.Fresh(results.Stress):
		return stable + m.Theme.Paint(style.Dim, " under stress")
	}
	return stable + m.Theme.Paint(style.Dim, " on its tones")
}

// Column returns the results one under the other.
func (m *Model) Column(width int) []string {
	const margin = "   "
	theme := m.Theme
	line := func(label, value, change string) string {
		label = margin + theme.Spell(label)
		room := width - ansi.StringWidth(label+value) - 1
		return theme.Spread(label, value+style.Fit(" "+change, min(changeWidth+1, room)), width)
	}
	lines := []string{" " + theme.Paint(style.Heading, "Result")}
	for _, r := range append(m.readings(), m.pinReadings()...) {
		lines = append(lines, line(r.label, m.painted(r, r.value), r.change))
		if r.inBand != "" {
			r.style = style.Normal
			lines = append(lines, line(theme.Paint(style.Dim, " in band"), m.painted(r, r.inBand), r.bandChange))
		}
		if r.remark != "" {
			lines = append(lines, margin+theme.Paint(style.Caution, " "+r.remark))
		}
	}
	status, detail := m.Status()
	if m.Results.Current() && m.Results.Design.Iterations > 0 {
		status += theme.Paint(style.Dim, fmt.Sprintf(" in %d steps", m.Results.Design.Iterations))
	}
	return append(lines, " "+status, margin+theme.Paint(style.Dim, detail), " "+m.stability())
}

// RowsWanted returns how many rows the page's table, its strip and the results should have.
func (m *Model) RowsWanted(strip []string) layout.Rows {
	if m.Plots.HasTable() {
		return layout.Rows{Table: 1 + len(m.Plots.Rows())} // it has the results
	}
	return layout.Rows{Strip: len(strip), Results: 2}
}

// Rows returns as many results as fit in an area.
func (m *Model) Rows(area image.Rectangle) []string {
	return m.fold(m.readings(), area.Dx(), area.Dy())
}

// PinRow returns the differences from the pins in a line, or nil if there are none.
func (m *Model) PinRow(width int) []string {
	pins := m.pinReadings()
	if pins == nil {
		return nil
	}
	return m.fold(pins, width, 1)
}

// spaced returns a value after a space. The mark of a stale one takes that, so that the row does not move.
func (m *Model) spaced(r reading, value string) string {
	if r.marks(value) {
		return m.painted(r, value)
	}
	return " " + m.painted(r, value)
}

func (m *Model) fold(readings []reading, width, height int) []string {
	lines := make([]string, height)
	for _, r := range readings {
		cell := " " + m.Theme.Paint(style.Dim, r.label) + m.spaced(r, r.value)
		if r.inBand != "" && height > 1 {
			cell += style.Fit(" "+r.change, changeWidth)
		}
		// A noise in band says nothing that the SNR in band does not, so it gives way.
		if r.inBand != "" && r.label != noiseLabel {
			cell += m.Theme.Paint(style.Dim, " in band") + m.spaced(r, withoutUnit(r.inBand))
			cell += style.Fit(" "+r.bandChange, changeWidth*min(height-1, 1))
		}
		if r.remark != "" {
			cell += m.Theme.Paint(style.Caution, ", "+r.remark)
		}
		for i, line := range lines {
			if ansi.StringWidth(line+cell) <= width {
				lines[i] += cell + " "
				break
			}
		}
	}
	return lines
}

// Strip returns the rows that the page has under its plots.
func (m *Model) Strip(width int) []string {
	switch {
	case m.Window.Cramped():
	case m.Plots.Page == plots.Design:
		return m.cornerRow(width)
	case m.Plots.Page == plots.Verify:
		return append([]string{m.stressRow(width)}, m.tapRows(width)...)
	}
	return nil
}
