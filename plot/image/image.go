// Package image draws the charts of package plot as SVG, PNG and PDF.
package image

import (
	"bytes"
	"fmt"
	"image/color"
	"strings"
	"unicode"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	gonumtext "gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"ntflab/internal/base/text"
	"ntflab/plot"
)

// Lengths and font sizes in this package are in points, 1/72 inch. They are chosen for a figure printed at full size.
const (
	// Each chart is drawn in a panel as wide as a column and a half of a journal's page, with sides of 3 to 2.
	panelWidth  = 5.25 * vg.Inch
	panelHeight = 3.5 * vg.Inch
	// margin is the space around and between the panels.
	margin = 8
	// headingHeight is the strip above the panels that holds the heading, whose text starts headingInset from the top.
	headingHeight = 18
	headingInset  = 5

	headingFontSize = 10
	axisFontSize    = 9.5
	tickFontSize    = 8.5
	legendFontSize  = 8.5
	noteFontSize    = 8

	// dotsPerInch makes a panel of a PNG file 1050 pixels wide.
	dotsPerInch = 200
	// maxTicks is the most labelled ticks on an axis, which leaves their labels well apart at a panel's size.
	maxTicks = 8
)

// Formats returns the formats that [Sheet] writes, which are also their files' extensions.
func Formats() []string { return []string{"svg", "png", "pdf"} }

// Sheet returns the content of an image file in one of the [Formats]. The charts are laid out in a grid that is about
// square, row by row. The heading goes above them, unless it is empty.
func Sheet(format, heading string, charts ...plot.Chart) ([]byte, error) {
	if len(charts) == 0 {
		return nil, fmt.Errorf("image: there is no chart to draw")
	}
	columns := 1
	for columns*columns < len(charts) {
		columns++
	}
	rows := (len(charts) + columns - 1) / columns
	var top vg.Length
	if heading != "" {
		top = headingHeight
	}
	width := vg.Length(columns) * panelWidth
	height := vg.Length(rows)*panelHeight + top
	var file vg.CanvasWriterTo
	switch format {
	case "svg":
		file = vgsvg.New(width, height)
	case "png":
		file = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	case "pdf":
		file = unicodePDF{vgpdf.New(width, height)}
	default:
		return nil, fmt.Errorf("image: the format %s is unknown; use %s",
			text.Quote(format), text.List(Formats(), "or"))
	}
	page := draw.New(file)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	style := textStyle(headingFontSize)
	if heading != "" {
		style.XAlign = draw.XCenter
		style.YAlign = draw.YTop
		page.FillText(style, vg.Point{X: width / 2, Y: height - headingInset}, shorten(heading, style, width-2*margin))
	}
	tiles := draw.Tiles{
		Rows:      rows,
		Cols:      columns,
		PadTop:    top + margin/2,
		PadBottom: margin,
		PadLeft:   margin,
		PadRight:  margin,
		PadX:      2 * margin,
		PadY:      margin,
	}
	for i, c := range charts {
		if len(c.X.Ticks(maxTicks)) == 0 || len(c.Y.Ticks(maxTicks)) == 0 {
			return nil, fmt.Errorf("image: chart %d has an axis with no range", i+1)
		}
		drawPanel(tiles.At(page, i%columns, i/columns), c)
	}
	var out bytes.Buffer
	_, err := file.WriteTo(&out)
	return out.Bytes(), err
}

// textStyle returns black text of the given size, in a font that is built into the program.
func textStyle(size vg.Length) gonumtext.Style {
	return gonumtext.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: gonum.DefaultTextHandler,
	}
}

// shorten returns s as one line that is no wider than width, ending in "…" if it had to be cut. It replaces the
// characters that are not graphic, some of which an SVG file cannot hold.
func shorten(s string, style gonumtext.Style, width vg.Length) string {
	// maxRunes is more than fits across a panel, and bounds the loop below, which measures the text again and again.
	const maxRunes = 400
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text.Clean(s)))
	runes = runes[:min(len(runes), maxRunes)]
	for len(runes) > 2 && style.Width(string(runes)) > width {
		runes = append(runes[:len(runes)-2], '…')
	}
	return string(runes)
}
