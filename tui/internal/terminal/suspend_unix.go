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

const (
	// continuePollInterval is how often stop checks whether SIGCONT has been seen. It is too short to notice.
	continuePollInterval = time.Millisecond
	// killSignalWait is how long stop waits for a SIGTERM that came with SIGCONT to cancel the context. It delays every
	// return from the shell, so it is short.
	killSignalWait = 20 * time.Millisecond
)

// CanSuspend reports whether there is a shell that could continue the program. A shell with job control puts each job
// in a new process group. Directly under ssh -t or tmux, the program is in the session leader's group instead, and
// would stay stopped for ever.
func CanSuspend() bool {
	session, err := unix.Getsid(0)
	group, errGroup := unix.Getpgid(0)
	return err == nil && errGroup == nil && session != group
}

// stopping is set from when the program stops itself until WatchStops sees the SIGCONT that continues it.
var stopping atomic.Bool

// WatchStops watches for SIGTSTP, and for a SIGCONT that follows a stop from outside, until ctx ends. It calls notify
// for each from another goroutine.
func WatchStops(ctx context.Context, notify func(Interruption)) {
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
					notify(Continued)
				} else if s == unix.SIGTSTP && CanSuspend() {
					notify(SuspendSignal)
				}
			}
		}
	}()
}

// stop stops the program, and returns once it has been continued. It sends SIGSTOP, because the Go runtime never
// restores the default action of SIGTSTP after that signal has been caught.
func stop(ctx context.Context, reason Interruption) error {
	if reason == Continued {
		return nil
	}
	pid := os.Getpid()
	if reason == SuspendKey {
		pid = 0 // the whole process group, as when the terminal driver handles ctrl+z
	}
	stopping.Store(true)
	if err := unix.Kill(pid, unix.SIGSTOP); err != nil {
		return err
	}
	for stopping.Load() && ctx.Err() == nil {
		time.Sleep(continuePollInterval)
	}
	// To kill a stopped job, a shell sends SIGTERM and SIGCONT, and leaves the job in the background. Touching the
	// terminal on the way out would then stop the program again, unless SIGTTOU and SIGTTIN are ignored.
	select {
	case <-ctx.Done():
		signal.Ignore(unix.SIGTTOU, unix.SIGTTIN)
	case <-time.After(killSignalWait):
	}
	return nil
}
