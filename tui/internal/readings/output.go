package readings

import (
	"fmt"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// verdictRows is the height of the output page's strip. It holds the longest verdict at the standard width.
const verdictRows = 2

// verdictStrip returns the lines that say which effect sets the result, and what would help.
func (m *Model) verdictStrip(width int) []string {
	lines := make([]string, verdictRows)
	if m.Results.Trace == nil {
		return lines
	}
	paint := style.Normal
	if !m.Results.Fresh(results.Run) && m.Results.Slow {
		paint = style.Dim
	}
	verdict := m.Results.Trace.Budget(m.Results.RealPin).Verdict()
	if run := m.Results.Trace.Run; run.Real == nil && run.Stable {
		verdict += " Turn the skew or the jitter to see a real pin."
	}
	copy(lines, m.Theme.Wrap(paint, verdict, width))
	return lines
}

// switchingReading returns the switching rate of the latest run.
func (m *Model) switchingReading() reading {
	run := m.Results.LastRun()
	if run == nil {
		return reading{label: study.SwitchingRate(simulation.Run{}).ShortLabel, value: pending}
	}
	return figureReading(study.SwitchingRate(*run), wholeDB, !m.Results.Fresh(results.Run))
}

// outputReadings returns the readings of the output page that follow its SINAD and SNR.
func (m *Model) outputReadings() []reading {
	const offsetDecimals = 2
	all := []reading{m.switchingReading()}
	if s := m.Document.Spec; source.PulseShape(s) != pulse.NRZ {
		all = append(all, reading{label: "clock", value: si.Hz(source.TickHz(s))})
	}
	if run := m.Results.LastRun(); run != nil && run.Real != nil && run.Stable {
		offset := study.Offset(*run)
		value := fmt.Sprintf("%.*f%% FS", offsetDecimals, scalar.Round(100*offset.Value, offsetDecimals))
		all = append(all, reading{label: offset.ShortLabel, value: value, stale: !m.Results.Fresh(results.Run)})
	}
	return all
}
