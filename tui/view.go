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

// compose draws the whole screen, and returns it as text with escape sequences.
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

// header returns the top line, which has the design's title at the left and the pages' tabs at the right. Between them
// a wide window has the design's description, and a narrow one the solver's status, since it has no sidebar for that.
func (w *workbench) header(area image.Rectangle) []string {
	const maxTitleWidth = 16 // cells; at 80 columns this leaves room for the status and the tabs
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
		left += theme.Paint(style.Heading, theme.Shorten(theme.Spell(title), maxTitleWidth))
		tabs = theme.Paint(style.Accent, "tab ") + tabs // a narrow footer has no room to list this key
		left += "  " + status + " "
		if ansi.StringWidth(left+detail+tabs)+2 > area.Dx() {
			detail, _, _ = strings.Cut(detail, ", ")
		}
		left += theme.Paint(style.Dim, detail)
	}
	return []string{theme.Spread(left, tabs+" ", area.Dx())}
}

// drawTabs returns the pages' tabs, which will stand at the right end of the area, and records their places for the
// mouse.
func (w *workbench) drawTabs(area image.Rectangle) (tabs string) {
	// A narrower window, in cells, shows only the current page's tab, to leave room for the title.
	const minWidthForAllTabs = 60
	right := area.Max.X - 1
	for page := plots.PageCount - 1; page >= 0; page-- {
		tab := w.Theme.Paint(style.Dim, " "+page.String()+" ")
		if page == w.plots.Page {
			tab = w.Theme.Paint(style.Selection, "["+page.String()+"]")
		} else if area.Dx() < minWidthForAllTabs {
			continue
		}
		right -= ansi.StringWidth(tab)
		w.tabs.Add(page.String(), image.Pt(right, area.Min.Y), ansi.StringWidth(tab))
		tabs = tab + tabs
	}
	return tabs
}

// sidebar returns the knobs with the results under them. The knobs are padded to a fixed height, so that the results do
// not move when knobs appear and disappear.
func (w *workbench) sidebar(area image.Rectangle) []string {
	// The padding stops at this height, or a tall window would put the results far below the knobs.
	const maxReservedKnobRows = 26
	results := w.readings.Column(area.Dx())
	room := area.Dy() - len(results) - 1
	area.Max.Y = area.Min.Y + max(room, 1)
	knobs := w.knobs.Column(area)
	gap := make([]string, max(min(room, maxReservedKnobRows)-len(knobs), 0)+1)
	return slices.Concat(knobs, gap, results)
}

// footer returns the bottom line, which lists the keys that apply at the moment.
func (w *workbench) footer(area image.Rectangle) []string {
	keys := w.keys
	switch {
	case w.Dialogs.IsOpen():
		keys = w.Dialogs.Keys()
	case w.tour.Playing:
		keys = w.tour.Keys()
	default:
		if !w.knobs.Focused {
			keys = keys.WithFooterLabel("left", "cursor")
		}
		if w.plots.HasTable() {
			keys = keys.WithFooterLabel("up", "row").WithFooterLabel("enter", "adopt")
		}
	}
	return []string{keys.Footer(w.Theme, area.Dx())}
}
