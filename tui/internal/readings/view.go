package readings

import (
	"fmt"
	"image"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"ntflab/solver"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// readingRows is how many rows the readings take under the plots of a narrow window.
const readingRows = 2

// Status returns the solver's status, already painted, and a plain detail such as "gap 3e-8, 1.3 ms", which gives the
// duality gap and the time taken. The parts of the detail are separated by commas, and the most important is the first.
func (m *Model) Status() (status, detail string) {
	if !m.Results.Current() {
		return m.Theme.Paint(style.Dim, "… solving"), ""
	}
	d := m.Results.Design
	took := durationText(d.SolveTime)
	gap := strings.Replace(fmt.Sprintf("gap %.0e", d.Gap), "e-0", "e-", 1) // 3e-08 becomes 3e-8
	switch d.Status {
	case solver.Direct:
		return m.Theme.Paint(style.Good, "✓ direct"), took
	case solver.Local:
		return m.Theme.Paint(style.Good, "✓ local optimum"), took
	case solver.Optimal:
		return m.Theme.Paint(style.Good, "✓ optimal"), gap + ", " + took
	}
	// The reason is one of the design's warnings. The message line may cut that short, or have more urgent news, but
	// the help page, which the key ? opens, starts with the warnings in full.
	return m.Theme.Paint(style.Alert, "! inaccurate"), "? says why, " + gap
}

// durationText gives a time in milliseconds, with a decimal only if it would otherwise have a single digit.
func durationText(d time.Duration) string {
	if d >= 10*time.Millisecond {
		return fmt.Sprint(d.Milliseconds(), " ms")
	}
	return fmt.Sprintf("%.1f ms", 1000*d.Seconds())
}

// stabilityVerdict says in a few words whether the simulations have found the loop stable, and on which signals. It
// returns "" until the design has been run.
func (m *Model) stabilityVerdict() string {
	run := m.Results.FreshRun()
	stable := m.Theme.Paint(style.Good, "✓ stable")
	switch {
	case run == nil:
		return ""
	case run.Failure() != "":
		return m.Theme.Paint(style.Alert, "✗ "+run.Failure())
	case m.Results.BrokenBy() != nil:
		return m.Theme.Paint(style.Alert, "✗ breaks under stress")
	case m.Results.IsFrail():
		return m.Theme.Paint(style.Alert, "✗ does not last")
	case m.Results.Fresh(results.Stress) && m.Results.Fresh(results.Lifetime):
		return stable + m.Theme.Paint(style.Dim, " under stress")
	}
	return stable + m.Theme.Paint(style.Dim, " on its tones")
}

// Column returns the lines of a wide window's sidebar: the readings one under another, the solver's status, and the
// verdict on stability.
func (m *Model) Column(width int) []string {
	const indent = "   "
	theme := m.Theme
	// A line has its label at the left, and its value and change at the right. A long label squeezes out the change.
	line := func(label, value, change string) string {
		label = indent + theme.Spell(label)
		room := width - ansi.StringWidth(label+value) - 1
		return theme.Spread(label, value+style.Fit(" "+change, min(changeWidth+1, room)), width)
	}
	lines := []string{" " + theme.Paint(style.Heading, "Result")}
	for _, r := range append(m.pageReadings(), m.pinReadings()...) {
		lines = append(lines, line(r.label, m.paint(r, r.value), r.change))
		if r.inBand != "" {
			r.style = style.Normal
			lines = append(lines, line(theme.Paint(style.Dim, " "+inBandLabel), m.paint(r, r.inBand), r.bandChange))
		}
		if r.remark != "" {
			lines = append(lines, indent+theme.Paint(style.Caution, " "+r.remark))
		}
	}
	status, detail := m.Status()
	if m.Results.Current() && m.Results.Design.Iterations > 0 {
		status += theme.Paint(style.Dim, fmt.Sprintf(" in %d steps", m.Results.Design.Iterations))
	}
	return append(lines, " "+status, indent+theme.Paint(style.Dim, detail), " "+m.stabilityVerdict())
}

// RowsWanted returns how many rows of the window the current page needs for its table, its strip and its readings.
// The strip is the result of [Model.Strip].
func (m *Model) RowsWanted(strip []string) layout.Rows {
	if m.Plots.HasTable() {
		// The table, with its row of headings, takes the place of the readings.
		return layout.Rows{Table: 1 + len(m.Plots.Rows())}
	}
	return layout.Rows{Strip: len(strip), Results: readingRows}
}

// Rows returns the lines of an area under the plots, with as many of the readings as fit.
func (m *Model) Rows(area image.Rectangle) []string {
	return m.pack(m.pageReadings(), area.Dx(), area.Dy())
}

// PinRow returns one line with the design's difference in noise from each pin, or nil if no pin has been solved.
func (m *Model) PinRow(width int) []string {
	pins := m.pinReadings()
	if pins == nil {
		return nil
	}
	return m.pack(pins, width, 1)
}

// paintAfterSpace is [Model.paint] with a space before the value. The mark of a stale value takes the place of that
// space, so that the rest of the row does not move.
func (m *Model) paintAfterSpace(r reading, value string) string {
	if r.needsStaleMark(value) {
		return m.paint(r, value)
	}
	return " " + m.paint(r, value)
}

// pack lays readings out side by side in height lines. Each goes on the first line that has room for it, and is left
// out if none has. A single line has no room for the changes.
func (m *Model) pack(readings []reading, width, height int) []string {
	lines := make([]string, height)
	showChanges := height > 1
	for _, r := range readings {
		cell := " " + m.Theme.Paint(style.Dim, r.label) + m.paintAfterSpace(r, r.value)
		if r.inBand != "" && showChanges {
			cell += style.Fit(" "+r.change, changeWidth)
		}
		// The noise in band is left out to save room, since the SNR in band says the same.
		if r.inBand != "" && r.label != noiseLabel {
			cell += m.Theme.Paint(style.Dim, " "+inBandLabel) + m.paintAfterSpace(r, withoutUnit(r.inBand))
			if showChanges {
				cell += style.Fit(" "+r.bandChange, changeWidth)
			}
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

// Strip returns the lines that go directly under the plots: the corners on the design page; the stress signals,
// the lifetime and the taps on the verify page; and the budget's verdict on the output page. A cramped window has no
// strip.
func (m *Model) Strip(width int) []string {
	if m.Window.Cramped() {
		return nil
	}
	switch m.Plots.Page {
	case plots.DesignPage:
		return m.cornerRow(width)
	case plots.VerifyPage:
		return append([]string{m.stressRow(width), m.lifetimeRow(width)}, m.tapRows(width)...)
	case plots.OutputPage:
		return m.verdictStrip(width)
	}
	return nil
}
