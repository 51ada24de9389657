package readings

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/charts"
	"ntflab/tui/internal/style"
)

// maxCornerNameWidth is the number of cells to which a corner's name is cut, so that several corners fit in the row.
const maxCornerNameWidth = 16

// cornerRow returns one line with the noise at each corner, or nil if the design has no corners. A corner is another
// state of the filter, such as another load. Each corner has a swatch of its pen, so the line is also the plots'
// legend. If the corners do not all fit, the line has only the nominal filter, the worst corner, and the number of
// corners.
func (m *Model) cornerRow(width int) []string {
	d := m.Results.Design
	if d == nil || d.Corners == nil {
		return nil
	}
	theme := m.Theme
	worst := d.WorstCorner()
	var cells []string
	var worstCell string
	for i, series := range charts.CornerSeries(d) {
		corner := d.Corners[i]
		noise := reading{value: corner.Noise().Overall.Number(dbDecimals), stale: !m.Results.Current()}
		name := theme.Shorten(theme.Spell(charts.CornerLabel(d.Spec, corner.Name)), maxCornerNameWidth)
		cell := "  " + m.Plots.Style().Swatch(series) + " " + name + " " + m.paint(noise, noise.value)
		if corner == worst {
			worstCell = cell + theme.Paint(style.Caution, " worst")
			cell = worstCell
		}
		cells = append(cells, cell)
	}
	line := theme.Paint(style.Dim, " "+noiseLabel+", dB:")
	withAllCorners := line + strings.Join(cells, "")
	if ansi.StringWidth(withAllCorners) <= width {
		return []string{withAllCorners}
	}
	if d.Corners[0] != worst {
		line += cells[0]
	}
	return []string{theme.Shorten(line+worstCell+theme.Paint(style.Dim, fmt.Sprint(" of ", len(cells))), width)}
}
