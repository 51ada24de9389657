package readings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// column is one of the compare page's table.
type column struct {
	title, shortTitle string
	width, shortWidth int
	// rank orders the columns where not all fit: the lowest stay.
	rank int
}

var columns = []column{
	{title: noiseLabel, shortTitle: noiseLabel, width: 8, shortWidth: 7, rank: 3},
	{title: "peak gain", shortTitle: "gain", width: 11, shortWidth: 7, rank: 5},
	{title: "SNR", shortTitle: "SNR", width: 8, shortWidth: 6, rank: 1},
	{title: "in band", shortTitle: "band", width: 9, shortWidth: 6, rank: 1},
	{title: "SINAD", shortTitle: "SINAD", width: 10, shortWidth: 6, rank: 1},
	{title: "in band", shortTitle: "band", width: 9, shortWidth: 6, rank: 1},
	{title: "peak SINAD", shortTitle: "peak", width: 12, shortWidth: 6, rank: 4},
	{title: "max amplitude", shortTitle: "max", width: 15, shortWidth: 5, rank: 2},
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
	line := style.Fit(name, t.nameWidth)
	for i, cell := range cells {
		if t.widths[i] > 0 {
			line += style.PadLeft(cell, t.widths[i])
		}
	}
	return line
}

func (m *Model) tableHeader(t tableShape) string {
	var titles []string
	for _, c := range columns {
		if t.compact {
			c.title = c.shortTitle
		}
		titles = append(titles, m.Theme.Spell(c.title))
	}
	return m.Theme.Paint(style.Dim, t.line(" dB", titles))
}

// tableRow takes own for the knobs' design, whose simulations come from other analyses than the rest's.
func (m *Model) tableRow(t tableShape, s charts.Subject, own bool) string {
	r := m.Results
	waiting := !own && !r.Fresh(results.Comparison) && r.Status(results.Comparison).Progress == 0
	stale := !s.Ghost && (!r.Current() || waiting)
	noise := noiseReading(s.Design, stale)
	snr := snrReading(s.Design, stale)
	sinad := sinadReading(s.Run, stale || own && !r.Fresh(results.Run))
	peak, highest := curveReadings(s.Curve, stale || own && !r.Fresh(results.AmplitudeSweep))
	name := s.Name
	if t.compact {
		used := s.Design.Method()
		name = strings.Replace(name, used.Name, cmp.Or(used.ShortName, used.Name), 1)
		sinad.value = strings.Replace(sinad.value, "unstable", "fails", 1)
	} else if s.Ghost {
		name += ": " + s.Design.Label()
	}
	predicted := reading{stale: stale}
	cell := func(r reading, value string) string { return m.painted(r, cmp.Or(withoutUnit(value), "-")) }
	return t.line(" "+m.Plots.Style().Swatch(s.Series())+" "+name, []string{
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
func (m *Model) table(width int) []string {
	const compactUnder = 34
	t := newTableShape(width, m.Window.Height < compactUnder)
	header := []string{m.tableHeader(t)}
	if m.Results.Design == nil {
		return header
	}
	var rows []string
	for i, s := range m.Plots.Subjects() {
		rows = append(rows, m.tableRow(t, s, i == 0))
	}
	if m.Results.Comparison != nil {
		for _, s := range m.Results.Comparison.Skipped {
			reason := strings.TrimPrefix(s.Reason, s.Method+" ")
			rows = append(rows, m.Theme.Paint(style.Dim, "    "+s.Method+" skipped: "+reason))
		}
	}
	// Rows that are yet to come have their room, so that the plots keep their size.
	toCome := len(study.Compared(m.Document.Spec)) + len(m.Results.Pins.All) - len(rows)
	rows = append(rows, make([]string, max(toCome, 0))...)
	if !t.compact {
		return slices.Concat(header, rows)
	}
	for i := range rows {
		rows[i] = m.Theme.Shorten(rows[i], width/2)
	}
	half := (len(rows) + 1) / 2
	return layout.Beside(slices.Concat(header, rows[:half]), width/2, slices.Concat(header, rows[half:]))
}
