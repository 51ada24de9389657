// Package readings shows the results that are figures: beside or under the plots, and in each page's strip.
package readings

import (
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// Model is the readings.
type Model struct {
	*common.State
	Plots *plots.Model
	// firstTap is the first that the verify page lists.
	firstTap int
	// rows has the place of each row of the table, as that was last drawn.
	rows layout.Targets
}

// reading is one result. One that is stale shows dim, and marked.
type reading struct {
	label, value string
	// inBand is set for a value in dB that has a twin in the signal bands.
	inBand string
	// change and bandChange are what the last step did to the two, as they are shown.
	change, bandChange string
	// remark is what the value must be read with.
	remark string
	style  lipgloss.Style
	stale  bool
}

const (
	// pending stands for a value that is on its way.
	pending = "…"
	// dbDecimals is how many decimals a figure in dB has on the screen.
	dbDecimals = 1
)

// noiseLabel is the name of the predicted noise.
var noiseLabel = study.Corner{}.Noise().Overall.ShortLabel

func (r reading) marks(value string) bool { return r.stale && value != pending }

// painted returns a value of the reading in its style.
func (m *Model) painted(r reading, value string) string {
	if r.marks(value) {
		return m.Theme.Paint(style.Dim, "~"+value)
	}
	return m.Theme.Paint(r.style, value)
}

// Decibels writes a figure that may not exist.
func Decibels(v float64, exists bool) string {
	if !exists {
		return "none"
	}
	return fmt.Sprintf("%.1f dB", v)
}

func withoutUnit(value string) string { return strings.TrimSuffix(value, " dB") }

// readingOf shows a figure with that many decimals.
func readingOf(f study.Figure, decimals int, stale bool) reading {
	return reading{label: f.ShortLabel, value: f.Text(decimals), stale: stale}
}

// bandReadingOf shows a figure in dB with its twin in the signal bands.
func bandReadingOf(f study.BandFigure, stale bool) reading {
	r := readingOf(f.Overall, dbDecimals, stale)
	r.inBand = f.InBand.Text(dbDecimals)
	r.style = style.Heading
	return r
}

func noiseReading(d *study.Design, stale bool) reading {
	return bandReadingOf(d.Nominal().Noise(), stale)
}

func snrReading(d *study.Design, stale bool) reading { return bandReadingOf(d.Nominal().SNR(), stale) }

// sinadReading shows a run's SINAD. The run is nil while it is under way.
func sinadReading(run *simulation.Run, stale bool) reading {
	if run == nil {
		label := study.SINAD(simulation.Run{}).Overall.ShortLabel
		return reading{label: label, value: pending, inBand: pending, style: style.Dim, stale: stale}
	}
	r := bandReadingOf(study.SINAD(*run), stale)
	if run.Failure() != "" {
		r.inBand = "-"
		r.style = style.Alert
	}
	return r
}

// curveReadings show the peak SINAD and the maximum amplitude. The curve is nil while it is under way.
func curveReadings(c *study.Curve, stale bool) (peak, highest reading) {
	var curve study.Curve
	if c != nil {
		curve = *c
	}
	peak = readingOf(curve.PeakSINAD(), dbDecimals, stale)
	amplitude := study.MaxAmplitudeFigure(curve.MaxAmplitude)
	highest = reading{label: amplitude.ShortLabel, value: amplitude.Significant(3), stale: stale}
	if c == nil {
		peak.value = pending
		highest.value = pending
	}
	return peak, highest
}

func keepsToGamma(d *study.Design) bool { return d.PeakGain <= d.Spec.Gamma*1.05 }

// readings returns the page's results, the most needed first.
func (m *Model) readings() []reading {
	d := m.Results.Design
	if d == nil {
		return nil
	}
	stale := !m.Results.Current()
	snr := snrReading(d, stale)
	sinad := sinadReading(m.Results.LastRun(), !m.Results.Fresh(results.Run))
	noise := noiseReading(d, stale)
	m.addChanges(&noise, &snr, &sinad)
	var guaranteed []reading
	if d.GuaranteedPeak > 0 {
		guaranteed = []reading{{label: "guaranteed", value: si.Exact(si.Floor(d.GuaranteedPeak, 3)), stale: stale}}
	}
	if m.Plots.Page == plots.Verify {
		peak, highest := curveReadings(m.Results.Curve, !m.Results.Fresh(results.AmplitudeSweep))
		deadZone, idleTone := m.smallSignalReadings()
		return append([]reading{snr, sinad, highest, peak, deadZone, idleTone}, guaranteed...)
	}
	keepsToLimit := d.Method().Ceiling != nil || keepsToGamma(d)
	all := []reading{
		noise,
		snr,
		sinad,
		{label: "to limit", value: Decibels(max(d.DistanceToLimitDB(), 0), keepsToLimit), stale: stale},
		readingOf(study.PeakGainFigure(d.PeakGain), 4, stale),
	}
	if deadZone, shown := d.EstimatedDeadZone(); shown {
		all = append(all, readingOf(deadZone, 0, stale))
	}
	return append(all, guaranteed...)
}

// pinReadings says how the noise differs from each pin's.
func (m *Model) pinReadings() (all []reading) {
	d := m.Results.Design
	for _, pin := range m.Results.Pins.All {
		if d == nil || pin.Design == nil {
			continue
		}
		all = append(all, reading{
			label: noiseLabel + " - " + pin.Name,
			value: fmt.Sprintf("%+.2f dB", si.DB(d.NoisePower/pin.Design.NoisePower)),
			style: style.Heading,
			stale: !m.Results.Current(),
		})
		if pin.OtherFilter(d.Spec) {
			all[len(all)-1].remark = results.OtherFilter
		}
	}
	return all
}
