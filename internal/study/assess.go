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

const (
	// The shares of the noise from which its floor, and what lies beyond a response file, are worth a warning.
	floorWarning = 0.01
	mostBeyond   = 0.1
	// noRoom is the share of the unshaped noise (0.5 dB under it) from which shaping is pointless.
	noRoom = 0.89
	// skirtDB is how far down the filter a tone may lie unremarked: a little over a 3 dB edge.
	skirtDB = 3.02
)

// assess finds what follows from the NTF, and what is worth a warning.
func (d *Design) assess() {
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
	if d.PeakGain > 1.01*d.Spec.Gamma && d.Method().Uses(method.Gamma) {
		warn("the peak gain is %.3g, over γ: %s sets its gain at one frequency only", d.PeakGain, d.Spec.Method)
	}
	unshaped := d.Spec.QuantizerNoise() * d.Weight.Mean()
	if d.NoiseLimit > noRoom*unshaped && d.Ceiling() >= 1.2 {
		warn("the filter passes nearly everything up to fs/2 = %s, so no NTF can hide the noise; raise fs",
			si.Hz(d.Spec.SampleRateHz/2))
	}
	if share := d.floorShare(); share > floorWarning {
		warn("%.0f%% of the noise is the solver's floor, "+
			"160 dB under the filter's mean gain; the design can go no deeper", 100*share)
	}
	d.warnOfFilters(d.beyondWarning)
	pass := d.Weight.PassGain()
	if slices.ContainsFunc(d.Spec.Filter, func(s filter.Stage) bool { return s.Type == "weighting" }) {
		pass = min(pass, 1) // a hearing curve is read against 1 kHz, not against its peak
	}
	for _, hz := range d.TonesHz {
		d.warnOfFilters(func(w *model.Weight) string { return skirtWarning(hz, pass, w) })
	}
}

// warnOfFilters adds a check's warning of the nominal filter, or else that of the first corner which has one.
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

func skirtWarning(hz, passGain float64, w *model.Weight) string {
	down := si.DB(passGain / w.Filter().Gain(hz))
	switch {
	case math.IsInf(down, 1):
		return fmt.Sprintf("the filter passes nothing of the %s tone", si.Hz(hz))
	case down > skirtDB:
		return fmt.Sprintf("the %s tone is %.1f dB down the filter's skirt", si.Hz(hz), down)
	}
	return ""
}

func (d *Design) floorShare() float64 {
	const points = 2048
	share := d.Spec.QuantizerNoise() * d.Weight.Floor() / d.NoisePower
	if share*d.PeakGain*d.PeakGain < floorWarning {
		return 0
	}
	var mean float64
	for i := range points {
		mean += d.NTF.Power(math.Pi*(float64(i)+0.5)/points) / points
	}
	return min(share*mean, 1)
}

func (d *Design) beyondWarning(w *model.Weight) string {
	whole := w.Filter()
	measured := whole.Measured()
	if measured == nil {
		return ""
	}
	var beyond, total float64
	omega, mass := w.Nodes(max(d.Spec.Order, 64), false)
	for i, at := range omega {
		noise := mass[i] * d.NTF.Power(at)
		total += noise
		beyond += noise * (whole.Weight(at) - measured.Weight(at)) / (whole.Weight(at) + w.Floor())
	}
	if !(beyond/total > mostBeyond) {
		return ""
	}
	return fmt.Sprintf("%.0f%% of the noise lies outside the frequencies of the response file, "+
		"where the gain is extended and not measured", 100*beyond/total)
}
