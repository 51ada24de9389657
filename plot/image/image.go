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

const (
	// A panel is a column and a half of a journal's page.
	panelWidth, panelHeight = 5.25 * vg.Inch, 3.5 * vg.Inch
	margin, headingHeight   = 8, 18
	dotsPerInch             = 200
)

// Formats returns the formats that [Sheet] writes, which are also their files' extensions.
func Formats() []string { return []string{"svg", "png", "pdf"} }

// Sheet returns a file with the charts in a grid, under a heading if that is not empty.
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
	style := lettering(10)
	if heading != "" {
		style.XAlign = draw.XCenter
		style.YAlign = draw.YTop
		page.FillText(style, vg.Point{X: width / 2, Y: height - 5}, shorten(heading, style, width-2*margin))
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
		if len(c.X.Ticks(8)) == 0 || len(c.Y.Ticks(8)) == 0 {
			return nil, fmt.Errorf("image: chart %d has an axis with no range", i+1)
		}
		panel(tiles.At(page, i%columns, i/columns), c)
	}
	var out bytes.Buffer
	_, err := file.WriteTo(&out)
	return out.Bytes(), err
}

func lettering(size vg.Length) gonumtext.Style {
	return gonumtext.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: gonum.DefaultTextHandler,
	}
}

// shorten makes s one line that XML can hold, no wider than width.
func shorten(s string, style gonumtext.Style, width vg.Length) string {
	const longest = 400
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text.Clean(s)))
	runes = runes[:min(len(runes), longest)]
	for len(runes) > 2 && style.Width(string(runes)) > width {
		runes = append(runes[:len(runes)-2], '…')
	}
	return string(runes)
}
