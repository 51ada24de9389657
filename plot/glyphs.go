package plot

import (
	"fmt"
	"strings"

	"github.com/guptarohit/asciigraph"

	"ntflab/internal/base/text"
)

// Glyphs are the characters that a chart is drawn with.
type Glyphs int

const (
	// Lines draws with box-drawing characters.
	Lines Glyphs = iota
	// Braille draws with dots, two across and four down in each cell.
	Braille
	// ASCII draws with nothing else.
	ASCII
	// Auto draws one curve with Lines, and several, or a square chart, with Braille.
	Auto
)

// String returns "lines", "braille", "ascii" or "auto".
func (g Glyphs) String() string {
	return map[Glyphs]string{Lines: "lines", Braille: "braille", ASCII: "ascii", Auto: "auto"}[g]
}

func (g Glyphs) forChart(c Chart) Glyphs {
	curves := 0
	for _, s := range c.Series {
		if s.Kind == Curve {
			curves++
		}
	}
	switch {
	case g != Auto:
		return g
	case curves > 1 || c.Square:
		return Braille
	}
	return Lines
}

// pick returns the character for these glyphs, out of one for a Unicode terminal and one for any.
func (g Glyphs) pick(unicode, ascii rune) rune {
	if g == ASCII {
		return ascii
	}
	return unicode
}

func (g Glyphs) spell(s string) string {
	s = text.Clean(s)
	if g == ASCII {
		return text.ASCII(s)
	}
	return s
}

// pens differ in their strokes and their tags, so that they need no colour.
var pens = [...]struct {
	colour ink
	// The strokes are across, upright, and the corners ╭ ╮ ╰ ╯; or one character for all.
	lines, ascii string
	// tag marks the pen where all strokes look alike, and crossTag its crosses.
	tag, crossTag rune
}{
	{colour: 36, lines: "─│╭╮╰╯", ascii: "-|..''", tag: 'a', crossTag: 'A'},
	{colour: 35, lines: "━┃┏┓┗┛", ascii: "#", tag: 'b', crossTag: 'B'},
	{colour: 32, lines: "═║╔╗╚╝", ascii: "=", tag: 'c', crossTag: 'C'},
	{colour: 94, lines: "·", ascii: "*", tag: 'd', crossTag: 'D'},
	{colour: 31, lines: "+", ascii: "+", tag: 'e', crossTag: 'E'},
	{colour: 33, lines: "~", ascii: "~", tag: 'f', crossTag: 'F'},
	{colour: 95, lines: "╌╎····", ascii: ":", tag: '1', crossTag: '5'},
	{colour: 92, lines: "°", ascii: "%", tag: '2', crossTag: '6'},
	{colour: 91, lines: "^", ascii: "^", tag: '3', crossTag: '7'},
	{colour: 96, lines: "*", ascii: "&", tag: '4', crossTag: '8'},
	{colour: 93, lines: "#", ascii: "$", tag: 'g', crossTag: 'G'},
	{colour: 34, lines: "=", ascii: ";", tag: 'h', crossTag: 'H'},
	{colour: 32, lines: "%", ascii: "!", tag: 'i', crossTag: 'I'},
	{colour: 35, lines: "v", ascii: "v", tag: 'j', crossTag: 'J'},
	{colour: 31, lines: "\"", ascii: "\"", tag: 'k', crossTag: 'K'},
	{colour: 94, lines: "'", ascii: "'", tag: 'l', crossTag: 'L'},
	{colour: 33, lines: ",", ascii: ",", tag: 'm', crossTag: 'M'},
}

func penIndex(pen int) int { return max(pen, 0) % len(pens) }

func (g Glyphs) strokes(pen int) []rune {
	strokes := []rune(pens[penIndex(pen)].lines)
	if g == ASCII {
		strokes = []rune(pens[penIndex(pen)].ascii)
	}
	for len(strokes) < 6 {
		strokes = append(strokes, strokes[0])
	}
	return strokes
}

func (g Glyphs) charSet(pen int) asciigraph.CharSet {
	s := strings.Split(string(g.strokes(pen)), "")
	return asciigraph.CharSet{
		Horizontal:   s[0],
		VerticalLine: s[1],
		ArcDownRight: s[2],
		ArcDownLeft:  s[3],
		ArcUpRight:   s[4],
		ArcUpLeft:    s[5],
		StartCap:     s[0],
		EndCap:       " ",
	}
}

func tag(pen int) rune { return pens[penIndex(pen)].tag }

// marker returns the character for the points of a series. Past the first pen, tags tell the pens apart.
func (g Glyphs) marker(s Series) rune {
	switch {
	case s.Kind == Outline:
		return g.pick('·', '.')
	case s.Pen > 0 && s.Kind == Crosses:
		return pens[penIndex(s.Pen)].crossTag
	case s.Pen > 0:
		return tag(s.Pen)
	case s.Kind == Crosses:
		return 'x'
	case s.Kind == Rings:
		return 'o'
	}
	return g.pick('●', '@')
}

// ink is an SGR colour of the terminal's 16, or 0 for its own, with the bit for faint text.
type ink uint8

const (
	faint     ink = 128
	bandInk   ink = 32
	cursorInk ink = 33
)

func (s Series) ink() ink {
	if s.Faint {
		return pens[penIndex(s.Pen)].colour | faint
	}
	return pens[penIndex(s.Pen)].colour
}

// sequence returns the escape sequence that selects the ink, whatever came before.
func (i ink) sequence(colour bool) string {
	codes := "0"
	if i&faint != 0 {
		codes += ";2"
	}
	i &^= faint
	if i != 0 && colour {
		codes += fmt.Sprint(";", int(i))
	}
	return "\x1b[" + codes + "m"
}
