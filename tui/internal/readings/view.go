package readings

import (
	"fmt"
	"image"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/solver"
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
		return m.Theme.Paint(style.Good, "✓ local"), fmt.Sprintf("limit +%.2f dB, %s", max(d.ToLimitDB(), 0), took)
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
	const (
		margin    = "   "
		bandWidth = 9
	)
	theme := m.Theme
	line := func(left, right string) string {
		spare := width - ansi.StringWidth(left+" "+right)
		return theme.Spread(left, right+margin[:min(max(spare, 1), len(margin))], width)
	}
	lines := []string{line(" "+theme.Paint(style.Heading, "Result"), theme.Paint(style.Dim, "overall  in band"))}
	for _, r := range append(m.readings(), m.pinReadings()...) {
		value := m.painted(r, r.value)
		if r.inBand != "" {
			// One mark of staleness serves both.
			twin := theme.Paint(r.style, r.inBand)
			if r.stale {
				twin = theme.Paint(style.Dim, r.inBand)
			}
			value = m.painted(r, withoutUnit(r.value)) + style.PadLeft(twin, bandWidth)
		}
		lines = append(lines, line(margin+theme.Spell(r.label), value))
	}
	status, detail := m.Status()
	if m.Results.Current() && m.Results.Design.Iterations > 0 {
		status += theme.Paint(style.Dim, fmt.Sprintf(" in %d steps", m.Results.Design.Iterations))
	}
	return append(lines, " "+status, margin+theme.Paint(style.Dim, detail), " "+m.stability())
}

// RowsWanted returns how many rows the results should have under the plots.
func (m *Model) RowsWanted() int {
	if m.Plots.Page == plots.Compare {
		return 0 // its table has them
	}
	return 2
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

func (m *Model) fold(readings []reading, width, height int) []string {
	lines := make([]string, height)
	for _, r := range readings {
		cell := " " + m.Theme.Paint(style.Dim, r.label) + " " + m.painted(r, r.value)
		// A noise in band says nothing that the SNR in band does not, so it gives way.
		if r.inBand != "" && r.label != noiseLabel {
			cell += m.Theme.Paint(style.Dim, ", in band ") + m.painted(r, withoutUnit(r.inBand))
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
	case m.Plots.Page == plots.Compare:
		return m.table(width)
	}
	return nil
}
