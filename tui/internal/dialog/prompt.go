package dialog

import (
	"cmp"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// Prompt is a dialog that asks for one line of text. If the work that Accept starts fails, the prompt opens again with
// its text.
type Prompt struct {
	Label string
	// Hint is shown dimly while nothing has been typed, unless there is a Default.
	Hint string
	// Default is shown in the same way, and is the answer if the user types nothing.
	Default string
	// Complete, if set, returns the tab completions of the typed text. It runs in a job, so it may read a folder.
	Complete func(typed string) []string
	// Accept is called with the answer. An empty answer only closes the prompt.
	Accept func(typed string)
}

// prompt is an open Prompt. A form also uses one to edit a field.
type prompt struct {
	Prompt
	model *Model
	input textinput.Model
	// matches holds the completions that are listed after a tab that found several.
	matches []string
}

// OpenPrompt opens a prompt.
func (m *Model) OpenPrompt(p Prompt) { m.open = m.newPrompt(p) }

func (m *Model) newPrompt(p Prompt) *prompt {
	const maxTypedChars = 1 << 20 // room for a long pasted list of coefficients, yet a bound on a mistaken paste
	input := textinput.New()
	input.CharLimit = maxTypedChars
	// ctrl+v would run a clipboard program, which over SSH would be on the wrong machine.
	input.KeyMap.Paste.SetEnabled(false)
	input.SetVirtualCursor(false)
	input.Focus()
	return &prompt{Prompt: p, model: m, input: input}
}

// CompleteFrom returns a completion function that offers the words which start with the typed text, ignoring case.
func CompleteFrom(words ...string) func(typed string) []string {
	return func(typed string) (matches []string) {
		for _, word := range words {
			if strings.HasPrefix(strings.ToLower(word), strings.ToLower(typed)) {
				matches = append(matches, word)
			}
		}
		return matches
	}
}

func (p *prompt) keys() keymap.Map {
	keys := keymap.Map{keymap.Plain(p.submit, "enter").InFooter(keymap.Essential, "enter", "accept")}
	if p.Complete != nil {
		keys = append(keys, keymap.Plain(p.complete, "tab").InFooter(keymap.Essential, "tab", "complete"))
	}
	return append(keys, keymap.Plain(p.model.Close, "esc").InFooter(keymap.Essential, "esc", "cancel"))
}

func (p *prompt) press(key tea.KeyPressMsg) {
	p.matches = nil
	if !p.keys().Press(key.String()) {
		p.input, _ = p.input.Update(key)
	}
}

func (p *prompt) paste(content string) {
	p.input, _ = p.input.Update(tea.PasteMsg{Content: strings.TrimSpace(content)})
}

func (p *prompt) submit() {
	p.model.Close()
	typed := cmp.Or(strings.TrimSpace(p.input.Value()), p.Default)
	if typed == "" {
		return
	}
	p.model.submitted = p
	p.Accept(typed)
}

func (p *prompt) complete() {
	typed := p.input.Value()
	p.model.Foreground.Run("looking", func() (jobs.Result, error) {
		matches := p.Complete(typed)
		return func() { p.extend(matches) }, nil
	})
}

// extend replaces the typed text with the longest common prefix of the matches, and lists them if there are several.
func (p *prompt) extend(matches []string) {
	if len(matches) == 0 {
		p.model.Notice.Say("nothing starts with that")
		return
	}
	common := []rune(matches[0])
	for _, match := range matches {
		for !strings.HasPrefix(match, string(common)) {
			common = common[:len(common)-1]
		}
	}
	p.input.SetValue(string(common))
	p.input.CursorEnd()
	if len(matches) > 1 {
		p.matches = matches
	}
}

func (p *prompt) draw(f *layout.Frame, notice []string) {
	above := notice
	if p.matches != nil {
		above = p.matchLines(f.Width)
	}
	label := " " + p.model.Theme.Paint(style.Accent, p.Label+":") + " "
	f.PutBottom(append(above, label+p.inputView(f.Width-ansi.StringWidth(label)-2))...)
}

// matchLines returns the list of completions, wrapped to the width. Of a path it shows only the last element.
func (p *prompt) matchLines(width int) []string {
	const maxListedMatches = 60 // about as many short names as the few lines of a message can hold
	var names []string
	for _, match := range p.matches[:min(len(p.matches), maxListedMatches)] {
		lastPart := strings.LastIndexAny(match[:len(match)-1], `/\`) + 1 // a folder keeps its final separator
		names = append(names, text.Clean(match[lastPart:]))
	}
	return p.model.Theme.Wrap(style.Dim, strings.Join(names, "  "), width)
}

// inputView draws the typed text and its cursor, with at most room cells before the cursor. It replaces textinput's own
// View, which cannot pass the text through Theme.Spell.
func (p *prompt) inputView(room int) string {
	theme := p.model.Theme
	typed := []rune(p.input.Value() + " ")
	at := p.input.Position()
	room = max(room, 1)
	before := theme.Spell(text.Clean(string(typed[max(at-room, 0):at])))
	before = ansi.TruncateLeft(before, max(ansi.StringWidth(before)-room, 0), "")
	cursor := theme.Paint(style.Reversed, text.Clean(string(typed[at])))
	after := theme.Spell(text.Clean(string(typed[at+1 : min(len(typed), at+1+room)])))
	if len(typed) == 1 {
		after = theme.Paint(style.Dim, text.Clean(cmp.Or(p.Default, p.Hint)))
	}
	return before + cursor + after
}
