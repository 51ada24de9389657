package tui

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
)

// keepDelay spares the disk while a key is held. Every orderly end keeps the design at once; this is for a kill.
const keepDelay = 500 * time.Millisecond

// keeper keeps the last design that had unsaved changes. Those of an earlier preset or file stay in a file of their own.
type keeper struct {
	file source.Unsaved
	// kept is the design to keep, or nil, and origin where that comes from.
	kept   *state
	origin *source.Origin
	soon   alarm
	lane   lane

	writing sync.Mutex
}

// write returns the work that brings the file up to date.
func (k *keeper) write() func(context.Context) error {
	file, kept, needed := k.file, k.kept, k.origin != nil
	return func(ctx context.Context) error {
		k.writing.Lock()
		defer k.writing.Unlock()
		if ctx.Err() != nil || !needed {
			return nil
		} else if kept == nil {
			file.Drop()
		} else if err := file.Keep(kept.origin, kept.spec); err != nil {
			return fmt.Errorf("unsaved changes cannot be kept: %w", err)
		}
		return nil
	}
}

// flush writes the file now.
func (k *keeper) flush() error {
	k.soon.clear()
	k.lane.cancel()
	return k.write()(context.Background())
}

func (w *workbench) keepSoon() {
	k := &w.keeper
	switch {
	case w.tour.playing:
		return
	case w.modified:
		if k.origin != w.origin && k.origin != nil {
			w.complain(k.flush())
			k.file = source.NewUnsaved()
		}
		k.kept, k.origin = new(w.state), w.origin
	case k.origin == w.origin:
		k.kept = nil
	default:
		return
	}
	k.soon.set(w, keepDelay, func(w *workbench) {
		write := k.write()
		k.lane.start(w.work, func(ctx context.Context, _ func(update)) (update, error) { return func(*workbench) {}, write(ctx) }, nil)
	})
}

// farewell keeps the design, and returns the command that opens it again. If neither works, it returns the design itself.
func (w *workbench) farewell() (lines []string) {
	const reopen = "# To open this design again:"
	k := &w.keeper
	err := k.flush()
	if err != nil {
		lines = []string{"# " + text.Clean(err.Error())}
	} else if k.kept != nil && k.origin != w.origin {
		lines = []string{"# --resume brings back your unsaved changes to " + k.origin.Title(k.kept.spec)}
	}
	if command, ok := w.origin.Command(w.spec); ok {
		return append(lines, reopen, command)
	} else if err == nil && k.kept != nil && k.origin == w.origin {
		return []string{reopen, "ntflab --resume"}
	}
	return append(append(lines, "# The design, to be saved as a file:"), strings.Split(designfile.Format(w.spec, ""), "\n")...)
}
