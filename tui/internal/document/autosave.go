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

// autosaveDelay spares the disk while a key is held. Every orderly end saves at once; the timer is for a kill.
const autosaveDelay = 500 * time.Millisecond

// Autosave keeps the last design that had unsaved changes. Those to an earlier preset or file stay in a file of
// their own.
type Autosave struct {
	document *Document
	complain func(error)
	timer    *jobs.Timer
	queue    *jobs.Queue
	writing  sync.Mutex

	latest draft
	// earlier holds the drafts before it that may not be on the disk yet.
	earlier []draft
}

// draft is an unsaved design and its file. Without an origin there has been none yet.
type draft struct {
	State
	file source.Unsaved
	// gone tells that its changes have since been saved or undone.
	gone bool
}

// NewAutosave returns an autosave that starts with a file.
func NewAutosave(d *Document, file source.Unsaved, scheduler *jobs.Scheduler, complain func(error)) *Autosave {
	return &Autosave{
		document: d,
		complain: complain,
		timer:    scheduler.NewTimer(),
		queue:    scheduler.NewQueue(),
		latest:   draft{file: file},
	}
}

// Update takes note of the document as it is now, and writes it soon.
func (a *Autosave) Update() {
	d := a.document
	switch {
	case d.Modified:
		if a.latest.Origin != d.Origin && a.latest.Origin != nil {
			defer a.start() // the earlier design does not wait for a pause in the changes to this one
			a.earlier = append(a.earlier, a.latest)
			a.latest.file = source.NewUnsaved()
		}
		a.latest.State = d.State
		a.latest.gone = false
	case a.latest.Origin == d.Origin:
		a.latest.gone = true
	default:
		return
	}
	a.timer.Set(autosaveDelay, a.start)
}

// Saved is Update for a document that has been saved, and so has left its old origin.
func (a *Autosave) Saved(old *source.Origin) {
	if a.latest.Origin == old {
		a.latest.Origin = a.document.Origin
	}
	a.Update()
}

// drafts lists what is to be written, the oldest first: the newest file is the one that is resumed.
func (a *Autosave) drafts() []draft { return append(slices.Clone(a.earlier), a.latest) }

func (a *Autosave) start() {
	drafts := a.drafts()
	a.queue.Start(func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
		written := func() { a.earlier = a.earlier[len(drafts)-1:] }
		return written, a.write(ctx, drafts)
	}, a.complain)
}

func (a *Autosave) write(ctx context.Context, drafts []draft) (err error) {
	a.writing.Lock()
	defer a.writing.Unlock()
	for _, d := range drafts {
		switch {
		case ctx.Err() != nil || d.Origin == nil:
		case d.gone:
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

// Close writes the design now, and returns lines with the command that opens it again. If neither a file nor a
// command can hold the design, they have the design itself.
func (a *Autosave) Close() (lines []string) {
	const reopen = "# To open this design again:"
	a.timer.Clear()
	a.queue.Cancel()
	err := a.write(context.Background(), a.drafts())
	d := a.document
	kept := err == nil && a.latest.Origin != nil && !a.latest.gone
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
