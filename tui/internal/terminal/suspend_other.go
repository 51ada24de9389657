//go:build !unix

package terminal

import "context"

// CanSuspend reports false: there is no job control.
func CanSuspend() bool { return false }

// WatchStops does nothing, since this system has no signals for job control.
func WatchStops(context.Context, func(Interruption)) {}

func stop(context.Context, Interruption) error { return nil }
