package image

import (
	"image/color"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	gonumtext "gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ntflab/plot"
)

const (
	// topRoom and bottomRoom extend the Y axis by these fractions, so that a curve at its end does not hide in the
	// frame.
	topRoom    = 0.05
	bottomRoom = 0.04
	// maxPosition limits a point to ten axis lengths away, because clipping cannot work with an infinite coordinate.
	maxPosition = 10

	axisLabelPadding = 3
	tickLength       = 4
	curveWidth       = 1.2
	faintWidth       = 0.6
	markerRadius     = 2.6

	// A vertical rule's name is written to the right of the rule, just under the top of the frame.
	verticalNameGap  = 3
	verticalNameDrop = 11
	// A horizontal rule's name is written above the rule's left end, but stays under the top of the frame.
	horizontalNameIndent  = 4
	horizontalNameGap     = 2
	horizontalNameMinDrop = 10
)

var (
	// colours is the palette of Okabe and Ito, without its yellow. Colour-blind readers can tell these apart.
	colours = []color.RGBA{
		{R: 0, G: 114, B: 178, A: 255},
		{R: 213, G: 94, B: 0, A: 255},
		{R: 0, G: 158, B: 115, A: 255},
		{R: 204, G: 121, B: 167, A: 255},
		{R: 230, G: 159, B: 0, A: 255},
		{R: 0, G: 0, B: 0, A: 255},
		{R: 86, G: 180, B: 233, A: 255},
	}
	// dashes holds the lengths of the dashes and gaps of each pen, which tell the curves apart in black and white.
	dashes = [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.5, 1.2, 1.5}, {9, 3}, {2.5, 2.5}}

	bandColour  = color.RGBA{R: 226, G: 242, B: 228, A: 255}
	gridLine    = draw.LineStyle{Color: color.Gray{Y: 222}, Width: 0.4}
	frameLine   = draw.LineStyle{Color: color.Black, Width: 0.5}
	outlineLine = draw.LineStyle{Color: color.Gray{Y: 120}, Width: faintWidth}
	ruleLine    = draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.7, Dashes: []vg.Length{3, 2}}
)

// scale adapts a [plot.Axis] to gonum's Normalizer and Ticker, so that an image has the same round ticks as a text
// chart.
type scale struct{ plot.Axis }

func (s scale) Normalize(_, _, v float64) float64 { return s.Position(v) }

// Ticks returns the axis's labelled ticks. A logarithmic axis also gets unlabelled ticks at 1 to 9 times each power of
// ten.
func (s scale) Ticks(_, _ float64) (ticks []gonum.Tick) {
	for _, t := range s.Axis.Ticks(maxTicks) {
		ticks = append(ticks, gonum.Tick(t))
	}
	for e := math.Floor(math.Log10(s.Min)); s.Log && math.Pow(10, e) < s.Max; e++ {
		for m := 1.0; m < 10; m++ {
			// gonum would leave room beside the frame for a tick that lies outside it.
			if v := m * math.Pow(10, e); v >= s.Min && v <= s.Max {
				ticks = append(ticks, gonum.Tick{Value: v})
			}
		}
	}
	return ticks
}

// apply gives a gonum axis the range, the ticks and the label of s.
func (s scale) apply(a *gonum.Axis) {
	a.Min = s.Min
	a.Max = s.Max
	a.Scale = s
	a.Tick.Marker = s
	a.Padding = 0
	a.Label.Padding = axisLabelPadding
	a.Tick.Length = tickLength
	a.Label.TextStyle.Font = textStyle(axisFontSize).Font
	a.Tick.Label.Font = textStyle(tickFontSize).Font
	a.Label.Text = s.Label
	if s.Scale() != "" {
		a.Label.Text += " (" + s.Scale() + ")"
	}
}

// drawPanel draws one chart, with its legend and its axes.
func drawPanel(c draw.Canvas, chart plot.Chart) {
	if hasRows(chart) {
		drawRowPanel(c, chart)
		return
	}
	c = drawLegend(c, chart)
	if !chart.Square {
		chart.Y.Max = chart.Y.Value(1 + topRoom)
		if chart.Y.Min != 0 { // An axis that starts at 0 still does.
			chart.Y.Min = chart.Y.Value(-bottomRoom)
		}
	}
	p := gonum.New()
	p.BackgroundColor = nil
	scale{chart.X}.apply(&p.X)
	scale{chart.Y}.apply(&p.Y)
	if chart.Square {
		// The panel is cropped at both sides until one unit has the same length on both axes.
		size := p.DataCanvas(c).Rectangle.Size()
		spare := size.X - size.Y*vg.Length((chart.X.Max-chart.X.Min)/(chart.Y.Max-chart.Y.Min))
		c = draw.Crop(c, spare/2, -spare/2, 0, 0)
	}
	p.Add(contents(chart))
	p.Draw(c)
}

// contents is a chart as a gonum Plotter, which draws everything inside the frame.
type contents plot.Chart

// Plot draws from the back to the front: bands, grid, series, rules, note and frame.
func (chart contents) Plot(c draw.Canvas, _ *gonum.Plot) {
	chart.drawBackground(c)
	chart.drawSeries(c)
	style := textStyle(noteFontSize)
	style.Color = ruleLine.Color
	chart.drawRules(c, style)
	style.XAlign = draw.XCenter
	c.FillText(style, c.Center(), shorten(chart.Note, style, c.Size().X))
	c.SetLineStyle(frameLine)
	c.Stroke(c.Rectangle.Path())
}

// x returns the coordinate on the canvas of a value on the X axis.
func (chart contents) x(c draw.Canvas, v float64) vg.Length {
	return c.X(min(max(chart.X.Position(v), -maxPosition), maxPosition))
}

// y returns the coordinate on the canvas of a value on the Y axis.
func (chart contents) y(c draw.Canvas, v float64) vg.Length {
	return c.Y(min(max(chart.Y.Position(v), -maxPosition), maxPosition))
}

// drawBackground shades the bands, and draws a grid line at each labelled tick.
func (chart contents) drawBackground(c draw.Canvas) {
	for _, b := range chart.Bands {
		from := max(chart.x(c, b[0]), c.Min.X)
		to := min(chart.x(c, b[1]), c.Max.X)
		if from < to {
			c.SetColor(bandColour)
			c.Fill(vg.Rectangle{Min: vg.Point{X: from, Y: c.Min.Y}, Max: vg.Point{X: to, Y: c.Max.Y}}.Path())
		}
	}
	for _, t := range chart.X.Ticks(maxTicks) {
		x := chart.x(c, t.Value)
		c.StrokeLine2(gridLine, x, c.Min.Y, x, c.Max.Y)
	}
	for _, t := range chart.Y.Ticks(maxTicks) {
		y := chart.y(c, t.Value)
		c.StrokeLine2(gridLine, c.Min.X, y, c.Max.X, y)
	}
}

// drawSeries draws the series from the last to the first, so that the first lies on top. A NaN leaves a gap in a curve.
func (chart contents) drawSeries(c draw.Canvas) {
	for _, s := range slices.Backward(chart.Series) {
		paths := [][]vg.Point{nil}
		for i := range min(len(s.X), len(s.Y)) {
			at := vg.Point{X: chart.x(c, s.X[i]), Y: chart.y(c, s.Y[i])}
			switch last := len(paths) - 1; {
			case math.IsNaN(float64(at.X + at.Y)):
				paths = append(paths, nil)
			case marksPoints(s):
				c.DrawGlyph(glyph(s), at)
			default:
				paths[last] = append(paths[last], at)
			}
		}
		c.StrokeLines(stroke(s), c.ClipLinesXY(paths...)...)
	}
}

// drawRules draws each rule that lies inside the frame, with its name.
func (chart contents) drawRules(c draw.Canvas, style gonumtext.Style) {
	for _, r := range chart.Rules {
		if x := chart.x(c, r.At); r.Vertical && c.ContainsX(x) {
			c.StrokeLine2(ruleLine, x, c.Min.Y, x, c.Max.Y)
			nameX := min(x+verticalNameGap, c.Max.X-verticalNameGap-style.Width(r.Name))
			c.FillText(style, vg.Point{X: nameX, Y: c.Max.Y - verticalNameDrop}, r.Name)
		} else if y := chart.y(c, r.At); !r.Vertical && c.ContainsY(y) {
			c.StrokeLine2(ruleLine, c.Min.X, y, c.Max.X, y)
			nameY := min(y+horizontalNameGap, c.Max.Y-horizontalNameMinDrop)
			c.FillText(style, vg.Point{X: c.Min.X + horizontalNameIndent, Y: nameY}, r.Name)
		}
	}
}

// marksPoints reports whether a series is drawn as a marker at each point, and not as a line through the points.
func marksPoints(s plot.Series) bool { return s.Kind > plot.Outline }

// stroke returns the line style of a series.
func stroke(s plot.Series) draw.LineStyle {
	if s.Kind == plot.Outline {
		return outlineLine
	}
	pen := max(s.Pen, 0)
	style := draw.LineStyle{Color: colours[pen%len(colours)], Width: curveWidth, Dashes: dashes[pen%len(dashes)]}
	if s.Faint {
		style.Width = faintWidth
	}
	return style
}

// glyph returns the marker for the points of a series. The kind chooses a family of shapes, and the pen one of the
// family.
func glyph(s plot.Series) draw.GlyphStyle {
	shapes := map[plot.Kind][]draw.GlyphDrawer{
		plot.Dots:    {draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}},
		plot.Rings:   {draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}},
		plot.Crosses: {draw.CrossGlyph{}, draw.PlusGlyph{}},
	}[min(s.Kind, plot.Crosses)]
	return draw.GlyphStyle{Color: stroke(s).Color, Radius: markerRadius, Shape: shapes[max(s.Pen, 0)%len(shapes)]}
}

// drawLegend writes the legend in rows above the plot, where it hides no data. It returns the rest of the canvas.
func drawLegend(c draw.Canvas, chart plot.Chart) draw.Canvas {
	const (
		indent    = 38 // The entries start about where the frame does, past the Y axis's labels.
		swatch    = 20 // A swatch this long shows a whole period of any dash pattern.
		nameGap   = 4  // This space lies between a swatch and its name.
		gap       = 10 // This space lies between two entries.
		bandWidth = 8  // The band's swatch is a line this thick.
		rowHeight = 12
	)
	style := textStyle(legendFontSize)
	style.YAlign = draw.YCenter
	at := vg.Point{X: c.Min.X + indent, Y: c.Max.Y - rowHeight/2}
	entry := func(name string, drawSwatch func(from vg.Point)) {
		name = shorten(name, style, c.Size().X-indent-swatch-gap)
		if at.X+swatch+nameGap+style.Width(name) > c.Max.X {
			at = vg.Point{X: c.Min.X + indent, Y: at.Y - rowHeight}
		}
		drawSwatch(at)
		c.FillText(style, vg.Point{X: at.X + swatch + nameGap, Y: at.Y + 1}, name)
		at.X += swatch + nameGap + style.Width(name) + gap
	}
	for _, s := range chart.Series {
		if s.Name != "" && marksPoints(s) {
			entry(s.Name, func(from vg.Point) {
				c.DrawGlyph(glyph(s), vg.Point{X: from.X + swatch - nameGap, Y: from.Y})
			})
		} else if s.Name != "" {
			entry(s.Name, func(from vg.Point) { c.StrokeLine2(stroke(s), from.X, from.Y, from.X+swatch, from.Y) })
		}
	}
	if len(chart.Bands) > 0 {
		entry("signal band", func(from vg.Point) {
			c.StrokeLine2(draw.LineStyle{Color: bandColour, Width: bandWidth}, from.X, from.Y, from.X+swatch, from.Y)
		})
	}
	c.Max.Y = at.Y - rowHeight*3/4
	return c
}
