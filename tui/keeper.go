package tui

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"ntflab/internal/designfile"
	"ntflab/internal/source"
	"ntflab/internal/text"
)

// keepDelay spares the disk while a key is held. Every orderly end keeps the design at once; this is for a kill.
const keepDelay = 500 * time.Millisecond

// keeper keeps the last design that had unsaved changes, even once another is opened.
type keeper struct {
	file source.Unsaved
	// kept is the design to keep, or nil, and origin where that comes from.
	kept   *state
	origin *source.Origin
	// touched tells that the file has to follow kept.
	touched bool
	soon    alarm
	lane    lane

	writing sync.Mutex
}

func (k *keeper) write(ctx context.Context, kept *state) error {
	k.writing.Lock()
	defer k.writing.Unlock()
	if ctx.Err() != nil {
		return nil
	} else if kept == nil {
		k.file.Drop()
		return nil
	} else if err := k.file.Keep(kept.origin, kept.spec); err != nil {
		return fmt.Errorf("unsaved changes cannot be kept: %w", err)
	}
	return nil
}

func (w *workbench) keepSoon() {
	k := &w.keeper
	switch {
	case w.tour.playing:
		return
	case w.modified:
		k.kept, k.origin = new(w.state), w.origin
	case k.origin == w.origin:
		k.kept = nil
	default:
		return
	}
	k.touched = true
	k.soon.set(w, keepDelay, func(w *workbench) {
		kept := k.kept
		k.lane.start(w.work, func(ctx context.Context, _ func(update)) (update, error) {
			return func(*workbench) {}, k.write(ctx, kept)
		}, nil)
	})
}

// farewell keeps the design, and returns the command that opens it again. If neither works, it returns the design itself.
func (w *workbench) farewell() string {
	k := &w.keeper
	var err error
	if k.soon.clear(); k.touched {
		err = k.write(context.Background(), k.kept)
	}
	if command, ok := w.origin.Command(w.spec); ok {
		return command
	} else if err == nil && k.kept != nil {
		return "ntflab --resume"
	}
	lines := strings.Split(designfile.Format(w.spec, ""), "\n")
	if err != nil {
		lines = append([]string{"# " + text.Clean(err.Error()), "# Here is the design, to be saved as a file:"}, lines...)
	}
	return strings.Join(lines, "\r\n")
}
