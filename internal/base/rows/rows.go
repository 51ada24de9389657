// Package rows names the kinds of series that take a row of a chart each, with the series' name in place of the Y axis.
//
// They are values of plot.Kind that only the program's own charts use. They are declared here, since a name that
// package plot exported would be a promise. All the series of a chart that has them must be of one kind, and they are
// drawn from the top down. Such a chart has no legend, and its Note stands under the rows.
package rows

const (
	// Bar is a bar from the low end of the X axis to the series' one X, with that value written at its end. A series
	// with no point has only its name.
	Bar = -1
	// Logic is the waveform of a digital signal, as a logic analyser draws it. Each Y is 0 or 1.
	Logic = -2
)
