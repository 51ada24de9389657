// Package document holds the design that is being edited: its history, and the copy that outlives the session.
package document

import (
	"ntflab/internal/input/source"
	"ntflab/model"
)

const mostUndos = 1000

// State is what undo brings back.
type State struct {
	Origin *source.Origin
	Spec   model.Spec
}

// Document is the design on the knobs, and those before and after it.
type Document struct {
	State
	// Modified tells that the design differs from its origin.
	Modified bool
	Orders   Orders
	// Changed is called after each change of the design, and told if it has another origin now.
	Changed func(replaced bool)
	// Saved is called after the design has been saved, with the origin that it has left.
	Saved func(old *source.Origin)

	undos, redos []State
}

// Commit makes a checked state the present one.
func (d *Document) Commit(next State) {
	if next.Origin == d.Origin && source.Same(next.Spec, d.Spec) {
		return
	}
	if d.Origin != nil {
		d.undos = append(d.undos[max(len(d.undos)-mostUndos+1, 0):], d.State)
		d.redos = nil
	}
	d.become(next)
}

func (d *Document) become(next State) {
	replaced := next.Origin != d.Origin
	if replaced {
		d.Orders = Orders{}
	}
	d.State = next
	d.Modified = !source.Same(next.Spec, next.Origin.Spec)
	d.Changed(replaced)
}

// Undo goes back a change, and reports whether there was one.
func (d *Document) Undo() bool { return d.travel(&d.undos, &d.redos) }

// Redo is the reverse of Undo.
func (d *Document) Redo() bool { return d.travel(&d.redos, &d.undos) }

// travel moves the newest state of one stack to the present, and the present to the other.
func (d *Document) travel(from, to *[]State) bool {
	last := len(*from) - 1
	if last < 0 {
		return false
	}
	next := (*from)[last]
	*from = (*from)[:last]
	*to = append(*to, d.State)
	d.become(next)
	return true
}

// Revert takes back for good the change that led to a design that cannot be solved. With none, it goes to a preset.
func (d *Document) Revert() {
	var dropped []State
	if d.travel(&d.undos, &dropped) {
		return
	}
	origin, _ := source.Open(DefaultPreset) // it is built in
	d.redos = nil
	d.become(State{Origin: origin, Spec: origin.Spec})
}

// DefaultPreset is the design to show when there is no other.
const DefaultPreset = "bp"

// SavedAs makes a file the origin of the design, and of those in its history that had the same origin.
// They take the name that it has there.
func (d *Document) SavedAs(file *source.Origin) {
	old := d.Origin
	for _, states := range [][]State{d.undos, d.redos} {
		for i := range states {
			if states[i].Origin == old {
				states[i].Origin = file
				states[i].Spec.Name = file.Spec.Name
			}
		}
	}
	d.Origin = file
	d.Spec.Name = file.Spec.Name
	d.Modified = !source.Same(d.Spec, file.Spec)
	d.Saved(old)
}
