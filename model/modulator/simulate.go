package modulator

import (
	"context"
	"math"
	"runtime"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/invalid"
	"ntflab/internal/poly"
	"ntflab/model"
)

const (
	// chunk is how many samples pass through at a time, in some tens of microseconds.
	chunk = 2048
	// settling is how many samples run before the measurement of a full-length run starts.
	settling = 40000
	// A run is unstable if |y| passes runaway, or its noise is over excess (25 dB) times the linear model's.
	runaway = 50
	excess  = 316.2277660168379

	minSamples   = 64
	maxSamples   = 1 << 30
	recordLength = 1 << 16
)

// Test describes a run: sines from phase 0, measured after the filter.
type Test struct {
	Weight    *model.Weight
	TonesHz   []float64
	Amplitude float64
	// Samples is how many are measured, once start-up has passed.
	Samples int
	// PredictedNoise is the linear model's σ²_H, against which stability is judged.
	PredictedNoise float64
	// Record keeps up to 65,536 samples for the spectrum and the waveforms.
	Record bool
	// Progress, if set, is told the share of the run that is done.
	Progress func(done float64)
}

// Run is what a test found. A loop near its edge can run a million samples and
// then fail, so Stable is evidence about this length of run, not proof.
type Run struct {
	Amplitude float64
	Stable    bool
	// NoisePower is that of v − u after the filter. It is 0 if the loop ran away.
	NoisePower, SignalPower float64
	// PeakInput is the highest |y|, up to where the run ended.
	PeakInput float64
	// Recording is nil unless the test asked for it and the loop did not run away.
	Recording *Recording
}

// SNRDB returns the signal-to-noise ratio, and whether the run has one.
func (r Run) SNRDB() (float64, bool) {
	if !r.Stable || !(r.SignalPower > 0 && r.NoisePower > 0) {
		return 0, false
	}
	return 10 * math.Log10(r.SignalPower/r.NoisePower), true
}

// Simulate runs a fresh loop through a test, in constant memory.
func Simulate(ctx context.Context, loop Loop, t Test) (Run, error) {
	if t.Samples < minSamples || t.Samples > maxSamples {
		return Run{}, invalid.Key("samples", "%d is out of range; use %d to 2^30 = %d", t.Samples, minSamples, maxSamples)
	}
	run := Run{Amplitude: t.Amplitude, SignalPower: t.Weight.SignalPower(t.TonesHz, t.Amplitude)}
	meter, settle := newMeter(t.Weight, t.Samples)
	settle = max(settle, min(settling, t.Samples/4))
	recording := &Recording{test: t, start: settle}
	u, v := make([]float64, chunk), make([]float64, chunk)
	for at := -settle; at < t.Samples; at += len(u) {
		if err := ctx.Err(); err != nil {
			return Run{}, err
		}
		runtime.Gosched() // a long run must not keep a key press waiting
		n := min(chunk, t.Samples-at)
		if at < 0 {
			n = min(n, -at)
		}
		u, v = u[:n], v[:n]
		t.tones(u, at+settle, nil)
		peak := loop.Run(v, u)
		if !(peak <= runaway) {
			run.PeakInput = math.Inf(1)
			if peak < math.MaxFloat64 {
				run.PeakInput = peak
			}
			return run, nil
		}
		run.PeakInput = max(run.PeakInput, peak)
		floats.Sub(v, u)
		if t.Record && at >= 0 && len(recording.noise) < recordLength {
			recording.noise = append(recording.noise, v...)
		}
		meter.feed(v, at >= 0)
		if t.Progress != nil && at%(64*chunk) == 0 {
			t.Progress(float64(at+settle) / float64(t.Samples+settle))
		}
	}
	run.NoisePower = meter.power()
	run.Stable = run.NoisePower <= excess*t.PredictedNoise
	if t.Record {
		run.Recording = recording
	}
	return run, nil
}

// tones writes the input from sample number from on, each tone scaled by gain if that is set.
func (t Test) tones(u []float64, from int, gain func(hz float64) float64) {
	clear(u)
	for _, hz := range t.TonesHz {
		cycles, amplitude := hz/t.Weight.Filter().SampleRateHz(), t.Amplitude
		if gain != nil {
			amplitude *= gain(hz)
		}
		// The product's own rounding is added back, so the phase stays exact over 2^30 samples.
		turns := cycles * float64(from)
		phase := turns - math.Floor(turns) + math.FMA(cycles, float64(from), -turns)
		// Two phasors take turns, so that neither waits for its own last product.
		one := poly.Unit(2 * math.Pi * cycles)
		even := complex(amplitude, 0) * poly.Unit(2*math.Pi*phase)
		odd, two := even*one, poly.Unit(4*math.Pi*cycles)
		for i := 1; i < len(u); i += 2 {
			u[i-1] += imag(even)
			u[i] += imag(odd)
			even, odd = even*two, odd*two
		}
		if len(u)%2 == 1 {
			u[len(u)-1] += imag(even)
		}
	}
}
