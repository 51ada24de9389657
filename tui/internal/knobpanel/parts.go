package knobpanel

import (
	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/jobs"
)

// OfferAdditions opens a menu of the parts that can be added to the design.
func (m *Model) OfferAdditions() {
	m.withDerived(func(derived knobs.Derived) {
		menu := m.menu("Add", knobs.Additions(m.Document.Spec, derived))
		menu.Items = append(menu.Items,
			dialog.Item{Label: "a corner", Detail: "another load or tolerance to design for", Choose: m.askCorner},
			dialog.Item{Label: "your own NTF", Detail: "from a file, or its taps", Choose: m.editor.AskOwnNTF})
		m.Dialogs.Offer(menu)
	})
}

// askCorner offers a change to the chosen knob, to be taken or edited.
func (m *Model) askCorner() {
	example := knobs.CornerExample(m.Document.Spec, m.Key)
	accept := func(typed string) {
		more, key, err := designfile.AddCorner(m.Document.Spec, knobs.WholeKeys(m.Document.Spec, typed))
		if err != nil {
			m.Dialogs.Fail(invalid.WithoutKey(err))
			return
		}
		m.changePart(knobs.Change{Key: key, Spec: more})
	}
	m.Dialogs.Ask(dialog.Prompt{
		Label:    "a corner, as KEY=VALUE",
		Fallback: example,
		Complete: dialog.Among(example),
		Accept:   accept,
	})
}

// OfferRemovals opens a menu of the parts that can go, and of some other items.
func (m *Model) OfferRemovals(others []dialog.Item) {
	menu := m.menu("Remove", knobs.Removals(m.Document.Spec))
	menu.Items = append(menu.Items, others...)
	if len(menu.Items) == 0 {
		m.Notice.Say("nothing to remove: the design has only one of each part")
		return
	}
	m.Dialogs.Offer(menu)
}

// menu lists changes to the design's parts, starting on the part that the chosen knob belongs to.
func (m *Model) menu(title string, changes []knobs.Change) dialog.Menu {
	menu := dialog.Menu{Title: title}
	for i, c := range changes {
		if designfile.Within(m.Key, c.Key) {
			menu.At = i
		}
		menu.Items = append(menu.Items, dialog.Item{Label: c.Title, Choose: func() { m.changePart(c) }})
	}
	return menu
}

func (m *Model) changePart(c knobs.Change) {
	was := m.Document.State
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		commit, err := m.editor.CheckEdit(was, c.Spec)
		return func() {
			commit()
			m.Key = c.Key
			m.Focused = true
		}, err
	})
}

// Freeze freezes the NTF. Its knobs go, so the method's is chosen in place of any of them.
func (m *Model) Freeze() {
	m.editor.Freeze()
	if designfile.Within(m.Key, "ntf") {
		m.Key = knobs.MethodKey
	}
}
