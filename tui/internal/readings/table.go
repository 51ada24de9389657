package readings

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// column is one of the compare page's table.
type column struct {
	title string
	width int
	// rank orders the columns where not all fit: the lowest stay.
	rank int
}

var columns = []column{
	{title: noiseLabel, width: 8, rank: 3},
	{title: "peak gain", width: 11, rank: 5},
	{title: "SNR", width: 7, rank: 1},
	{title: "in band", width: 9, rank: 1},
	{title: "SINAD", width: 10, rank: 1},
	{title: "in band", width: 9, rank: 1},
	{title: "peak SINAD", width: 12, rank: 4},
	{title: "max ampl.", width: 11, rank: 2},
}

const (
	nameWidth   = 22
	remarkWidth = len(results.OtherFilter) + 1
)

// columnWidths has 0 for a column that is left out.
type columnWidths []int

func fitColumns(width int) columnWidths {
	widths := make(columnWidths, len(columns))
	used := nameWidth + remarkWidth
	for rank := 1; rank <= len(columns); rank++ {
		for i, c := range columns {
			if c.rank == rank && used+c.width <= width {
				widths[i] = c.width
				used += c.width
			}
		}
	}
	return widths
}

func (w columnWidths) line(name string, cells []string) string {
	line := style.Fit(name, nameWidth)
	for i, cell := range cells {
		if w[i] > 0 {
			line += style.PadLeft(cell, w[i])
		}
	}
	return line
}

// cells returns a row's figures. The design's own simulations come from other analyses than the rest's.
func (m *Model) cells(row plots.Row) []string {
	r := m.Results
	waiting := !row.Own && !r.Fresh(results.Comparison) && r.Status(results.Comparison).Progress == 0
	stale := row.Pin == nil && (!r.Current() || waiting)
	noise := noiseReading(row.Design, stale)
	snr := snrReading(row.Design, stale)
	sinad := sinadReading(row.Run, stale || row.Own && !r.Fresh(results.Run))
	peak, highest := curveReadings(row.Curve, stale || row.Own && !r.Fresh(results.AmplitudeSweep))
	predicted := reading{stale: stale}
	cell := func(r reading, value string) string { return m.painted(r, withoutUnit(value)) }
	return []string{
		cell(predicted, noise.value),
		cell(predicted, study.PeakGainFigure(row.Design.PeakGain).Number(3)),
		cell(predicted, snr.value),
		cell(predicted, snr.inBand),
		cell(sinad, sinad.value),
		cell(sinad, sinad.inBand),
		cell(peak, peak.value),
		cell(highest, highest.value),
	}
}

// rowName marks the two rows that are drawn with their pens.
func (m *Model) rowName(row plots.Row, selected bool) string {
	name := cmp.Or(row.Name, row.Key)
	if row.Pin != nil && row.Design != nil {
		name += ": " + row.Design.Label()
	}
	swatch := m.Plots.Style().Swatch(row.Series())
	switch {
	case selected:
		return m.Theme.Paint(style.Selection, " ▸") + swatch + " " + m.Theme.Paint(style.Selection, name)
	case row.Own:
		return "  " + swatch + " " + m.Theme.Paint(style.Heading, name)
	}
	return "     " + name
}

// best returns the key of the method whose run has the highest figure, or "" until all have been run.
func (m *Model) best(rows []plots.Row, figure func(simulation.Run) (float64, bool)) (key string) {
	if !m.Results.Fresh(results.Comparison) || !m.Results.Fresh(results.Run) {
		return ""
	}
	highest := math.Inf(-1)
	for _, row := range rows {
		if row.Pin != nil || row.Run == nil || row.Run.Failure() != "" {
			continue
		}
		if db, ok := figure(*row.Run); ok && db > highest {
			highest = db
			key = row.Key
		}
	}
	return key
}

func (m *Model) remark(row plots.Row, overall, inBand string) string {
	switch {
	case row.Pin != nil && row.Pin.OtherFilter(m.Document.Spec):
		return m.Theme.Paint(style.Caution, results.OtherFilter)
	case row.Key == overall && row.Key == inBand:
		return m.Theme.Paint(style.Good, "best in both")
	case row.Key == overall:
		return m.Theme.Paint(style.Good, "best overall")
	case row.Key == inBand:
		return m.Theme.Paint(style.Good, "best in band")
	case !keepsToGamma(row.Design): // its column is the first to go, and it explains a low noise
		return m.Theme.Paint(style.Dim, fmt.Sprintf("peaks at %g", si.Round(row.Design.PeakGain, 2)))
	}
	return ""
}

// Table has a row for each design of the compare page, scrolled to the selected one.
func (m *Model) Table(area image.Rectangle) []string {
	widths := fitColumns(area.Dx())
	rows := m.Plots.Rows()
	at := m.Plots.SelectedPlace(rows)
	from, to := layout.Around(at, len(rows), area.Dy()-1)
	heading := "     dB"
	if to-from < len(rows) {
		heading += fmt.Sprintf(", %d of %d", at+1, len(rows))
	}
	var titles []string
	for _, c := range columns {
		titles = append(titles, m.Theme.Spell(c.title))
	}
	lines := []string{m.Theme.Paint(style.Dim, widths.line(heading, titles))}
	overall := m.best(rows, simulation.Run.SINADDB)
	inBand := m.best(rows, simulation.Run.BandSINADDB)
	m.rows = nil
	for i, row := range rows[from:to] {
		m.rows.Add(row.Key, area.Min.Add(image.Pt(0, len(lines))), area.Dx())
		line := m.rowName(row, from+i == at)
		switch {
		case row.Design != nil:
			line = widths.line(line, m.cells(row)) + " " + m.remark(row, overall, inBand)
		case row.Skipped != "":
			line += m.Theme.Paint(style.Dim, " skipped: "+row.Skipped)
		}
		lines = append(lines, m.Theme.Shorten(line, area.Dx()))
	}
	return lines
}

// RowAt returns the key of the table's row at a point of the screen, or "".
func (m *Model) RowAt(p image.Point) string {
	if !m.Plots.HasTable() {
		return ""
	}
	return m.rows.At(p)
}
