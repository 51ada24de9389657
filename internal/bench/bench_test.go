package bench

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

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

func bp(method string, order int) model.Spec {
	s := testkit.Must(presets.Load("bp"))
	s.Method, s.Order = method, order
	return s
}

func design(b *testing.B, s model.Spec) *study.Design {
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(b.Context()))
}

// solve returns the work from a specification to the taps, quadrature included.
func solve(b *testing.B, s model.Spec) func() {
	return func() { testkit.Must(solver.Design(b.Context(), s, testkit.Must(model.NewWeight(s)))) }
}

// csdp returns a run of CSDP on the export of bp.
func csdp(b *testing.B) func() {
	testkit.Need(b, "csdp")
	folder := b.TempDir()
	exported := testkit.Must(export.Make(b.Context(), design(b, bp("fir", 49)), export.NewOptions("sdpa", "")))
	path := testkit.File(b, folder, "bp.dat-s", exported.Files[0].Content)
	return func() { testkit.Run(b, folder, "csdp", path) }
}

// stopwatch collects times in milliseconds.
type stopwatch []float64

func (s *stopwatch) add(d time.Duration) { *s = append(*s, 1000*d.Seconds()) }

// run times work again and again, for at least a twentieth of a second.
func (s *stopwatch) run(work func()) {
	for first := time.Now(); time.Since(first) < 50*time.Millisecond; {
		start := time.Now()
		work()
		s.add(time.Since(start))
	}
}

func (s stopwatch) quantile(share float64) float64 {
	return slices.Sorted(slices.Values(s))[int(share*float64(len(s)))]
}

// race reports the median times of ours and of its peer, and returns ours over the peer's.
func race(b *testing.B, ours, peer func()) float64 {
	var own, other stopwatch
	for b.Loop() {
		own.run(ours)
		other.run(peer)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.quantile(0.5), "ms")
	b.ReportMetric(other.quantile(0.5), "peer-ms")
	return own.quantile(0.5) / other.quantile(0.5)
}

func BenchmarkSolve(b *testing.B) {
	b.ReportMetric(1/race(b, solve(b, bp("fir", 49)), csdp(b)), "times-CSDP's-speed")
}

func BenchmarkOrder490(b *testing.B) {
	b.ReportMetric(race(b, solve(b, bp("fir", 490)), solve(b, bp("fir", 49))), "solves")
}

func BenchmarkMinmax(b *testing.B) {
	b.ReportMetric(race(b, solve(b, bp("minmax", 49)), solve(b, bp("fir", 49))), "solves")
}

func BenchmarkWarpSearch(b *testing.B) {
	b.ReportMetric(race(b, solve(b, bp("warped", 12)), solve(b, bp("fir", 49))), "solves")
}

// plainLoop returns the modulator as anyone would first write it, on an input that is ready:
// a dot product a sample, and no measurement.
func plainLoop(d *study.Design) func() {
	const startUp = 40000 // the samples that simulate runs before it measures
	taps := d.NTF.Taps
	u := make([]float64, startUp+study.DefaultSamples)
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
	s := bp("fir", 49)
	b.ReportMetric(race(b, func() {
		d := design(b, s)
		testkit.Must(d.Run(b.Context(), d.Test(study.DefaultSamples, s.Amplitude)))
	}, plainLoop(design(b, s))), "plain-loops")
}

// BenchmarkEightRuns is the one to profile:
// eight amplitudes with their tones and their meter, against eight bare loops.
func BenchmarkEightRuns(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	d := design(b, bp("fir", 49))
	amplitudes := []float64{0.08, 0.16, 0.24, 0.32, 0.4, 0.48, 0.56, 0.64}
	ours := func() { testkit.Must(d.Curve(b.Context(), amplitudes, study.DefaultSamples, nil)) }
	b.ReportMetric(float64(len(amplitudes))/race(b, ours, plainLoop(d)), "times-a-plain-loop's-speed")
}

func BenchmarkTune(b *testing.B) {
	d := design(b, bp("warped", 12))
	b.ReportMetric(race(b, func() { testkit.Must(d.Tune(b.Context(), study.Goal{Amplitude: 0.65}, nil)) },
		func() { testkit.Must(d.Run(b.Context(), d.Test(study.TuneSamples, 0.65))) }), "long-runs")
}

// ragged returns a noisy response file of so many points.
func ragged(points int) string {
	var file strings.Builder
	dice := testkit.NewDice(1)
	for i := range points {
		hz := 20e3 * float64(i+1) / float64(points)
		fmt.Fprintf(&file, "%.3f %.3f\n", hz, dice.NormFloat64()-si.DB(1+math.Pow(hz/1e3, 4)))
	}
	return file.String()
}

// BenchmarkTurnOnAResponse times a turn of γ on 15,000 points, with the filter at hand as it is in the workbench.
func BenchmarkTurnOnAResponse(b *testing.B) {
	s := bp("fir", 49)
	s.Filter = []filter.Stage{
		{Type: "response", Table: testkit.Must(response.Read([]byte(ragged(15000)), response.Options{}))},
	}
	p := testkit.Must(study.Prepare(s))
	b.ReportMetric(race(b, func() { testkit.Must(p.Solve(b.Context())) }, solve(b, bp("fir", 49))), "solves")
}
