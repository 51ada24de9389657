package cli

import (
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/solver"
)

// nullableFloat is a JSON number that is null when the value does not exist.
type nullableFloat = *float64

// floatIf returns v if it exists and is finite, and otherwise null. JSON has no NaN and no infinity.
func floatIf(v float64, exists bool) nullableFloat {
	if !exists || math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// floatIfFinite returns v, or null if v is NaN or infinite.
func floatIfFinite(v float64) nullableFloat {
	const exists = true
	return floatIf(v, exists)
}

// nonNil returns an empty slice in place of nil, so that a list with no items is [] in JSON, and not null.
func nonNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// designJSON is the output of the design command, and part of the outputs of compare and tune. Its powers are linear. A
// field with no comment is explained under the same name in [study.Design] or its Spec. But BandPriorityDB is 0, and
// DCZero is false, if the method does not use that setting.
type designJSON struct {
	Name         string        `json:"name"`
	Method       string        `json:"method"`
	Order        int           `json:"order"`
	Gamma        float64       `json:"gamma"`
	SampleRateHz float64       `json:"fs"`
	Levels       int           `json:"levels"`
	Status       solver.Status `json:"status"`
	// Gap is the relative duality gap. It is null for a method that proves no lower bound.
	Gap        nullableFloat `json:"gap"`
	Iterations int           `json:"iterations"`
	// SolveMS is the time of the solve, in milliseconds.
	SolveMS    float64 `json:"solve_ms"`
	NTF        ntfJSON `json:"ntf"`
	PeakGain   float64 `json:"peak_gain"`
	NoisePower float64 `json:"noise_power"`
	// NoiseLimit is the theoretical limit: the least noise power of any NTF with this bound on its gain, at any order.
	// NoiseBound is the proved lower bound at this order.
	NoiseLimit     float64       `json:"noise_limit"`
	NoiseBound     nullableFloat `json:"noise_bound"`
	SNRDB          nullableFloat `json:"snr_db"`
	BandNoisePower float64       `json:"band_noise_power"`
	BandSNRDB      nullableFloat `json:"band_snr_db"`
	BandPriorityDB float64       `json:"band_priority"`
	Objective      objectiveJSON `json:"objective"`
	// LowestOrder is the lowest order whose noise is within 0.1 dB of this design's. Only the iir method finds it.
	LowestOrder *int `json:"lowest_order"`
	DCZero      bool `json:"dc_zero"`
	// PromisedPeak is the input peak that the guaranteed method was asked to take without overload.
	PromisedPeak nullableFloat `json:"peak"`
	Corners      []cornerJSON  `json:"corners"`
	Dither       float64       `json:"dither"`
	// DeadZoneEstimate is an amplitude. It is given even for an even number of levels, where it is unreliable and the
	// text report withholds it.
	DeadZoneEstimate float64 `json:"dead_zone"`
	// BandPeakDB is the highest |NTF|² in the signal bands. Only the minmax method finds it.
	BandPeakDB nullableFloat `json:"band_peak_db"`
	// GuaranteedPeak is the input peak that provably cannot overload the quantizer, whatever the method.
	GuaranteedPeak nullableFloat      `json:"guaranteed_amplitude"`
	Signal         signalJSON         `json:"signal"`
	Responses      []responseJSON     `json:"responses"`
	Coefficients   []coefficientsJSON `json:"coefficients"`
	Warnings       []string           `json:"warnings"`
}

// objectiveJSON is the quantity that the method minimised. Every field is null for a method that minimises nothing.
type objectiveJSON struct {
	Value nullableFloat `json:"value"`
	// Bound is the proved lower bound at this order, and Limit is the theoretical limit at any order.
	Bound nullableFloat `json:"bound"`
	Limit nullableFloat `json:"limit"`
}

// ntfJSON always has the NTF's zeros and poles, each as [re, im]. It has Taps and Warp only for an NTF made of taps.
type ntfJSON struct {
	Taps  []float64     `json:"taps,omitempty"`
	Warp  nullableFloat `json:"warp"`
	Zeros [][2]float64  `json:"zeros"`
	Poles [][2]float64  `json:"poles"`
}

// signalJSON holds the signal bands and the test tones, whether the design states them or they follow from its filter.
type signalJSON struct {
	BandsHz   [][2]float64 `json:"bands"`
	TonesHz   []float64    `json:"tones"`
	Amplitude float64      `json:"amplitude"`
}

// complexPairs returns each number as [re, im].
func complexPairs(numbers []complex128) [][2]float64 {
	pairs := make([][2]float64, len(numbers))
	for i, z := range numbers {
		pairs[i] = [2]float64{real(z), imag(z)}
	}
	return pairs
}

// hasLowerBound reports whether the solver proved a lower bound on the objective, and so has a duality gap.
func hasLowerBound(r solver.Result) bool {
	return r.Status == solver.Optimal || r.Status == solver.Inaccurate
}

// newObjectiveJSON describes a result's objective. The theoretical limit is a bound on noise, so it is left out for the
// minmax method, whose objective is the peak in band.
func newObjectiveJSON(r solver.Result, noiseLimit float64) objectiveJSON {
	minimised := r.Status != solver.Direct
	isMinmax := r.BandPeak != 0
	return objectiveJSON{
		Value: floatIf(r.Objective, minimised),
		Bound: floatIf(r.ObjectiveBound, hasLowerBound(r)),
		Limit: floatIf(noiseLimit, minimised && !isMinmax),
	}
}

// newDesignJSON describes a design. It has to find the NTF's roots, which is slow at a high order and can fail.
func (a *app) newDesignJSON(d *study.Design) (designJSON, error) {
	a.progress.step("finding the roots")
	roots, err := d.Roots()
	var lowestOrder *int
	if d.LowestOrder != 0 {
		lowestOrder = &d.LowestOrder
	}
	s := d.Spec
	return designJSON{
		Name:         s.Name,
		Method:       s.Method,
		Order:        s.Order,
		Gamma:        s.Gamma,
		SampleRateHz: s.SampleRateHz,
		Levels:       s.Levels,
		Status:       d.Status,
		Gap:          floatIf(d.Gap, hasLowerBound(d.Result)),
		Iterations:   d.Iterations,
		SolveMS:      1000 * d.SolveTime.Seconds(),
		NTF: ntfJSON{
			Taps:  d.NTF.Taps,
			Warp:  floatIf(d.NTF.Warp, d.NTF.Taps != nil),
			Zeros: complexPairs(roots.Zeros),
			Poles: complexPairs(roots.Poles),
		},
		PeakGain:         d.PeakGain,
		NoisePower:       d.NoisePower,
		NoiseLimit:       d.NoiseLimit,
		NoiseBound:       floatIf(d.NoiseBound, d.NoiseBound > 0),
		SNRDB:            floatIf(d.SNRDB()),
		BandNoisePower:   d.BandNoisePower,
		BandSNRDB:        floatIf(d.BandSNRDB()),
		BandPriorityDB:   method.PriorityDB(s),
		Objective:        newObjectiveJSON(d.Result, d.ObjectiveLimit),
		LowestOrder:      lowestOrder,
		DCZero:           method.HasDCZero(s),
		PromisedPeak:     floatIf(d.PromisedPeak()),
		Corners:          newCornersJSON(d),
		Dither:           s.Dither,
		DeadZoneEstimate: d.DeadZoneEstimate,
		BandPeakDB:       floatIf(si.DB(d.BandPeak), d.BandPeak > 0),
		GuaranteedPeak:   floatIf(d.GuaranteedPeak, d.GuaranteedPeak > 0),
		Signal:           signalJSON{BandsHz: d.BandsHz, TonesHz: d.TonesHz, Amplitude: s.Amplitude},
		Responses:        newResponsesJSON(d.Problem),
		Coefficients:     newCoefficientsJSON(d.Problem),
		Warnings:         nonNil(d.Warnings),
	}, err
}
