package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// The SINAD that the search lets a loop lose against the ideal loop. These limits are tighter than [verify.MaxLossDB]
// and [verify.MaxBandLossDB], so that the loop still meets those on tones that it was not fitted on.
const (
	// maxNominalLossDB is for the SINAD after the filter, on the design's own test.
	maxNominalLossDB = 0.3
	// maxNominalBandLossDB is for the SINAD in band on that test. It is loose, because the noise in a
	// narrow band scatters most from one run to the next.
	maxNominalBandLossDB = 0.75
	// maxMeanLossDB is for the SINAD after the filter, averaged over all the tests.
	maxMeanLossDB = 0.3
	// maxMeanBandLossDB is for the SINAD in band, averaged over all the tests, which scatters less than one run does.
	maxMeanBandLossDB = 0.5
	// maxHarmonicBandLossDB is for the SINAD in band on the tone that PWM distorts most. Other tones lose less, so it
	// needs less room under [verify.MaxBandLossDB].
	maxHarmonicBandLossDB = 1.2
)

// lossMeter measures how much SINAD a loop loses against the design's floating-point loop. It uses three tests, so that
// no loop passes by one lucky run: the nominal test with the design's tones, other tones, and a low level.
type lossMeter struct {
	// tests starts with the nominal test.
	tests []simulation.Test
	// idealRuns holds the floating-point loop's result for each test.
	idealRuns []simulation.Run
}

// These are indices of a lossMeter's tests. Only a low-pass with PWM has the last, on a tone in the middle of the band.
const (
	lowLevelTest = 2
	harmonicTest = 3
)

func newLossMeter(ctx context.Context, r *verify.Reference) (*lossMeter, error) {
	const (
		// movedToneLevel is the amplitude of the other tones, relative to the design's. It is a little lower, since the
		// loop may hold less at another frequency.
		movedToneLevel = 0.8
		// moveShare moves each tone this share of the way towards the point that lies this share of the way up its
		// band. It is no simple fraction, so that the new tone is unrelated to the old tone and to the band's edges.
		moveShare = 0.31
		// lowLevel is 20 dB under the design's amplitude, where limit cycles and truncation show most.
		lowLevel = 0.1
		// harmonicPlace, as a share of the band's top, puts a tone's second harmonic just inside the band. The
		// distortion of PWM and of its rounded tables is strongest there.
		harmonicPlace = 0.477
	)
	amplitude := r.Amplitude()
	moved := r.SearchTest(movedToneLevel * amplitude)
	moved.TonesHz = slices.Clone(moved.TonesHz)
	for i, hz := range moved.TonesHz {
		for _, band := range r.BandsHz {
			if hz >= band[0] && hz <= band[1] {
				moved.TonesHz[i] = hz + moveShare*(band[0]+moveShare*(band[1]-band[0])-hz)
			}
		}
	}
	m := &lossMeter{tests: []simulation.Test{r.SearchTest(amplitude), moved, r.SearchTest(lowLevel * amplitude)}}
	if r.Pulse.Shape.IsPWM() && r.PassesDC() {
		high := r.SearchTest(amplitude)
		high.TonesHz = []float64{harmonicPlace * r.BandsHz[0][1]}
		m.tests = append(m.tests, high)
	}
	var err error
	m.idealRuns, err = m.runTests(ctx, r.RunIdeal)
	return m, err
}

// stageNoises returns the powers that the output of PWM has beyond the loop's own noise, after the filter and in band.
// They come from the carrier and from jitter, for example, and hide some of what rounding adds. They are taken from the
// test at a low level, so that they leave out the distortion of loud tones. The result is nil for the other shapes,
// whose errors depend too much on the signal.
func (m *lossMeter) stageNoises(r *verify.Reference) []float64 {
	// maxRatio is 13 dB. It keeps a loop within about 6 dB of its design, however poor the output is said to be, so
	// that its idle tones stay low and better edges still pay.
	const maxRatio = 20
	quietest := m.idealRuns[lowLevelTest]
	if _, ok := quietest.BandSINADDB(); !ok || !r.Pulse.Shape.IsPWM() {
		return nil
	}
	beyond := func(measured, predicted float64, w *model.Weight) float64 {
		own := predicted + r.InputNoise()*w.Mean()
		return min(max(measured-own, 0), maxRatio*own)
	}
	return []float64{
		beyond(quietest.NoisePower, r.PredictedNoise, r.Weight),
		bandNoiseRow: beyond(quietest.BandNoisePower, r.PredictedBandNoise, r.BandWeight()),
	}
}

// testRunner runs one test on a loop. It must be safe for concurrent use.
type testRunner func(context.Context, simulation.Test) (simulation.Run, error)

func (m *lossMeter) runTests(ctx context.Context, run testRunner) ([]simulation.Run, error) {
	runs := make([]simulation.Run, len(m.tests))
	err := parallel.Each(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		runs[i], err = run(ctx, m.tests[i])
		return err
	})
	return runs, err
}

// sinadLoss is the SINAD that a loop loses against the ideal loop. A negative loss is a gain.
type sinadLoss struct {
	// unstable is set if the loop has no SINAD on a test on which the ideal loop has one.
	unstable bool
	// nominalDB and nominalBandDB are the losses on the nominal test, after the filter and in band.
	nominalDB, nominalBandDB float64
	// meanDB and meanBandDB are the same losses, averaged over the tests.
	meanDB, meanBandDB float64
	// harmonicBandDB is the loss in band on the harmonicTest, which is no part of the averages.
	harmonicBandDB float64
}

// measure returns the loss of a loop. It leaves out any test on which the ideal loop has no SINAD or loses a tone.
func (m *lossMeter) measure(ctx context.Context, run testRunner) (loss sinadLoss, err error) {
	runs, err := m.runTests(ctx, run)
	if err != nil {
		return loss, err
	}
	var count float64
	for i, ideal := range m.idealRuns {
		if _, ok := ideal.SINADDB(); !ok || ideal.LostHz > 0 {
			continue
		}
		_, ok := runs[i].SINADDB()
		loss.unstable = loss.unstable || !ok
		lossDB, bandLossDB := verify.LossDB(ideal, runs[i])
		if i == 0 {
			loss.nominalDB = lossDB
			loss.nominalBandDB = bandLossDB
		}
		if i == harmonicTest {
			loss.harmonicBandDB = bandLossDB
			continue
		}
		count++
		loss.meanDB += (lossDB - loss.meanDB) / count
		loss.meanBandDB += (bandLossDB - loss.meanBandDB) / count
	}
	return loss, nil
}

// limitRatio returns the largest ratio of a loss to its limit. It is infinite for an unstable loop.
func (l sinadLoss) limitRatio() float64 {
	if l.unstable {
		return math.Inf(1)
	}
	ratio := max(
		l.nominalDB/maxNominalLossDB,
		l.nominalBandDB/maxNominalBandLossDB,
		l.meanDB/maxMeanLossDB,
		l.meanBandDB/maxMeanBandLossDB,
	)
	if l.harmonicBandDB > 0 {
		return max(ratio, l.harmonicBandDB/maxHarmonicBandLossDB)
	}
	return ratio
}
