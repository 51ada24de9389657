package simulation

import (
	"slices"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation/lanes"
)

// maxKeptSamples is how many measured samples of a run go through a real output stage. They give its noise to a few
// hundredths of a dB, and bound the memory that the codes take. The rest of a longer run tests only the loop.
const maxKeptSamples = 1 << 22

// keptCodes is what a loop put out from the start of a run. The stage is simulated on these codes, so that a change to
// the stage alone needs no new run of the loop.
type keptCodes struct {
	codes []int32
	// shaped is the loop's own error in each frame, which tells PWM's distortion from the shaped noise. It is nil if
	// there is no such distortion, or if the loop's error is not known.
	shaped []float32
	// skip is how many codes came before the measured samples.
	skip int
	// test is the test, and ideal is its result with no stage.
	test  Test
	ideal Run
}

// keep appends one lane of a chunk, up to maxKeptSamples. The output is the sum of difference and u.
func (k *keptCodes) keep(q quantizer.Uniform, difference, u []lanes.Vector, lane int) {
	first := len(k.codes)
	count := min(len(u), k.skip+maxKeptSamples-first)
	k.codes = slices.Grow(k.codes, count)[:first+count]
	codes := k.codes[first:]
	for n := range codes {
		codes[n] = int32(q.Index(difference[n][lane] + u[n][lane]))
	}
	if k.shaped != nil {
		for n := range codes {
			k.shaped = append(k.shaped, float32(difference[n][lane]))
		}
	}
}

// Codes returns the codes of the run, from its first measured sample on, or nil unless the test kept them. The caller
// must not change them.
func (r Run) Codes() []int32 {
	if r.kept == nil {
		return nil
	}
	return r.kept.codes[r.kept.skip:]
}

// newKeptCodes returns room for the codes of that many runs, or nil if nothing needs them.
func (t *toneTest) newKeptCodes(runs int) (kept []*keptCodes) {
	config := t.setup.Stage
	if !config.IsReal && !t.KeepCodes && !t.Record || t.setup.Levels == 0 {
		return nil
	}
	frames := t.plan.Skip() + min(t.plan.Samples(), maxKeptSamples)
	for range runs {
		k := &keptCodes{codes: make([]int32, 0, frames), skip: t.plan.Skip(), test: t.Test}
		if config.Pulse.Shape.IsPWM() && !t.setup.hidesCorrection() {
			k.shaped = make([]float32, 0, frames)
		}
		kept = append(kept, k)
	}
	return kept
}

// hidesCorrection reports whether the loop corrects PWM without saying by how much. Its output less its input then has
// that deliberate distortion in it, and is no measure of its noise.
func (s *Setup) hidesCorrection() bool {
	return s.NewLoop != nil && s.Stage.Pulse.Correction != pulse.Uncorrected
}
