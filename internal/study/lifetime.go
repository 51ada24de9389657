package study

import (
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
)

// LifetimeSamples is how long each signal is run for an estimate of the lifetime. Only tests change it, before they
// start, to get a quicker and rougher estimate.
var LifetimeSamples = simulation.LifetimeSamples

// lastingSamples is the mean time to a runaway that a design must have, unless the user asks for another. It is nearly
// 7 hours at the clock of DSD64. Much longer times are too far past those that brute force can check.
const lastingSamples = 1 << 36

// LastingSeconds returns the lifetime that the problem's designs must have, unless the user asks for another.
func (p *Problem) LastingSeconds() float64 { return lastingSamples / p.Spec.SampleRateHz }

// Lasts reports whether a lifetime is one that the tuner accepts, unless the user asks for another.
func (p *Problem) Lasts(l simulation.Lifetime) bool { return l.Lasts(p.LastingSeconds()) }

// IsFrail reports whether a loop was seen to run away at its peak or near it. A longer lifetime may still be too short
// for the tuner, but it is a cautious extrapolation, and so no cause for alarm.
func IsFrail(l simulation.Lifetime) bool { return l.Worst.Outlook >= simulation.RanAwayWithHeadroom }

// LifetimeGoalText writes a lifetime that is asked for, such as "6.8 hours".
func LifetimeGoalText(seconds float64) string {
	const digits = 2
	return si.Duration(seconds, digits)
}

// LifetimeTest describes the estimate of the lifetime at the problem's own amplitude.
func (p *Problem) LifetimeTest(report progress.Func) simulation.LifetimeTest {
	return simulation.LifetimeTest{
		TonesHz:  p.RunTonesHz(),
		Peak:     p.peakAt(p.Spec.Amplitude),
		Samples:  LifetimeSamples,
		Progress: report,
	}
}

// Lifetime estimates the mean time to a runaway at the design's own amplitude.
func (d *Design) Lifetime(ctx context.Context, report progress.Func) (simulation.Lifetime, error) {
	return d.Setup().Lifetime(ctx, d.LifetimeTest(report))
}

// LifetimeFigure is the mean time to a runaway on one signal, such as a lifetime's Worst. Its text is a phrase that
// claims no more than is known: "about 6 s", "probably over 2 hours", "never overloads".
func LifetimeFigure(s simulation.Survival) Figure {
	f := named("lifetime", "lifetime", unitSeconds).with(s.Seconds, !math.IsInf(s.Seconds, 1))
	switch s.Outlook {
	case simulation.NeverOverloads:
		f.Phrase = "never overloads"
	case simulation.NoRunaway:
		f.Phrase = fmt.Sprintf("no runaway up to a peak of %g", simulation.TopProvokingPeak)
	case simulation.Measured:
		f.Phrase = "about " + si.Duration(s.Seconds, 1)
	case simulation.RanAwayWithHeadroom:
		f.Phrase = fmt.Sprintf("ran away %.0f%% higher", 100*(simulation.Headroom-1))
	case simulation.Extrapolated:
		f.Phrase = "probably over " + si.DurationFloor(min(s.Seconds, si.Year))
	}
	f.Absence = f.Phrase
	return f
}

// WorstLifetimeText gives the lifetime on the worst signal, and names that signal if the time is its own: "about 6 s on
// DC". The signal that ran away with headroom need not be the one with the shortest time, and so is not named.
func WorstLifetimeText(l simulation.Lifetime) string {
	phrase := LifetimeFigure(l.Worst).Phrase
	if l.Worst.Outlook != simulation.Measured && l.Worst.Outlook != simulation.Extrapolated {
		return phrase
	}
	return phrase + " on " + signalPhrase(l.Worst.Signal)
}

// LifetimeText gives a lifetime in one phrase, with the worst signal and the design's own tones where they differ:
// "about 6 s on DC; on its own tones, about 2 minutes".
func LifetimeText(l simulation.Lifetime) string {
	worst := LifetimeFigure(l.Worst).Phrase
	tones := LifetimeFigure(l.Tones).Phrase
	if worst == tones {
		return worst
	}
	return WorstLifetimeText(l) + "; on " + signalPhrase(l.Tones.Signal) + ", " + tones
}

// signalPhrase returns the name of one of the lifetime's signals as it reads in a sentence.
func signalPhrase(name string) string {
	switch name {
	case simulation.TonesSignal:
		return "its own tones"
	case simulation.DCSignal:
		return "DC"
	}
	return "a " + name
}

// LifetimeSentence is [LifetimeText] after its label, for a line of its own.
func LifetimeSentence(l simulation.Lifetime) string {
	return LifetimeFigure(l.Worst).Label + ": " + LifetimeText(l)
}
