package study

import (
	"context"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
)

// TriedTradeoff is a [Tradeoff] whose designs have been run, since a higher band priority can make a loop unstable.
type TriedTradeoff struct {
	*Tradeoff
	// Unstable says for each design whether a short run on its tones was unstable.
	Unstable []bool
}

// TryTradeoff is [Problem.Tradeoff], followed by a short run of each design.
func (p *Problem) TryTradeoff(ctx context.Context, report progress.Func) (*TriedTradeoff, error) {
	const solvingShare = 0.7
	tradeoff, err := p.Tradeoff(ctx, report.Between(0, solvingShare))
	if err != nil {
		return nil, err
	}
	t := &TriedTradeoff{Tradeoff: tradeoff, Unstable: make([]bool, len(tradeoff.Designs))}
	part := report.Between(solvingShare, 1).Shares(len(t.Designs))
	return t, parallel.Each(ctx, len(t.Designs), func(ctx context.Context, i int) error {
		defer part(i)(1)
		d := t.Designs[i]
		test := d.Test(screenSamples, d.Spec.Amplitude)
		test.IgnoreEdgeSpurs = true
		run, err := d.Run(ctx, test)
		t.Unstable[i] = !run.Stable
		return err
	})
}
