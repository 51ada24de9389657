package bench

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/response"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
	"ntflab/solver"
)

// bandPassSpec returns the bp preset with another method and order.
func bandPassSpec(method string, order int) model.Spec {
	s := testkit.Must(presets.Load("bp"))
	s.Method = method
	s.Order = order
	return s
}

// presetSpec returns the bp preset with its own method and order. A metric in "solves" counts solves of this design.
func presetSpec() model.Spec { return bandPassSpec("fir", 49) }

func mustDesign(b *testing.B, s model.Spec) *study.Design {
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(b.Context()))
}

// solveWork returns a function that solves s from scratch. That includes the quadrature of the filter's weight.
func solveWork(b *testing.B, s model.Spec) func() {
	return func() { testkit.Must(solver.Design(b.Context(), s, testkit.Must(model.NewWeight(s)))) }
}

// csdpWork returns a function that runs CSDP, as a process, on the bp preset's semidefinite program.
func csdpWork(b *testing.B) func() {
	testkit.Need(b, "csdp")
	folder := b.TempDir()
	exported := testkit.Must(export.Make(b.Context(), mustDesign(b, presetSpec()), export.NewOptions("sdpa", "")))
	path := testkit.File(b, folder, "bp.dat-s", exported.Files[0].Content)
	return func() { testkit.Run(b, folder, "csdp", path) }
}

func BenchmarkSolve(b *testing.B) {
	b.ReportMetric(1/timeRatio(b, solveWork(b, presetSpec()), csdpWork(b)), "times-CSDP's-speed")
}

func BenchmarkOrder490(b *testing.B) {
	b.ReportMetric(timeRatio(b, solveWork(b, bandPassSpec("fir", 490)), solveWork(b, presetSpec())), "solves")
}

func BenchmarkMinmax(b *testing.B) {
	b.ReportMetric(timeRatio(b, solveWork(b, bandPassSpec("minmax", 49)), solveWork(b, presetSpec())), "solves")
}

// BenchmarkWarpSearch times a warped design that has to search for its λ.
func BenchmarkWarpSearch(b *testing.B) {
	b.ReportMetric(timeRatio(b, solveWork(b, bandPassSpec("warped", 12)), solveWork(b, presetSpec())), "solves")
}

// plainLoopWork returns a function that runs a one-bit error-feedback loop as anyone would first write it, with one dot
// product for each sample. The input u is computed beforehand, and the output is not measured. The slice e holds the
// quantizer's errors.
func plainLoopWork(d *study.Design) func() {
	const settleSamples = 40000 // as many as the simulator runs before it starts to measure
	taps := d.NTF.Taps
	u := make([]float64, settleSamples+study.DefaultSamples)
	for n := range u {
		u[n] = d.Spec.Amplitude * math.Sin(2*math.Pi*d.TonesHz[0]/d.Spec.SampleRateHz*float64(n))
	}
	e := make([]float64, len(u)+len(taps))
	return func() {
		for n, y := range u {
			past := e[n:][:len(taps)]
			for k := 1; k < len(taps); k++ {
				y += taps[k] * past[len(taps)-1-k]
			}
			past[len(taps)-1] = math.Copysign(1, y) - y
		}
	}
}

// BenchmarkSimulate times all that simulate does: the design, the start-up, the loop and the measurement.
func BenchmarkSimulate(b *testing.B) {
	s := presetSpec()
	b.ReportMetric(timeRatio(b, func() {
		d := mustDesign(b, s)
		testkit.Must(d.Run(b.Context(), d.Test(study.DefaultSamples, s.Amplitude)))
	}, plainLoopWork(mustDesign(b, s))), "plain-loops")
}

// BenchmarkEightRuns times a sweep of eight amplitudes on one core, against eight plain loops. The sweep also makes its
// tones and measures its output. This is the benchmark to use for a profile of the simulator.
func BenchmarkEightRuns(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	d := mustDesign(b, presetSpec())
	amplitudes := []float64{0.08, 0.16, 0.24, 0.32, 0.4, 0.48, 0.56, 0.64}
	sweep := func() { testkit.Must(d.Curve(b.Context(), amplitudes, study.DefaultSamples, nil)) }
	b.ReportMetric(float64(len(amplitudes))/timeRatio(b, sweep, plainLoopWork(d)), "times-a-plain-loop's-speed")
}

// BenchmarkTune times the tuner, against one of the long runs with which it confirms a design.
func BenchmarkTune(b *testing.B) {
	const amplitude = 0.65 // the preset's own
	d := mustDesign(b, bandPassSpec("warped", 12))
	b.ReportMetric(timeRatio(b, func() { testkit.Must(d.Tune(b.Context(), study.Goal{Amplitude: amplitude}, nil)) },
		func() { testkit.Must(d.Run(b.Context(), d.Test(study.TuneSamples, amplitude))) }), "long-runs")
}

// noisyResponse returns the text of a response file like a real measurement: a second-order Butterworth low-pass, with
// 1 dB rms of Gaussian noise on each of its evenly spaced points.
func noisyResponse(points int) string {
	const (
		cutoffHz = 1e3
		topHz    = 20e3
	)
	var file strings.Builder
	dice := testkit.NewDice(1)
	for i := range points {
		hz := topHz * float64(i+1) / float64(points)
		fmt.Fprintf(&file, "%.3f %.3f\n", hz, dice.NormFloat64()-si.DB(1+math.Pow(hz/cutoffHz, 4)))
	}
	return file.String()
}

// BenchmarkTurnOnAResponse times what a turn of the γ knob costs in the workbench, when the filter is a response of
// 15,000 points. The filter's weight is already prepared, since the workbench caches it.
func BenchmarkTurnOnAResponse(b *testing.B) {
	s := presetSpec()
	s.Filter = []filter.Stage{
		{Type: "response", Table: testkit.Must(response.Read([]byte(noisyResponse(15000)), response.Options{}))},
	}
	p := testkit.Must(study.Prepare(s))
	b.ReportMetric(timeRatio(b, func() { testkit.Must(p.Solve(b.Context())) }, solveWork(b, presetSpec())), "solves")
}

// BenchmarkLifetime times the estimate of the lifetime on the presets with the longest NTFs, against one of the long
// runs with which the tuner confirms a design.
func BenchmarkLifetime(b *testing.B) {
	for _, name := range []string{"dsd64", "bp", "multiband"} {
		b.Run(name, func(b *testing.B) {
			d := mustDesign(b, testkit.Must(presets.Load(name)))
			estimate := func() { testkit.Must(d.Lifetime(b.Context(), nil)) }
			longRun := func() { testkit.Must(d.Run(b.Context(), d.Test(study.TuneSamples, d.Spec.Amplitude))) }
			b.ReportMetric(timeRatio(b, estimate, longRun), "long-runs")
		})
	}
}

// BenchmarkStage times what a real output stage and its noise budget add to a run, against the same run with no stage.
func BenchmarkStage(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, name := range []string{"rc-dac", "dsd64", "class-d", "pwm-dac", "pwm-amp"} {
		s := testkit.Must(presets.Load(name))
		if s.Output == (model.Output{}) {
			s.Output = model.Output{SkewS: 1e-9, JitterS: 50e-12}
		}
		staged := mustDesign(b, s)
		s.Output = model.Output{}
		ideal := mustDesign(b, s)
		runOf := func(d *study.Design) func() {
			return func() { testkit.Must(d.Run(b.Context(), d.Test(study.DefaultSamples, s.Amplitude))) }
		}
		b.Run(name, func(b *testing.B) { b.ReportMetric(timeRatio(b, runOf(staged), runOf(ideal))-1, "runs-added") })
	}
}
