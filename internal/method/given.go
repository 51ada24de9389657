package method

import (
	"slices"

	"ntflab/model"
)

// GivenKeys returns a key for each way in which an NTF is given. That is one, unless the design is at fault.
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

// Suits reports whether s has all that the method needs: one that takes the user's own NTF needs that.
func (m Method) Suits(s model.Spec) bool { return !m.Uses(OwnNTF) || GivenKeys(s.Given) != nil }

// ForOwnNTF returns the method that takes the user's own NTF.
func ForOwnNTF() Method {
	return registered[slices.IndexFunc(registered, func(m Method) bool { return m.Uses(OwnNTF) })]
}

// Frozen returns s with an NTF as its own, which no knob then changes.
func Frozen(s model.Spec, ntf model.NTF) model.Spec {
	s.Given = model.Given{Taps: ntf.Taps, Warp: ntf.Warp, Zeros: ntf.Zeros, Poles: ntf.Poles}
	return ForOwnNTF().ApplyTo(s)
}
