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

// Prompt asks for a line of text. It comes back if that is refused.
type Prompt struct {
	Label string
	// An empty field shows Hint or Fallback, and stands for Fallback.
	Hint, Fallback string
	// Complete, if set, returns what the text may go on to. It runs in a job.
	Complete func(typed string) []string
	Accept   func(typed string)
}

type prompt struct {
	Prompt
	model   *Model
	field   textinput.Model
	matches []string
}

// Ask opens a prompt.
func (m *Model) Ask(p Prompt) { m.open = m.newPrompt(p) }

func (m *Model) newPrompt(p Prompt) *prompt {
	const longest = 1 << 20
	field := textinput.New()
	field.CharLimit = longest
	field.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program on the far side of the link
	field.SetVirtualCursor(false)
	field.Focus()
	return &prompt{Prompt: p, model: m, field: field}
}

// Among completes to one of some words, in any letter case.
func Among(words ...string) func(typed string) []string {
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
	keys := keymap.Map{keymap.Plain(p.submit, "enter").InFooter(1, "enter", "accept")}
	if p.Complete != nil {
		keys = append(keys, keymap.Plain(p.complete, "tab").InFooter(1, "tab", "complete"))
	}
	return append(keys, keymap.Plain(p.model.Close, "esc").InFooter(1, "esc", "cancel"))
}

func (p *prompt) press(key tea.KeyPressMsg) {
	p.matches = nil
	if !p.keys().Press(key.String()) {
		p.field, _ = p.field.Update(key)
	}
}

func (p *prompt) paste(content string) {
	p.field, _ = p.field.Update(tea.PasteMsg{Content: strings.TrimSpace(content)})
}

func (p *prompt) submit() {
	p.model.Close()
	typed := cmp.Or(strings.TrimSpace(p.field.Value()), p.Fallback)
	if typed == "" {
		return
	}
	p.model.submitted = p
	p.Accept(typed)
}

func (p *prompt) complete() {
	typed := p.field.Value()
	p.model.Foreground.Run("looking", func() (jobs.Result, error) {
		matches := p.Complete(typed)
		return func() { p.extend(matches) }, nil
	})
}

// extend types what all the completions have in common, and lists them if there are several.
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
	p.field.SetValue(string(common))
	p.field.CursorEnd()
	if len(matches) > 1 {
		p.matches = matches
	}
}

func (p *prompt) draw(f *layout.Frame, notice []string) {
	above := notice
	if p.matches != nil {
		above = p.listed(f.Width)
	}
	label := " " + p.model.Theme.Paint(style.Accent, p.Label+":") + " "
	f.PutBottom(append(above, label+p.typed(f.Width-ansi.StringWidth(label)-2))...)
}

// listed returns the completions.
func (p *prompt) listed(width int) []string {
	const mostListed = 60
	var names []string
	for _, match := range p.matches[:min(len(p.matches), mostListed)] {
		lastPart := strings.LastIndexAny(match[:len(match)-1], `/\`) + 1
		names = append(names, text.Clean(match[lastPart:]))
	}
	return p.model.Theme.Wrap(style.Dim, strings.Join(names, "  "), width)
}

// typed draws the field itself, because its own view cannot spell the text for the terminal.
func (p *prompt) typed(room int) string {
	theme := p.model.Theme
	typed := []rune(p.field.Value() + " ")
	at := p.field.Position()
	room = max(room, 1)
	before := theme.Spell(text.Clean(string(typed[max(at-room, 0):at])))
	before = ansi.TruncateLeft(before, max(ansi.StringWidth(before)-room, 0), "")
	cursor := theme.Paint(style.Reversed, text.Clean(string(typed[at])))
	after := theme.Spell(text.Clean(string(typed[at+1 : min(len(typed), at+1+room)])))
	if len(typed) == 1 {
		after = theme.Paint(style.Dim, text.Clean(cmp.Or(p.Fallback, p.Hint)))
	}
	return before + cursor + after
}
