package simulation

import (
	"context"
	"math"
	"sync"

	"ntflab/internal/base/progress"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
)

const (
	// squaredPeakStep is how far the square of the peak falls after each runaway, in a trial of [LifetimeSamples]. The
	// descent from the top then takes under a tenth of the trial.
	squaredPeakStep = 0.001
	// maxFittedRunaways is how many of such a trial's latest runaways are fitted. Earlier runaways lie where the line
	// bends.
	maxFittedRunaways = 64
	// fadeSamples is how long the input takes to rise after each start from rest, so that the start itself does not
	// break the loop. These samples are not counted.
	fadeSamples = 4 * signal.ChunkSamples
	// fadeNoiseSteps is the peak, in quantizer steps, of the noise that is added to the input during the fade. Without
	// it runs would repeat each other, and so be no fresh evidence.
	fadeNoiseSteps = 0.02
	// chunksPerReport is how many chunks run between two reports of progress. They take a few milliseconds.
	chunksPerReport = 512
)

// fadeGains returns the raised cosine of the fade.
var fadeGains = sync.OnceValue(func() []float64 {
	gains := make([]float64, fadeSamples)
	for n := range gains {
		rise := math.Sin(math.Pi / 2 * float64(n) / fadeSamples)
		gains[n] = rise * rise
	}
	return gains
})

// lifeRun is one run from rest: its input peak, and how many samples it lasted after its fade.
type lifeRun struct{ peak, samples float64 }

// lifeTrial runs one signal again and again. After each runaway it lowers the peak, down to lowestPeak, and starts the
// loop from rest.
type lifeTrial struct {
	input                  input
	lowestPeak, squareStep float64
	// maxFitted is how many of the latest runaways count. The trial ends once that many lie at lowestPeak.
	maxFitted int

	runaways []lifeRun
	// peak and age are the input peak of the run under way, and its length in samples with the fade.
	peak  float64
	age   int
	noise *signal.Dither
}

// newDescent returns a trial that comes down from the top peak. A trial of fewer samples takes longer steps, and fits
// fewer of them, so that the fit spans the same range of peaks.
func newDescent(in input, lowestPeak float64, samples int) *lifeTrial {
	coarseness := math.Sqrt(LifetimeSamples / float64(samples))
	return &lifeTrial{
		input:      in,
		lowestPeak: lowestPeak,
		squareStep: squaredPeakStep * coarseness,
		maxFitted:  int(maxFittedRunaways / coarseness),
		peak:       max(TopProvokingPeak, lowestPeak),
	}
}

// newCheck returns a trial that stays at one peak.
func newCheck(in input, peak float64) *lifeTrial {
	return &lifeTrial{input: in, lowestPeak: peak, maxFitted: maxFittedRunaways, peak: peak}
}

// hasEnded reports whether all the runaways that count lie at the lowest peak, so that more would add little.
func (t *lifeTrial) hasEnded() bool {
	oldest := len(t.runaways) - t.maxFitted
	return oldest >= 0 && t.runaways[oldest].peak == t.lowestPeak
}

// restart notes a runaway in the latest chunk, and begins the next run. A run that fails in its fade counts as one
// chunk long, so that no time is 0.
func (t *lifeTrial) restart() {
	t.runaways = append(t.runaways, lifeRun{peak: t.peak, samples: max(t.unfinished().samples, signal.ChunkSamples)})
	t.peak = max(math.Sqrt(max(float64(t.peak*t.peak)-t.squareStep, 0)), t.lowestPeak)
	if t.squareStep == 0 {
		t.peak = t.lowestPeak // The root of the square may be off by a rounding error.
	}
	t.age = 0
}

// unfinished returns the run under way.
func (t *lifeTrial) unfinished() lifeRun {
	return lifeRun{peak: t.peak, samples: float64(max(t.age-fadeSamples, 0))}
}

// latestRuns returns the runaways that count, and the run that was under way at the end.
func (t *lifeTrial) latestRuns() (runaways []lifeRun, unfinished lifeRun) {
	return t.runaways[max(len(t.runaways)-t.maxFitted, 0):], t.unfinished()
}

// atLowestPeak returns how many samples the trial spent at its lowest peak, and how often it ran away there.
func (t *lifeTrial) atLowestPeak() (samples float64, runaways int) {
	for _, run := range t.runaways {
		if run.peak == t.lowestPeak {
			samples += run.samples
			runaways++
		}
	}
	if t.peak == t.lowestPeak {
		samples += t.unfinished().samples
	}
	return samples, runaways
}

// fadeIn applies the fade and its noise to one lane of a chunk of input, if the run is that young.
func (t *lifeTrial) fadeIn(u []lanes.Vector, lane int) {
	if t.age >= fadeSamples {
		return
	}
	var noise [signal.ChunkSamples]float64
	t.noise.Next(noise[:])
	for n, gain := range fadeGains()[t.age:][:len(u)] {
		u[n][lane] = float64(gain*u[n][lane]) + noise[n]
	}
}

// provoke runs each trial for that many samples, or until it has ended.
func (s *Setup) provoke(ctx context.Context, trials []*lifeTrial, samples int, report progress.Func) error {
	inputs := make([]input, len(trials))
	for i, t := range trials {
		inputs[i] = t.input
		t.noise = signal.NewDither(fadeNoiseSteps*s.Quantizer().Step(), signal.DefaultSeed+1+uint64(i))
	}
	return inBatches(ctx, inputs, s.newBank, report, func(ctx context.Context, b *batch) error {
		return b.provoke(ctx, trials[b.first:][:len(b.inputs)], samples)
	})
}

// provoke runs one trial in each lane of the batch.
func (b *batch) provoke(ctx context.Context, trials []*lifeTrial, samples int) error {
	unused := make([]lanes.Vector, signal.ChunkSamples)
	for chunks, running := 0, len(trials); running > 0 && b.position < samples; chunks++ {
		if err := yieldIfDue(ctx, chunks); err != nil {
			return err
		}
		if chunks%chunksPerReport == 0 {
			b.progress.Report(float64(b.position) / float64(samples))
		}
		for lane, t := range trials {
			b.mixer.gains[lane] = t.input.gain * t.peak
		}
		u := b.mixer.mix(b.position, signal.ChunkSamples)
		for lane, t := range trials {
			t.fadeIn(u, lane)
		}
		peaks := b.loops.Run(unused, u)
		b.position += len(u)
		running = 0
		for lane, t := range trials {
			if t.hasEnded() {
				continue
			}
			running++
			t.age += len(u)
			if ranAway(peaks[lane]) {
				t.restart()
				b.loops.Reset(lane)
			}
		}
	}
	return nil
}
