package export

import (
	"context"
	"fmt"

	"ntflab/internal/base/progress"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/model"
)

// lifetimeOf estimates the mean time to a runaway, at an input's peak, of the NTF that an export has in place of the
// design's. The loop is run in floating point, which is far faster than the integer model.
func lifetimeOf(ctx context.Context, d *study.Design, ntf model.NTF, peak float64) (*simulation.Lifetime, error) {
	setup := d.Setup()
	setup.NTF = ntf
	test := d.LifetimeTest(progress.From(ctx))
	test.Peak = peak
	lifetime, err := setup.Lifetime(ctx, test)
	return &lifetime, err
}

// lifetimeLines give the mean time to a runaway, with the input's peak that it is for. A draft has none.
func lifetimeLines(l *simulation.Lifetime) []string {
	if l == nil {
		return nil
	}
	label := study.LifetimeFigure(l.Worst).Label
	return []string{fmt.Sprintf("%s of the NTF as built, on smooth signals with a peak of %.3g: %s",
		label, l.Peak, study.LifetimeText(*l))}
}

// lifetimeWarnings warn of a loop that was seen to run away at the design's own peak, or near it.
func lifetimeWarnings(l *simulation.Lifetime) []string {
	if l == nil || !study.IsFrail(*l) {
		return nil
	}
	return []string{fmt.Sprintf("the loop does not last at a peak of %.3g (lifetime: %s); "+
		"tune the design, with a longer --lifetime if it is tuned already", l.Peak, study.WorstLifetimeText(*l))}
}
