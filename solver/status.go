package solver

import (
	"cmp"
	"fmt"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/model"
)

// Status says how a design was reached.
type Status string

const (
	// Optimal means that the relative duality gap is at most 1e-6, which proves the NTF that close to the best.
	Optimal Status = "optimal"
	// Inaccurate means that the solver stopped at a larger gap; [Result.Reason] says why. The NTF still keeps to
	// its constraint, which is γ or the guarantee against overload.
	Inaccurate Status = "inaccurate"
	// Direct means that the method minimises nothing: the NTF comes from a closed form, or was given.
	Direct Status = "direct"
	// Local means that a search found no better NTF nearby. There is no duality gap; [model.Weight.Limit] bounds how
	// much better a distant NTF could be.
	Local Status = "local"
)

// optimalGap is the largest relative duality gap that counts as optimal. It is 4e-6 dB of noise, and ten times the
// gap that the solvers aim for, so a solve that rounding stops a step early still counts.
const optimalGap = 1e-6

// These constants choose the advice that goes with an inaccurate result. They have no effect on any NTF.
const (
	// veryLowBandPeakDB is the peak |NTF|² in the bands under which minmax is short of digits. Most of its inaccurate
	// solves are under −115 dB, but at high orders they start a little above −100 dB.
	veryLowBandPeakDB = -90
	// veryLowNoiseDB is the noise, relative to the unshaped noise, under which the other methods are short of digits.
	// Their inaccurate solves lie within about 30 dB of [model.Weight.Floor], which is at −160 dB.
	veryLowNoiseDB = -120
	// tightGammaShare tests whether γ is barely high enough for a zero at DC. It is, if the zero is no longer possible
	// once γ − 1 has been multiplied by this share.
	tightGammaShare = 0.999
)

// isOptimal reports whether a relative duality gap proves a result optimal. A gap of NaN proves nothing, and
// neither does a gap well under 0, which means that the lower bound is wrong.
func isOptimal(gap float64) bool { return math.Abs(gap) <= optimalGap }

func statusOf(m method.Method, found method.Solution) Status {
	switch {
	case m.Local:
		return Local
	case !m.Certified:
		return Direct
	case isOptimal(found.Gap):
		return Optimal
	}
	return Inaccurate
}

// reasonOf returns the [Result.Reason] of an inaccurate solution: why the solver stopped, and then, in brackets,
// what the user can change.
func reasonOf(m method.Method, found method.Solution, s model.Spec, w *model.Weight) string {
	// A solver gives no reason if it saw nothing wrong, as when rounding lifts its bound above its result.
	stop := cmp.Or(found.Reason, "rounding errors spoiled its lower bound")
	return fmt.Sprintf("%s (%s)", stop, adviceFor(m, found, s, w))
}

// adviceFor names the known cause of inaccuracy that a solution shows, if any, and a change that avoids it.
func adviceFor(m method.Method, found method.Solution, s model.Spec, w *model.Weight) string {
	knobs := "order"
	if m.Uses(method.Gamma) {
		knobs = "order or γ"
	}
	objectiveDB := si.DB(found.Objective)
	noiseDB := si.DB(w.NoiseGain(found.NTF) / w.Mean())
	tighterGamma := 1 + tightGammaShare*(s.Gamma-1)
	switch {
	case method.HasDCZero(s) && !allowsDCZero(found.NTF.Order(), tighterGamma, found.NTF.Warp):
		return "γ is barely high enough for a zero at DC; raise γ or the order a little"
	case m.Minimises == method.BandPeak && objectiveDB < veryLowBandPeakDB:
		return fmt.Sprintf("a peak of %.0f dB in the bands leaves too few digits; "+
			"use wider bands, or a lower %s", objectiveDB, knobs)
	case m.Minimises == method.Noise && noiseDB < veryLowNoiseDB:
		return fmt.Sprintf("shaping the noise down by %.0f dB leaves too few digits; use a lower %s", -noiseDB, knobs)
	}
	return "try a slightly different " + knobs
}
