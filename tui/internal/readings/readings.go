// Package readings draws the workbench's results that are numbers, such as the SNR, as opposed to plots.
//
// A wide window lists them in a column beside the plots, and a narrow one packs them into rows under the plots. The
// compare page has a table in their place. Some pages also have a strip under the plots, for the corners, the stress
// signals, the taps or the verdict of the noise budget.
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

// Model draws the readings from the workbench's shared state.
type Model struct {
	*common.State
	Plots *plots.Model
	// firstTap is the index of the first tap that the verify page lists.
	firstTap int
	// tableRowTargets records where each row of the compare table was last drawn, for the mouse.
	tableRowTargets layout.Targets
}

// reading is one result, as text that is ready to be laid out.
type reading struct {
	label, value string
	// inBand is the same figure with only the noise in the signal bands. It is "" for a figure that has no such value.
	inBand string
	// change and bandChange say how the last step changed value and inBand. They are already painted, or are "".
	change, bandChange string
	// remark is a caution that goes beside the value, or "".
	remark string
	style  lipgloss.Style
	// stale is set if the value belongs to an older design than the document's.
	stale bool
}

const (
	// pending stands for a value that is still being computed.
	pending = "…"
	// staleMark goes before a stale value, so that it can be told even on a terminal with no dim text.
	staleMark = "~"

	// dbDecimals is how many decimals a figure in dB has. A second one would mostly show the scatter between simulated
	// runs.
	dbDecimals = 1
	// wholeDB is the number of decimals of a level that is known only roughly, such as the dead zone.
	wholeDB = 0
	// amplitudeDigits is how many significant digits an amplitude has.
	amplitudeDigits = 3
	// peakGainDecimals is enough to show whether the peak gain reaches γ.
	peakGainDecimals = 4

	// maxGammaOvershoot is the ratio of peak gain to γ up to which a design counts as keeping to γ. A classic method
	// sets its gain at only one frequency, and so may pass γ slightly elsewhere.
	maxGammaOvershoot = 1.05
)

// A figure has its label even when it has no value, so these are taken from the figures of empty results.
var (
	noiseLabel     = study.Corner{}.Noise().Overall.ShortLabel
	inBandLabel    = study.Corner{}.Noise().InBand.ShortLabel
	snrLabel       = study.Corner{}.SNR().Overall.ShortLabel
	sinadLabel     = study.SINAD(simulation.Run{}).Overall.ShortLabel
	peakSINADLabel = study.Curve{}.PeakSINAD().ShortLabel
	lifetimeLabel  = study.LifetimeFigure(simulation.Survival{}).ShortLabel
	peakGainLabel  = study.PeakGainFigure(0).ShortLabel
)

// needsStaleMark reports whether one of the reading's values is to be shown as stale. A pending value never is.
func (r reading) needsStaleMark(value string) bool { return r.stale && value != pending }

// paint returns one of the reading's values in the reading's style, or dim and marked if it is stale.
func (m *Model) paint(r reading, value string) string {
	if r.needsStaleMark(value) {
		return m.Theme.Paint(style.Dim, staleMark+value)
	}
	return m.Theme.Paint(r.style, value)
}

func withoutUnit(value string) string { return strings.TrimSuffix(value, " dB") }

func figureReading(f study.Figure, decimals int, stale bool) reading {
	return reading{label: f.ShortLabel, value: f.Text(decimals), stale: stale}
}

// bandFigureReading returns the reading of a figure in dB that has both an overall value and a value in band. These are
// the main results, so they stand out.
func bandFigureReading(f study.BandFigure, stale bool) reading {
	r := figureReading(f.Overall, dbDecimals, stale)
	r.inBand = f.InBand.Text(dbDecimals)
	r.style = style.Heading
	return r
}

func noiseReading(d *study.Design, stale bool) reading {
	return bandFigureReading(d.Nominal().Noise(), stale)
}

func snrReading(d *study.Design, stale bool) reading {
	return bandFigureReading(d.Nominal().SNR(), stale)
}

// sinadReading returns the reading of a run's SINAD, which is pending if the run is nil.
func sinadReading(run *simulation.Run, stale bool) reading {
	if run == nil {
		return reading{label: sinadLabel, value: pending, inBand: pending, style: style.Dim, stale: stale}
	}
	r := bandFigureReading(study.SINAD(*run), stale)
	if run.Real != nil {
		r.label = "real " + r.label
	}
	if run.Failure() != "" { // the overall value already says "unstable" or "mute"
		r.inBand = "-"
		r.style = style.Alert
	}
	return r
}

// curveReadings returns the two readings of an amplitude sweep, which are pending if the curve is nil.
func curveReadings(c *study.Curve, stale bool) (peakSINAD, maxAmplitude reading) {
	var curve study.Curve
	if c != nil {
		curve = *c
	}
	peakSINAD = figureReading(curve.PeakSINAD(), dbDecimals, stale)
	amplitude := study.MaxAmplitudeFigure(curve.MaxAmplitude)
	maxAmplitude = reading{label: amplitude.ShortLabel, value: amplitude.Significant(amplitudeDigits), stale: stale}
	if c == nil {
		peakSINAD.value = pending
		maxAmplitude.value = pending
	}
	return peakSINAD, maxAmplitude
}

func keepsToGamma(d *study.Design) bool { return d.PeakGain <= d.Spec.Gamma*maxGammaOvershoot }

// pageReadings returns the current page's readings. The most important come first, since a small window drops the last.
func (m *Model) pageReadings() []reading {
	d := m.Results.Design
	if d == nil {
		return nil
	}
	stale := !m.Results.Current()
	snr := snrReading(d, stale)
	sinad := sinadReading(m.Results.LastRun(), !m.Results.Fresh(results.Run))
	noise := noiseReading(d, stale)
	m.addChanges(&noise, &snr, &sinad)
	var all []reading
	switch m.Plots.Page {
	case plots.OutputPage:
		return append([]reading{sinad, snr}, m.outputReadings()...)
	case plots.VerifyPage:
		peakSINAD, maxAmplitude := curveReadings(m.Results.Curve, !m.Results.Fresh(results.AmplitudeSweep))
		deadZone, idleTone := m.smallSignalReadings()
		all = []reading{snr, sinad, maxAmplitude, peakSINAD, deadZone, idleTone}
	default:
		// The theoretical limit is the least noise of any NTF whose gain stays under γ, or under the bound that a
		// method with no γ has in its place, its Ceiling. The distance to that limit means nothing for an NTF that
		// peaks higher.
		distance := study.DistanceToLimit(max(d.DistanceToLimitDB(), 0))
		distance.Exists = !d.Method().HasGamma() || keepsToGamma(d)
		toLimit := figureReading(distance, dbDecimals, stale)
		peakGain := figureReading(study.PeakGainFigure(d.PeakGain), peakGainDecimals, stale)
		all = []reading{noise, snr, sinad, toLimit, peakGain}
		if deadZone, shown := d.EstimatedDeadZone(); shown {
			all = append(all, figureReading(deadZone, wholeDB, stale))
		}
		all = append(all, m.switchingReading())
	}
	if peak := d.Guaranteed(amplitudeDigits); peak.Exists {
		all = append(all, reading{label: peak.ShortLabel, value: peak.Exact(), stale: stale})
	}
	return all
}

// pinReadings returns a reading for each solved pin: the design's noise minus the pin's, in dB.
func (m *Model) pinReadings() (all []reading) {
	d := m.Results.Design
	for _, pin := range m.Results.Pins.All {
		if d == nil || pin.Design == nil {
			continue
		}
		r := reading{
			label: noiseLabel + " - " + pin.Name,
			value: fmt.Sprintf("%+.2f dB", si.DB(d.NoisePower/pin.Design.NoisePower)),
			style: style.Heading,
			stale: !m.Results.Current(),
		}
		if pin.HasOtherFilter(d.Spec) {
			r.remark = results.OtherFilterRemark
		}
		all = append(all, r)
	}
	return all
}
