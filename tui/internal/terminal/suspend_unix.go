//go:build unix

package terminal

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// CanSuspend reports whether a shell is there to return to. One with job control gives each job a process group;
// under ssh -t or tmux alone the program is in that of the session's leader, and nothing would ever continue it.
func CanSuspend() bool {
	session, err := unix.Getsid(0)
	group, errGroup := unix.Getpgid(0)
	return err == nil && errGroup == nil && session != group
}

// stopping is set from when the program stops itself until it has heard that it goes on.
var stopping atomic.Bool

// WatchStops tells of the signals that stop and continue the program, from another goroutine, until ctx ends.
func WatchStops(ctx context.Context, tell func(Interruption)) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, unix.SIGTSTP, unix.SIGCONT)
	go func() {
		defer signal.Stop(signals)
		for {
			select {
			case <-ctx.Done():
				return
			case s := <-signals:
				if s == unix.SIGCONT && !stopping.Swap(false) {
					tell(Continued)
				} else if s == unix.SIGTSTP && CanSuspend() {
					tell(Signalled)
				}
			}
		}
	}()
}

// stop returns once the program has been continued. It uses SIGSTOP, since Go never gives SIGTSTP back its default.
func stop(ctx context.Context, why Interruption) error {
	if why == Continued {
		return nil
	}
	whom := os.Getpid()
	if why == Asked {
		whom = 0 // the whole job, as the terminal's own ctrl+z does
	}
	stopping.Store(true)
	if err := unix.Kill(whom, unix.SIGSTOP); err != nil {
		return err
	}
	for stopping.Load() && ctx.Err() == nil {
		time.Sleep(time.Millisecond)
	}
	// A shell continues a stopped job in order to kill it. That must not stop again on its way out, for the terminal.
	select {
	case <-ctx.Done():
		signal.Ignore(unix.SIGTTOU, unix.SIGTTIN)
	case <-time.After(20 * time.Millisecond):
	}
	return nil
}
