package tui

import (
	"context"
	"fmt"
	"slices"

	"ntflab/internal/input/same"
	"ntflab/internal/study"
	"ntflab/model"
)

const mostPins = 3

// pin is a design kept for comparison. Its entry fills in behind it.
type pin struct {
	slot  int
	spec  model.Spec
	entry study.Entry
}

func (p pin) name() string { return fmt.Sprint("pin ", p.slot+1) }

func (w *workbench) togglePin() {
	if i := slices.IndexFunc(w.pins, func(p pin) bool { return same.Run(p.spec, w.spec) }); i >= 0 {
		w.unpin(w.pins[i])
		return
	}
	w.pins = w.pins[max(len(w.pins)-mostPins+1, 0):]
	added := pin{spec: w.spec}
	for slices.ContainsFunc(w.pins, func(p pin) bool { return p.slot == added.slot }) {
		added.slot++
	}
	if w.current() {
		added.entry.Design = w.design
	}
	w.pins, w.pinned = append(w.pins, added), w.pinned+1
	w.say(added.name() + " set: turn a knob to see the difference; d removes it")
}

func (w *workbench) unpin(gone pin) {
	w.pins, w.pinned = slices.DeleteFunc(w.pins, func(p pin) bool { return p.slot == gone.slot }), w.pinned+1
	w.say("removed " + gone.name())
}

func (w *workbench) clearPins() { w.pins, w.pinned = nil, w.pinned+1 }

// solvePins completes one pin at a time: its design, and on the compare page its simulations.
func (w *workbench) solvePins() {
	i := slices.IndexFunc(w.pins, func(p pin) bool { return p.entry.Design == nil || p.entry.Curve == nil && w.page == comparePage })
	if i < 0 || w.pinning == w.pinned {
		return
	}
	w.pinning = w.pinned
	asked, version := w.pins[i], w.pinned
	w.pinner.start(w.work, func(ctx context.Context, _ func(update)) (_ update, err error) {
		if asked.entry.Design == nil {
			asked.entry.Design, err = w.designOf(ctx, asked.spec, nil)
		} else {
			err = asked.entry.Simulate(ctx, study.DefaultSamples, nil)
		}
		return func(w *workbench) {
			if w.pinned == version {
				w.pins[i], w.pinned = asked, version+1
			}
		}, err
	}, func(w *workbench, err error) {
		if w.complain(err); w.pinned == version {
			w.pins, w.pinned = slices.Delete(w.pins, i, i+1), version+1
		}
	})
}
