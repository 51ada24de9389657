package tui

import (
	"fmt"
	"math"
)

// tapsShape returns how many taps fit in a row, and how many rows there are.
func (w *workbench) tapsShape(width int) (across, rows int) {
	return max((width-14)/12, 1), min(max((w.height-24)/6, 1), 4)
}

func (w *workbench) scrollTaps(direction int) {
	width := w.width
	if w.wide() {
		width -= sidebarWidth
	}
	across, rows := w.tapsShape(width)
	if next := w.firstTap + direction*across*rows; next <= w.spec.Order && w.page == verifyPage {
		w.firstTap = max(next, 0)
	}
}

func (w *workbench) tapRows(width int) []string {
	across, rows := w.tapsShape(width)
	lines := make([]string, rows)
	if w.design == nil {
		return lines
	}
	taps := w.design.NTF.Taps
	if taps == nil {
		lines[0] = w.paint(dim, " no taps: this NTF is zeros and poles, which e exports")
		return lines
	}
	for row, first := 0, min(w.firstTap, (len(taps)-1)/across*across); row < rows && first < len(taps); row, first = row+1, first+across {
		lines[row] = w.paint(dim, fmt.Sprintf("%stap %-3d", map[bool]string{true: " ", false: "~"}[w.current()], first))
		for _, tap := range taps[first:min(first+across, len(taps))] {
			whole := len(fmt.Sprintf("%.0f", math.Trunc(math.Abs(tap))))
			lines[row] += fmt.Sprintf(" %11.*f", max(9-whole, 0), tap)
		}
	}
	if len(taps) > across*rows {
		lines[0] = w.spread(lines[0], w.paint(accent, ", .")+" ", width)
	}
	return lines
}
