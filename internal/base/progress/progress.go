// Package progress carries reports of how far slow work has come.
package progress

import (
	"context"
	"sync"
)

// Func is told what share of a task is done. Its calls do not overlap. It may be nil.
type Func func(done float64)

// Report calls f, unless it is nil.
func (f Func) Report(done float64) {
	if f != nil {
		f(done)
	}
}

// Between returns the report of a stage that takes the task from one share to another.
func (f Func) Between(from, to float64) Func {
	return func(done float64) { f.Report(from + done*(to-from)) }
}

// Shares divides a report among n parts that may run at once.
func (f Func) Shares(n int) func(part int) Func {
	var mutex sync.Mutex
	var sum float64
	done := make([]float64, n)
	return func(part int) Func {
		return func(share float64) {
			mutex.Lock()
			defer mutex.Unlock()
			sum += share - done[part]
			done[part] = share
			f.Report(sum / float64(n))
		}
	}
}

type key struct{}

// With returns a context in which a solve reports to f. The solver's exported calls have no other place for it.
func With(ctx context.Context, f Func) context.Context { return context.WithValue(ctx, key{}, f) }

// From returns the function that [With] put in a context, or nil.
func From(ctx context.Context) Func {
	f, _ := ctx.Value(key{}).(Func)
	return f
}
