package knobpanel

import (
	"strings"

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
		m.Dialogs.OpenMenu(menu)
	})
}

// askCorner prompts for a new corner, which is another state of the filter, such as another load. The default answer is
// an example, which changes the chosen knob if that is one of the filter's numbers.
func (m *Model) askCorner() {
	example := knobs.CornerExample(m.Document.Spec, m.Key)
	accept := func(typed string) {
		more, key, err := designfile.AddCorner(m.Document.Spec, knobs.ExpandKeys(m.Document.Spec, typed))
		if err != nil {
			m.Dialogs.Fail(invalid.WithoutKey(err))
			return
		}
		m.changePart(knobs.Change{Key: key, Spec: more})
	}
	m.Dialogs.OpenPrompt(dialog.Prompt{
		Label:    "a corner, as KEY=VALUE",
		Default:  example,
		Complete: dialog.CompleteFrom(example),
		Accept:   accept,
	})
}

// OfferRemovals opens a menu of the parts that can be removed from the design, followed by the given items.
func (m *Model) OfferRemovals(others []dialog.Item) {
	menu := m.menu("Remove", knobs.Removals(m.Document.Spec))
	menu.Items = append(menu.Items, others...)
	if len(menu.Items) == 0 {
		m.Notice.Say("nothing to remove: the design has only one of each part")
		return
	}
	m.Dialogs.OpenMenu(menu)
}

// menu returns a menu of changes to the design's parts. The part that the chosen knob belongs to starts out selected.
func (m *Model) menu(title string, changes []knobs.Change) dialog.Menu {
	menu := dialog.Menu{Title: title}
	for i, c := range changes {
		if designfile.Within(m.Key, c.Key) {
			menu.Selected = i
		}
		menu.Items = append(menu.Items, dialog.Item{Label: c.Title, Choose: func() { m.changePart(c) }})
	}
	return menu
}

// changePart checks and commits the addition or removal of a part, and chooses the knob at that part.
func (m *Model) changePart(c knobs.Change) {
	before := m.Document.State
	m.Foreground.Run("checking", func() (jobs.Result, error) {
		next, moves := knobs.FitOutputToFilter(c.Spec, before.Spec)
		commit, err := m.editor.CheckEdit(before, next)
		return func() {
			commit()
			m.Key = c.Key
			m.Focused = true
			if moves != nil {
				m.Notice.Say(strings.Join(moves, "; "))
			}
		}, err
	})
}

// Freeze keeps the current NTF as a given one, so that it is no longer designed (see [editor.Model.Freeze]). That
// removes the NTF's knobs, so if one of them is chosen, the method's knob is chosen instead.
func (m *Model) Freeze() {
	m.editor.Freeze()
	if designfile.Within(m.Key, "ntf") {
		m.Key = knobs.MethodKey
	}
}
