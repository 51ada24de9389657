package model_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/quadrature"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

// referenceNoiseGain integrates |NTF|²·W without the weight's own rule. It uses far more panels, and crowds them
// geometrically toward every pole and toward both ends of the axis.
func referenceNoiseGain(w *model.Weight, ntf model.NTF) (sum float64) {
	degree, breaks, poles := w.Filter().Features()
	panels := 4*(degree+ntf.Order()) + 2000
	cuts := append(floats.Span(make([]float64, panels+1), 0, math.Pi), breaks...)
	for _, p := range append(poles, 1e-6i, complex(math.Pi, 1e-6)) {
		for away := imag(p) / 16; away < math.Pi; away *= 1.15 {
			cuts = append(cuts, min(max(real(p)-away, 0), math.Pi), min(real(p)+away, math.Pi))
		}
	}
	floats.Argsort(cuts, make([]int, len(cuts)))
	x, weights := quadrature.Legendre(10)
	for i := range len(cuts) - 1 {
		half := (cuts[i+1] - cuts[i]) / 2
		for k := range x {
			omega := cuts[i] + half*(1+x[k])
			sum += half * weights[k] / math.Pi * ntf.Power(omega) * (w.Filter().Weight(omega) + w.Floor())
		}
	}
	return sum
}

// checkQuadrature designs a plain FIR, a warped FIR and an IIR NTF for s, and checks the noise that the solver reports.
func checkQuadrature(t *testing.T, s model.Spec) {
	w := testkit.Must(model.NewWeight(s))
	for _, method := range []string{"fir", "warped", "chebyshev"} {
		s.Method = method
		s.Warp = new(0.9)
		if method == "chebyshev" {
			s.Order = 4
			s.Gamma = 1.5
			s.BandsHz = [][2]float64{{0, s.SampleRateHz / 200}}
		}
		r := testkit.Must(solver.Design(t.Context(), s, w))
		testkit.Near(t, method+"'s noise over a finer quadrature's",
			r.NoisePower/s.QuantizerNoise()/referenceNoiseGain(w, r.NTF), 1, 1e-5)
	}
}

func TestEveryTypesNoiseAgainstAFinerQuadrature(t *testing.T) {
	for _, kind := range filter.Types() {
		for seed := range testkit.Count(3, 40) {
			t.Run(fmt.Sprint(kind.Name, seed), func(t *testing.T) {
				t.Parallel()
				checkQuadrature(t, testkit.NewDice(seed).Design(kind.Name))
			})
		}
	}
}

func specWithFilter(fs float64, order int, stages ...filter.Stage) model.Spec {
	s := model.NewSpec()
	s.SampleRateHz = fs
	s.Order = order
	s.Filter = stages
	return s
}

func TestLongFiltersAndCascadesAgainstAFinerQuadrature(t *testing.T) {
	// The long filter is a Hann-windowed sinc. The small offset avoids 0/0 at its middle tap.
	long := make([]float64, 3001)
	for k := range long {
		x := float64(k-1500) + 1e-9
		long[k] = math.Sin(0.02*x) / (math.Pi * x) * (0.5 + 0.5*math.Cos(math.Pi*x/1500))
	}
	lc := filter.Stage{Type: "lc", InductanceH: 22e-6, CapacitanceF: 680e-9, ResistanceOhm: 40}
	for name, stages := range map[string][]filter.Stage{
		"sinc 256":  {{Type: "sinc", Order: 3, Length: 256}},
		"sinc 2048": {{Type: "sinc", Order: 2, Length: 2048}},
		"digital":   {{Type: "digital", B: long}},
		"cascade":   {lc, {Type: "weighting", Curve: "A"}, {Type: "sinc", Order: 1, Length: 40}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkQuadrature(t, specWithFilter(1e6, 32, stages...))
		})
	}
}

func TestNoiseOfAnFIRFilterMeetsParseval(t *testing.T) {
	dice := testkit.NewDice(1)
	b := make([]float64, 700)
	taps := []float64{1, -1.2, 0.3, 0.1}
	// cascade is the impulse response of the NTF and the filter together: the convolution of taps and b.
	cascade := make([]float64, len(b)+len(taps)-1)
	for k := range b {
		b[k] = dice.NormFloat64()
		floats.AddScaled(cascade[k:k+len(taps)], b[k], taps)
	}
	w := testkit.Must(model.NewWeight(specWithFilter(1, 3, filter.Stage{Type: "digital", B: b})))
	testkit.Near(t, "the noise gain over the response's energy",
		w.NoiseGain(model.NTF{Taps: taps})/floats.Dot(cascade, cascade), 1, 1e-10)
}

func TestLimitOfAnIdealFilterHasItsClosedForm(t *testing.T) {
	// The pass band is the fraction b of the axis. With |NTF| = γ outside it, Bode's integral leaves
	// |NTF|² = γ^(−2(1−b)/b) inside it.
	const (
		b     = 0.1
		gamma = 1.5
	)
	w := testkit.Must(model.NewWeight(specWithFilter(2, 8, filter.Stage{Type: "ideal", CutoffHz: b})))
	testkit.Near(t, "the limit in dB", si.DB(w.Limit(gamma)), si.DB(b*math.Pow(gamma, -2*(1-b)/b)), 1e-6)
}

// At a high oversampling ratio, NTF = (1 − z⁻¹)ᴾ has the in-band noise gain π²ᴾ/((2P + 1)·OSR²ᴾ⁺¹).
func TestDifferentiatorMeetsTheTextbookFormula(t *testing.T) {
	const osr = 128
	for order := 1; order <= 3; order++ {
		s := specWithFilter(2*osr, order, filter.Stage{Type: "ideal", CutoffHz: 1})
		s.Method = "differentiator"
		r := testkit.Must(solver.Design(t.Context(), s, testkit.Must(model.NewWeight(s))))
		p := float64(2 * order)
		testkit.Near(t, "the noise in dB", si.DB(r.NoisePower),
			si.DB(s.QuantizerNoise()*math.Pow(math.Pi, p)/((p+1)*math.Pow(osr, p+1))), 0.01)
	}
}

func TestATableOfACircuitGivesTheSameDesignAsTheCircuit(t *testing.T) {
	const (
		l = 22e-6
		c = 680e-9
		r = 4.0
	)
	circuit := specWithFilter(3.072e6, 24, filter.Stage{Type: "lc", InductanceH: l, CapacitanceF: c, ResistanceOhm: r})
	w := testkit.Must(model.NewWeight(circuit))
	want := testkit.Must(solver.Design(t.Context(), circuit, w)).NoisePower
	for _, points := range []int{200, 15000} {
		table := &filter.Table{FrequencyHz: floats.LogSpan(make([]float64, points), 10, 1e6)}
		for _, hz := range table.FrequencyHz {
			omega := 2 * math.Pi * hz
			table.GainDB = append(table.GainDB, -20*math.Log10(math.Hypot(1-omega*omega*l*c, omega*l/r)))
		}
		measured := specWithFilter(3.072e6, 24, filter.Stage{Type: "response", Table: table})
		got := testkit.Must(solver.Design(t.Context(), measured, testkit.Must(model.NewWeight(measured))))
		testkit.Near(t, "the table's noise over the circuit's, in dB", si.DB(got.NoisePower/want), 0, 0.05)
		testkit.Near(t, "the table's design on the circuit, in dB",
			si.DB(circuit.QuantizerNoise()*w.NoiseGain(got.NTF)/want), 0, 0.05)
	}
}

func TestRootsGiveTheNTFBack(t *testing.T) {
	for _, warp := range []float64{0, 0.7, -0.5} {
		s := specWithFilter(1e5, 9, filter.Stage{Type: "butterworth", Order: 3, CutoffHz: 2e3})
		s.Method = "warped"
		s.Warp = &warp
		ntf := testkit.Must(solver.Design(t.Context(), s, testkit.Must(model.NewWeight(s)))).NTF
		zeros, poles, err := ntf.Roots()
		if err != nil {
			t.Fatal(err)
		}
		factored := model.NTF{Zeros: zeros, Poles: poles}
		for omega := 0.01; omega < math.Pi; omega *= 1.5 {
			testkit.Near(t, "|NTF|² from the roots over |NTF|² from the taps",
				factored.Power(omega)/ntf.Power(omega), 1, 1e-8)
		}
		testkit.Near(t, "the peak from roots", factored.PeakGain(), ntf.PeakGain(), 1e-7)
	}
}

func TestSignalIsDerivedFromTheFilter(t *testing.T) {
	s := specWithFilter(1e6, 8, filter.Stage{
		Type: "analog",
		Num:  []float64{1},
		Den:  []float64{1 / (2 * math.Pi * 3000), 1},
	})
	bands, tones := testkit.Must(model.NewWeight(s)).Signal(s)
	if fmt.Sprint(bands, tones) != "[[0 3000]] [1000]" {
		t.Errorf("got the bands %v and the tones %v", bands, tones)
	}
}

func TestAScaledWeightIsTheSumOfItsParts(t *testing.T) {
	ntf := model.NTF{Taps: []float64{1, -1.2, 0.3, 0.1}}
	for seed := range testkit.Count(30, 600) {
		dice := testkit.NewDice(seed)
		s := dice.Design("")
		w := testkit.Must(model.NewWeight(s))
		split := dice.Between(1e-3, 0.4) * s.SampleRateHz
		low := [][2]float64{{0, split}}
		high := [][2]float64{{split, s.SampleRateHz / 2}}
		whole := w.NoiseGain(ntf)
		under := w.Scaled(low, 1, 0).NoiseGain(ntf)
		over := w.Scaled(high, 1, 0).NoiseGain(ntf)
		testkit.Near(t, fmt.Sprint("seed ", seed, ": two bands over the whole"), (under+over)/whole, 1, 1e-6)
		testkit.Near(t, fmt.Sprint("seed ", seed, ": a priority"),
			w.Scaled(low, 1000, 1).NoiseGain(ntf)/(1000*under+over), 1, 1e-6)
	}
}

func TestAWeightIgnoresLaterEditsToItsStages(t *testing.T) {
	stages := func() []filter.Stage {
		table := &filter.Table{FrequencyHz: []float64{10, 1000, 9000}, GainDB: []float64{0, -3, -40}}
		return []filter.Stage{
			{Type: "butterworth", Order: 4, CutoffHz: 1000},
			{Type: "butterworth", Order: 4, Bands: []filter.Band{{CenterHz: 1000, WidthHz: 400}}},
			{Type: "digital", B: []float64{1, 1}, A: []float64{1, -0.5}},
			{Type: "response", Table: table},
		}
	}
	weigh := func(stage []filter.Stage) (model.Spec, *model.Weight) {
		s := model.NewSpec()
		s.SampleRateHz = 48000
		s.Filter = stage
		return s, testkit.Must(model.NewWeight(s))
	}
	for i, edit := range []func(*filter.Stage){
		func(s *filter.Stage) { s.CutoffHz = 5000 },
		func(s *filter.Stage) { s.Bands[0].CenterHz = 5000 },
		func(s *filter.Stage) { s.B[1] = -1 },
		func(s *filter.Stage) { s.Table.FrequencyHz[2] = 2000 },
	} {
		s, untouched := weigh(stages()[i : i+1])
		edited, w := weigh(stages()[i : i+1])
		edit(&edited.Filter[0])
		got, _ := w.Signal(s)
		want, _ := untouched.Signal(s)
		if !slices.Equal(got, want) {
			t.Errorf("%s: the pass bands are %v, and were %v", s.Filter[0].Type, got, want)
		}
		notch := model.NTF{Zeros: []complex128{1}, Poles: []complex128{0.99}}
		testkit.Near(t, "the noise gain", w.NoiseGain(notch), untouched.NoiseGain(notch), 0)
	}
}
