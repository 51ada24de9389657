// Package plot draws charts as text. It knows series and axes, and nothing of
// what they mean; package image draws the same charts as SVG, PNG and PDF.
//
// A value that is NaN leaves a gap in its curve. One that is off the axis,
// ±Inf included, is drawn at the axis's end.
package plot

// Chart describes a plot, apart from its size and its medium.
type Chart struct {
	// Title and Subtitle head the chart as text, with the Y axis's unit between them.
	Title, Subtitle string
	// Figure follows them, if there is room: a value that sums the chart up.
	Figure string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	// Bands are stretches of the X axis to be marked.
	Bands [][2]float64
	// Cursor, if set, is a place on the X axis.
	Cursor *float64
	// Square gives a unit the same length on both axes, by widening the X axis.
	Square bool
	// Note is written across the plot, to say why there is little to see.
	Note string
}

// Kind says how the points of a series are drawn.
type Kind int

const (
	// Curve joins points whose X rises.
	Curve Kind = iota
	// Outline is a faint path through points in any order.
	Outline
	// Dots marks each point with a disc.
	Dots
	// Rings marks each point with a ring.
	Rings
	// Crosses marks each point with a cross.
	Crosses
)

// Series is one set of points. The first series is drawn over the others.
type Series struct {
	// Name goes in the legend. A series with none stays out of it.
	Name string
	X, Y []float64
	Kind Kind
	// Pen selects a colour, and a stroke that differs without colour too. It counts from 0.
	Pen int
	// Faint draws the series dimly.
	Faint bool
}

// Rule is a line across the plot, at a value on the Y axis or, if Vertical, on the X axis.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
}
