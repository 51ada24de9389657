package compact

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/signal"
)

// The lengths of the stimuli. A longer run finds rarer peaks, but every candidate of the search runs them all.
const (
	// toneSamples is for the design's tones. It is the longest, since those are the input that must hold.
	toneSamples = 1 << 15
	// edgeSamples is for a tone at a band's edge, and for a constant.
	edgeSamples = 1 << 13
	// stepSamples is for tones that start abruptly, of which only the first transient matters.
	stepSamples = 1500
	// fadeSamples is the length of the linear fade-in that keeps that transient out of a steady stimulus.
	fadeSamples = 400
)

const (
	// maxInputPeak is the highest peak of the summed tones that the words are sized for. It is just inside full scale.
	maxInputPeak = 0.98
	// maxAmplitudeShare is the share of the design's maximum amplitude that the words are sized for. The states' peaks
	// grow steeply near that amplitude, so the last few percent would cost whole bits.
	maxAmplitudeShare = 0.95
	// maxEdgeBands is how many bands get a tone at each edge. It bounds the time for a design of many bands.
	maxEdgeBands = 3
	// constantLimitFactor is how many times the design's peak quantizer input on a constant is allowed to a chain. The
	// design's peak is measured with a fade-in, and the chain takes the constant as a step.
	constantLimitFactor = 2
)

// stepPhases are the starting phases, in radians, of the abruptly starting tones. They cover half a cycle about evenly,
// and the other half only changes the sign.
var stepPhases = []float64{0, 0.8, 1.6, 2.4}

// stimulus is an input on which the states' peaks are measured.
type stimulus struct {
	samples []float64
	// peak is the highest size of the samples.
	peak float64
	// isStep is set if the input starts abruptly, as it does for the loop after a reset.
	isStep bool
	// isLoud is set for the loud signals, which are steps from one end of the input's range to the other.
	isLoud bool
	// minQuantizerLimit, for a step, is a quantizer input that is allowed even if the prototype's own peak is far
	// lower.
	minQuantizerLimit float64
}

// stimuli holds the inputs for dynamic-range scaling, which finds by simulation how large each state gets. All the
// candidates for one design share them.
type stimuli struct {
	// all starts with the design's steady tones.
	all []stimulus
	// dither holds the samples of dither that every stimulus is run with, with full scale as 1.
	dither []float64
	// sizingAmplitude is the highest amplitude of the design's tones that the words are sized for.
	sizingAmplitude float64
	// peakQuantizerInput is the design's highest quantizer input up to that amplitude.
	peakQuantizerInput float64
}

// newStimuli returns the stimuli for a design: its tones at the sizing amplitude, a tone at each band edge, its tones
// starting abruptly at several phases, the loud signals held as PCM, and for a design with a zero at DC the highest
// constant that it holds.
func newStimuli(ctx context.Context, r *verify.Reference) (*stimuli, error) {
	toneCount := float64(len(r.Test.TonesHz))
	s := &stimuli{sizingAmplitude: max(r.Amplitude(), min(maxInputPeak/toneCount, maxAmplitudeShare*r.MaxAmplitude))}
	runs, err := r.Run(ctx, r.SearchTest(r.Amplitude(), s.sizingAmplitude))
	if err != nil {
		return nil, err
	}
	s.peakQuantizerInput = runs[0].PeakInput
	if runs[1].Stable {
		s.peakQuantizerInput = max(runs[0].PeakInput, runs[1].PeakInput)
	} else {
		s.sizingAmplitude = r.Amplitude()
	}

	// cosines returns the sum of amplitude·cos(ωn + phase) over the frequencies.
	cosines := func(tonesHz []float64, amplitude, phase float64, count int) []float64 {
		tones := signal.NewTones(tonesHz, r.SampleRateHz()).WithAmplitude(complex(0, amplitude) * poly.Unit(phase))
		return signal.Samples(tones, count)
	}
	s.all = []stimulus{fadedIn(cosines(r.Test.TonesHz, s.sizingAmplitude, 0, toneSamples))}
	edgeAmplitude := min(s.sizingAmplitude*toneCount, 1) // One tone has the peak of all the design's tones together.
	for _, band := range r.BandsHz[:min(len(r.BandsHz), maxEdgeBands)] {
		for _, edgeHz := range band {
			s.all = append(s.all, fadedIn(cosines([]float64{edgeHz}, edgeAmplitude, 0, edgeSamples)))
		}
	}
	for _, phase := range stepPhases {
		samples := cosines(r.Test.TonesHz, r.Amplitude(), phase, stepSamples)
		s.all = append(s.all, stimulus{samples: samples, isStep: true})
	}
	s.all = append(s.all, stimulus{samples: r.LoudSamples(r.SizingLevel()), isLoud: true})
	if r.DCZero {
		constant, peakQuantizerInput := r.HighestConstant()
		s.all = append(s.all, stimulus{
			samples:           signal.Samples(signal.Constant(constant), edgeSamples),
			isStep:            true,
			minQuantizerLimit: constantLimitFactor * peakQuantizerInput,
		})
	}
	maxSamples := 0
	for i, stimulus := range s.all {
		maxSamples = max(maxSamples, len(stimulus.samples))
		s.all[i].peak = floats.Norm(stimulus.samples, math.Inf(1))
	}
	s.dither = make([]float64, maxSamples)
	signal.NewDither(r.Dither*r.Quantizer().Step(), r.Seed).Next(s.dither)
	return s, nil
}

// fadedIn multiplies the start of a signal by a linear ramp, in place, and returns the signal as a steady stimulus.
func fadedIn(samples []float64) stimulus {
	for n := range samples[:fadeSamples] {
		samples[n] *= float64(n+1) / (fadeSamples + 1)
	}
	return stimulus{samples: samples}
}

// statePeaks simulates a chain in floating point, and returns the largest magnitude of each state over all the stimuli.
//
// A stimulus that drives the quantizer's input over a limit is overloading the loop, and would ask for needlessly long
// words. It is scaled down until it no longer does, and is left out if that does not help. The second result is the
// smallest scale that any step stimulus came to.
//
// A loop with a built-in gain must take the loud signals at its loudLevel, with no scaling down. If that gain is under
// 1 it must so take each stimulus, up to that level.
//
// The peaks are nil if the loop does not hold the design's steady tones at any scale, or if a state is never used.
func (s *stimuli) statePeaks(t *target, c chain, a []float64, in inputGains) (peaks []float64, stepScale float64) {
	const (
		// scaleFactor is the factor, about −0.6 dB, by which an overloading stimulus is scaled down at each attempt.
		scaleFactor = 0.93
		// maxAttempts ends the scaling at 45% of the stimulus.
		maxAttempts = 12
		// steadyLimitFactor sets the limit for a steady stimulus, as a multiple of the prototype's peak quantizer
		// input. It allows for the scatter of that peak from one run to another.
		steadyLimitFactor = 1.2
		// stepLimitFactor sets the limit for a step. It is twice as high, to allow for the overshoot.
		stepLimitFactor = 2.4
	)
	loop := floatLoop{rows: c.stateRows(), a: a, quantizer: t.Quantizer(), dither: s.dither}
	loop.corrections = t.corrections(c, a)
	for _, coefficient := range in.coefficients {
		loop.b = append(loop.b, coefficient*in.unit)
	}
	peaks = make([]float64, len(a))
	stepScale = 1
	scaledLimit := stepLimitFactor * t.peakQuantizerInput
	for i, stimulus := range s.all {
		quantizerLimit := steadyLimitFactor * t.peakQuantizerInput
		if stimulus.isStep || stimulus.isLoud {
			quantizerLimit = max(stepLimitFactor*t.peakQuantizerInput, stimulus.minQuantizerLimit)
		}
		var runPeaks []float64
		if in.scalesDown() || in.gain != 0 && stimulus.isLoud {
			scale := in.loudLevel / stimulus.peak
			if !stimulus.isLoud {
				scale = min(scale, 1)
			}
			if runPeaks = loop.statePeaks(stimulus.samples, scale, scaledLimit); runPeaks == nil {
				return nil, 0
			}
		}
		for attempt := 0; attempt < maxAttempts && runPeaks == nil; attempt++ {
			scale := math.Pow(scaleFactor, float64(attempt))
			runPeaks = loop.statePeaks(stimulus.samples, scale, quantizerLimit)
			if stimulus.isStep {
				stepScale = min(stepScale, scale)
			}
		}
		if runPeaks == nil && i == 0 {
			return nil, 0
		}
		for state, peak := range runPeaks {
			peaks[state] = max(peaks[state], peak)
		}
	}
	if slices.Contains(peaks, 0) {
		return nil, 0
	}
	return peaks, stepScale
}

// floatLoop runs the package's difference equations in floating point.
type floatLoop struct {
	rows []stateRow
	a, b []float64
	// corrections is the result of [target.corrections].
	corrections [][]float64
	quantizer   quantizer.Uniform
	// dither is added to the quantizer's input. It is at least as long as any input.
	dither []float64
}

// statePeaks runs the loop from rest on the input times scale, and returns the largest magnitude of each state. It
// returns nil as soon as the last state passes quantizerLimit.
func (l floatLoop) statePeaks(input []float64, scale, quantizerLimit float64) []float64 {
	n := len(l.rows)
	states := make([]float64, n+1) // The extra state stays 0, and gives the last state a follower to read.
	peaks := make([]float64, n)
	correction := make([]float64, n)
	for sample, u := range input {
		y := states[n-1]
		if !(math.Abs(y) <= quantizerLimit) {
			return nil
		}
		v := l.quantizer.Nearest(y + l.dither[sample])
		if l.corrections != nil {
			correction = l.corrections[l.quantizer.Index(v)]
		}
		u *= scale
		previous := 0.0
		for k, row := range l.rows {
			next := row.previous*previous + row.self*states[k] + row.following*states[k+1] + l.b[k]*u - l.a[k]*v
			next += correction[k]
			previous = states[k]
			states[k] = next
			if size := math.Abs(next); size > peaks[k] {
				peaks[k] = size
			}
		}
	}
	return peaks
}
