// Package layout divides the window into rectangles, and puts together what is drawn in them.
package layout

import "image"

// The window sizes at which the layout changes, and the sizes of its parts, all in cells.
const (
	// StandardWidth and StandardHeight, the classic terminal size, are the smallest window that shows all four plots.
	StandardWidth  = 80
	StandardHeight = 24
	// minWideWidth is the narrowest window with a sidebar. It leaves the plots nearly the standard width.
	minWideWidth = 106
	// minWideHeight is the lowest window with a sidebar, which must hold the results and some knobs above them.
	minWideHeight = 26
	// sidebarWidth fits a result's label, its value and its last change on one line.
	sidebarWidth = 29
	// minHeaderHeight is the lowest window with a header and a message line. In a lower one the plot needs their rows.
	minHeaderHeight = 14
	// maxTinyHeight is the highest window in which too few rows would be left for a plot.
	maxTinyHeight = 6
	// Without a sidebar, the knobs get one row for each heightPerKnobRow rows above minHeaderHeight. That gives two
	// rows at the standard height.
	heightPerKnobRow = 5
	// maxKnobRows holds the knobs of most designs. Any more rows go to the plots.
	maxKnobRows = 3
	// minPlotRows is what the compare table must leave, so that one row of plots can still be read.
	minPlotRows = 8
)

// Window is the terminal's size, in cells.
type Window struct{ Width, Height int }

// Wide reports whether there is room for a sidebar.
func (w Window) Wide() bool { return w.Width >= minWideWidth && w.Height >= minWideHeight }

// Cramped reports whether there is room for only one plot.
func (w Window) Cramped() bool { return w.Width < StandardWidth || w.Height < StandardHeight }

// Low reports whether the window is too low for the header and the message line.
func (w Window) Low() bool { return w.Height < minHeaderHeight }

// Tiny reports whether there is no room for a plot.
func (w Window) Tiny() bool { return w.Height <= maxTinyHeight }

// PlotsWidth returns the width of the plots, and of the strip under them.
func (w Window) PlotsWidth() int {
	if w.Wide() {
		return w.Width - sidebarWidth
	}
	return w.Width
}

// Areas are the parts of the screen. A part for which the window has no room is an empty rectangle.
type Areas struct {
	Header, Footer image.Rectangle
	// Sidebar holds the knobs and the results in a wide window. In any other window the knobs are in KnobRows, above
	// the plots, and the results are in ResultRows, under the plots.
	Sidebar, KnobRows, ResultRows image.Rectangle
	// Table is the compare page's table, above the plots. Strip is under the plots, and holds the corners' noise or the
	// stress verdicts and the taps.
	Table, Plots, Strip image.Rectangle
}

// Rows gives the number of rows that each part around the plots asks for. In a cramped window the results get one row,
// whatever they ask for.
type Rows struct{ Table, Strip, Results int }

// Split divides the window into its areas. The plots get what the other parts leave.
func (w Window) Split(wanted Rows) (a Areas) {
	free := image.Rect(0, 0, w.Width, w.Height)
	if w.Tiny() {
		a.KnobRows = cutTop(&free, 1)
		a.ResultRows = cutTop(&free, 1)
		a.Header = cutTop(&free, 1)
		return a
	}
	a.Footer = cutBottom(&free, 1)
	if !w.Low() {
		a.Header = cutTop(&free, 1)
		cutBottom(&free, 1) // the message line; a long message also covers the rows above it
	}
	if w.Wide() {
		a.Sidebar = free
		a.Sidebar.Max.X = sidebarWidth
		free.Min.X = sidebarWidth
	} else {
		if w.Cramped() {
			wanted.Results = 1
		}
		a.KnobRows = cutTop(&free, min(max((w.Height-minHeaderHeight)/heightPerKnobRow, 1), maxKnobRows))
		a.ResultRows = cutBottom(&free, wanted.Results)
	}
	a.Strip = cutBottom(&free, wanted.Strip)
	a.Table = cutTop(&free, max(min(wanted.Table, free.Dy()-minPlotRows), 0))
	a.Plots = free
	return a
}

// cutTop removes up to the given number of rows from the top of free, and returns them.
func cutTop(free *image.Rectangle, rows int) image.Rectangle {
	part := *free
	part.Max.Y = min(free.Min.Y+rows, free.Max.Y)
	free.Min.Y = part.Max.Y
	return part
}

// cutBottom removes up to the given number of rows from the bottom of free, and returns them.
func cutBottom(free *image.Rectangle, rows int) image.Rectangle {
	part := *free
	part.Min.Y = max(free.Max.Y-rows, free.Min.Y)
	free.Max.Y = part.Min.Y
	return part
}

// Quarters divides an area in four, in reading order.
func Quarters(area image.Rectangle) [4]image.Rectangle {
	middle := area.Min.Add(image.Pt(area.Dx()/2, (area.Dy()+1)/2))
	return [4]image.Rectangle{
		{Min: area.Min, Max: middle},
		image.Rect(middle.X, area.Min.Y, area.Max.X, middle.Y),
		image.Rect(area.Min.X, middle.Y, middle.X, area.Max.Y),
		{Min: middle, Max: area.Max},
	}
}

// ScrollRange scrolls a list of count items to the item at index. It returns the range [from, to) of the items to show
// in the given number of rows, with that item as near the middle as the list's ends allow.
func ScrollRange(index, count, rows int) (from, to int) {
	rows = min(max(rows, 1), count)
	from = min(max(index-rows/2, 0), count-rows)
	return from, from + rows
}
