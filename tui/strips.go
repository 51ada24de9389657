package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/si"
	"ntflab/solver"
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

// table has a row for each design of the compare page. Where height is short it stands in two columns.
func (w *workbench) table(width int) []string {
	const compactUnder = 34
	compact := w.height < compactUnder
	style, rows := w.plotStyle(), []string{}
	cells := func(name string, values ...string) string {
		widths := []int{10, 10, 10, 11, 10, 15}
		if compact {
			widths, values = []int{7, 6, 6, 5}, slices.Concat(values[:1], values[2:4], values[5:])
		}
		line := fit(name, map[bool]int{true: 15, false: 21}[compact])
		for i, value := range values {
			line += strings.Repeat(" ", max(widths[i]-ansi.StringWidth(value), 1)) + value
		}
		return line
	}
	header := w.paint(dim, cells(" design", w.spell("σ_H"), "peak gain", "predicted", "simulated", "peak SNR", "max amplitude"))
	if compact {
		header = w.paint(dim, cells(" dB", w.spell("σ_H"), "", "SNR", "sim", "", "max"))
	}
	if w.design == nil {
		return []string{header}
	}
	for i, s := range w.subjects() {
		stale := !s.Ghost && (!w.current() || i > 0 && !w.fresh(comparing) && w.followers[comparing].progress == 0)
		cell := func(value string, style lipgloss.Style, follower int) string {
			stale := stale || i == 0 && follower >= 0 && !w.fresh(follower)
			if compact {
				value = strings.NewReplacer(" dB", "", "unstable", "fails").Replace(value)
			}
			return w.painted(reading{value: value, style: style, stale: stale})
		}
		peak, highest := curveReadings(s.Curve)
		name := s.Name
		if compact {
			name = strings.Replace(name, "differentiator", "differ.", 1)
		} else if s.Ghost {
			name += ": " + s.Design.Label()
		}
		run, runStyle := simulated(s.Run)
		rows = append(rows, cells(" "+style.Swatch(s.Series())+" "+name, cell(decibels(si.DB(s.Design.NoisePower), true), normal, -1),
			cell(fmt.Sprintf("%.3f", s.Design.PeakGain), normal, -1), cell(decibels(s.Design.SNRDB()), normal, -1),
			cell(run, runStyle, running), cell(peak, normal, curving), cell(highest, normal, curving)))
	}
	if w.comparison != nil {
		for _, s := range w.comparison.Skipped {
			rows = append(rows, w.paint(dim, "    "+s.Method+" skipped: "+strings.TrimPrefix(s.Reason, s.Method+" ")))
		}
	}
	rows = append(rows, make([]string, max(len(solver.Methods())+len(w.pins)-len(rows), 0))...)
	if !compact {
		return append([]string{header}, rows...)
	}
	half := (len(rows) + 1) / 2
	for i := range rows {
		rows[i] = w.shorten(rows[i], width/2)
	}
	return beside(append([]string{header}, rows[:half]...), width/2, append([]string{header}, rows[half:]...))
}
