package image

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// unicodePDF is a PDF canvas that draws each character outside ASCII as a filled outline. gonum's own PDF canvas
// encodes text as Windows-1252, and would garble γ and σ.
type unicodePDF struct{ *vgpdf.Canvas }

// FillString draws each run of ASCII characters as text, and each other character as an outline.
func (c unicodePDF) FillString(face font.Face, at vg.Point, s string) {
	for s != "" {
		// The added é ends the last run of ASCII, so the search always succeeds.
		end := strings.IndexFunc(s+"é", func(r rune) bool { return r >= utf8.RuneSelf })
		if end > 0 {
			c.Canvas.FillString(face, at, s[:end])
		} else {
			var r rune
			r, end = utf8.DecodeRuneInString(s)
			c.Fill(outline(face, at, r))
		}
		at.X += face.Width(s[:end])
		s = s[end:]
	}
}

// outline returns the shape of a character at a position. The path is empty if the font cannot supply the shape.
func outline(face font.Face, at vg.Point, r rune) (path vg.Path) {
	const (
		em            = 1024 // The glyph is loaded at this many pixels to the em, so that its rounding does not show.
		unitsPerPixel = 64   // Its coordinates are in 26.6 fixed point.
	)
	var buffer sfnt.Buffer
	index, _ := face.Face.GlyphIndex(&buffer, r) // A missing character gives the index 0, which is drawn as a box.
	var defaultOptions *sfnt.LoadGlyphOptions
	segments, _ := face.Face.LoadGlyph(&buffer, index, fixed.I(em), defaultOptions)
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			offset := vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)} // The font's Y axis points down.
			p[i] = at.Add(offset.Scale(face.Font.Size / (unitsPerPixel * em)))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			// PDF has only cubic Bézier curves, so the quadratic curve is raised by one degree.
			from := path[len(path)-1].Pos
			path.CubeTo(from.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
	return path
}
