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
	// InsistsOnOverall keeps the overall SINAD for an output with a carrier too. Such an output is otherwise tuned in
	// band, since its overall SINAD is set by the carrier, which no NTF changes.
	InsistsOnOverall bool
	// BandSNRDB, if set, is the predicted in-band SNR that sets each candidate's band priority.
	BandSNRDB *float64
	// LifetimeSeconds is the least mean time to a runaway, on the worst signal. If it is 0, the search asks for
	// [Problem.LastingSeconds].
	LifetimeSeconds float64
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
	// Holds is true if a design held at the goal's amplitude, and has the goal's lifetime. If none did, Design is the
	// design that did so at the highest lower amplitude, or nil if there is none.
	Holds bool
	// Design has its Spec's amplitude set to the amplitude at which it held.
	Design *Design
	// Run is the long run on its tones.
	Run simulation.Run
	// Lifetime is the Design's, just as [Design.Lifetime] gives it.
	Lifetime simulation.Lifetime
	// Warnings are about the search's result, and come in addition to the Design's own. They are set only if it holds.
	Warnings []string
	// Kept, if set, says what the search was not free to change.
	Kept string
	// inDeadZone is true if nothing held, and some candidates were stable but lost their tones.
	inDeadZone bool
	// shortLived is set if a design held in the long runs, and failed only by this lifetime. For a search in which
	// nothing held, it is that of the last such design at the goal's amplitude.
	shortLived *simulation.Lifetime
}

// Verdict says in a sentence what the search found.
func (t *Tuning) Verdict() string {
	nothing := "nothing"
	if t.BandSNRDB != nil {
		nothing = fmt.Sprintf("nothing with %g dB in band", *t.BandSNRDB)
	}
	holds := "holds"
	if t.shortLived != nil {
		holds = "lasts " + LifetimeGoalText(t.LifetimeSeconds)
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
	case t.Design != nil && !t.Design.Method().Uses(method.Gamma) && t.shortLived != nil:
		return fmt.Sprintf("it does not last %s at amplitude %g (lifetime: %s); the highest amplitude that does is %g",
			LifetimeGoalText(t.LifetimeSeconds), t.Amplitude, LifetimeFigure(t.shortLived.Worst).Phrase,
			t.Design.Spec.Amplitude)
	case t.Design != nil && !t.Design.Method().Uses(method.Gamma):
		return fmt.Sprintf("it breaks at amplitude %g; the highest that held, and lasts %s, is %g",
			t.Amplitude, LifetimeGoalText(t.LifetimeSeconds), t.Design.Spec.Amplitude)
	case t.Design != nil:
		return fmt.Sprintf("%s %s at amplitude %g; the highest that held, and lasts %s, is %g, at γ = %g",
			nothing, holds, t.Amplitude, LifetimeGoalText(t.LifetimeSeconds), t.Design.Spec.Amplitude,
			t.Design.Spec.Gamma)
	}
	return fmt.Sprintf("%s %s at amplitude %g, nor at any lower one; try a lower order or another method",
		nothing, holds, t.Amplitude)
}
