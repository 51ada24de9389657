// Package progress carries reports of how far slow work has come.
package progress

import (
	"context"
	"sync"
)

// Func receives the fraction of a task that is done, from 0 to 1. It is never called concurrently. A nil Func is valid,
// and ignores the reports.
type Func func(done float64)

// Report calls f, unless it is nil.
func (f Func) Report(done float64) {
	if f != nil {
		f(done)
	}
}

// Between returns the Func for one step of the task. It maps the step's progress from 0 to 1 onto the task's progress
// between from and to.
func (f Func) Between(from, to float64) Func {
	return func(done float64) { f.Report(from + done*(to-from)) }
}

// Shares divides the task into n parts of equal weight, which may run concurrently. The result gives the Func for each
// part, numbered from 0. The mean progress of the parts is reported to f.
func (f Func) Shares(n int) func(part int) Func {
	var mutex sync.Mutex
	var sum float64
	done := make([]float64, n)
	return func(part int) Func {
		return func(fraction float64) {
			mutex.Lock()
			defer mutex.Unlock()
			sum += fraction - done[part]
			done[part] = fraction
			f.Report(sum / float64(n))
		}
	}
}

type contextKey struct{}

// With returns a context that carries f. The solver's exported functions take no progress argument, so this is how a
// caller inside the module asks them for reports.
func With(ctx context.Context, f Func) context.Context {
	return context.WithValue(ctx, contextKey{}, f)
}

// Muted returns a context that carries no Func, for an inner step whose own reports would disturb the task's.
func Muted(ctx context.Context) context.Context { return With(ctx, nil) }

// From returns the Func that [With] put in a context, or nil if there is none.
func From(ctx context.Context) Func {
	f, _ := ctx.Value(contextKey{}).(Func)
	return f
}
