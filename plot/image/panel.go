package image

import (
	"image/color"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ntflab/plot"
)

var (
	// The colours are Okabe and Ito's, which colour-blind readers can tell apart; the dashes do the same in print.
	colours = []color.RGBA{
		{R: 0, G: 114, B: 178, A: 255},
		{R: 213, G: 94, B: 0, A: 255},
		{R: 0, G: 158, B: 115, A: 255},
		{R: 204, G: 121, B: 167, A: 255},
		{R: 230, G: 159, B: 0, A: 255},
		{R: 0, G: 0, B: 0, A: 255},
		{R: 86, G: 180, B: 233, A: 255},
	}
	dashes = [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.5, 1.2, 1.5}, {9, 3}, {2.5, 2.5}}

	bandColour = color.RGBA{R: 226, G: 242, B: 228, A: 255}
	gridLine   = draw.LineStyle{Color: color.Gray{Y: 222}, Width: 0.4}
	frameLine  = draw.LineStyle{Color: color.Black, Width: 0.5}
	ruleLine   = draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.7, Dashes: []vg.Length{3, 2}}
)

// scale lets gonum place values and ticks as the chart's own axis does.
type scale struct{ plot.Axis }

func (s scale) Normalize(_, _, v float64) float64 { return s.Position(v) }

func (s scale) Ticks(_, _ float64) (ticks []gonum.Tick) {
	for _, t := range s.Axis.Ticks(8) {
		ticks = append(ticks, gonum.Tick(t))
	}
	for e := math.Floor(math.Log10(s.Min)); s.Log && math.Pow(10, e) < s.Max; e++ {
		for m := 1.0; m < 10; m++ {
			ticks = append(ticks, gonum.Tick{Value: m * math.Pow(10, e)})
		}
	}
	return ticks
}

func (s scale) apply(a *gonum.Axis) {
	a.Min = s.Min
	a.Max = s.Max
	a.Scale = s
	a.Tick.Marker = s
	a.Padding = 0
	a.Label.Padding = 3
	a.Tick.Length = 4
	a.Label.TextStyle.Font = lettering(9.5).Font
	a.Tick.Label.Font = lettering(8.5).Font
	a.Label.Text = s.Label
	if s.Scale() != "" {
		a.Label.Text += " (" + s.Scale() + ")"
	}
}

func panel(c draw.Canvas, chart plot.Chart) {
	c = legend(c, chart)
	if !chart.Square {
		// A curve at the axis's end would hide in the frame.
		chart.Y.Max = chart.Y.Value(1.05)
		if chart.Y.Min != 0 {
			chart.Y.Min = chart.Y.Value(-0.04)
		}
	}
	p := gonum.New()
	p.BackgroundColor = nil
	scale{chart.X}.apply(&p.X)
	scale{chart.Y}.apply(&p.Y)
	if chart.Square {
		size := p.DataCanvas(c).Rectangle.Size()
		spare := size.X - size.Y*vg.Length((chart.X.Max-chart.X.Min)/(chart.Y.Max-chart.Y.Min))
		c = draw.Crop(c, spare/2, -spare/2, 0, 0)
	}
	p.Add(contents(chart))
	p.Draw(c)
}

// contents draws what lies between the axes.
type contents plot.Chart

func (chart contents) Plot(c draw.Canvas, _ *gonum.Plot) {
	// Far values are brought near, for the clipping to work on.
	x := func(v float64) vg.Length { return c.X(min(max(chart.X.Position(v), -10), 10)) }
	y := func(v float64) vg.Length { return c.Y(min(max(chart.Y.Position(v), -10), 10)) }
	for _, b := range chart.Bands {
		from := max(x(b[0]), c.Min.X)
		to := min(x(b[1]), c.Max.X)
		if from < to {
			c.SetColor(bandColour)
			c.Fill(vg.Rectangle{Min: vg.Point{X: from, Y: c.Min.Y}, Max: vg.Point{X: to, Y: c.Max.Y}}.Path())
		}
	}
	for _, t := range chart.X.Ticks(8) {
		c.StrokeLine2(gridLine, x(t.Value), c.Min.Y, x(t.Value), c.Max.Y)
	}
	for _, t := range chart.Y.Ticks(8) {
		c.StrokeLine2(gridLine, c.Min.X, y(t.Value), c.Max.X, y(t.Value))
	}
	for _, s := range slices.Backward(chart.Series) {
		paths := [][]vg.Point{nil}
		for i := range min(len(s.X), len(s.Y)) {
			at := vg.Point{X: x(s.X[i]), Y: y(s.Y[i])}
			switch last := len(paths) - 1; {
			case math.IsNaN(float64(at.X + at.Y)):
				paths = append(paths, nil)
			case s.Kind > plot.Outline:
				c.DrawGlyph(glyph(s), at)
			default:
				paths[last] = append(paths[last], at)
			}
		}
		c.StrokeLines(stroke(s), c.ClipLinesXY(paths...)...)
	}
	small := lettering(8)
	small.Color = ruleLine.Color
	for _, r := range chart.Rules {
		if at := x(r.At); r.Vertical && c.ContainsX(at) {
			c.StrokeLine2(ruleLine, at, c.Min.Y, at, c.Max.Y)
			c.FillText(small, vg.Point{X: min(at+3, c.Max.X-3-small.Width(r.Name)), Y: c.Max.Y - 11}, r.Name)
		} else if at := y(r.At); !r.Vertical && c.ContainsY(at) {
			c.StrokeLine2(ruleLine, c.Min.X, at, c.Max.X, at)
			c.FillText(small, vg.Point{X: c.Min.X + 4, Y: min(at+2, c.Max.Y-10)}, r.Name)
		}
	}
	small.XAlign = draw.XCenter
	c.FillText(small, c.Center(), shorten(chart.Note, small, c.Size().X))
	c.SetLineStyle(frameLine)
	c.Stroke(c.Rectangle.Path())
}

func stroke(s plot.Series) draw.LineStyle {
	if s.Kind == plot.Outline {
		return draw.LineStyle{Color: color.Gray{Y: 120}, Width: 0.6}
	}
	pen := max(s.Pen, 0)
	style := draw.LineStyle{Color: colours[pen%len(colours)], Width: 1.2, Dashes: dashes[pen%len(dashes)]}
	if s.Faint {
		style.Width = 0.6
	}
	return style
}

func glyph(s plot.Series) draw.GlyphStyle {
	shapes := map[plot.Kind][]draw.GlyphDrawer{
		plot.Dots:    {draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}},
		plot.Rings:   {draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}},
		plot.Crosses: {draw.CrossGlyph{}, draw.PlusGlyph{}},
	}[min(s.Kind, plot.Crosses)]
	return draw.GlyphStyle{Color: stroke(s).Color, Radius: 2.6, Shape: shapes[max(s.Pen, 0)%len(shapes)]}
}

// legend writes the entries in rows above the plot, where they hide no data, and returns the room that is left.
func legend(c draw.Canvas, chart plot.Chart) draw.Canvas {
	const (
		indent    = 38
		swatch    = 20
		gap       = 10
		rowHeight = 12
	)
	style := lettering(8.5)
	style.YAlign = draw.YCenter
	at := vg.Point{X: c.Min.X + indent, Y: c.Max.Y - rowHeight/2}
	entry := func(name string, sample func(from vg.Point)) {
		name = shorten(name, style, c.Size().X-indent-swatch-gap)
		if at.X+swatch+4+style.Width(name) > c.Max.X {
			at = vg.Point{X: c.Min.X + indent, Y: at.Y - rowHeight}
		}
		sample(at)
		c.FillText(style, vg.Point{X: at.X + swatch + 4, Y: at.Y + 1}, name)
		at.X += swatch + 4 + style.Width(name) + gap
	}
	for _, s := range chart.Series {
		if s.Name != "" && s.Kind > plot.Outline {
			entry(s.Name, func(from vg.Point) { c.DrawGlyph(glyph(s), vg.Point{X: from.X + swatch - 4, Y: from.Y}) })
		} else if s.Name != "" {
			entry(s.Name, func(from vg.Point) { c.StrokeLine2(stroke(s), from.X, from.Y, from.X+swatch, from.Y) })
		}
	}
	if len(chart.Bands) > 0 {
		entry("signal band", func(from vg.Point) {
			c.StrokeLine2(draw.LineStyle{Color: bandColour, Width: 8}, from.X, from.Y, from.X+swatch, from.Y)
		})
	}
	c.Max.Y = at.Y - rowHeight*3/4
	return c
}
