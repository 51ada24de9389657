package tui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
)

const (
	// From this size on all four plots show.
	fullWidth, fullHeight = 80, 24
	// From this size on the knobs and the results stand beside the plots.
	wideWidth, wideHeight = 106, 26
	sidebarWidth          = 29
)

func (w *workbench) wide() bool { return w.width >= wideWidth && w.height >= wideHeight }

func (w *workbench) cramped() bool { return w.width < fullWidth || w.height < fullHeight }

// compose draws the whole screen. No line is wider than the window.
func (w *workbench) compose() string {
	if w.width == 0 || w.height == 0 {
		return ""
	}
	lines := w.folded
	if w.wide() {
		lines = w.withSidebar
	}
	screen := lines()
	if w.dialog != nil {
		w.dialog.over(w, screen)
	} else if message := w.message(); w.height > 6 || w.notice.text != "" {
		overlayBottom(screen, message)
	}
	for i, line := range screen {
		// A line is never wider than it has bytes.
		if len(line) > w.width && ansi.StringWidth(line) > w.width {
			screen[i] = ansi.Truncate(line, w.width, "")
		}
	}
	if w.console {
		return text.ConsoleStrokes(strings.Join(screen, "\n"))
	}
	return strings.Join(screen, "\n")
}

func (w *workbench) withSidebar() []string {
	rows, width := w.height-3, w.width-sidebarWidth
	strip := w.strip(width)
	plots := append(w.plots(width, rows-len(strip)), strip...)
	return slices.Concat([]string{w.header()}, beside(w.sidebar(rows), sidebarWidth, plots), []string{"", w.footer()})
}

// folded puts the knobs in rows above the plots, and the results under them.
func (w *workbench) folded() []string {
	switch {
	case w.height <= 6:
		return slices.Concat(w.knobRows(1), []string{w.resultRow(), w.header(), "", "", ""})[:w.height]
	case w.height < 14:
		return slices.Concat(w.knobRows(1), w.plots(w.width, w.height-3), []string{w.resultRow(), w.footer()})
	}
	above := append([]string{w.header()}, w.knobRows(min(max((w.height-14)/5, 1), 3))...)
	below := w.strip(w.width)
	if w.cramped() {
		below = append(below, w.resultRow())
	} else if w.page != comparePage {
		below = append(below, w.rows(w.readings(), 2)...)
	}
	below = append(below, "", w.footer())
	return slices.Concat(above, w.plots(w.width, w.height-len(above)-len(below)), below)
}

// strip returns the rows that a page has under its plots.
func (w *workbench) strip(width int) []string {
	switch {
	case w.cramped():
	case w.page == verifyPage:
		return append([]string{w.stressRow(width)}, w.tapRows(width)...)
	case w.page == comparePage:
		return w.table(width)
	}
	return nil
}

// plots returns exactly height lines of exactly width cells.
func (w *workbench) plots(width, height int) []string {
	if w.full != 0 || w.cramped() {
		return w.panel(max(w.full, 1), width, height)
	}
	var lines []string
	for row, high := range []int{(height + 1) / 2, height / 2} {
		right := w.panel(2*row+2, width-width/2, high)
		for i, left := range w.panel(2*row+1, width/2, high) {
			lines = append(lines, left+right[i])
		}
	}
	return lines
}

func (w *workbench) header() string {
	var tabs string
	for i, page := range pages {
		if i == w.page {
			tabs += w.paint(selection, "["+page.name+"]")
		} else if w.width >= 60 {
			tabs += w.paint(dim, " "+page.name+" ")
		}
	}
	title := w.origin.Title(w.spec)
	if w.modified {
		title += "*"
	}
	left := " " + w.paint(selection, "ntflab") + "  "
	if w.wide() {
		left += w.paint(heading, title) + "  " + w.spell(text.Clean(w.spec.Description))
	} else {
		status, detail := w.status()
		left += w.paint(heading, w.shorten(w.spell(title), 16)) + "  " + status + " " + w.paint(dim, detail)
	}
	return w.spread(left, tabs+" ", w.width)
}

// footer lists as many keys as fit, the most needed first.
func (w *workbench) footer() string {
	table := bindings
	if w.dialog != nil {
		table = w.dialog.bindings()
	} else if w.tour.playing {
		table = []binding{{shown: "any key", brief: "takes over", rank: 1}, {shown: "q", brief: "quit", rank: 1}}
	}
	brief := func(b binding) string {
		if b.brief == "change" && w.cursor.steered {
			return "cursor"
		}
		return b.brief
	}
	shown, used := make([]bool, len(table)), 0
	for rank := 1; rank < 10; rank++ {
		for i, b := range slices.Backward(table) {
			if width := ansi.StringWidth(w.spell(b.shown)+brief(b)) + 3; b.rank == rank && used+width <= w.width {
				shown[i], used = true, used+width
			}
		}
	}
	var line string
	for i, b := range table {
		if shown[i] {
			line += " " + w.paint(accent, b.shown) + " " + w.paint(dim, brief(b)) + " "
		}
	}
	return line
}
