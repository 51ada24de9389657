// Package keymap binds keys to actions, in one table that drives the footer and the help too.
package keymap

import (
	"slices"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"github.com/charmbracelet/x/ansi"

	"ntflab/tui/internal/style"
)

// Binding is some keys and their action. Its own Help is for the footer.
type Binding struct {
	key.Binding
	// Manual is its entry on the help page.
	Manual key.Help
	// rank is 0 for a binding that the footer leaves out. Those of the lowest rank stay when there is little room.
	rank int
	act  func(place int)
}

// Indexed binds keys to an action that is told which of them was pressed.
func Indexed(act func(place int), keys ...string) Binding {
	return Binding{Binding: key.NewBinding(key.WithKeys(keys...)), act: act}
}

// Plain binds keys that all do the same.
func Plain(act func(), keys ...string) Binding { return Indexed(func(int) { act() }, keys...) }

// Paired binds pairs of keys. The first of each pair has the direction −1, and the second +1.
func Paired(act func(direction int), keys ...string) Binding {
	return Indexed(func(place int) { act(2*(place%2) - 1) }, keys...)
}

// InFooter gives the binding a place in the footer.
func (b Binding) InFooter(rank int, keys, word string) Binding {
	b.rank = rank
	b.SetHelp(keys, word)
	return b
}

// InManual gives the binding a line on the help page.
func (b Binding) InManual(keys, meaning string) Binding {
	b.Manual = key.Help{Key: keys, Desc: meaning}
	return b
}

// Map is a table of bindings, in the order that they are listed.
type Map []Binding

// Find returns the place of a key's binding, or −1.
func (m Map) Find(name string) int {
	return slices.IndexFunc(m, func(b Binding) bool { return slices.Contains(b.Keys(), name) })
}

// Reworded returns the map with another word for a key in the footer.
func (m Map) Reworded(name, word string) Map {
	m = slices.Clone(m)
	b := &m[m.Find(name)]
	b.SetHelp(b.Help().Key, word)
	return m
}

// Press runs the action of a key, and reports whether there is one.
func (m Map) Press(name string) bool {
	at := m.Find(name)
	if at < 0 {
		return false
	}
	m[at].act(slices.Index(m[at].Keys(), name))
	return true
}

// Footer lists as many keys as fit, the most needed first.
func (m Map) Footer(theme *style.Theme, width int) string {
	const lowestRank = 9
	shown := make([]key.Binding, len(m)) // one that stays empty is disabled
	used := 0
	for rank := 1; rank <= lowestRank; rank++ {
		for i, b := range slices.Backward(m) {
			if b.rank != rank {
				continue
			}
			keys := theme.Spell(b.Help().Key)
			cells := ansi.StringWidth(keys+b.Help().Desc) + 3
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
