// Package measure is a spectrum analyser. It takes any samples, and returns their spectrum, the tones in them, and the
// powers and the SINAD that they have after a filter. It knows no modulator, and gives no verdict on what it measures.
//
// The spectrum is Welch's: the mean periodogram of overlapping, windowed segments. A signal of any length therefore
// takes constant memory. The filter is applied as a weight on the spectrum's bins. The tones are found by a
// three-parameter sine fit, as in IEEE Std 1241, over the whole signal: their frequencies are given, and their
// amplitudes and phases are fitted by least squares. All that the fit leaves is noise, harmonics included, and so is DC
// unless [Config.FitsOffset] is set.
//
// Make a [Plan], take an [Analyser] from it, write samples until none remain, and call [Analyser.Measure].
package measure

import "ntflab/internal/simulation/lanes"

// Analyser measures up to [lanes.Width] signals of the same length at once, each in its own channel.
type Analyser struct {
	plan        *Plan
	periodogram *lanes.Periodogram
	fit         *sineFit
	// taken counts the samples so far, and segments the segments that have ended.
	taken, segments int
}

// NewAnalyser returns an analyser for that number of channels. Call [Analyser.Release] after the last reading.
func (p *Plan) NewAnalyser(channels int) *Analyser {
	return &Analyser{plan: p, periodogram: lanes.NewPeriodogram(p.size, channels), fit: p.sines.newFit()}
}

// Release hands the analyser's buffers on to the next analyser. This one must not be used afterwards.
func (a *Analyser) Release() { a.periodogram.Release() }

// Remaining returns how many more samples the plan asks for. The readings are valid once it is 0.
func (a *Analyser) Remaining() int { return a.plan.skip + a.plan.samples - a.taken }

// Write takes the next samples of the first channel, in pieces of any length. It returns how many it took, which is
// all of them unless fewer remained.
func (a *Analyser) Write(samples []float64) (taken int) {
	for taken < len(samples) && a.Remaining() > 0 {
		buffer := a.Reserve(len(samples) - taken)
		for n := range buffer {
			buffer[n] = lanes.Vector{samples[taken+n]}
		}
		a.Commit(buffer)
		taken += len(buffer)
	}
	return taken
}

// Reserve returns the analyser's own memory for the next samples of all channels, so that a fast producer need not copy
// them. The buffer has from 1 to maxCount samples, while any remain. If every maxCount is a multiple of [lanes.Block],
// then so is every buffer's length. Fill the buffer, and pass it to [Analyser.Commit].
func (a *Analyser) Reserve(maxCount int) []lanes.Vector {
	return a.periodogram.Reserve(min(maxCount, a.Remaining(), a.segmentEnd()-a.taken))
}

// Commit takes in the buffer that [Analyser.Reserve] last returned.
func (a *Analyser) Commit(buffer []lanes.Vector) {
	a.taken += len(buffer)
	if a.taken < a.segmentEnd() {
		return
	}
	// The hop is rounded down to whole blocks, so a few samples at the very end may lie past the last segment.
	if a.segments < a.plan.count {
		a.periodogram.AddSegment(a.fit.binNumbers, a.fit.bins)
		a.fit.addSegment(a.taken - a.plan.size)
	}
	a.segments++
}

// segmentEnd returns the number of samples at which the segment under way is complete.
func (a *Analyser) segmentEnd() int { return a.plan.skip + a.plan.size + a.segments*a.plan.hop }

// Spectrum returns a channel's power spectral density before the filter, in bins that are evenly spaced from 0 to
// fs/2. White noise of power σ² reads σ² in every bin.
func (a *Analyser) Spectrum(channel int) []float64 { return a.periodogram.Density(channel) }
