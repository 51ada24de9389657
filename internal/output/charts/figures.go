package charts

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation"
)

// A view's figure has digits enough to change with any step of a knob that moves its curve.

// bandGainFigure is the mean of |NTF|² over the signal bands.
func bandGainFigure(data Data) string {
	const perBand = 128
	d := data.design()
	var sum, width float64
	for _, b := range d.BandsHz {
		for i := range perBand {
			hz := b[0] + (b[1]-b[0])*(float64(i)+0.5)/perBand
			sum += d.NTF.Power(omegaOf(d, hz)) * (b[1] - b[0]) / perBand
		}
		width += b[1] - b[0]
	}
	return "in band " + strings.TrimSuffix(levelText(sum/width), " dB")
}

// bandwidthFigure is the width of the ideal filter that would pass as much white noise.
func bandwidthFigure(data Data) string {
	d := data.design()
	hz := d.Weight.Mean() / d.Weight.PassGain() * d.Spec.SampleRateHz / 2
	return "noise BW " + si.Hz(si.Round(hz, 4))
}

func noiseFigure(data Data) string { return "σ_H " + levelText(data.design().NoisePower) }

func worstCornerFigure(data Data) string {
	return "worst " + levelText(data.design().WorstCorner().NoisePower)
}

func noiseBandwidthFigure(data Data) string {
	return noiseBandwidthText(data.design(), spectrumSize(data))
}

func snrFigure(data Data) string {
	c := data.Subjects[0].Curve
	if c == nil || !c.Holds {
		return ""
	}
	return "peak " + c.PeakSINAD().Number(1)
}

// rangeFigure is the dynamic range as audio has it: 60 dB more than the SINAD in band at −60 dBFS.
func rangeFigure(data Data) string {
	const levelDBFS = -60
	c := data.Subjects[0].Levels
	if c == nil {
		return ""
	}
	run := c.Runs[nearest(c.Runs, levelDBFS, levelOf)]
	if db, ok := unlessLost(simulation.Run.BandSINADDB)(run); ok {
		return fmt.Sprintf("DR %.1f", db-levelOf(run))
	}
	return ""
}

func tradeoffFigure(data Data) string {
	if db, ok := data.design().BandSNRDB(); ok {
		return fmt.Sprintf("%.2f", db)
	}
	return ""
}

// rootsFigure is the radius of the pole that is nearest to the unit circle, or with none that of the farthest zero.
func rootsFigure(data Data) string {
	roots := data.Subjects[0].Roots
	if roots == nil {
		return ""
	}
	if radius := poly.Radius(roots.Poles); radius > 0 {
		return fmt.Sprintf("|p| %.4f", radius)
	}
	return fmt.Sprintf("|z| %.4f", poly.Radius(roots.Zeros))
}

// timeFigure is the root mean square of the difference between the two waveforms.
func timeFigure(data Data) string {
	t := data.Subjects[0].Trace
	if t == nil || t.input == nil {
		return ""
	}
	rms := floats.Distance(t.output, t.input, 2) / math.Sqrt(float64(len(t.input)))
	return "error " + si.Format(si.Round(rms, 3), "")
}

// distanceFigure is empty for an NTF that gets under the limit by passing γ.
func distanceFigure(data Data) string {
	distance := data.design().DistanceToLimitDB()
	if distance < -leastDistanceDB {
		return ""
	}
	return fmt.Sprintf("%.3f", max(distance, 0))
}
