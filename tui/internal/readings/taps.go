package readings

import (
	"fmt"
	"math"

	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/style"
)

const (
	// tapDigits is how many digits of a tap are shown, before and after the point together.
	tapDigits = 9
	// tapWidth is the number of cells for a tap: its digits, its point and its sign.
	tapWidth = tapDigits + 2
	// tapMargins is the number of cells in a row that the taps leave free, for the index at the left and the hint of
	// the scrolling keys at the right.
	tapMargins = 14

	// The taps get a row for every heightPerTapRow rows by which the window is higher than the standard, so that most
	// of the extra height goes to the plots. They have at least one row, and at most maxTapRows.
	heightPerTapRow = 6
	maxTapRows      = 4
)

// tapGrid returns how many taps are listed in each row, and in how many rows.
func tapGrid(width int, windowHeight int) (tapsPerRow, rows int) {
	tapsPerRow = max((width-tapMargins)/(1+tapWidth), 1) // a space goes before each tap
	rows = min(max((windowHeight-layout.StandardHeight)/heightPerTapRow, 1), maxTapRows)
	return tapsPerRow, rows
}

// ScrollTaps moves the verify page's list of taps by its whole length: forward if direction is 1, and back if it is −1.
func (m *Model) ScrollTaps(direction int) {
	tapsPerRow, rows := tapGrid(m.Window.PlotsWidth(), m.Window.Height)
	next := m.firstTap + direction*tapsPerRow*rows
	if next <= m.Document.Spec.Order && m.Plots.Page == plots.VerifyPage { // the last tap's index is the order
		m.firstTap = max(next, 0)
	}
}

// RewindTaps scrolls the list of taps back to its start.
func (m *Model) RewindTaps() { m.firstTap = 0 }

// tapRows returns the visible rows of the list of taps. Each row starts with the index of its first tap.
func (m *Model) tapRows(width int) []string {
	tapsPerRow, rows := tapGrid(width, m.Window.Height)
	lines := make([]string, rows)
	if m.Results.Design == nil {
		return lines
	}
	taps := m.Results.Design.NTF.Taps
	if taps == nil {
		lines[0] = m.Theme.Paint(style.Dim, " no taps: this NTF is zeros and poles, which e exports")
		return lines
	}
	mark := staleMark
	if m.Results.Current() {
		mark = " "
	}
	// The order may have been lowered since the list was scrolled, so start no later than the last row.
	lastRowStart := (len(taps) - 1) / tapsPerRow * tapsPerRow
	first := min(m.firstTap, lastRowStart)
	for row := 0; row < rows && first < len(taps); row++ {
		lines[row] = m.Theme.Paint(style.Dim, fmt.Sprintf("%stap %-3d", mark, first))
		for _, tap := range taps[first:min(first+tapsPerRow, len(taps))] {
			wholeDigits := len(fmt.Sprintf("%.0f", math.Trunc(math.Abs(tap))))
			lines[row] += fmt.Sprintf(" %*.*f", tapWidth, max(tapDigits-wholeDigits, 0), tap)
		}
		first += tapsPerRow
	}
	if len(taps) > tapsPerRow*rows {
		const scrollKeys = ", ."
		lines[0] = m.Theme.Spread(lines[0], m.Theme.Paint(style.Accent, scrollKeys)+" ", width)
	}
	return lines
}
