package results

import (
	"context"
	"fmt"
	"slices"

	"ntflab/internal/input/same"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/jobs"
)

const mostPins = 3

// Pin is a design kept for comparison. Its entry fills in behind it.
type Pin struct {
	study.Entry
	Slot int
	Spec model.Spec
}

// OtherFilter is said of a pin whose noise is not that of the design's own filter, corners and clock.
const OtherFilter = "other filter"

// OtherFilter reports whether that is so.
func (p Pin) OtherFilter(beside model.Spec) bool { return !same.Weight(p.Spec, beside) }

// Pins are the pinned designs.
type Pins struct {
	// All has the oldest first.
	All []Pin
	// Version counts the changes to them.
	Version int

	cache    *study.Cache
	queue    *jobs.Queue
	complain func(error)
	// startedFor is the version that the queue is at work on.
	startedFor int
}

func (p *Pins) set(all []Pin) {
	p.All = all
	p.Version++
}

func (p *Pins) busy() bool { return p.startedFor == p.Version && len(p.All) > 0 }

// TogglePin pins the document's design, in place of the oldest if there is no room, or else unpins it.
func (m *Model) TogglePin() (pin Pin, added bool) {
	pins := m.Pins
	for _, old := range pins.All {
		if same.Run(old.Spec, m.document.Spec) {
			pins.Remove(old)
			return old, false
		}
	}
	kept := pins.All[max(len(pins.All)-mostPins+1, 0):]
	pin.Spec = m.document.Spec
	for slices.ContainsFunc(kept, func(old Pin) bool { return old.Slot == pin.Slot }) {
		pin.Slot++
	}
	pin.Name = fmt.Sprint("pin ", pin.Slot+1)
	if m.Final() {
		pin.Design = m.Design
	}
	pins.set(append(kept, pin))
	return pin, true
}

// Remove unpins a design.
func (p *Pins) Remove(gone Pin) {
	p.set(slices.DeleteFunc(p.All, func(pin Pin) bool { return pin.Slot == gone.Slot }))
}

// complete fills in one pin at a time: its design, and beside a comparison its simulations.
func (p *Pins) complete(wanted []Analysis) {
	simulate := slices.Contains(wanted, Comparison)
	at := slices.IndexFunc(p.All, func(pin Pin) bool { return pin.Design == nil || simulate && pin.Curve == nil })
	if at < 0 || p.startedFor == p.Version {
		return
	}
	p.startedFor = p.Version
	pin := p.All[at]
	version := p.Version
	job := func(ctx context.Context, _ func(jobs.Result)) (_ jobs.Result, err error) {
		if pin.Design == nil {
			pin.Design, err = Solve(ctx, p.cache, pin.Spec, nil)
		} else {
			err = pin.Simulate(ctx, study.DefaultSamples, nil)
		}
		return func() {
			if p.Version == version {
				p.All[at] = pin
				p.Version++
			}
		}, err
	}
	p.queue.Start(job, func(err error) {
		p.complain(err)
		if p.Version == version {
			p.Remove(pin)
		}
	})
}
