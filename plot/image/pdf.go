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

// unicodePDF draws every character outside ASCII as its outline. gonum's PDF
// canvas knows only Windows-1252, and would garble γ and σ.
type unicodePDF struct{ *vgpdf.Canvas }

func (c unicodePDF) FillString(face font.Face, at vg.Point, s string) {
	for s != "" {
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

// outline returns a character's shape, which is empty if the font cannot give it.
func outline(face font.Face, at vg.Point, r rune) (path vg.Path) {
	const em = 1024
	index, _ := face.Face.GlyphIndex(nil, r) // 0 is the box for a missing character
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = at.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(face.Font.Size / (64 * em)))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			from := path[len(path)-1].Pos
			path.CubeTo(from.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
	}
	return path
}
