package feedback

import (
	"context"

	"ntflab/internal/simulation/measure"
)

// The tests take their designs from package study, which imports this one, so they stand outside it.

// FaithfulAt reports whether coefficients of so many bits would be.
func (f Fitted) FaithfulAt(d Design, bits int) bool {
	return f.roundCoefficients(d, bits) && f.Faithful()
}

func (l *Loop) Start() *running { return l.start() }

func (r *running) Measure(ctx context.Context, d Design) (measure.Run, error) {
	return r.measure(ctx, d)
}
