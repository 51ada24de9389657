package tui

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/knobs"
)

// help lists the keys, and says what the plots, the results and the knobs mean.
type help struct{ first int }

func (h *help) bindings() []binding {
	scroll := func(lines func(*workbench) int) func(*workbench, int) {
		return func(w *workbench, i int) {
			h.first = max(min(h.first+direction(i)*lines(w), len(w.helpLines())-w.helpRoom()), 0)
		}
	}
	return []binding{
		{keys: []string{"up", "down", "k", "j"}, shown: "↑↓", brief: "scroll", rank: 1, act: scroll(func(*workbench) int { return 1 })},
		{keys: []string{"pgup", "pgdown", "b", "space"}, shown: "space", brief: "more", rank: 2, act: scroll((*workbench).helpRoom)},
		{keys: []string{"esc", "?", "enter"}, shown: "esc", brief: "back", rank: 1, act: closeDialog},
		{keys: []string{"q"}, shown: "q", brief: "quit", rank: 1, act: plain((*workbench).leave)},
	}
}

func (h *help) press(w *workbench, key tea.KeyPressMsg) { w.dispatch(h.bindings(), key.String()) }

func (w *workbench) helpRoom() int { return max(w.height-3, 1) }

func (h *help) over(w *workbench, lines []string) {
	all := w.helpLines()
	first := max(min(h.first, len(all)-w.helpRoom()), 0)
	for i := 1; i < len(lines)-1; i++ {
		if lines[i] = ""; i <= w.helpRoom() && first+i <= len(all) {
			lines[i] = all[first+i-1]
		}
	}
	if more := len(all) - first - w.helpRoom(); more > 0 {
		overlayBottom(lines, []string{w.paint(dim, fmt.Sprintf(" ↓ %d more lines", more))})
	}
}

// section lays terms and their meanings out in a width.
func (w *workbench) section(title string, width, termWidth int, rows [][2]string) []string {
	lines := []string{" " + w.paint(heading, title)}
	for _, row := range rows {
		term := w.paint(accent, fit(w.spell(row[0]), termWidth))
		for _, line := range strings.Split(ansi.Wrap(w.spell(row[1]), max(width-termWidth-4, 10), ""), "\n") {
			lines, term = append(lines, "  "+term+" "+line), strings.Repeat(" ", termWidth)
		}
	}
	return lines
}

// helpLines starts with the design's warnings, which the message line may have cut short.
func (w *workbench) helpLines() []string {
	if len(w.warnings()) == 0 {
		return w.manual()
	}
	var rows [][2]string
	for _, warning := range w.warnings() {
		rows = append(rows, [2]string{"!", warning})
	}
	return slices.Concat(w.section("Warnings", w.width, 1, rows), []string{""}, w.manual())
}

func (w *workbench) manual() []string {
	const keysWidth = 56
	var keys, plots, dials [][2]string
	for _, b := range bindings {
		keys = append(keys, [2]string{b.listed, b.help})
	}
	for number := 1; number <= 4; number++ {
		plots = append(plots, [2]string{fmt.Sprint(number, " ", w.view(number).Name), w.view(number).Help})
	}
	for _, k := range knobs.List(w.spec, w.shown()) {
		dials = append(dials, [2]string{k.Label, k.Help})
	}
	meanings := func(width int) (lines []string) {
		lines = append(w.section("Plots on this page", width, 13, plots), "")
		lines = append(append(lines, w.section("Knobs", width, 13, dials)...), "")
		return append(lines, w.section("Results", width, 13, resultMeanings)...)
	}
	if w.width >= 2*keysWidth+10 {
		return beside(w.section("Keys", keysWidth, 9, keys), keysWidth, meanings(w.width-keysWidth))
	}
	half, width := (len(keys)+1)/2, w.width/2
	lines := beside(w.section("Keys", width, 8, keys[:half]), width, w.section("", width, 8, keys[half:]))
	if w.width < fullWidth {
		lines = w.section("Keys", w.width, 8, keys)
	}
	return append(append(lines, ""), meanings(w.width)...)
}
