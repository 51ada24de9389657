package study

import (
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
)

// Goal is what a design is tuned for.
type Goal struct {
	// Amplitude is the amplitude of each tone at which the design must hold.
	Amplitude float64
	// InBand makes the in-band SINAD the figure to maximise, in place of the overall SINAD.
	InBand bool
	// BandSNRDB, if set, is the predicted in-band SNR that sets each candidate's band priority.
	BandSNRDB *float64
}

// figureDB returns what the goal judges a run by, and whether the run has it.
func (g Goal) figureDB(r simulation.Run) (float64, bool) {
	if g.InBand {
		return r.BandSINADDB()
	}
	return r.SINADDB()
}

// Tuning is the outcome of a search for the best SINAD.
type Tuning struct {
	Goal
	// Holds is true if a design held at the goal's amplitude. If none did, Design is the design that held at the
	// highest lower amplitude, or nil if there is none.
	Holds bool
	// Design has its Spec's amplitude set to the amplitude at which it held.
	Design *Design
	// Run is the long run on its tones.
	Run simulation.Run
	// Warnings are about the search's result, and come in addition to the Design's own. They are set only if it holds.
	Warnings []string
	// Kept, if set, says what the search was not free to change.
	Kept string
	// inDeadZone is true if nothing held, and some candidates were stable but lost their tones.
	inDeadZone bool
}

// Verdict says in a sentence what the search found.
func (t *Tuning) Verdict() string {
	nothing := "nothing"
	if t.BandSNRDB != nil {
		nothing = fmt.Sprintf("nothing with %g dB in band", *t.BandSNRDB)
	}
	switch {
	case t.Holds:
		return fmt.Sprintf(
			"held on the stress signals, and on its tones for %s samples, at amplitude %g and 5%% above; "+
				"that is evidence, not proof", si.Count(TuneSamples), t.Amplitude)
	case t.inDeadZone:
		return fmt.Sprintf(
			"every stable candidate loses a tone of amplitude %g in its dead zone; add dither or band priority, "+
				"or tune for the highest amplitude that the modulator must take", t.Amplitude)
	case t.Design != nil && !t.Design.Method().Uses(method.Gamma):
		return fmt.Sprintf("it breaks at amplitude %g; the highest that held on the tones and the stress signals is %g",
			t.Amplitude, t.Design.Spec.Amplitude)
	case t.Design != nil:
		return fmt.Sprintf(
			"%s holds at amplitude %g; the highest that held on the tones and the stress signals is %g, at γ = %g",
			nothing, t.Amplitude, t.Design.Spec.Amplitude, t.Design.Spec.Gamma)
	}
	return fmt.Sprintf("%s holds at amplitude %g, nor at any lower one; try a lower order or another method",
		nothing, t.Amplitude)
}
