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

// This file draws the compare page's table. A row has the name of a method or a pin, its figures, and a remark.

// column describes a column of figures.
type column struct {
	title string
	// width is in cells, and includes the gap at the column's left.
	width int
	// rank decides which columns a narrow window keeps. Those of rank 1 get their room first.
	rank int
}

// columns lists the columns from left to right. [Model.figureCells] must return its cells in the same order.
var columns = []column{
	{title: noiseLabel, width: 8, rank: 3},
	{title: peakGainLabel, width: 11, rank: 5},
	{title: snrLabel, width: 7, rank: 1},
	{title: inBandLabel, width: 9, rank: 1},
	{title: sinadLabel, width: 10, rank: 1},
	{title: inBandLabel, width: 9, rank: 1},
	{title: peakSINADLabel, width: 12, rank: 4},
	{title: "max ampl.", width: 11, rank: 2},
}

const (
	// nameIndent is as wide as the marker and the swatch that [Model.rowName] puts before some names.
	nameIndent = "     "
	// nameWidth fits the indent and a long name, such as "differentiator 16".
	nameWidth = 22
	// remarkWidth fits the longest fixed remark, and the space before it.
	remarkWidth = len(results.OtherFilterRemark) + 1
)

// columnWidths holds the width of each of the columns, or 0 for a column that is left out.
type columnWidths []int

// fitColumns chooses the columns that fit in a table of this width, in the order of their ranks.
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

// line lays out a name and a cell for each column, without the cells of the columns that are left out.
func (w columnWidths) line(name string, cells []string) string {
	line := style.Fit(name, nameWidth)
	for i, cell := range cells {
		if w[i] > 0 {
			line += style.PadLeft(cell, w[i])
		}
	}
	return line
}

// figureCells returns the painted cells of a solved row, one for each of the columns.
//
// When a figure is stale depends on where it comes from. A pin never changes, so it is never stale. The design's own
// row comes from the solve, the Run and the AmplitudeSweep. Every other row comes from the Comparison, and is stale
// until that analysis has made its first report on the document's design.
func (m *Model) figureCells(row plots.Row) []string {
	const gainDecimals = 3 // the smallest γ is 1.001
	r := m.Results
	awaitsComparison := !row.IsCurrent && !r.Fresh(results.Comparison) && r.Status(results.Comparison).Progress == 0
	stale := row.Pin == nil && (!r.Current() || awaitsComparison)
	noise := noiseReading(row.Design, stale)
	snr := snrReading(row.Design, stale)
	sinad := sinadReading(row.Run, stale || row.IsCurrent && !r.Fresh(results.Run))
	peakSINAD, maxAmplitude := curveReadings(row.Curve, stale || row.IsCurrent && !r.Fresh(results.AmplitudeSweep))
	plain := reading{stale: stale} // the predicted figures have no style, so that the measured SINAD stands out
	cell := func(styledAs reading, value string) string { return m.paint(styledAs, withoutUnit(value)) }
	return []string{
		cell(plain, noise.value),
		cell(plain, study.PeakGainFigure(row.Design.PeakGain).Number(gainDecimals)),
		cell(plain, snr.value),
		cell(plain, snr.inBand),
		cell(sinad, sinad.value),
		cell(sinad, sinad.inBand),
		cell(peakSINAD, peakSINAD.value),
		cell(maxAmplitude, maxAmplitude.value),
	}
}

// rowName returns a row's painted name. The plots draw two of the rows, the selected one and the design's own, so those
// two get a swatch of their pen.
func (m *Model) rowName(row plots.Row, selected bool) string {
	name := cmp.Or(row.Name, row.Key)
	if row.Pin != nil && row.Design != nil {
		name += ": " + row.Design.Label()
	}
	swatch := m.Plots.Style().Swatch(row.Series())
	switch {
	case selected:
		return m.Theme.Paint(style.Selection, " ▸") + swatch + " " + m.Theme.Paint(style.Selection, name)
	case row.IsCurrent:
		return "  " + swatch + " " + m.Theme.Paint(style.Heading, name)
	}
	return nameIndent + name
}

// bestKey returns the key of the method whose run has the highest figure. Pins and failed runs do not compete. It
// returns "" until every method has been run.
func (m *Model) bestKey(rows []plots.Row, figureDB func(simulation.Run) (float64, bool)) (key string) {
	if !m.Results.Fresh(results.Comparison) || !m.Results.Fresh(results.Run) {
		return ""
	}
	bestDB := math.Inf(-1)
	for _, row := range rows {
		if row.Pin != nil || row.Run == nil || row.Run.Failure() != "" {
			continue
		}
		if db, ok := figureDB(*row.Run); ok && db > bestDB {
			bestDB = db
			key = row.Key
		}
	}
	return key
}

// remark returns the painted words at the end of a solved row, or "".
func (m *Model) remark(row plots.Row, bestOverallKey, bestInBandKey string) string {
	switch {
	case row.Pin != nil && row.Pin.HasOtherFilter(m.Document.Spec):
		return m.Theme.Paint(style.Caution, results.OtherFilterRemark)
	case row.Key == bestOverallKey && row.Key == bestInBandKey:
		return m.Theme.Paint(style.Good, "best in both")
	case row.Key == bestOverallKey:
		return m.Theme.Paint(style.Good, "best overall")
	case row.Key == bestInBandKey:
		return m.Theme.Paint(style.Good, "best in band")
	case !keepsToGamma(row.Design):
		// A peak gain over γ explains a surprisingly low noise, and its column is the first that a narrow window drops.
		const digits = 2
		return m.Theme.Paint(style.Dim, fmt.Sprintf("peaks at %g", si.Round(row.Design.PeakGain, digits)))
	}
	return ""
}

// Table returns the lines of the compare table: the headings, and as many rows around the selected one as fit in the
// area. It records where each row is drawn, for [Model.RowAt].
func (m *Model) Table(area image.Rectangle) []string {
	widths := fitColumns(area.Dx())
	rows := m.Plots.Rows()
	selected := m.Plots.SelectedIndex(rows)
	from, to := layout.ScrollRange(selected, len(rows), area.Dy()-1)
	// The cells leave out their unit, which stands over the names instead.
	nameHeading := nameIndent + "dB"
	if to-from < len(rows) {
		nameHeading += fmt.Sprintf(", %d of %d", selected+1, len(rows))
	}
	var titles []string
	for _, c := range columns {
		titles = append(titles, m.Theme.Spell(c.title))
	}
	lines := []string{m.Theme.Paint(style.Dim, widths.line(nameHeading, titles))}
	bestOverallKey := m.bestKey(rows, simulation.Run.SINADDB)
	bestInBandKey := m.bestKey(rows, simulation.Run.BandSINADDB)
	m.tableRowTargets = nil
	for i, row := range rows[from:to] {
		m.tableRowTargets.Add(row.Key, area.Min.Add(image.Pt(0, len(lines))), area.Dx())
		line := m.rowName(row, from+i == selected)
		switch {
		case row.Design != nil:
			line = widths.line(line, m.figureCells(row)) + " " + m.remark(row, bestOverallKey, bestInBandKey)
		case row.Skipped != "":
			line += m.Theme.Paint(style.Dim, " skipped: "+row.Skipped)
		}
		lines = append(lines, m.Theme.Shorten(line, area.Dx()))
	}
	return lines
}

// RowAt returns the key of the table's row at a point of the screen, or "" if no row is there.
func (m *Model) RowAt(p image.Point) string {
	if !m.Plots.HasTable() {
		return ""
	}
	return m.tableRowTargets.At(p)
}
