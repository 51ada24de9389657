// Package document holds the design that is being edited, with its undo history and its automatically saved copy.
package document

import (
	"ntflab/internal/input/source"
	"ntflab/model"
)

// maxUndos limits the changes that can be undone, so that the memory in use stays bounded. It is enough for about half
// a minute of a held key.
const maxUndos = 1000

// State is one version of the design, as the undo history stores it.
type State struct {
	// Origin is the preset or file that the design was opened from. Two states belong to the same design if they have
	// the same pointer here.
	Origin *source.Origin
	Spec   model.Spec
}

// Document is the current design, with the states that undo and redo lead to.
type Document struct {
	State
	// Modified is set while the design differs from its origin.
	Modified bool
	Orders   Orders
	// Changed is called after each change of the design. The argument is true if the origin has changed too.
	Changed func(replaced bool)
	// Saved is called after the design has been saved, with the origin that it had before.
	Saved func(old *source.Origin)

	undos, redos []State
}

// Commit makes next the current state, as a change that can be undone. The caller must have checked next. A state that
// equals the current one is ignored.
func (d *Document) Commit(next State) {
	if next.Origin == d.Origin && source.Same(next.Spec, d.Spec) {
		return
	}
	if d.Origin != nil { // the first design has no state before it to go back to
		d.undos = append(d.undos[max(len(d.undos)-maxUndos+1, 0):], d.State)
		d.redos = nil
	}
	d.setState(next)
}

// setState replaces the current state, and leaves the history alone.
func (d *Document) setState(next State) {
	replaced := next.Origin != d.Origin
	if replaced {
		d.Orders = Orders{}
	}
	d.State = next
	d.Modified = !source.Same(next.Spec, next.Origin.Spec)
	d.Changed(replaced)
}

// Undo takes back the last change, and reports whether there was one.
func (d *Document) Undo() bool { return d.restoreFrom(&d.undos, &d.redos) }

// Redo repeats the last change that was undone, and reports whether there was one.
func (d *Document) Redo() bool { return d.restoreFrom(&d.redos, &d.undos) }

// restoreFrom pops a state from one stack and makes it current, after pushing the current state on the other stack. It
// returns false if there is no state to pop.
func (d *Document) restoreFrom(from, to *[]State) bool {
	last := len(*from) - 1
	if last < 0 {
		return false
	}
	next := (*from)[last]
	*from = (*from)[:last]
	*to = append(*to, d.State)
	d.setState(next)
	return true
}

// Revert takes back the last change so that it cannot be redone. It is for a design that turns out to have no solution.
// If there is no change to take back, it opens the default preset.
func (d *Document) Revert() {
	var dropped []State
	if d.restoreFrom(&d.undos, &dropped) {
		return
	}
	origin, _ := source.Open(DefaultPreset) // a built-in preset always opens
	d.redos = nil
	d.setState(State{Origin: origin, Spec: origin.Spec})
}

// DefaultPreset is the design to show when there is no other.
const DefaultPreset = "bp"

// SavedAs records that the design has been saved to a file. The file becomes the origin of the current state and of
// every state in the history that shared its origin, and they all take the design's name in that file.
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
