package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/output/charts"
	"ntflab/solver"
)

// column is one of the compare page's table.
type column struct {
	title, shortTitle string
	width, shortWidth int
	// rank orders the columns where not all fit: the lowest stay.
	rank int
}

var columns = []column{
	{"σ_H", "σ_H", 8, 7, 3},
	{"peak gain", "gain", 11, 7, 5},
	{"SNR", "SNR", 8, 6, 1},
	{"in band", "band", 9, 6, 1},
	{"SINAD", "SINAD", 10, 6, 1},
	{"in band", "band", 9, 6, 1},
	{"peak SINAD", "peak", 12, 6, 4},
	{"max amplitude", "max", 15, 5, 2},
}

// tableShape is how the table is laid out. A compact one stands in two halves, under short titles.
type tableShape struct {
	compact   bool
	nameWidth int
	// widths has 0 for a column that is left out.
	widths []int
}

func newTableShape(width int, compact bool) tableShape {
	t := tableShape{compact: compact, nameWidth: 21, widths: make([]int, len(columns))}
	if compact {
		t.nameWidth = 15
		width /= 2
	}
	used := t.nameWidth
	for rank := 1; rank <= len(columns); rank++ {
		for i, c := range columns {
			if compact {
				c.width = c.shortWidth
			}
			if c.rank == rank && used+c.width <= width {
				t.widths[i] = c.width
				used += c.width
			}
		}
	}
	return t
}

func (t tableShape) line(name string, cells []string) string {
	line := fit(name, t.nameWidth)
	for i, cell := range cells {
		if t.widths[i] > 0 {
			line += padLeft(cell, t.widths[i])
		}
	}
	return line
}

func (w *workbench) tableHeader(t tableShape) string {
	var titles []string
	for _, c := range columns {
		if t.compact {
			c.title = c.shortTitle
		}
		titles = append(titles, w.spell(c.title))
	}
	return w.paint(dim, t.line(" dB", titles))
}

// tableRow takes own for the knobs' design, whose simulations come from other followers than the rest's.
func (w *workbench) tableRow(t tableShape, s charts.Subject, own bool) string {
	waiting := !own && !w.fresh(comparing) && w.followers[comparing].progress == 0
	stale := !s.Ghost && (!w.current() || waiting)
	noise, snr := noiseReading(s.Design, stale), snrReading(s.Design, stale)
	sinad := sinadReading(s.Run, stale || own && !w.fresh(running))
	peak, highest := curveReadings(s.Curve, stale || own && !w.fresh(curving))
	name := s.Name
	if t.compact {
		name = strings.Replace(name, "differentiator", "differ.", 1)
		sinad.value = strings.Replace(sinad.value, "unstable", "fails", 1)
	} else if s.Ghost {
		name += ": " + s.Design.Label()
	}
	predicted := reading{stale: stale}
	cell := func(r reading, value string) string { return w.painted(r, cmp.Or(withoutUnit(value), "-")) }
	return t.line(" "+w.plotStyle().Swatch(s.Series())+" "+name, []string{
		cell(predicted, noise.value),
		cell(predicted, fmt.Sprintf("%.3f", s.Design.PeakGain)),
		cell(predicted, snr.value),
		cell(predicted, snr.inBand),
		cell(sinad, sinad.value),
		cell(sinad, sinad.inBand),
		cell(peak, peak.value),
		cell(highest, highest.value),
	})
}

// table has a row for each design of the compare page.
func (w *workbench) table(width int) []string {
	const compactUnder = 34
	t := newTableShape(width, w.height < compactUnder)
	header := []string{w.tableHeader(t)}
	if w.design == nil {
		return header
	}
	var rows []string
	for i, s := range w.subjects() {
		rows = append(rows, w.tableRow(t, s, i == 0))
	}
	if w.comparison != nil {
		for _, s := range w.comparison.Skipped {
			rows = append(rows, w.paint(dim, "    "+s.Method+" skipped: "+strings.TrimPrefix(s.Reason, s.Method+" ")))
		}
	}
	rows = append(rows, make([]string, max(len(solver.Methods())+len(w.pins)-len(rows), 0))...)
	if !t.compact {
		return slices.Concat(header, rows)
	}
	half := (len(rows) + 1) / 2
	for i := range rows {
		rows[i] = w.shorten(rows[i], width/2)
	}
	return beside(slices.Concat(header, rows[:half]), width/2, slices.Concat(header, rows[half:]))
}
