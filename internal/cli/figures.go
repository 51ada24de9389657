package cli

import (
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// reportDecimals is how many decimals a figure in dB has in a report. Two show the effect of one step of a setting.
const reportDecimals = 2

// deadZoneDecimals is how many decimals the level of a dead zone has in dBFS. It has none, since it is only rough.
const deadZoneDecimals = 0

// These are the headings of the tables' columns. A figure has its label even when it has no value, so they are taken
// from the figures of empty results.
var (
	noiseHeading        = study.Corner{}.Noise().Overall.ShortLabel
	inBandHeading       = study.Corner{}.Noise().InBand.ShortLabel
	peakGainHeading     = study.PeakGainFigure(0).ShortLabel
	peakSINADHeading    = study.Curve{}.PeakSINAD().ShortLabel
	switchingHeading    = study.SwitchingRate(simulation.Run{}).ShortLabel
	maxAmplitudeHeading = study.MaxAmplitudeFigure(0).ShortLabel

	// Each of these heads two columns: the overall value, and the value in band.
	sinadHeadings     = tableRow(study.SINAD(simulation.Run{}).Overall.ShortLabel, inBandHeading)
	predictedHeadings = tableRow("predicted", inBandHeading)
)

// figureRow returns a row of a report's table: the figure's label, and its values overall and in band.
func figureRow(f study.BandFigure) string { return tableRow(f.Overall.Label, f.Text(reportDecimals)) }

// figureCells returns two cells of a table: the figure's overall value, and its value in band.
func figureCells(f study.BandFigure) string {
	return tableRow(f.Overall.Text(reportDecimals), f.InBand.Text(reportDecimals))
}

// powerDBText formats a linear power in dB. It is for a power that only a report shows, which has no [study.Figure].
func powerDBText(power float64) string { return fmt.Sprintf("%.*f dB", reportDecimals, si.DB(power)) }
