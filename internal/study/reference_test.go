package study

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strconv"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
	"ntflab/solver"
)

// testdata/reference.json comes from a separate NumPy and SciPy solver whose
// duality gap was under 1e-8; its maxflat rows are PyDSM's synthesizeNTF, and its
// chebyshev rows use SciPy's cheby2. Its simulations are 2^18 samples long.
type referenceValues struct {
	FIR map[string]struct {
		Noise float64   `json:"noise_power"`
		Limit float64   `json:"noise_limit"`
		SNR   float64   `json:"snr_db"`
		Taps  []float64 `json:"first_taps"`
	}
	Sweep    map[string]map[string]float64
	Simulate map[string][]referenceRun
	Classic  []struct {
		Preset, Method string
		Placement      string `json:"zero_placement"`
		Order          int
		Noise          float64 `json:"noise_power"`
		Peak           float64 `json:"peak_gain"`
		Zeros, Poles   [][2]float64
		Simulate       []referenceRun
	}
	Minmax map[string]struct {
		Peak     float64 `json:"band_peak_db"`
		Simulate []referenceRun
	}
	Warped map[string]struct {
		At08     float64 `json:"noise_power_at_warp_0_8"`
		Best     float64 `json:"best_warp_in_steps_of_0_01"`
		There    float64 `json:"noise_power_there"`
		Simulate []referenceRun
	}
}

type referenceRun struct {
	Amplitude float64
	Noise     float64 `json:"noise_db"`
	SNR       float64 `json:"snr_db"`
	Stable    *bool
}

// referencePresets is how many of the presets have values in testdata/reference.json.
const referencePresets = 7

func reference(t *testing.T) (r referenceValues) {
	t.Parallel()
	if err := json.Unmarshal(testkit.Must(os.ReadFile("testdata/reference.json")), &r); err != nil {
		t.Fatal(err)
	}
	if len(r.FIR) != referencePresets ||
		len(r.Sweep)*len(r.Simulate)*len(r.Classic)*len(r.Minmax)*len(r.Warped) == 0 {
		t.Fatal("the reference values are incomplete")
	}
	return r
}

func preset(name string, change func(*model.Spec)) *Problem {
	s := testkit.Must(presets.Load(name))
	if change != nil {
		change(&s)
	}
	return testkit.Must(Prepare(s))
}

func checkRuns(t *testing.T, name string, d *Design, runs []referenceRun) {
	t.Helper()
	tolerance := 0.5
	if len(d.TonesHz) > 1 {
		tolerance = 1 // The result moves by that much with the phase between the tones.
	}
	for _, want := range runs {
		what := fmt.Sprint(name, " ", d.Label(), " at ", want.Amplitude)
		// These are the paper's measure, v − u, on tones that are not detuned.
		test := d.Test(DefaultSamples, want.Amplitude)
		test.TonesHz = d.TonesHz
		test.IgnoreEdgeSpurs = true
		run := testkit.Must(d.Run(t.Context(), test))
		snr, _ := run.SNRDB()
		if run.Stable != (want.Stable == nil) {
			t.Errorf("%s: stable is %v", what, run.Stable)
		} else if run.Stable {
			testkit.Near(t, what+": noise", si.DB(run.ErrorPower), want.Noise, tolerance)
			testkit.Near(t, what+": SNR", snr, want.SNR, tolerance)
		}
	}
}

func TestReferenceFIR(t *testing.T) {
	r := reference(t)
	for name, want := range r.FIR {
		d := testkit.Must(preset(name, nil).Solve(t.Context()))
		snr, _ := d.SNRDB()
		testkit.Near(t, name+" noise", d.NoisePower/want.Noise, 1, 1e-5)
		testkit.Near(t, name+" limit", si.DB(d.NoiseLimit), si.DB(want.Limit), 0.02)
		testkit.Near(t, name+" SNR", snr, want.SNR, 0.001)
		for k, tap := range want.Taps {
			testkit.Near(t, fmt.Sprint(name, " tap ", k), d.NTF.Taps[k], tap, 1e-3)
		}
		if d.Status != solver.Optimal {
			t.Errorf("%s is %s", name, d.Status)
		}
		checkRuns(t, name, d, r.Simulate[name])
	}
}

func TestReferenceSweep(t *testing.T) {
	for name, want := range reference(t).Sweep {
		var orders []int
		for order := range want {
			orders = append(orders, testkit.Must(strconv.Atoi(order)))
		}
		sweep := testkit.Must(preset(name, nil).Sweep(t.Context(), orders, nil))
		testkit.Near(t, "the number of points", float64(len(sweep.Points)), float64(len(want)), 0)
		for _, p := range sweep.Points {
			testkit.Near(t, fmt.Sprint(name, " order ", p.Order), p.NoisePower/want[strconv.Itoa(p.Order)], 1, 1e-5)
		}
	}
}

func TestReferenceClassic(t *testing.T) {
	for _, want := range reference(t).Classic {
		name := fmt.Sprint(want.Preset, " ", want.Method, " ", want.Placement)
		d := testkit.Must(preset(want.Preset, func(s *model.Spec) {
			s.Method = want.Method
			s.Order = want.Order
			s.ZeroPlacement = want.Placement
		}).Solve(t.Context()))
		noiseDB := 0.02
		roots := 1e-6
		if want.Placement == "optimized" {
			noiseDB = 0.1
			roots = 2e-3
		}
		testkit.Near(t, name+" noise", si.DB(d.NoisePower), si.DB(want.Noise), noiseDB)
		testkit.Near(t, name+" peak", d.PeakGain, want.Peak, 1e-4)
		for i, got := range [][]complex128{d.NTF.Zeros, d.NTF.Poles} {
			got = slices.Clone(got)
			for _, root := range [][][2]float64{want.Zeros, want.Poles}[i] {
				at := slices.IndexFunc(got, func(z complex128) bool {
					return cmplx.Abs(z-complex(root[0], root[1])) <= roots
				})
				if at < 0 {
					t.Fatalf("%s: %v is not among %v", name, root, got)
				}
				got = slices.Delete(got, at, at+1)
			}
		}
		checkRuns(t, want.Preset, d, want.Simulate)
	}
}

func TestReferenceMinmax(t *testing.T) {
	for name, want := range reference(t).Minmax {
		d := testkit.Must(preset(name, func(s *model.Spec) { s.Method = "minmax" }).Solve(t.Context()))
		var peak float64
		for _, b := range d.BandsHz {
			for i := range 2001 {
				peak = max(peak, d.NTF.Power(2*math.Pi*(b[0]+(b[1]-b[0])*float64(i)/2000)/d.Spec.SampleRateHz))
			}
		}
		testkit.Near(t, name+" band peak", si.DB(peak), want.Peak, 0.05)
		if d.Status != solver.Optimal || d.PeakGain > d.Spec.Gamma {
			t.Errorf("%s is %s with a peak of %v", name, d.Status, d.PeakGain)
		}
		checkRuns(t, name, d, want.Simulate)
	}
}

func TestReferenceWarped(t *testing.T) {
	for key, want := range reference(t).Warped {
		var name string
		var order int
		testkit.Must(fmt.Sscanf(key, "%s order %d", &name, &order))
		at := func(warp *float64) *Design {
			return testkit.Must(preset(name, func(s *model.Spec) {
				s.Method = "warped"
				s.Order = order
				s.Warp = warp
			}).Solve(t.Context()))
		}
		testkit.Near(t, key+" at 0.8", at(new(0.8)).NoisePower/want.At08, 1, 1e-5)
		best := at(&want.Best)
		testkit.Near(t, key+" at its best", best.NoisePower/want.There, 1, 1e-5)
		checkRuns(t, name, best, want.Simulate)
		searched := at(nil)
		if searched.NoisePower > best.NoisePower || math.Abs(searched.NTF.Warp-want.Best) > 0.01 {
			t.Errorf("%s: the search found %g at λ = %g", key, searched.NoisePower, searched.NTF.Warp)
		}
	}
}
