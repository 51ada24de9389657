package cli

import (
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/solver"
)

// Scripts rely on the names in this file. Add to them; rename none.

// number is a value that may not exist, and is then null.
type number = *float64

func exists(v float64, ok bool) number {
	if !ok || math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

type designJSON struct {
	Name           string             `json:"name"`
	Method         string             `json:"method"`
	Order          int                `json:"order"`
	Gamma          float64            `json:"gamma"`
	FS             float64            `json:"fs"`
	Levels         int                `json:"levels"`
	Status         solver.Status      `json:"status"`
	Gap            number             `json:"gap"`
	Iterations     int                `json:"iterations"`
	SolveMS        float64            `json:"solve_ms"`
	NTF            ntfJSON            `json:"ntf"`
	PeakGain       float64            `json:"peak_gain"`
	NoisePower     float64            `json:"noise_power"`
	NoiseLimit     float64            `json:"noise_limit"`
	NoiseBound     number             `json:"noise_bound"`
	SNRDB          number             `json:"snr_db"`
	BandNoisePower float64            `json:"band_noise_power"`
	BandSNRDB      number             `json:"band_snr_db"`
	BandPriority   float64            `json:"band_priority"`
	Objective      objectiveJSON      `json:"objective"`
	LowestOrder    *int               `json:"lowest_order"`
	DCZero         bool               `json:"dc_zero"`
	Peak           number             `json:"peak"`
	Corners        []cornerJSON       `json:"corners"`
	Dither         float64            `json:"dither"`
	DeadZone       float64            `json:"dead_zone"`
	BandPeakDB     number             `json:"band_peak_db"`
	Guaranteed     number             `json:"guaranteed_amplitude"`
	Signal         signalJSON         `json:"signal"`
	Responses      []responseJSON     `json:"responses"`
	Coefficients   []coefficientsJSON `json:"coefficients"`
	Warnings       []string           `json:"warnings"`
}

// objectiveJSON is what was minimised. All are null for a method that minimises nothing.
type objectiveJSON struct {
	Value number `json:"value"`
	Bound number `json:"bound"`
	Limit number `json:"limit"`
}

type ntfJSON struct {
	Taps  []float64    `json:"taps,omitempty"`
	Warp  number       `json:"warp"`
	Zeros [][2]float64 `json:"zeros"`
	Poles [][2]float64 `json:"poles"`
}

type signalJSON struct {
	Bands     [][2]float64 `json:"bands"`
	Tones     []float64    `json:"tones"`
	Amplitude float64      `json:"amplitude"`
}

func pairs(roots []complex128) [][2]float64 {
	out := make([][2]float64, len(roots))
	for i, z := range roots {
		out[i] = [2]float64{real(z), imag(z)}
	}
	return out
}

// certified reports whether a result has a bound and a gap.
func certified(r solver.Result) bool {
	return r.Status == solver.Optimal || r.Status == solver.Inaccurate
}

func lowestOrder(d *study.Design) *int {
	if d.LowestOrder == 0 {
		return nil
	}
	return &d.LowestOrder
}

// objectiveOf takes the limit for a method that minimises the noise; no other's objective has one.
func objectiveOf(r solver.Result, limit float64) objectiveJSON {
	minimised := r.Status != solver.Direct
	return objectiveJSON{
		Value: exists(r.Objective, minimised),
		Bound: exists(r.ObjectiveBound, certified(r)),
		Limit: exists(limit, minimised && r.BandPeak == 0),
	}
}

func (a *app) designOf(d *study.Design) (designJSON, error) {
	a.status.step("finding the roots")
	roots, err := d.Roots()
	s := d.Spec
	return designJSON{
		Name:       s.Name,
		Method:     s.Method,
		Order:      s.Order,
		Gamma:      s.Gamma,
		FS:         s.SampleRateHz,
		Levels:     s.Levels,
		Status:     d.Status,
		Gap:        exists(d.Gap, certified(d.Result)),
		Iterations: d.Iterations,
		SolveMS:    1000 * d.SolveTime.Seconds(),
		NTF: ntfJSON{
			Taps:  d.NTF.Taps,
			Warp:  exists(d.NTF.Warp, d.NTF.Taps != nil),
			Zeros: pairs(roots.Zeros),
			Poles: pairs(roots.Poles),
		},
		PeakGain:       d.PeakGain,
		NoisePower:     d.NoisePower,
		NoiseLimit:     d.NoiseLimit,
		NoiseBound:     exists(d.NoiseBound, d.NoiseBound > 0),
		SNRDB:          exists(d.SNRDB()),
		BandNoisePower: d.BandNoisePower,
		BandSNRDB:      exists(d.BandSNRDB()),
		BandPriority:   method.PriorityDB(s),
		Objective:      objectiveOf(d.Result, d.ObjectiveLimit),
		LowestOrder:    lowestOrder(d),
		DCZero:         method.HasDCZero(s),
		Peak:           exists(d.PromisedPeak()),
		Corners:        cornersOf(d),
		Dither:         s.Dither,
		DeadZone:       d.DeadZoneEstimate,
		BandPeakDB:     exists(si.DB(d.BandPeak), true),
		Guaranteed:     exists(d.GuaranteedPeak, d.GuaranteedPeak > 0),
		Signal:         signalJSON{Bands: d.BandsHz, Tones: d.TonesHz, Amplitude: s.Amplitude},
		Responses:      responses(d.Problem),
		Coefficients:   coefficientFiles(d.Problem),
		Warnings:       append([]string{}, d.Warnings...),
	}, err
}

type sweepJSON struct {
	Points         []pointJSON `json:"points"`
	NoiseLimit     float64     `json:"noise_limit"`
	BandPriority   float64     `json:"band_priority"`
	SuggestedOrder int         `json:"suggested_order"`
}

type pointJSON struct {
	Order      int           `json:"order"`
	NoisePower float64       `json:"noise_power"`
	Objective  objectiveJSON `json:"objective"`
	Status     solver.Status `json:"status"`
}

type compareJSON struct {
	Designs []entryJSON   `json:"designs"`
	Skipped []skippedJSON `json:"skipped"`
	Samples int           `json:"samples"`
}

type entryJSON struct {
	designJSON
	Simulated runJSON `json:"simulated"`
	*curveJSON
}

type skippedJSON struct {
	Method string `json:"method"`
	Reason string `json:"reason"`
}

type tuneJSON struct {
	designJSON
	Simulated runJSON `json:"simulated"`
	Samples   int     `json:"samples"`
	Holds     bool    `json:"holds"`
	JudgedBy  string  `json:"judged_by"`
	// File is the design file, for -o -.
	File string `json:"design_file,omitempty"`
}

type presetJSON struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	File        string `json:"design_file"`
}

type exportJSON struct {
	Format string `json:"format"`
	// Files are those written. With no -o there are none, and Content holds the export.
	Files   []string `json:"files"`
	Content string   `json:"content,omitempty"`
	*HardwareJSON
	Warnings []string `json:"warnings"`
	// Realisation comes with --form.
	Realisation *realisationJSON `json:"realisation,omitempty"`
}
