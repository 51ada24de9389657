package readings

import (
	"fmt"
	"math"

	"ntflab/internal/study"
	"ntflab/tui/internal/style"
)

// changeWidth is the room for a change, which stays empty at rest so that nothing moves.
const changeWidth = 6

// addChanges gives the readings what the last step did to them.
func (m *Model) addChanges(noise, snr, sinad *reading) {
	const lower, higher = -1, 1
	step := m.Results.Step
	now := m.Results.Design
	if before := step.Design; before != nil {
		m.addChange(noise, now.Nominal().Noise(), before.Nominal().Noise(), lower)
		m.addChange(snr, now.Nominal().SNR(), before.Nominal().SNR(), higher)
	}
	if run := m.Results.FreshRun(); run != nil && step.Run != nil {
		m.addChange(sinad, study.SINAD(*run), study.SINAD(*step.Run), higher)
	}
}

// addChange gives a reading the change in its figure, overall and in band. The sign of better is the good direction.
func (m *Model) addChange(r *reading, now, before study.BandFigure, better float64) {
	r.change = m.change(difference(now.Overall, before.Overall), better)
	r.bandChange = m.change(difference(now.InBand, before.InBand), better)
}

// difference is NaN if either figure does not exist.
func difference(now, before study.Figure) float64 {
	if !now.Exists || !before.Exists {
		return math.NaN()
	}
	return now.Value - before.Value
}

// change writes one in dB, with its sign. It is good if that is the sign of better.
func (m *Model) change(db, better float64) string {
	const least = 0.005
	if math.IsNaN(db) || math.IsInf(db, 0) {
		return ""
	}
	if math.Abs(db) < least {
		return m.Theme.Paint(style.Dim, " 0.00")
	}
	written := fmt.Sprintf("%+.2f", db)
	for decimals := 1; decimals >= 0 && len(written) >= changeWidth; decimals-- {
		written = fmt.Sprintf("%+.*f", decimals, db)
	}
	if db*better > 0 {
		return m.Theme.Paint(style.Good, written)
	}
	return m.Theme.Paint(style.Caution, written)
}
