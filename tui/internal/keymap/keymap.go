// Package keymap binds keys to actions. The footer and the help page are made from the same table of bindings.
package keymap

import (
	"slices"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/style"
)

// Binding ties some keys to an action. The embedded key.Binding holds the keys, and their text for the footer.
type Binding struct {
	key.Binding
	// HelpEntry is the binding's line on the help page.
	HelpEntry key.Help
	// rank decides which bindings stay in a footer that is short of room: 1 stays longest. A binding of rank 0 is never
	// in the footer.
	rank int
	act  func(keyIndex int)
}

// Indexed binds keys to an action that gets the index of the pressed key among them.
func Indexed(act func(keyIndex int), keys ...string) Binding {
	return Binding{Binding: key.NewBinding(key.WithKeys(keys...)), act: act}
}

// Plain binds keys that all run the same action.
func Plain(act func(), keys ...string) Binding { return Indexed(func(int) { act() }, keys...) }

// Paired binds pairs of opposite keys, such as up and down. The action gets the direction −1 for the first key of each
// pair, and +1 for the second.
func Paired(act func(direction int), keys ...string) Binding {
	return Indexed(func(keyIndex int) { act(2*(keyIndex%2) - 1) }, keys...)
}

// These name the first two ranks of [Binding.InFooter], which are all that a dialog's few keys need.
const (
	Essential = 1
	Optional  = 2
)

// InFooter returns the binding with an entry in the footer. The rank runs from 1, for the most needed keys, to 9.
func (b Binding) InFooter(rank int, keys, label string) Binding {
	b.rank = rank
	b.SetHelp(keys, label)
	return b
}

// InHelp returns the binding with a line on the help page.
func (b Binding) InHelp(keys, meaning string) Binding {
	b.HelpEntry = key.Help{Key: keys, Desc: meaning}
	return b
}

// Map is a table of bindings, in the order in which the footer and the help page list them.
type Map []Binding

// Find returns the index of the named key's binding, or −1.
func (m Map) Find(name string) int {
	return slices.IndexFunc(m, func(b Binding) bool { return slices.Contains(b.Keys(), name) })
}

// WithFooterLabel returns a copy of the map in which the named key has another label in the footer.
func (m Map) WithFooterLabel(name, label string) Map {
	m = slices.Clone(m)
	b := &m[m.Find(name)]
	b.SetHelp(b.Help().Key, label)
	return m
}

// Press runs the action of the named key, and reports whether the key is bound.
func (m Map) Press(name string) bool {
	index := m.Find(name)
	if index < 0 {
		return false
	}
	m[index].act(slices.Index(m[index].Keys(), name))
	return true
}

// Footer returns a line that lists as many bindings as fit in the width. It takes them by rank, and within a rank from
// the end of the table, where help and quit are.
func (m Map) Footer(theme *style.Theme, width int) string {
	const maxRank = 9                    // the highest rank that InFooter takes
	const spacing = 3                    // cells: one between the keys and their label, and two between entries
	shown := make([]key.Binding, len(m)) // ShortHelpView skips the entries that are left zero
	used := 0
	for rank := 1; rank <= maxRank; rank++ {
		for i, b := range slices.Backward(m) {
			if b.rank != rank {
				continue
			}
			keys := theme.Spell(b.Help().Key)
			cells := ansi.StringWidth(keys+b.Help().Desc) + spacing
			if used+cells <= width {
				shown[i] = b.Binding
				shown[i].SetHelp(keys, b.Help().Desc)
				used += cells
			}
		}
	}
	footer := help.Model{ShortSeparator: "  ", Styles: help.Styles{ShortKey: style.Accent, ShortDesc: style.Dim}}
	return " " + footer.ShortHelpView(shown)
}
