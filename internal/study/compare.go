package study

import (
	"context"
	"errors"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// Entry is one design of a comparison. Run and Curve are nil until it has been simulated.
type Entry struct {
	Name   string
	Design *Design
	Run    *simulation.Run
	Curve  *Curve
}

// Skipped is a method that cannot take the problem, with the reason.
type Skipped struct{ Method, Reason string }

// Comparison is the designs of all methods for one problem.
type Comparison struct {
	Entries []Entry
	Skipped []Skipped
}

// Compared returns the methods of a comparison. These are all methods, except that the method for the user's own NTF is
// left out unless s gives such an NTF.
func Compared(s model.Spec) []method.Method {
	return slices.DeleteFunc(method.All(), func(m method.Method) bool { return !m.Suits(s) })
}

// Compare solves the problem by every method. A method takes its order from orders, by its name, or else the order that
// a user would get by switching to it. If own is not nil, it is the problem's own design, which is not solved again.
func (p *Problem) Compare(ctx context.Context, orders map[string]int, own *Design) (*Comparison, error) {
	c := &Comparison{}
	methods := Compared(p.Spec)
	part := progress.From(ctx).Shares(len(methods))
	for i, m := range methods {
		other := p.withMethod(m)
		if order, ok := orders[m.Name]; ok && !m.HasFixedOrder() {
			other.Spec.Order = order
		}
		d, err := other.SolveAfter(progress.With(ctx, part(i)), own)
		part(i)(1)
		if bad, ok := errors.AsType[*invalid.Error](err); ok {
			c.Skipped = append(c.Skipped, Skipped{Method: m.Name, Reason: bad.Problem})
		} else if err != nil {
			return nil, err
		} else {
			c.Entries = append(c.Entries, Entry{Name: d.Label(), Design: d})
		}
	}
	return c, nil
}

// OtherMethods returns the entries of all methods except the method of d.
func (c *Comparison) OtherMethods(d *Design) (others []Entry) {
	for _, e := range c.Entries {
		if e.Design.Spec.Method != d.Spec.Method {
			others = append(others, e)
		}
	}
	return others
}

// Simulate fills in the run at the design's own amplitude, and the curve.
func (e *Entry) Simulate(ctx context.Context, samples int, report progress.Func) error {
	// The single run takes about this share of the time, which only scales the progress.
	const runShare = 0.2
	t := e.Design.Test(samples, e.Design.Spec.Amplitude)
	t.Progress = report.Between(0, runShare)
	run, err := e.Design.Run(ctx, t)
	if err != nil {
		return err
	}
	e.Run = &run
	e.Curve, err = e.Design.Curve(ctx, e.Design.DefaultAmplitudes(), samples, report.Between(runShare, 1))
	return err
}

// Simulate simulates every entry.
func (c *Comparison) Simulate(ctx context.Context, samples int, report progress.Func) error {
	part := report.Shares(len(c.Entries))
	return parallel.Each(ctx, len(c.Entries), func(ctx context.Context, i int) error {
		return c.Entries[i].Simulate(ctx, samples, part(i))
	})
}
