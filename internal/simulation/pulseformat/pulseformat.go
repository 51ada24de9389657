// Package pulseformat derives a design's [pulse.Format], which the solver and the simulator both need.
package pulseformat

import (
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

// maxLowPassEdgeShare is how far above DC a band may start, as a share of its upper edge, and still count as that of a
// low-pass. It lets an audio band start at 20 Hz, or a telephone band at 300 Hz.
const maxLowPassEdgeShare = 0.1

// IsLowPass reports whether the signal bands are those of a low-pass: one band, which starts at or near DC.
func IsLowPass(bandsHz [][2]float64) bool {
	return len(bandsHz) == 1 && bandsHz[0][0] <= maxLowPassEdgeShare*bandsHz[0][1]
}

// Of returns the format of a valid design. The signal bands decide only whether the correction in the loop applies,
// and with no bands it does not.
func Of(s model.Spec, bandsHz [][2]float64) pulse.Format {
	o := s.Output
	shape, _ := pulse.Named(o.Pulse)
	format := pulse.Format{Shape: shape, Steps: s.Levels - 1, Bridge: o.Bridge}
	if !shape.IsPWM() {
		return format
	}
	codesPerSecond := float64(format.Steps) * s.SampleRateHz
	format.Margin = pulse.Margin(o.MinPulseS*codesPerSecond, o.SkewS*codesPerSecond, o.DeadTimeS*codesPerSecond)
	if !o.Uncorrected {
		format.Correction = pulse.CorrectionFor(shape, format.Steps, IsLowPass(bandsHz))
	}
	return format
}
