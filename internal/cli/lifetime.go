package cli

import (
	"fmt"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// lifetimeJSON is the mean time to a runaway. It is part of the outputs of simulate --stress, tune and export.
type lifetimeJSON struct {
	// TonesSeconds is for the design's own tones, and WorstSeconds for the signal that gave the shortest time. Each is
	// at most 1e12, and is null if no runaway is possible, or none could be provoked.
	TonesSeconds nullableFloat `json:"tones_s"`
	WorstSeconds nullableFloat `json:"worst_s"`
	// WorstSignal names that signal. It is null if none ran away.
	WorstSignal *string `json:"worst_signal"`
	// Verdict is the phrase of the text reports.
	Verdict string `json:"verdict"`
}

func newLifetimeJSON(l simulation.Lifetime) lifetimeJSON {
	out := lifetimeJSON{
		TonesSeconds: floatIfFinite(l.Tones.Seconds),
		WorstSeconds: floatIfFinite(l.Worst.Seconds),
		Verdict:      study.LifetimeFigure(l.Worst).Phrase,
	}
	if l.Worst.Signal != "" {
		out.WorstSignal = &l.Worst.Signal
	}
	return out
}

// lifetimeRow returns the row of a report's table that gives a lifetime.
func lifetimeRow(l simulation.Lifetime) string {
	return tableRow(study.LifetimeFigure(l.Worst).Label, study.LifetimeText(l))
}

// parseLifetime reads the value of --lifetime, and returns it in seconds.
func parseLifetime(typed string) (float64, error) {
	seconds, err := si.ParseDuration(typed)
	if err == nil && !(seconds > 0 && seconds <= simulation.MaxLifetimeSeconds) {
		err = fmt.Errorf("%s is out of range; use a time over 0, up to %s",
			text.Quote(typed), si.DurationFloor(simulation.MaxLifetimeSeconds))
	}
	return seconds, err
}

// stressAdvice returns the sentences that close the report of --stress: what is wrong at the design's peak, by the
// rule that tune follows, and which peak is safe.
func stressAdvice(d *study.Design, result simulateResult) (sentences []string) {
	s := result.stress
	l := result.lifetime
	tune := fmt.Sprintf("ntflab tune --stable-at %g", d.Spec.Amplitude)
	switch {
	case s.Broken() != nil:
		sentences = append(sentences,
			fmt.Sprintf("At this peak the loop is broken by %s; try %s.", text.List(s.Broken(), "and"), tune))
	case study.IsFrail(l):
		sentences = append(sentences, fmt.Sprintf("At this peak the loop does not last; try %s.", tune))
	case !d.Lasts(l):
		sentences = append(sentences, fmt.Sprintf(
			"The lifetime is a cautious estimate, but short of what tune asks for: %s.",
			study.LifetimeGoalText(d.LastingSeconds())))
	}
	if result.safePeak > 0 {
		sentences = append(sentences,
			fmt.Sprintf("Near its highest peak a loop fails by chance, so keep this one to %g.", result.safePeak))
	}
	return sentences
}

// shortRunCaveat says that a stable run is no promise. It returns "" if the design's guarantee covers the run's input.
func shortRunCaveat(d *study.Design, r simulation.Run) string {
	if max(r.Amplitude*float64(len(r.TonesHz)), math.Abs(r.DC)) <= d.GuaranteedPeak {
		return ""
	}
	return "\nA loop can hold this long and run away later; --stress estimates its lifetime.\n"
}
