package cli

import (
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
