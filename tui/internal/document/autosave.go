package document

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/tui/internal/jobs"
)

// autosaveDelay is the pause in the changes after which they are written. It is longer than the interval of a repeating
// key, so a held key writes nothing. An orderly exit writes at once, so only a killed process can lose the last
// changes.
const autosaveDelay = 500 * time.Millisecond

// Autosave writes unsaved changes to a file in the state folder, from which --resume opens them. When the user goes on
// to change another preset or file, the earlier changes stay in their file and a new file is begun.
type Autosave struct {
	document  *Document
	showError func(error)
	timer     *jobs.Timer
	queue     *jobs.Queue
	// writing keeps Close from writing at the same time as a background job.
	writing sync.Mutex

	// latest is the last design that had unsaved changes. Its Origin is nil until there has been one.
	latest snapshot
	// earlier holds the snapshots of earlier designs that may not have been written yet.
	earlier []snapshot
}

// snapshot is a design with unsaved changes, and the file that keeps it.
type snapshot struct {
	State
	file source.Unsaved
	// obsolete is set once the changes have been saved or undone, so that the file is to be removed.
	obsolete bool
}

// NewAutosave returns an Autosave for a document. The first unsaved changes go to the given file.
func NewAutosave(d *Document, file source.Unsaved, scheduler *jobs.Scheduler, showError func(error)) *Autosave {
	return &Autosave{
		document:  d,
		showError: showError,
		timer:     scheduler.NewTimer(),
		queue:     scheduler.NewQueue(),
		latest:    snapshot{file: file},
	}
}

// Update takes a snapshot of the document, and schedules the write. It must be called after each change.
func (a *Autosave) Update() {
	d := a.document
	switch {
	case d.Modified:
		if a.latest.Origin != d.Origin && a.latest.Origin != nil {
			// The earlier design is written at once, since a held key could put the timer off indefinitely.
			defer a.startWrite()
			a.earlier = append(a.earlier, a.latest)
			a.latest.file = source.NewUnsaved()
		}
		a.latest.State = d.State
		a.latest.obsolete = false
	case a.latest.Origin == d.Origin:
		a.latest.obsolete = true
	default:
		return
	}
	a.timer.Set(autosaveDelay, a.startWrite)
}

// Saved must be called in place of Update after the document has been saved, with the origin that it had before.
func (a *Autosave) Saved(old *source.Origin) {
	if a.latest.Origin == old {
		a.latest.Origin = a.document.Origin
	}
	a.Update()
}

// snapshots lists what is to be written. The latest comes last, because --resume opens the newest file.
func (a *Autosave) snapshots() []snapshot { return append(slices.Clone(a.earlier), a.latest) }

// startWrite writes the snapshots in the background.
func (a *Autosave) startWrite() {
	snapshots := a.snapshots()
	a.queue.Start(func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		written := func() { a.earlier = a.earlier[len(snapshots)-1:] }
		return written, a.write(ctx, snapshots)
	}, a.showError)
}

// write writes or removes each snapshot's file. It goes on after an error, and returns the first.
func (a *Autosave) write(ctx context.Context, snapshots []snapshot) (err error) {
	a.writing.Lock()
	defer a.writing.Unlock()
	for _, d := range snapshots {
		switch {
		case ctx.Err() != nil || d.Origin == nil:
		case d.obsolete:
			d.file.Drop()
		default:
			err = cmp.Or(err, d.file.Keep(d.Origin, d.Spec))
		}
	}
	if err != nil {
		return fmt.Errorf("unsaved changes cannot be kept: %w", err)
	}
	return nil
}

// Close writes the unsaved changes at once, and returns lines that tell the user how to open the design again. They
// give a command with flags if flags can express the changes, or else --resume. If the write has failed too, they hold
// the text of the design file itself.
func (a *Autosave) Close() (lines []string) {
	const reopen = "# To open this design again:"
	a.timer.Clear()
	a.queue.Cancel()
	err := a.write(context.Background(), a.snapshots())
	d := a.document
	kept := err == nil && a.latest.Origin != nil && !a.latest.obsolete
	if err != nil {
		lines = []string{"# " + text.Clean(err.Error())}
	} else if kept && a.latest.Origin != d.Origin {
		lines = []string{"# --resume brings back your unsaved changes to " + a.latest.Origin.Title(a.latest.Spec)}
	}
	if command, ok := d.Origin.Command(d.Spec); ok {
		return append(lines, reopen, command)
	}
	if kept && a.latest.Origin == d.Origin {
		return []string{reopen, "ntflab --resume"}
	}
	lines = append(lines, "# The design, to be saved as a file:")
	return append(lines, strings.Split(designfile.Format(d.Spec, ""), "\n")...)
}
