package method

import (
	"slices"

	"ntflab/model"
)

// GivenKeys returns a design-file key for each of the forms in which g gives an NTF. A valid g has exactly one form.
func GivenKeys(g model.Given) (keys []string) {
	add := func(key string, values int) {
		if values > 0 {
			keys = append(keys, key)
		}
	}
	add("taps", len(g.Taps))
	add("num", len(g.Num)+len(g.Den))
	add("zeros", len(g.Zeros)+len(g.Poles))
	add("file", len(g.File))
	return keys
}

// Suits reports whether s has all that the method needs. It is false only if the method takes the user's own NTF, and s
// gives none.
func (m Method) Suits(s model.Spec) bool { return !m.Uses(OwnNTF) || GivenKeys(s.Given) != nil }

// ForOwnNTF returns the method that takes the user's own NTF.
func ForOwnNTF() Method {
	return registered[slices.IndexFunc(registered, func(m Method) bool { return m.Uses(OwnNTF) })]
}

// Frozen returns s with the NTF as the user's own, and with the method that takes it. Changing the filter or γ then
// leaves the NTF as it is.
func Frozen(s model.Spec, ntf model.NTF) model.Spec {
	s.Given = model.Given{Taps: ntf.Taps, Warp: ntf.Warp, Zeros: ntf.Zeros, Poles: ntf.Poles}
	return ForOwnNTF().ApplyTo(s)
}
