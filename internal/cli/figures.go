package cli

import (
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
)

// reportDecimals is how many decimals a figure in dB has in a report. Two show the effect of one step of a setting.
const reportDecimals = 2

// figureRow returns a row of a report's table: the figure's label, and its values overall and in band.
func figureRow(f study.BandFigure) string { return f.Overall.Label + "\t" + f.Text(reportDecimals) }

// cells returns two cells of a table: the figure overall, and in band.
func cells(f study.BandFigure) string {
	return f.Overall.Text(reportDecimals) + "\t" + f.InBand.Text(reportDecimals)
}

// powerDB writes a power that only a report shows, and that therefore is no [study.Figure].
func powerDB(power float64) string { return fmt.Sprintf("%.*f dB", reportDecimals, si.DB(power)) }
