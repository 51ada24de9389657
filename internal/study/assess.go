package study

import (
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

// These are the limits past which a design gets a warning. γ is the design's limit on the NTF's gain.
const (
	// maxFloorShare is the share of the noise (0.04 dB) that may come from [model.Weight.Floor], a tiny constant that
	// is added to the filter's power gain, and not from the filter itself.
	maxFloorShare = 0.01
	// maxExtrapolatedShare is the share of the noise (0.4 dB) that may lie outside the frequencies of a response file.
	maxExtrapolatedShare = 0.1
	// minUnshapedShare is the share of the unshaped noise (−0.5 dB) that the theoretical limit of the noise,
	// [Design.NoiseLimit], must get under. Otherwise shaping is pointless.
	minUnshapedShare = 0.89
	// minBlamelessGamma is the γ from which the filter is blamed if shaping is pointless. Under it, γ itself leaves no
	// room for shaping.
	minBlamelessGamma = 1.2
	// maxToneLossDB is how far under the pass band's gain a tone may lie. It lets a tone on a 3 dB edge pass.
	maxToneLossDB = 3.02
	// maxPeakOverGamma is the factor by which the NTF's peak gain may pass γ, which allows for a method that meets γ
	// only nearly.
	maxPeakOverGamma = 1.01
)

// addAssessment fills in the figures that follow from the NTF, and the warnings.
func (d *Design) addAssessment() {
	d.NoiseLimit, d.ObjectiveLimit = d.limits()
	d.GuaranteedPeak, _ = d.Setup().GuaranteedAmplitude()
	d.DeadZoneEstimate = d.Setup().DeadZoneEstimate(d.TonesHz)
	warn := func(format string, args ...any) { d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...)) }
	d.Warnings = slices.Clone(d.Result.Warnings)
	if d.Status == solver.Inaccurate {
		limit := "γ"
		if d.Method().Uses(method.Peak) {
			limit = "its guarantee"
		}
		warn("the solver stopped at a duality gap of %.2g, because %s; the NTF keeps to %s, but may not be the best",
			d.Gap, d.Reason, limit)
	}
	if d.LowestOrder > 0 && d.LowestOrder < d.Spec.Order {
		warn("a lower order does as well: order %d is within 0.1 dB of order %d", d.LowestOrder, d.Spec.Order)
	}
	if d.PeakGain > maxPeakOverGamma*d.Spec.Gamma && d.Method().Uses(method.Gamma) {
		warn("the peak gain is %.3g, over γ: %s sets its gain at one frequency only", d.PeakGain, d.Spec.Method)
	}
	unshaped := d.Spec.QuantizerNoise() * d.Weight.Mean()
	if d.NoiseLimit > minUnshapedShare*unshaped && d.Ceiling() >= minBlamelessGamma {
		warn("the filter passes nearly everything up to fs/2 = %s, so no NTF can hide the noise; raise fs",
			si.Hz(d.Spec.SampleRateHz/2))
	}
	if share := d.floorShare(); share > maxFloorShare {
		warn("%.0f%% of the noise is the solver's floor, "+
			"160 dB under the filter's mean gain; the design can go no deeper", 100*share)
	}
	d.Warnings = append(d.Warnings, d.outputWarnings()...)
	d.warnOfFilters(d.extrapolationWarning)
	pass := d.Weight.PassGain()
	if slices.ContainsFunc(d.Spec.Filter, func(s filter.Stage) bool { return s.Type == "weighting" }) {
		pass = min(pass, 1) // A hearing curve is read against its gain of 1 at 1 kHz, not against its peak.
	}
	for _, hz := range d.TonesHz {
		d.warnOfFilters(func(w *model.Weight) string { return skirtWarning(hz, pass, w) })
	}
}

// warnOfFilters runs a check on the nominal filter and then on each corner, and adds the first warning that it returns.
func (d *Design) warnOfFilters(check func(*model.Weight) string) {
	if warning := check(d.Weight); warning != "" {
		d.Warnings = append(d.Warnings, warning)
		return
	}
	for _, corner := range d.CornersOrNominal()[1:] {
		if warning := check(corner.Weight); warning != "" {
			d.Warnings = append(d.Warnings, fmt.Sprintf("at the corner %s, %s", text.Quote(corner.Name), warning))
			return
		}
	}
}

// skirtWarning returns a warning if the filter attenuates a tone, and otherwise "".
func skirtWarning(hz, passGain float64, w *model.Weight) string {
	down := si.DB(passGain / w.Filter().Gain(hz))
	switch {
	case math.IsInf(down, 1):
		return fmt.Sprintf("the filter passes nothing of the %s tone", si.Hz(hz))
	case down > maxToneLossDB:
		return fmt.Sprintf("the %s tone is %.1f dB down the filter's skirt", si.Hz(hz), down)
	}
	return ""
}

// floorShare returns the share of the noise that is due to the weight's floor, or 0 if a bound shows that it is small.
// The floor is white, so its noise is the floor times the mean of |NTF|².
func (d *Design) floorShare() float64 {
	// The midpoint rule on this many points is exact for an FIR of any order under twice that number.
	const points = 2048
	share := d.Spec.QuantizerNoise() * d.Weight.Floor() / d.NoisePower
	if share*d.PeakGain*d.PeakGain < maxFloorShare {
		return 0
	}
	var mean float64
	for i := range points {
		mean += d.NTF.Power(math.Pi*(float64(i)+0.5)/points) / points
	}
	return min(share*mean, 1)
}

// extrapolationWarning returns a warning if much of the noise lies at frequencies that a response file does not cover,
// and otherwise "".
func (d *Design) extrapolationWarning(w *model.Weight) string {
	// The quadrature has at least the nodes for an FIR of this order, since an NTF with poles has more detail than its
	// own low order suggests.
	const minQuadratureOrder = 64
	whole := w.Filter()
	measured := whole.Measured()
	if measured == nil {
		return ""
	}
	var beyond, total float64
	const warped = false
	// The noise gain is the sum of |NTF|² at each omega, times its mass.
	omega, mass := w.Nodes(max(d.Spec.Order, minQuadratureOrder), warped)
	for i, at := range omega {
		noise := mass[i] * d.NTF.Power(at)
		total += noise
		// The whole filter less its measured part is the part that was extended.
		beyond += noise * (whole.Weight(at) - measured.Weight(at)) / (whole.Weight(at) + w.Floor())
	}
	if !(beyond/total > maxExtrapolatedShare) {
		return ""
	}
	return fmt.Sprintf("%.0f%% of the noise lies outside the frequencies of the response file, "+
		"where the gain is extended and not measured", 100*beyond/total)
}
