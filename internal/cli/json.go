package cli

import (
	"math"

	"ntflab/internal/measure"
	"ntflab/internal/si"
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
	Name           string         `json:"name"`
	Method         string         `json:"method"`
	Order          int            `json:"order"`
	Gamma          float64        `json:"gamma"`
	FS             float64        `json:"fs"`
	Levels         int            `json:"levels"`
	Status         solver.Status  `json:"status"`
	Gap            number         `json:"gap"`
	Iterations     int            `json:"iterations"`
	SolveMS        float64        `json:"solve_ms"`
	NTF            ntfJSON        `json:"ntf"`
	PeakGain       float64        `json:"peak_gain"`
	NoisePower     float64        `json:"noise_power"`
	NoiseLimit     float64        `json:"noise_limit"`
	NoiseBound     number         `json:"noise_bound"`
	SNRDB          number         `json:"snr_db"`
	BandNoisePower float64        `json:"band_noise_power"`
	BandSNRDB      number         `json:"band_snr_db"`
	BandPriority   float64        `json:"band_priority"`
	Objective      objectiveJSON  `json:"objective"`
	Dither         float64        `json:"dither"`
	DeadZone       float64        `json:"dead_zone"`
	BandPeakDB     number         `json:"band_peak_db"`
	Guaranteed     number         `json:"guaranteed_amplitude"`
	Signal         signalJSON     `json:"signal"`
	Responses      []responseJSON `json:"responses"`
	Warnings       []string       `json:"warnings"`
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

type responseJSON struct {
	File   string     `json:"file"`
	Column string     `json:"column"`
	Points int        `json:"points"`
	First  [2]float64 `json:"first"`
	Last   [2]float64 `json:"last"`
}

func pairs(roots []complex128) [][2]float64 {
	out := make([][2]float64, len(roots))
	for i, z := range roots {
		out[i] = [2]float64{real(z), imag(z)}
	}
	return out
}

func responses(p *study.Problem) []responseJSON {
	all := []responseJSON{}
	for _, stage := range p.Spec.Filter {
		if t := stage.Table; t != nil {
			last := len(t.GainDB) - 1
			all = append(all, responseJSON{stage.File, t.Label, last + 1, [2]float64{t.FrequencyHz[0], t.GainDB[0]}, [2]float64{t.FrequencyHz[last], t.GainDB[last]}})
		}
	}
	return all
}

// objectiveOf takes the limit for a method that minimises the noise; no other's objective has one.
func objectiveOf(r solver.Result, limit float64) objectiveJSON {
	minimised := r.Status != solver.Direct
	return objectiveJSON{
		Value: exists(r.Objective, minimised),
		Bound: exists(r.ObjectiveBound, minimised),
		Limit: exists(limit, minimised && r.BandPeak == 0),
	}
}

func (a *app) designOf(d *study.Design) (designJSON, error) {
	a.status.step("finding the roots")
	roots, err := d.Roots()
	s := d.Spec
	return designJSON{
		Name:           s.Name,
		Method:         s.Method,
		Order:          s.Order,
		Gamma:          s.Gamma,
		FS:             s.SampleRateHz,
		Levels:         s.Levels,
		Status:         d.Status,
		Gap:            exists(d.Gap, d.Status != solver.Direct),
		Iterations:     d.Iterations,
		SolveMS:        1000 * d.SolveTime.Seconds(),
		NTF:            ntfJSON{d.NTF.Taps, exists(d.NTF.Warp, d.NTF.Taps != nil), pairs(roots.Zeros), pairs(roots.Poles)},
		PeakGain:       d.PeakGain,
		NoisePower:     d.NoisePower,
		NoiseLimit:     d.NoiseLimit,
		NoiseBound:     exists(d.NoiseBound, d.NoiseBound > 0),
		SNRDB:          exists(d.SNRDB()),
		BandNoisePower: d.BandNoisePower,
		BandSNRDB:      exists(d.BandSNRDB()),
		BandPriority:   study.PriorityDB(s),
		Objective:      objectiveOf(d.Result, d.ObjectiveLimit),
		Dither:         s.Dither,
		DeadZone:       d.DeadZone,
		BandPeakDB:     exists(si.DB(d.BandPeak), true),
		Guaranteed:     exists(d.Guaranteed, d.Guaranteed > 0),
		Signal:         signalJSON{d.BandsHz, d.TonesHz, s.Amplitude},
		Responses:      responses(d.Problem),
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

type runJSON struct {
	Amplitude    float64   `json:"amplitude"`
	DC           number    `json:"dc,omitempty"`
	Tones        []float64 `json:"tones"`
	Samples      int       `json:"samples"`
	Stable       bool      `json:"stable"`
	Mute         bool      `json:"mute"`
	SINADDB      number    `json:"sinad_db"`
	BandSINADDB  number    `json:"band_sinad_db"`
	SignalGainDB number    `json:"signal_gain_db"`
	// NoisePower and SNRDB count all of v − u.
	NoisePower number `json:"noise_power"`
	SNRDB      number `json:"snr_db"`
	// BandNoisePower is the noise of the in-band SINAD, which a run with no tones has too.
	BandNoisePower number `json:"band_noise_power"`
	Mean           number `json:"mean"`
	PeakInput      number `json:"peak_input"`
}

func runOf(r measure.Run) runJSON {
	return runJSON{
		Amplitude:      r.Amplitude,
		DC:             exists(r.DC, r.TonesHz == nil),
		Tones:          append([]float64{}, r.TonesHz...),
		Samples:        r.Samples,
		Stable:         r.Stable,
		Mute:           r.Mute(),
		SINADDB:        exists(r.SINADDB()),
		BandSINADDB:    exists(r.BandSINADDB()),
		SignalGainDB:   exists(r.GainDB()),
		NoisePower:     exists(r.ErrorPower, !r.RanAway),
		SNRDB:          exists(r.SNRDB()),
		BandNoisePower: exists(r.BandNoisePower, r.InBand),
		Mean:           exists(r.Mean, !r.RanAway),
		PeakInput:      exists(r.PeakInput, true),
	}
}

type curveJSON struct {
	PeakSINADDB  number `json:"peak_sinad_db"`
	PeakSNRDB    number `json:"peak_snr_db"`
	MaxAmplitude number `json:"max_amplitude"`
}

func curveOf(c *study.Curve) *curveJSON {
	return &curveJSON{
		PeakSINADDB:  exists(c.PeakSINADDB, c.Holds),
		PeakSNRDB:    exists(c.PeakSNRDB, c.Holds),
		MaxAmplitude: exists(c.MaxAmplitude, c.Holds),
	}
}

type stressJSON struct {
	Stress       []verdictJSON `json:"stress"`
	DeadZone     float64       `json:"dead_zone"`
	IdleToneDBFS number        `json:"idle_tone_dbfs"`
	IdleToneHz   number        `json:"idle_tone_hz"`
	IdleToneDC   number        `json:"idle_tone_dc"`
}

type verdictJSON struct {
	Signal  string  `json:"signal"`
	Holds   bool    `json:"holds"`
	MaxPeak float64 `json:"max_peak"`
}

func stressOf(s *study.Stress) *stressJSON {
	out := &stressJSON{DeadZone: s.DeadZone}
	for _, v := range s.Verdicts {
		out.Stress = append(out.Stress, verdictJSON(v))
	}
	if tone := s.IdleTone; tone != nil {
		out.IdleToneDBFS = new(tone.DBFS())
		out.IdleToneHz = &tone.Hz
		out.IdleToneDC = &tone.DC
	}
	return out
}

type simulateJSON struct {
	Samples int       `json:"samples"`
	Runs    []runJSON `json:"runs"`
	*curveJSON
	*stressJSON
	Warnings []string `json:"warnings"`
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
}

type presetJSON struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	File        string `json:"design_file"`
}

type exportJSON struct {
	Format string `json:"format"`
	// Files are those written. With no -o there are none, and Content holds the export.
	Files    []string   `json:"files"`
	Content  string     `json:"content,omitempty"`
	Fixed    *fixedJSON `json:"fixed_point,omitempty"`
	Warnings []string   `json:"warnings"`
}

type fixedJSON struct {
	InputBits       int     `json:"input_bits"`
	CoefBits        int     `json:"coef_bits"`
	CoefFraction    int     `json:"coef_fraction_bits"`
	StateBits       int     `json:"state_bits"`
	AccumulatorBits int     `json:"accumulator_bits"`
	NoiseChangeDB   float64 `json:"noise_change_db"`
	PeakChange      float64 `json:"peak_gain_change"`
	Simulated       runJSON `json:"simulated"`
	Ideal           runJSON `json:"ideal"`
}

type plotJSON struct {
	Charts []chartJSON `json:"charts"`
}

type chartJSON struct {
	View   string       `json:"view"`
	Title  string       `json:"title"`
	X      axisJSON     `json:"x"`
	Y      axisJSON     `json:"y"`
	Series []seriesJSON `json:"series"`
	Rules  []ruleJSON   `json:"rules"`
	Bands  [][2]float64 `json:"bands"`
}

type axisJSON struct {
	Label string  `json:"label"`
	Unit  string  `json:"unit"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Log   bool    `json:"log"`
}

type seriesJSON struct {
	Name string    `json:"name"`
	X    []float64 `json:"x"`
	Y    []number  `json:"y"`
}

type ruleJSON struct {
	Name     string  `json:"name"`
	At       float64 `json:"at"`
	Vertical bool    `json:"vertical"`
}
