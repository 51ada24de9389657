// Package plot draws charts as text. It knows about series and axes, but nothing of what they mean. Package
// [ntflab/plot/image] draws the same charts as SVG, PNG and PDF.
//
// A value that is NaN leaves a gap in its curve. Where a curve goes beyond the Y axis, even to ±Inf, a text chart draws
// it at the end of the axis, and an image clips it.
package plot

// Chart describes a plot, independently of its size and of whether it is drawn as text or as an image.
type Chart struct {
	// Title and Subtitle form the heading of a text chart, with the Y axis's unit between them.
	Title, Subtitle string
	// Figure is a value that sums the chart up, such as "105.7 dB". It follows the heading if there is room.
	Figure string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	// Bands are intervals of the X axis to highlight, each as its low and its high end.
	Bands [][2]float64
	// Cursor, if it is set, is a value on the X axis that a text chart marks with a vertical line.
	Cursor *float64
	// Square gives one unit the same length on both axes, so that a circle looks round. A text chart widens the range
	// of an axis to achieve that.
	Square bool
	// Note is written across the middle of the plot, for example to say why it is empty.
	Note string
}

// Kind says how the points of a series are drawn.
type Kind int

const (
	// Curve joins the points, whose X must rise.
	Curve Kind = iota
	// Outline is a faint path through the points, in any direction, such as the unit circle.
	Outline
	// Dots marks each point with a disc.
	Dots
	// Rings marks each point with a ring.
	Rings
	// Crosses marks each point with a cross.
	Crosses
)

// marksPoints reports whether the kind draws a marker at each point, and not a line through the points.
func (k Kind) marksPoints() bool { return k == Dots || k == Rings || k == Crosses }

// Series is one set of points. The earlier series of a chart are drawn over the later ones.
type Series struct {
	// Name is the series' entry in the legend. A series with no name has no entry.
	Name string
	X, Y []float64
	Kind Kind
	// Pen selects a colour, and a line style that tells the series apart without colour too. Pens count from 0.
	Pen int
	// Faint draws the series dimly.
	Faint bool
}

// Rule is a reference line across the plot, labelled with its Name. It is horizontal, at the value At of the Y axis. If
// Vertical is set, At is a value of the X axis instead.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
}
