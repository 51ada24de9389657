// Package layout divides the window into rectangles, and puts together what is drawn in them.
package layout

import "image"

const (
	// FullWidth and fullHeight are the least size that shows all four plots.
	FullWidth  = 80
	fullHeight = 24
	// From this size on the knobs and the results stand beside the plots.
	wideWidth    = 106
	wideHeight   = 26
	sidebarWidth = 29
)

// Window is the terminal's size, in cells.
type Window struct{ Width, Height int }

// Wide reports whether there is room for a sidebar.
func (w Window) Wide() bool { return w.Width >= wideWidth && w.Height >= wideHeight }

// Cramped reports whether there is room for only one plot.
func (w Window) Cramped() bool { return w.Width < FullWidth || w.Height < fullHeight }

// Low reports whether there is no room for a header and a line of messages beside the plot.
func (w Window) Low() bool { return w.Height < 14 }

// Tiny reports whether there is no room for a plot.
func (w Window) Tiny() bool { return w.Height <= 6 }

// PlotsWidth returns the width of the plots, and of the strip under them.
func (w Window) PlotsWidth() int {
	if w.Wide() {
		return w.Width - sidebarWidth
	}
	return w.Width
}

// Areas are the parts of the screen. One that the window has no room for is empty.
type Areas struct {
	Header, Footer image.Rectangle
	// Sidebar holds the knobs and the results. Without it, they are in rows above and under the plots.
	Sidebar, KnobRows, ResultRows image.Rectangle
	// Table and Strip are for the rows that a page has over its plots, and under them.
	Table, Plots, Strip image.Rectangle
}

// Rows are those that the parts around the plots ask for. The results get theirs only in a window of the full size.
type Rows struct{ Table, Strip, Results int }

// Split divides the window.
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
		cutBottom(&free, 1) // messages go here, and over what is above if they are long
	}
	if w.Wide() {
		a.Sidebar = free
		a.Sidebar.Max.X = sidebarWidth
		free.Min.X = sidebarWidth
	} else {
		if w.Cramped() {
			wanted.Results = 1
		}
		a.KnobRows = cutTop(&free, min(max((w.Height-14)/5, 1), 3))
		a.ResultRows = cutBottom(&free, wanted.Results)
	}
	const leastPlotRows = 8
	a.Strip = cutBottom(&free, wanted.Strip)
	a.Table = cutTop(&free, max(min(wanted.Table, free.Dy()-leastPlotRows), 0))
	a.Plots = free
	return a
}

func cutTop(free *image.Rectangle, rows int) image.Rectangle {
	part := *free
	part.Max.Y = min(free.Min.Y+rows, free.Max.Y)
	free.Min.Y = part.Max.Y
	return part
}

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

// Around returns the stretch of at most room places, out of count, that has at near its middle.
func Around(at, count, room int) (from, to int) {
	room = min(max(room, 1), count)
	from = min(max(at-room/2, 0), count-room)
	return from, from + room
}
