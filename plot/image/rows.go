package image

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"ntflab/internal/base/rows"
	"ntflab/plot"
)

// This file draws the charts whose series take a named row each: see package rows. Row i is centred on −i.

const (
	// rowFill is the share of a row's height that its bar or its waveform takes.
	rowFill = 0.6
	// barValueGap is the space between the end of a bar and its value.
	barValueGap = 4
	// faintBarAlpha is the opacity of a faint bar, out of 255.
	faintBarAlpha = 130
	// captionLineHeight is the distance between the lines of a note under the chart.
	captionLineHeight = 10
)

func hasRows(c plot.Chart) bool { return len(c.Series) > 0 && c.Series[0].Kind < plot.Curve }

// drawRowPanel is [drawPanel] for a chart of named rows.
func drawRowPanel(c draw.Canvas, chart plot.Chart) {
	c = drawCaption(c, chart.Note)
	p := gonum.New()
	p.BackgroundColor = nil
	chart.Y = plot.Axis{Min: 0.5 - float64(len(chart.Series)), Max: 0.5}
	scale{chart.X}.apply(&p.X)
	scale{chart.Y}.apply(&p.Y)
	var names gonum.ConstantTicks
	for i, s := range chart.Series {
		name := shorten(s.Name, textStyle(tickFontSize), c.Size().X/2)
		names = append(names, gonum.Tick{Value: -float64(i), Label: name})
	}
	p.Y.Tick.Marker = names
	p.Add(rowContents{contents(chart)})
	p.Draw(c)
}

// drawCaption writes a note at the bottom of a canvas, on as many lines as it takes. It returns the rest of the canvas.
func drawCaption(c draw.Canvas, note string) draw.Canvas {
	style := textStyle(noteFontSize)
	var lines []string
	for word := range strings.FieldsSeq(note) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= c.Size().X {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		y := c.Min.Y + vg.Length(len(lines)-1-i)*captionLineHeight
		c.FillText(style, vg.Point{X: c.Min.X, Y: y}, shorten(line, style, c.Size().X))
	}
	if lines != nil {
		c.Min.Y += vg.Length(len(lines))*captionLineHeight + margin/2
	}
	return c
}

// rowContents is a chart of named rows as a gonum Plotter.
type rowContents struct{ contents }

func (chart rowContents) Plot(c draw.Canvas, _ *gonum.Plot) {
	if chart.Rules == nil { // Rules take the place of the grid.
		for _, t := range chart.X.Ticks(maxTicks) {
			c.StrokeLine2(gridLine, chart.x(c, t.Value), c.Min.Y, chart.x(c, t.Value), c.Max.Y)
		}
	}
	chart.drawRules(c, textStyle(noteFontSize))
	for i, s := range chart.Series {
		low := chart.y(c, -float64(i)-rowFill/2)
		high := chart.y(c, -float64(i)+rowFill/2)
		if s.Kind == rows.Bar {
			chart.drawBar(c, s, low, high)
			continue
		}
		var path []vg.Point
		for k := range min(len(s.X), len(s.Y)) {
			path = append(path, vg.Point{X: chart.x(c, s.X[k]), Y: low + vg.Length(s.Y[k])*(high-low)})
		}
		c.StrokeLines(draw.LineStyle{Color: stroke(s).Color, Width: curveWidth}, c.ClipLinesXY(path)...)
	}
	c.SetLineStyle(frameLine)
	c.Stroke(c.Rectangle.Path())
}

// drawBar draws a bar between two heights. Its value follows its end, or stands inside the frame if the bar is too
// long.
func (chart rowContents) drawBar(c draw.Canvas, s plot.Series, low, high vg.Length) {
	if len(s.X) == 0 || math.IsNaN(s.X[0]) {
		return
	}
	end := min(max(chart.x(c, s.X[0]), c.Min.X), c.Max.X)
	fill := color.NRGBAModel.Convert(stroke(s).Color).(color.NRGBA)
	if s.Faint {
		fill.A = faintBarAlpha
	}
	c.SetColor(fill)
	c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: low}, Max: vg.Point{X: end, Y: high}}.Path())
	style := textStyle(tickFontSize)
	style.YAlign = draw.YCenter
	value := fmt.Sprintf("%.1f", s.X[0])
	x := min(end+barValueGap, c.Max.X-barValueGap-style.Width(value))
	c.FillText(style, vg.Point{X: x, Y: (low + high) / 2}, value)
}
