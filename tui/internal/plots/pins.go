package plots

import (
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/results"
)

// Pins returns the pinned designs, which the user has kept for comparison, that the page shows. The verify page shows
// none.
func (m *Model) Pins() []results.Pin {
	if m.Page == VerifyPage {
		return nil
	}
	return m.Results.Pins.All
}

// TogglePin pins the design, or unpins it.
func (m *Model) TogglePin() {
	pin, added := m.Results.TogglePin()
	if added {
		m.Notice.Say(pin.Name + " set: turn a knob to see the difference; d removes it")
		return
	}
	m.Notice.Say("removed " + pin.Name)
}

// PinRemovals returns a menu item for each pin. Choosing an item removes its pin.
func (m *Model) PinRemovals() (items []dialog.Item) {
	for _, pin := range m.Results.Pins.All {
		remove := func() {
			m.Results.Pins.Remove(pin)
			m.Notice.Say("removed " + pin.Name)
		}
		items = append(items, dialog.Item{Label: pin.Name, Choose: remove})
	}
	return items
}
