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

// Panic is a panic in a worker, as an error. Left alone it would end the
// process before anyone could restore the terminal or keep the design.
type Panic struct {
	Value string
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("internal error: %s\n\n%s", p.Value, p.Stack) }

// Guard calls f, and returns a panic in it as a [*Panic].
func Guard(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &Panic{Value: fmt.Sprint(r), Stack: debug.Stack()}
		}
	}()
	return f()
}

// Each calls f(0) to f(n−1), starting them in order, and stops at the first error.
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
	var workers sync.WaitGroup
	for range min(n, runtime.NumCPU(), runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return context.Cause(ctx)
}
