package tui

import (
	"image"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/base/text"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/style"
)

// compose draws the whole screen.
func (w *workbench) compose() string {
	if w.Window.Width == 0 || w.Window.Height == 0 {
		return ""
	}
	strip := w.readings.Strip(w.Window.PlotsWidth())
	areas := w.Window.Split(w.readings.RowsWanted(strip))
	frame := layout.NewFrame(*w.Window)
	w.tabs = nil
	frame.Draw(areas.Header, w.header)
	frame.Draw(areas.KnobRows, w.knobs.Rows)
	frame.Draw(areas.Sidebar, w.sidebar)
	frame.Draw(areas.Table, w.readings.Table)
	frame.Draw(areas.Plots, w.plots.Lines)
	frame.Put(areas.Strip, strip...)
	frame.Draw(areas.ResultRows, w.readings.Rows)
	frame.Draw(areas.Footer, w.footer)
	notice := w.noticeLines()
	switch {
	case w.Dialogs.IsOpen():
		w.Dialogs.Draw(frame, notice)
	case notice != nil:
		frame.PutBottom(notice...)
	case !w.Window.Tiny():
		frame.PutBottom(w.message()...)
	}
	if w.Theme.Console {
		return text.ConsoleStrokes(frame.String())
	}
	return frame.String()
}

func (w *workbench) header(area image.Rectangle) []string {
	const longestTitle = 16
	theme := w.Theme
	tabs := w.drawTabs(area)
	title := w.Document.Origin.Title(w.Document.Spec)
	if w.Document.Modified {
		title += "*"
	}
	left := " " + theme.Paint(style.Selection, "ntflab") + "  "
	if w.Window.Wide() {
		left += theme.Paint(style.Heading, title) + "  " + theme.Spell(text.Clean(w.Document.Spec.Description))
	} else {
		status, detail := w.readings.Status()
		left += theme.Paint(style.Heading, theme.Shorten(theme.Spell(title), longestTitle))
		tabs = theme.Paint(style.Accent, "tab ") + tabs // the footer has no room for it
		left += "  " + status + " "
		if ansi.StringWidth(left+detail+tabs)+2 > area.Dx() {
			detail, _, _ = strings.Cut(detail, ", ")
		}
		left += theme.Paint(style.Dim, detail)
	}
	return []string{theme.Spread(left, tabs+" ", area.Dx())}
}

// drawTabs returns the pages' names, for the right end of an area.
func (w *workbench) drawTabs(area image.Rectangle) (tabs string) {
	const allFrom = 60
	right := area.Max.X - 1
	for page := plots.PageCount - 1; page >= 0; page-- {
		tab := w.Theme.Paint(style.Dim, " "+page.String()+" ")
		if page == w.plots.Page {
			tab = w.Theme.Paint(style.Selection, "["+page.String()+"]")
		} else if area.Dx() < allFrom {
			continue
		}
		right -= ansi.StringWidth(tab)
		w.tabs.Add(page.String(), image.Pt(right, area.Min.Y), ansi.StringWidth(tab))
		tabs = tab + tabs
	}
	return tabs
}

// sidebar has the knobs over the results. Those keep their place while knobs come and go, unless that would leave
// them far away.
func (w *workbench) sidebar(area image.Rectangle) []string {
	const mostKnobRows = 26
	results := w.readings.Column(area.Dx())
	room := area.Dy() - len(results) - 1
	area.Max.Y = area.Min.Y + max(room, 1)
	knobs := w.knobs.Column(area)
	gap := make([]string, max(min(room, mostKnobRows)-len(knobs), 0)+1)
	return slices.Concat(knobs, gap, results)
}

func (w *workbench) footer(area image.Rectangle) []string {
	keys := w.keys
	switch {
	case w.Dialogs.IsOpen():
		keys = w.Dialogs.Keys()
	case w.tour.Playing:
		keys = w.tour.Keys()
	default:
		if !w.knobs.Focused {
			keys = keys.Reworded("left", "cursor")
		}
		if w.plots.HasTable() {
			keys = keys.Reworded("up", "row").Reworded("enter", "adopt")
		}
	}
	return []string{keys.Footer(w.Theme, area.Dx())}
}
