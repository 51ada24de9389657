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

// maxPins is how many designs can be pinned. Each adds a curve to the plots, and more would be hard to tell apart.
const maxPins = 3

// Pin is a design that the user has kept, to compare later designs with it.
type Pin struct {
	// Entry holds the pin's name and its results. Each result is nil until a background job has computed it.
	study.Entry
	// Slot, from 0 to maxPins − 1, gives the pin its number and its pen. It does not change when other pins go.
	Slot int
	Spec model.Spec
}

// OtherFilterRemark is the remark that is shown beside a pin for which [Pin.HasOtherFilter] is true.
const OtherFilterRemark = "other filter"

// HasOtherFilter reports whether the pin has a different filter, corners or clock from s. If so, their noise figures
// are not comparable.
func (p Pin) HasOtherFilter(s model.Spec) bool { return !same.Weight(p.Spec, s) }

// Pins holds the pinned designs, and computes their results.
type Pins struct {
	// All has the oldest pin first.
	All []Pin
	// Version counts the changes to All, including each result that is filled in.
	Version int

	cache     *study.Cache
	queue     *jobs.Queue
	showError func(error)
	// jobVersion is the Version at which the latest job was started. That job is running for as long as they are equal.
	jobVersion int
}

func (p *Pins) set(all []Pin) {
	p.All = all
	p.Version++
}

func (p *Pins) busy() bool { return p.jobVersion == p.Version && len(p.All) > 0 }

// TogglePin unpins the document's design if it is pinned. Otherwise it pins it, and drops the oldest pin if there is no
// room. It returns the pin that it removed or added.
func (m *Model) TogglePin() (pin Pin, added bool) {
	pins := m.Pins
	for _, old := range pins.All {
		if same.Run(old.Spec, m.document.Spec) {
			pins.Remove(old)
			return old, false
		}
	}
	kept := pins.All[max(len(pins.All)-(maxPins-1), 0):]
	pin.Spec = m.document.Spec
	// The new pin takes the lowest free slot.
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
func (p *Pins) Remove(removed Pin) {
	p.set(slices.DeleteFunc(p.All, func(pin Pin) bool { return pin.Slot == removed.Slot }))
}

// schedule starts a job for the first result that a pin lacks, unless one is running. Every pin needs its design. The
// simulations are needed only by the compare page, which is open if the Comparison is wanted. A pin whose job fails is
// removed.
func (p *Pins) schedule(wanted []Analysis) {
	simulate := slices.Contains(wanted, Comparison)
	index := slices.IndexFunc(p.All, func(pin Pin) bool { return pin.Design == nil || simulate && pin.Curve == nil })
	if index < 0 || p.jobVersion == p.Version {
		return
	}
	p.jobVersion = p.Version
	pin := p.All[index] // the job fills in this copy
	version := p.Version
	job := func(ctx context.Context, _ func(jobs.Result)) (_ jobs.Result, err error) {
		if pin.Design == nil {
			var noEarlierDesign *study.Design
			pin.Design, err = Solve(ctx, p.cache, pin.Spec, noEarlierDesign)
		} else {
			err = pin.Simulate(ctx, study.DefaultSamples, noProgress)
		}
		return func() {
			if p.Version == version { // otherwise the pins have changed, and the index may be wrong
				p.All[index] = pin
				p.Version++
			}
		}, err
	}
	p.queue.Start(job, func(err error) {
		p.showError(err)
		if p.Version == version {
			p.Remove(pin)
		}
	})
}
