package dialog

import (
	"fmt"
	"image"
	"strings"

	"charm.land/bubbles/v2/viewport"

	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// pager is a dialog that shows scrolling text.
type pager struct {
	model    *Model
	lines    func() []string
	viewport viewport.Model
}

// OpenPager shows scrolling text between the header and the footer. It calls lines for every frame, so the text may
// change while it is shown.
func (m *Model) OpenPager(lines func() []string) {
	m.open = &pager{model: m, lines: lines, viewport: viewport.New()}
}

func (p *pager) keys() keymap.Map {
	byPage := func(direction int) { p.scroll(direction * p.height()) }
	return keymap.Map{
		keymap.Paired(p.scroll, "up", "down", "k", "j").InFooter(keymap.Essential, "↑↓", "scroll"),
		keymap.Paired(byPage, "pgup", "pgdown", "b", "space").InFooter(keymap.Optional, "space", "more"),
		keymap.Plain(p.model.Close, "esc", "?", "enter").InFooter(keymap.Essential, "esc", "back"),
		keymap.Plain(p.model.Quit, "q").InFooter(keymap.Essential, "q", "quit"),
	}
}

// height returns the number of rows of text that are shown.
func (p *pager) height() int {
	const otherRows = 3 // the header, the footer, and the line that says how much text is left
	return max(p.model.Window.Height-otherRows, 1)
}

// scroll brings the viewport's text and size up to date, and scrolls it down by a number of lines, or up if that is
// negative.
func (p *pager) scroll(lines int) {
	p.viewport.SetWidth(p.model.Window.Width)
	p.viewport.SetHeight(p.height())
	p.viewport.SetContentLines(p.lines())
	p.viewport.SetYOffset(p.viewport.YOffset() + lines)
}

func (p *pager) draw(f *layout.Frame, _ []string) {
	p.scroll(0)
	if f.Height > 2 {
		f.Put(image.Rect(0, 1, f.Width, f.Height-1), strings.Split(p.viewport.View()+"\n", "\n")...)
	}
	more := p.viewport.TotalLineCount() - p.viewport.YOffset() - p.height()
	if more > 0 {
		f.PutBottom(p.model.Theme.Paint(style.Dim, fmt.Sprintf(" ↓ %d more lines", more)))
	}
}
