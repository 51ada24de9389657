package cli

import (
	"math"

	"ntflab/internal/si"
	"ntflab/internal/study"
	"ntflab/model/modulator"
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
	Name       string         `json:"name"`
	Method     string         `json:"method"`
	Order      int            `json:"order"`
	Gamma      float64        `json:"gamma"`
	FS         float64        `json:"fs"`
	Levels     int            `json:"levels"`
	Status     solver.Status  `json:"status"`
	Gap        number         `json:"gap"`
	Iterations int            `json:"iterations"`
	SolveMS    float64        `json:"solve_ms"`
	NTF        ntfJSON        `json:"ntf"`
	PeakGain   float64        `json:"peak_gain"`
	NoisePower float64        `json:"noise_power"`
	NoiseLimit float64        `json:"noise_limit"`
	NoiseBound number         `json:"noise_bound"`
	SNRDB      number         `json:"snr_db"`
	BandPeakDB number         `json:"band_peak_db"`
	Guaranteed number         `json:"guaranteed_amplitude"`
	Signal     signalJSON     `json:"signal"`
	Responses  []responseJSON `json:"responses"`
	Warnings   []string       `json:"warnings"`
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

func designOf(d *study.Design) (designJSON, error) {
	roots, err := d.Roots()
	s := d.Spec
	return designJSON{
		Name: s.Name, Method: s.Method, Order: s.Order, Gamma: s.Gamma, FS: s.SampleRateHz, Levels: s.Levels,
		Status: d.Status, Gap: exists(d.Gap, d.Status != solver.Direct), Iterations: d.Iterations, SolveMS: 1000 * d.SolveTime.Seconds(),
		NTF:      ntfJSON{d.NTF.Taps, exists(d.NTF.Warp, d.NTF.Taps != nil), pairs(roots.Zeros), pairs(roots.Poles)},
		PeakGain: d.PeakGain, NoisePower: d.NoisePower, NoiseLimit: d.NoiseLimit, NoiseBound: exists(d.NoiseBound, d.NoiseBound > 0),
		SNRDB: exists(d.SNRDB()), BandPeakDB: exists(si.DB(d.BandPeak), true), Guaranteed: exists(d.Guaranteed, d.Guaranteed > 0),
		Signal: signalJSON{d.BandsHz, d.TonesHz, s.Amplitude}, Responses: responses(d.Problem), Warnings: append([]string{}, d.Warnings...),
	}, err
}

type sweepJSON struct {
	Points         []pointJSON `json:"points"`
	NoiseLimit     float64     `json:"noise_limit"`
	SuggestedOrder int         `json:"suggested_order"`
}

type pointJSON struct {
	Order      int           `json:"order"`
	NoisePower float64       `json:"noise_power"`
	Status     solver.Status `json:"status"`
}

type runJSON struct {
	Amplitude  float64 `json:"amplitude"`
	Stable     bool    `json:"stable"`
	NoisePower number  `json:"noise_power"`
	SNRDB      number  `json:"snr_db"`
	PeakInput  number  `json:"peak_input"`
}

func runOf(r modulator.Run) runJSON {
	return runJSON{r.Amplitude, r.Stable, exists(r.NoisePower, r.NoisePower > 0), exists(r.SNRDB()), exists(r.PeakInput, true)}
}

type curveJSON struct {
	PeakSNRDB    number `json:"peak_snr_db"`
	MaxAmplitude number `json:"max_amplitude"`
}

func curveOf(c *study.Curve) *curveJSON {
	return &curveJSON{exists(c.PeakSNRDB, c.Holds), exists(c.MaxAmplitude, c.Holds)}
}

type simulateJSON struct {
	Samples int       `json:"samples"`
	Runs    []runJSON `json:"runs"`
	*curveJSON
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
