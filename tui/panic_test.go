//go:build linux

package tui

import (
	"context"
	"strings"
	"testing"

	"ntflab/internal/base/parallel"
	"ntflab/internal/input/source"
	"ntflab/internal/testkit/terminal"
	"ntflab/tui/internal/jobs"
)

func TestAPanicKeepsTheDesignAndRestoresTheTerminal(t *testing.T) {
	for where, work := range map[string]jobs.Job{
		"a worker": func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
			return nil, parallel.Each(ctx, 4, func(context.Context, int) error { panic("planted") })
		},
		"Update": func(context.Context, func(jobs.Result)) (jobs.Result, error) {
			return func() { panic("planted") }, nil
		},
	} {
		t.Run(where, func(t *testing.T) {
			b := start(t, "lp")
			screen := terminal.Open(t, 100, 30, true)
			ended := make(chan error)
			go func() { ended <- b.run(t.Context(), screen.Device, screen.Device) }()
			screen.Await("optimal")
			screen.Type("l")
			screen.Await("◂13▸")
			b.Background.NewQueue().Start(work, nil)
			if err := <-ended; err == nil || !strings.Contains(err.Error(), "planted") {
				t.Errorf("it ended with %v", err)
			}
			screen.Await("ntflab lp --order 13")
			kept, _, err := source.Load("", true, nil)
			if err != nil || kept.Current.Order != 13 || !screen.Restored() {
				t.Errorf("%v; restored: %v", err, screen.Restored())
			}
		})
	}
}
