package readings

import (
	"fmt"
	"math"

	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/style"
)

// tapsShape returns how many taps fit in a row, and how many rows there are.
func (m *Model) tapsShape(width int) (across, rows int) {
	return max((width-14)/12, 1), min(max((m.Window.Height-24)/6, 1), 4)
}

// ScrollTaps shows the taps before or after.
func (m *Model) ScrollTaps(direction int) {
	across, rows := m.tapsShape(m.Window.PlotsWidth())
	next := m.firstTap + direction*across*rows
	if next <= m.Document.Spec.Order && m.Plots.Page == plots.Verify {
		m.firstTap = max(next, 0)
	}
}

// RewindTaps shows the first taps.
func (m *Model) RewindTaps() { m.firstTap = 0 }

func (m *Model) tapRows(width int) []string {
	across, rows := m.tapsShape(width)
	lines := make([]string, rows)
	if m.Results.Design == nil {
		return lines
	}
	taps := m.Results.Design.NTF.Taps
	if taps == nil {
		lines[0] = m.Theme.Paint(style.Dim, " no taps: this NTF is zeros and poles, which e exports")
		return lines
	}
	mark := "~"
	if m.Results.Current() {
		mark = " "
	}
	first := min(m.firstTap, (len(taps)-1)/across*across)
	for row := 0; row < rows && first < len(taps); row++ {
		lines[row] = m.Theme.Paint(style.Dim, fmt.Sprintf("%stap %-3d", mark, first))
		for _, tap := range taps[first:min(first+across, len(taps))] {
			wholeDigits := len(fmt.Sprintf("%.0f", math.Trunc(math.Abs(tap))))
			lines[row] += fmt.Sprintf(" %11.*f", max(9-wholeDigits, 0), tap)
		}
		first += across
	}
	if len(taps) > across*rows {
		lines[0] = m.Theme.Spread(lines[0], m.Theme.Paint(style.Accent, ", .")+" ", width)
	}
	return lines
}
