package readings

import (
	"fmt"
	"math"

	"ntflab/internal/study"
	"ntflab/tui/internal/style"
)

const (
	// changeWidth is the number of cells for a change such as "+0.25", with the space before it. The cells stay
	// reserved while there is no change to show, so that nothing moves when one appears.
	changeWidth = 6
	// minChangeDB is the smallest change that does not round to 0.00.
	minChangeDB = 0.005
)

// goodSign is the sign of a change that improves a figure.
type goodSign float64

const (
	lowerIsBetter  goodSign = -1
	higherIsBetter goodSign = 1
)

// addChanges adds to each of the three main readings how the last step (see [results.Step]) changed it, where that is
// known.
func (m *Model) addChanges(noise, snr, sinad *reading) {
	step := m.Results.Step
	now := m.Results.Design
	if before := step.Design; before != nil {
		m.addChange(noise, now.Nominal().Noise(), before.Nominal().Noise(), lowerIsBetter)
		m.addChange(snr, now.Nominal().SNR(), before.Nominal().SNR(), higherIsBetter)
	}
	if run := m.Results.FreshRun(); run != nil && step.Run != nil {
		m.addChange(sinad, study.SINAD(*run), study.SINAD(*step.Run), higherIsBetter)
	}
}

// addChange adds to a reading the change in its figure, both overall and in band.
func (m *Model) addChange(r *reading, now, before study.BandFigure, good goodSign) {
	r.change = m.paintChange(now.Overall, before.Overall, good)
	r.bandChange = m.paintChange(now.InBand, before.InBand, good)
}

// paintChange returns the signed change in a figure in dB, coloured by whether it is an improvement. A large change
// loses decimals to fit in changeWidth. The result is "" unless the figure exists both now and before.
func (m *Model) paintChange(now, before study.Figure, good goodSign) string {
	changeDB := now.Value - before.Value
	if !now.Exists || !before.Exists || math.IsNaN(changeDB) || math.IsInf(changeDB, 0) {
		return ""
	}
	if math.Abs(changeDB) < minChangeDB {
		return m.Theme.Paint(style.Dim, " 0.00")
	}
	text := fmt.Sprintf("%+.2f", changeDB)
	for decimals := 1; decimals >= 0 && len(text) >= changeWidth; decimals-- {
		text = fmt.Sprintf("%+.*f", decimals, changeDB)
	}
	if changeDB*float64(good) > 0 {
		return m.Theme.Paint(style.Good, text)
	}
	return m.Theme.Paint(style.Caution, text)
}
