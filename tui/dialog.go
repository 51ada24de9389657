package tui

import (
	"cmp"
	"fmt"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
)

func closeDialog(w *workbench, _ int) { w.dialog = nil }

// prompt asks for a line of text.
type prompt struct {
	label string
	// An empty field shows hint or fallback, and stands for fallback.
	hint, fallback string
	// sticky keeps the prompt open on an error, for text that is long to type again.
	sticky   bool
	complete func(typed string) []string
	accept   func(w *workbench, typed string) error

	field   textinput.Model
	matches []string
}

func (w *workbench) ask(p *prompt) {
	const longest = 1 << 20
	p.field = textinput.New()
	p.field.CharLimit = longest
	p.field.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program on the far side of the link
	p.field.SetVirtualCursor(false)
	p.field.Focus()
	w.dialog = p
}

func (p *prompt) bindings() []binding {
	table := []binding{{keys: []string{"enter"}, shown: "enter", brief: "accept", rank: 1, act: plain(p.submit)}}
	if p.complete != nil {
		table = append(table, binding{keys: []string{"tab"}, shown: "tab", brief: "complete", rank: 1, act: plain(p.extend)})
	}
	return append(table, binding{keys: []string{"esc"}, shown: "esc", brief: "cancel", rank: 1, act: closeDialog})
}

func (p *prompt) press(w *workbench, key tea.KeyPressMsg) {
	if p.matches = nil; !w.dispatch(p.bindings(), key.String()) {
		p.field, _ = p.field.Update(key)
	}
}

func (p *prompt) paste(content string) {
	p.field, _ = p.field.Update(tea.PasteMsg{Content: strings.TrimSpace(content)})
}

func (p *prompt) submit(w *workbench) {
	w.dialog = nil
	if typed := cmp.Or(strings.TrimSpace(p.field.Value()), p.fallback); typed != "" {
		err := p.accept(w, typed)
		if w.complain(err); err != nil && p.sticky {
			w.dialog = p
		}
	}
}

// extend types what all the completions have in common, and lists them if there are several.
func (p *prompt) extend(w *workbench) {
	matches := p.complete(p.field.Value())
	if len(matches) == 0 {
		w.say("nothing starts with that")
		return
	}
	common := []rune(matches[0])
	for _, match := range matches {
		for !strings.HasPrefix(match, string(common)) {
			common = common[:len(common)-1]
		}
	}
	p.field.SetValue(string(common))
	if p.field.CursorEnd(); len(matches) > 1 {
		p.matches = matches
	}
}

func startingWith(prefix string, words []string) (matches []string) {
	for _, word := range words {
		if strings.HasPrefix(strings.ToLower(word), strings.ToLower(prefix)) {
			matches = append(matches, word)
		}
	}
	return matches
}

func (p *prompt) over(w *workbench, lines []string) {
	typed, at := []rune(p.field.Value()+" "), p.field.Position()
	label := " " + w.paint(accent, p.label+":") + " "
	room := max(w.width-ansi.StringWidth(label)-2, 1)
	before := w.spell(text.Clean(string(typed[max(at-room, 0):at])))
	before = ansi.TruncateLeft(before, max(ansi.StringWidth(before)-room, 0), "")
	line := label + before + w.paint(reversed, text.Clean(string(typed[at]))) + w.spell(text.Clean(string(typed[at+1:min(len(typed), at+1+room)])))
	if len(typed) == 1 {
		line += w.paint(dim, text.Clean(cmp.Or(p.fallback, p.hint)))
	}
	above := w.noticeLines()
	if p.matches != nil {
		var names []string
		for _, match := range p.matches[:min(len(p.matches), 60)] {
			names = append(names, text.Clean(match[strings.LastIndexAny(match[:len(match)-1], `/\`)+1:]))
		}
		above = w.wrapped(dim, strings.Join(names, "  "))
	}
	overlayBottom(lines, append(above, line))
}

// menu asks for one of a list.
type menu struct {
	title string
	items []item
	at    int
}

type item struct {
	label, detail string
	choose        func(*workbench) error
}

func (m *menu) bindings() []binding {
	return []binding{
		{keys: []string{"up", "down", "k", "j"}, shown: "↑↓", brief: "choose", rank: 1, act: func(_ *workbench, i int) {
			m.at = (m.at + direction(i) + len(m.items)) % len(m.items)
		}},
		{keys: []string{"enter"}, shown: "enter", brief: "accept", rank: 1, act: func(w *workbench, _ int) { m.take(w, m.at) }},
		{keys: strings.Split("123456789"[:min(len(m.items), 9)], ""), act: m.take},
		{keys: []string{"esc"}, shown: "esc", brief: "cancel", rank: 1, act: closeDialog},
		{keys: []string{"q"}, act: plain((*workbench).leave)},
	}
}

func (m *menu) take(w *workbench, i int) {
	w.dialog = nil
	w.complain(m.items[i].choose(w))
}

func (m *menu) press(w *workbench, key tea.KeyPressMsg) { w.dispatch(m.bindings(), key.String()) }

func (m *menu) over(w *workbench, lines []string) {
	labels := 0
	for _, it := range m.items {
		labels = max(labels, ansi.StringWidth(w.spell(it.label)))
	}
	from, to := around(m.at, len(m.items), len(lines)-4)
	var rows []string
	for i, it := range m.items[from:to] {
		mark, style := " ", normal
		if from+i == m.at {
			mark, style = "▸", selection
		}
		rows = append(rows, w.paint(style, mark+" "+fit(w.spell(it.label), labels))+"  "+w.paint(dim, it.detail))
	}
	title := m.title
	if to-from < len(m.items) {
		title += fmt.Sprintf(" (%d of %d)", m.at+1, len(m.items))
	}
	w.overlayBox(lines, title, rows)
}

// question asks for yes or no.
type question struct {
	text string
	yes  func(*workbench) error
}

func (q *question) bindings() []binding {
	return []binding{
		{keys: []string{"y", "Y"}, shown: "y", brief: "yes", rank: 1, act: func(w *workbench, _ int) {
			w.dialog = nil
			w.complain(q.yes(w))
		}},
		{keys: []string{"n", "N", "esc", "enter"}, shown: "n", brief: "no", rank: 1, act: func(w *workbench, _ int) {
			w.dialog = nil
			w.say("nothing was written")
		}},
		{keys: []string{"q"}, act: plain((*workbench).leave)},
	}
}

func (q *question) press(w *workbench, key tea.KeyPressMsg) { w.dispatch(q.bindings(), key.String()) }

func (q *question) over(w *workbench, lines []string) {
	overlayBottom(lines, w.wrapped(caution, q.text))
}
