package readings

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/charts"
	"ntflab/tui/internal/style"
)

// cornerRow has the noise at each corner, in the pens of the plots. Where not all fit, the worst stays.
func (m *Model) cornerRow(width int) []string {
	const longestName = 16
	d := m.Results.Design
	if d == nil || d.Corners == nil {
		return nil
	}
	theme := m.Theme
	worst := d.WorstCorner()
	var cells []string
	var worstCell string
	for i, s := range charts.CornerSeries(d) {
		corner := d.Corners[i]
		noise := reading{value: corner.Noise().Overall.Number(dbDecimals), stale: !m.Results.Current()}
		name := theme.Shorten(theme.Spell(charts.CornerLabel(d.Spec, corner.Name)), longestName)
		cell := "  " + m.Plots.Style().Swatch(s) + " " + name + " " + m.painted(noise, noise.value)
		if corner == worst {
			worstCell = cell + theme.Paint(style.Caution, " worst")
			cell = worstCell
		}
		cells = append(cells, cell)
	}
	line := theme.Paint(style.Dim, " "+noiseLabel+", dB:")
	whole := line + strings.Join(cells, "")
	if ansi.StringWidth(whole) <= width {
		return []string{whole}
	}
	if d.Corners[0] != worst {
		line += cells[0]
	}
	return []string{theme.Shorten(line+worstCell+theme.Paint(style.Dim, fmt.Sprint(" of ", len(cells))), width)}
}
