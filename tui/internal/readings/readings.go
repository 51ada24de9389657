// Package readings shows the results that are figures: beside or under the plots, and in each page's strip.
package readings

import (
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation/measure"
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
	pending    = "…"
	noiseLabel = "σ_H"
)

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

// levelText writes a small amplitude against full scale.
func levelText(amplitude float64) string {
	if amplitude == 0 {
		return "none"
	}
	return fmt.Sprintf("%.0f dBFS", 2*si.DB(amplitude))
}

func noiseReading(d *study.Design, stale bool) reading {
	return reading{
		label:  noiseLabel,
		value:  Decibels(si.DB(d.NoisePower), true),
		inBand: Decibels(si.DB(d.BandNoisePower), d.BandNoisePower > 0),
		style:  style.Heading,
		stale:  stale,
	}
}

func snrReading(d *study.Design, stale bool) reading {
	return reading{
		label:  "SNR",
		value:  Decibels(d.SNRDB()),
		inBand: Decibels(d.BandSNRDB()),
		style:  style.Heading,
		stale:  stale,
	}
}

func sinadReading(run *measure.Run, stale bool) reading {
	r := reading{label: "SINAD", style: style.Heading, stale: stale}
	switch {
	case run == nil:
		r.value = pending
		r.inBand = pending
		r.style = style.Dim
	case run.Failure() != "":
		r.value = run.Failure()
		r.inBand = "-"
		r.style = style.Alert
	default:
		r.value = Decibels(run.SINADDB())
		r.inBand = Decibels(run.BandSINADDB())
	}
	return r
}

func curveReadings(c *study.Curve, stale bool) (peak, highest reading) {
	peak = reading{label: "peak SINAD", value: pending, stale: stale}
	highest = reading{label: "max amplitude", value: pending, stale: stale}
	if c == nil {
		return peak, highest
	}
	peak.value = Decibels(c.PeakSINADDB, c.Holds)
	highest.value = "none"
	if c.Holds {
		highest.value = si.Exact(si.Round(c.MaxAmplitude, 3))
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
	return append([]reading{
		noise,
		snr,
		sinad,
		{label: "to limit", value: Decibels(max(d.DistanceToLimitDB(), 0), keepsToLimit), stale: stale},
		{label: "peak gain", value: fmt.Sprintf("%.4f", d.PeakGain), stale: stale},
		{label: "dead zone", value: levelText(d.DeadZoneEstimate), stale: stale},
	}, guaranteed...)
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
