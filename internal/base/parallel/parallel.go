// Package parallel spreads independent work over all cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Panic is a recovered panic, as an error. A panic that escaped from a worker goroutine would end the process before
// the program could restore the terminal or save the user's design.
type Panic struct {
	// Value is the argument of panic as text, and Stack is the stack trace of the goroutine that panicked.
	Value string
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("internal error: %s\n\n%s", p.Value, p.Stack) }

// Guard calls f and returns its error. If f panics, Guard returns a [*Panic].
func Guard(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &Panic{Value: fmt.Sprint(r), Stack: debug.Stack()}
		}
	}()
	return f()
}

// Each calls f for every i from 0 to n − 1, on up to one goroutine for each core, and starts the calls in order of i.
// The first error or panic cancels the context of the calls under way, and no more calls start. Each waits for the
// running calls, and returns that first error, or the cause of ctx if ctx was cancelled.
func Each(ctx context.Context, n int, f func(ctx context.Context, i int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1) - 1); i < n && ctx.Err() == nil; i = int(next.Add(1) - 1) {
			if err := Guard(func() error { return f(ctx, i) }); err != nil {
				stop(err)
			}
		}
	}
	// The calling goroutine is one of the workers.
	var workers sync.WaitGroup
	for range min(n, runtime.NumCPU(), runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return context.Cause(ctx)
}
