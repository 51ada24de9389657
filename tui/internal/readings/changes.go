package readings

import (
	"fmt"
	"math"

	"ntflab/internal/base/si"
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
		noise.change = m.change(si.DB(now.NoisePower/before.NoisePower), lower)
		noise.bandChange = m.change(si.DB(now.BandNoisePower/before.BandNoisePower), lower)
		snr.change = m.change(difference(now.SNRDB, before.SNRDB), higher)
		snr.bandChange = m.change(difference(now.BandSNRDB, before.BandSNRDB), higher)
	}
	if run := m.Results.FreshRun(); run != nil && step.Run != nil && run.Failure() == "" {
		sinad.change = m.change(difference(run.SINADDB, step.Run.SINADDB), higher)
		sinad.bandChange = m.change(difference(run.BandSINADDB, step.Run.BandSINADDB), higher)
	}
}

// difference is NaN if either figure does not exist.
func difference(now, before func() (float64, bool)) float64 {
	a, exists := now()
	b, existed := before()
	if !exists || !existed {
		return math.NaN()
	}
	return a - b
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
