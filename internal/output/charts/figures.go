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

// The functions in this file are the values of [View.Figure]. They print more digits than a plot can show, so that a
// step of a knob is seen to have an effect even if the curve seems not to move.

// bandGainFigure gives the mean of |NTF|² over the signal bands, in dB. It integrates by the midpoint rule.
func bandGainFigure(data Data) string {
	// pointsPerBand trades the accuracy of a figure that is only a guide against the time to draw each frame.
	const pointsPerBand = 128
	d := data.design()
	var sum, width float64
	for _, b := range d.BandsHz {
		for i := range pointsPerBand {
			hz := b[0] + (b[1]-b[0])*(float64(i)+0.5)/pointsPerBand
			sum += d.NTF.Power(omegaOf(d, hz)) * (b[1] - b[0]) / pointsPerBand
		}
		width += b[1] - b[0]
	}
	return "in band " + strings.TrimSuffix(levelText(sum/width), " dB")
}

// bandwidthFigure gives the filter's equivalent noise bandwidth: the width of the brick-wall filter of the same
// pass-band gain that passes as much white noise.
func bandwidthFigure(data Data) string {
	d := data.design()
	hz := d.Weight.Mean() / d.Weight.PassGain() * d.Spec.SampleRateHz / 2
	return "noise BW " + si.Hz(si.Round(hz, 4))
}

// noiseFigure gives the predicted noise after the filter.
func noiseFigure(data Data) string { return noiseLabel + " " + levelText(data.design().NoisePower) }

// worstCornerFigure gives the predicted noise at the noisiest corner of the filter.
func worstCornerFigure(data Data) string {
	return "worst " + levelText(data.design().WorstCorner().NoisePower)
}

// noiseBandwidthFigure gives the noise bandwidth of one bin of the spectrum.
func noiseBandwidthFigure(data Data) string {
	return noiseBandwidthText(data.design(), spectrumSize(data))
}

// snrFigure gives the highest SINAD at any amplitude.
func snrFigure(data Data) string {
	c := data.Subjects[0].Curve
	if c == nil || !c.Holds {
		return ""
	}
	return "peak " + c.PeakSINAD().Number(1)
}

// rangeFigure gives the dynamic range as audio engineers measure it: the in-band SINAD of a tone at −60 dBFS, plus 60
// dB.
func rangeFigure(data Data) string {
	const levelDBFS = -60
	c := data.Subjects[0].Levels
	if c == nil {
		return ""
	}
	run := c.Runs[nearestIndex(c.Runs, levelDBFS, levelOf)]
	if db, ok := unlessToneLost(simulation.Run.BandSINADDB)(run); ok {
		return fmt.Sprintf("DR %.1f", db-levelOf(run))
	}
	return ""
}

// tradeoffFigure gives the predicted SNR in band.
func tradeoffFigure(data Data) string {
	if snr := data.design().Nominal().SNR().InBand; snr.Exists {
		return snr.Number(2)
	}
	return ""
}

// rootsFigure gives the largest radius of a pole. An FIR has all of its poles at 0, so it gets the largest radius of a
// zero instead.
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

// timeFigure gives the RMS difference between the filtered output and the filtered input.
func timeFigure(data Data) string {
	t := data.Subjects[0].Trace
	if t == nil || t.input == nil {
		return ""
	}
	rms := floats.Distance(t.output, t.input, 2) / math.Sqrt(float64(len(t.input)))
	return "error " + si.Format(si.Round(rms, 3), "")
}

// distanceFigure gives the dB by which the noise lies over its theoretical limit, the least noise of any NTF whose gain
// stays under γ. An NTF whose gain passes γ can have less noise than that, and the figure is then empty.
func distanceFigure(data Data) string {
	distance := data.design().DistanceToLimitDB()
	if distance < -minDistanceDB {
		return ""
	}
	return fmt.Sprintf("%.3f", max(distance, 0))
}
