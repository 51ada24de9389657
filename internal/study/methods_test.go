package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
)

// In testdata/methods.json the values for a zero at DC and for corners come from a separate NumPy solver. Those for
// guaranteed were checked by SciPy's SLSQP, and those for iir are what a separate program's search reached.
type methodValues struct {
	DCZero []struct {
		Preset string
		Noise  float64 `json:"noise_power"`
	} `json:"dc_zero"`
	Corners []struct {
		Preset  string
		Corners []string
		Noise   []float64 `json:"noise_power"`
	}
	IIR []struct {
		Preset string
		Order  int
		Noise  float64 `json:"noise_power"`
	}
	Guaranteed []struct {
		Design string
		Peak   float64
		Noise  float64 `json:"noise_power"`
	}
}

func readValues[T methodValues | soxValues | bruteForceValues](t *testing.T, file string) (values T) {
	t.Parallel()
	if err := json.Unmarshal(testkit.Must(os.ReadFile("testdata/"+file)), &values); err != nil {
		t.Fatal(err)
	}
	return values
}

func methodReference(t *testing.T) methodValues {
	r := readValues[methodValues](t, "methods.json")
	if len(r.DCZero)*len(r.Corners)*len(r.IIR)*len(r.Guaranteed) == 0 {
		t.Fatal("the reference values are incomplete")
	}
	return r
}

func TestReferenceZeroAtDC(t *testing.T) {
	for _, want := range methodReference(t).DCZero {
		d := testkit.Must(preset(want.Preset, func(s *model.Spec) { s.DCZero = true }).Solve(t.Context()))
		testkit.Near(t, want.Preset, si.DB(d.NoisePower/want.Noise), 0, 0.001)
		if d.Status != solver.Optimal || d.NTF.Power(0) != 0 {
			t.Errorf("%s is %s, with |NTF(1)|² = %g", want.Preset, d.Status, d.NTF.Power(0))
		}
	}
}

func withCorners(changes ...string) func(*model.Spec) {
	return func(s *model.Spec) {
		for _, change := range changes {
			s.Corners = append(s.Corners, model.Corner{Set: []string{change}})
		}
		if err := designfile.LoadFiles(s); err != nil {
			panic(err)
		}
	}
}

func TestReferenceCorners(t *testing.T) {
	for _, want := range methodReference(t).Corners {
		p := preset(want.Preset, withCorners(want.Corners...))
		d := testkit.Must(p.Solve(t.Context()))
		var mean float64
		for i, noise := range want.Noise {
			testkit.Near(t, d.Corners[i].Name, si.DB(d.Corners[i].NoisePower/noise), 0, 0.02)
			mean += d.Corners[i].NoisePower / float64(len(want.Noise))
		}
		testkit.Near(t, "the objective over the corners' mean", d.Objective/mean, 1, 1e-6)
		if d.NoisePower != d.Corners[0].NoisePower || d.NoiseBound != 0 || d.WorstCorner() != d.Corners[2] {
			t.Errorf("the noise is %g with the bound %g, and the corners are %+v",
				d.NoisePower, d.NoiseBound, d.Corners)
		}
		nominal := testkit.Must(preset(want.Preset, nil).Solve(t.Context()))
		frozen := testkit.Must(p.with(func(s *model.Spec) { *s = method.Frozen(*s, nominal.NTF) }).Solve(t.Context()))
		testkit.Near(t, "what the worst corner gains, in dB",
			si.DB(frozen.WorstCorner().NoisePower/d.WorstCorner().NoisePower), 14, 0.5)
	}
}

// The mean weight is integrated on panels of its own, and must agree with each corner's.
func TestTheObjectiveIsTheMeanOfRandomCorners(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(12, 400) {
		dice := testkit.NewDice(seed)
		s := dice.Design("")
		for range 1 + dice.IntN(3) {
			other := dice.Stage(s.Filter[0].Type, s.SampleRateHz)
			s.Corners = append(s.Corners, model.Corner{Filter: append(s.Filter[:0:0], other)})
		}
		s.Method = []string{"fir", "warped", "iir", "guaranteed"}[seed%4]
		s.Order = 2 + dice.IntN(6)
		s.BandPriorityDB = float64(20 * dice.IntN(2))
		d := testkit.Must(testkit.Must(Prepare(s)).Solve(t.Context()))
		testkit.Near(t, fmt.Sprint("seed ", seed), d.Objective/d.NoiseAsIn(s), 1, 1e-5)
		if d.DistanceToLimitDB() < -0.02 {
			t.Errorf("seed %d is %g dB under its limit", seed, -d.DistanceToLimitDB())
		}
	}
}

func TestReferenceIIR(t *testing.T) {
	sweeps := map[string]*Sweep{}
	for _, want := range methodReference(t).IIR {
		if sweeps[want.Preset] == nil {
			p := preset(want.Preset, func(s *model.Spec) { s.Method = "iir" })
			sweeps[want.Preset] = testkit.Must(p.Sweep(t.Context(), testkit.Must(p.DefaultOrders(12)), nil))
		}
		sweep := sweeps[want.Preset]
		got := sweep.Points[want.Order-1]
		if over := si.DB(got.NoisePower / want.Noise); over > 0.02 || got.NoisePower < sweep.NoiseLimit*0.999 {
			t.Errorf("%s at order %d is %.3f dB over the reference", want.Preset, want.Order, over)
		}
	}
}

func TestReferenceGuaranteed(t *testing.T) {
	for i, want := range methodReference(t).Guaranteed {
		s := testkit.Must(designfile.Parse([]byte(want.Design), "")).Spec
		s.Method = "guaranteed"
		s.Peak = &want.Peak
		d := testkit.Must(testkit.Must(Prepare(s)).Solve(t.Context()))
		testkit.Near(t, fmt.Sprint("design ", i+1), d.NoisePower/want.Noise, 1, 1e-5)
		if d.Status != solver.Optimal || d.GuaranteedPeak < want.Peak || d.DistanceToLimitDB() < 0 {
			t.Errorf("design %d is %s at a gap of %g, and guarantees %.15g", i+1, d.Status, d.Gap, d.GuaranteedPeak)
		}
	}
}

func TestALowerOrderThatDoesAsWellIsNamed(t *testing.T) {
	t.Parallel()
	// Order 8 is 0.08 dB from the limit on bp, where order 6 is 1.16; class-d is 0.15 dB from it at order 2.
	for name, want := range map[string]int{"bp": 8, "class-d": 3} {
		p := preset(name, func(s *model.Spec) { s.Method, s.Order = "iir", 8 })
		d := testkit.Must(p.Solve(t.Context()))
		if d.LowestOrder != want || (len(d.Warnings) > 0) != (want < 8) || d.Status != solver.Local {
			t.Errorf("%s is %s; order %d does as well, and the warnings are %q",
				name, d.Status, d.LowestOrder, d.Warnings)
		}
	}
}

func TestTheStressSignalsBreakNoAudioPreset(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"rc-dac", "dsd64", "audio-amp"} {
		d := testkit.Must(preset(name, nil).Solve(t.Context()))
		stress := testkit.Must(d.Setup().Stress(t.Context(), d.stressSignals(simulation.StressSamples)))
		if !testkit.Must(stress.Holds(t.Context(), d.Spec.Amplitude, nil)) || d.Warnings != nil {
			t.Errorf("%s breaks, or has the warnings %q", name, d.Warnings)
		}
	}
}

// testdata/sox.json has the noise shapers of SoX, as numbers: those of its dither effect, and those of the sdm
// effect in Måns Rullgård's fork (github.com/mansr/sox, commit 0be259e). Their figures are a separate program's.
type soxValues struct{ Dither, SDM []soxShaper }

type soxShaper struct {
	Name         string
	FS           float64
	NoiseDB      float64 `json:"noise_db"`
	SINADDB      float64 `json:"sinad_db"`
	Taps         []float64
	Zeros, Poles [][2]float64
}

// give makes the shaper the given NTF of s.
func (x soxShaper) give(s *model.Spec) {
	ntf := model.NTF{Taps: x.Taps}
	for i, zero := range x.Zeros {
		ntf.Zeros = append(ntf.Zeros, complex(zero[0], zero[1]))
		ntf.Poles = append(ntf.Poles, complex(x.Poles[i][0], x.Poles[i][1]))
	}
	*s = method.Frozen(*s, ntf)
}

func TestIIRIsNoWorseThanAnyOfSoXsDitherShapers(t *testing.T) {
	shapers := readValues[soxValues](t, "sox.json").Dither
	if len(shapers) != 12 {
		t.Fatalf("there are %d shapers", len(shapers))
	}
	for _, shaper := range shapers {
		p := preset("cd-audio", func(s *model.Spec) {
			shaper.give(s)
			s.SampleRateHz = shaper.FS
		})
		theirs := testkit.Must(p.Solve(t.Context()))
		ours := testkit.Must(
			p.with(func(s *model.Spec) { s.Method, s.Gamma = "iir", theirs.PeakGain }).Solve(t.Context()))
		lead := si.DB(theirs.NoisePower / ours.NoisePower)
		t.Logf("%s at %g Hz, order %d, peak gain %.2f: %.2f dB against %.2f",
			shaper.Name, shaper.FS, theirs.Spec.Order, theirs.PeakGain,
			si.DB(ours.NoisePower), si.DB(theirs.NoisePower))
		testkit.Near(t, shaper.Name+"'s own noise", si.DB(theirs.NoisePower), shaper.NoiseDB, 0.02)
		if lead < 0 || ours.PeakGain > theirs.PeakGain || ours.NTF.Order() != theirs.NTF.Order() {
			t.Errorf("%s at %g Hz: the lead is %.2f dB, at a peak gain of %g",
				shaper.Name, shaper.FS, lead, ours.PeakGain)
		}
	}
}

func TestTunedIIRLeadsSoXsOneBitModulators(t *testing.T) {
	best := map[int]float64{}
	bestDesigns := map[int]*Design{}
	for _, shaper := range readValues[soxValues](t, "sox.json").SDM {
		d := testkit.Must(preset("dsd64", shaper.give).Solve(t.Context()))
		run := testkit.Must(d.Run(t.Context(), d.Test(DefaultSamples, 0.5)))
		sinad, _ := run.SINADDB()
		testkit.Near(t, shaper.Name, sinad, shaper.SINADDB, 1.5)
		if sinad > best[d.Spec.Order] {
			best[d.Spec.Order] = sinad
			bestDesigns[d.Spec.Order] = d
		}
	}
	for order, minLeadDB := range map[int]float64{5: 4, 6: 4, 7: 6} {
		if order != 7 && !testkit.Long() {
			continue
		}
		p := preset("dsd64", func(s *model.Spec) { s.Order = order })
		tuned := testkit.Must(p.Tune(t.Context(), Goal{Amplitude: 0.5}, nil))
		sinad, _ := tuned.Run.SINADDB()
		theirs := testkit.Must(bestDesigns[order].Lifetime(t.Context(), nil))
		t.Logf("order %d: %.1f dB (%s) against %.1f (%s)",
			order, sinad, WorstLifetimeText(tuned.Lifetime), best[order], WorstLifetimeText(theirs))
		if tuned.Lifetime.Worst.Seconds < 100*theirs.Worst.Seconds {
			t.Errorf("at order %d the lead is not won with a far longer lifetime", order)
		}
		if !tuned.Holds || best[order] == 0 || !(sinad-best[order] >= minLeadDB) || math.IsInf(sinad, 0) {
			t.Errorf("at order %d the SINAD is %.1f dB, and SoX's %.1f", order, sinad, best[order])
		}
	}
}

func TestTuningWithNoGamma(t *testing.T) {
	t.Parallel()
	p := preset("class-d", func(s *model.Spec) { s.Method = "guaranteed" })
	tuned := testkit.Must(p.Tune(t.Context(), Goal{Amplitude: 0.9}, nil))
	if !tuned.Holds || *tuned.Design.Spec.Peak != 0.9 || tuned.Design.GuaranteedPeak < 0.9 {
		t.Errorf("guaranteed: %+v", tuned)
	}
	designed := testkit.Must(preset("bp", nil).Solve(t.Context()))
	p = preset("bp", func(s *model.Spec) { *s = method.Frozen(*s, designed.NTF) })
	tuned = testkit.Must(p.Tune(t.Context(), Goal{Amplitude: 0.9}, nil))
	if tuned.Holds || tuned.Design.NoisePower != testkit.Must(p.Solve(t.Context())).NoisePower {
		t.Fatalf("given: %+v", tuned)
	}
	testkit.Near(t, "the amplitude that holds", tuned.Design.Spec.Amplitude, 0.55, 0.1)
}
