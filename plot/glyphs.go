package plot

import (
	"fmt"
	"strings"

	"github.com/guptarohit/asciigraph"

	"ntflab/internal/base/text"
)

// Glyphs selects the set of characters that a chart is drawn with.
type Glyphs int

const (
	// Lines draws with box-drawing characters.
	Lines Glyphs = iota
	// Braille draws with dots, two across and four down in each cell.
	Braille
	// ASCII draws with ASCII characters only.
	ASCII
	// Auto uses Lines for a chart with one curve, and Braille for a chart with several curves or a square chart.
	Auto
)

// String returns "lines", "braille", "ascii" or "auto".
func (g Glyphs) String() string {
	return map[Glyphs]string{Lines: "lines", Braille: "braille", ASCII: "ascii", Auto: "auto"}[g]
}

// forChart resolves Auto to the glyphs that suit the chart. It returns any other value unchanged.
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

// pick returns the ascii character if g is ASCII, and otherwise the unicode character.
func (g Glyphs) pick(unicode, ascii rune) rune {
	if g == ASCII {
		return ascii
	}
	return unicode
}

// spell replaces the control characters of s, as [text.Clean] does, and transliterates it if g is ASCII.
func (g Glyphs) spell(s string) string {
	s = text.Clean(s)
	if g == ASCII {
		return text.ASCII(s)
	}
	return s
}

// pens holds the look of each pen. The pens differ in their strokes and their tags, so they can be told apart without
// colour. There are 17, and higher numbers start again from the first.
var pens = [...]struct {
	colour ink
	// lines and ascii hold the strokes for the Lines and the ASCII glyphs. The strokes are either six characters, in
	// the order ─ │ ╭ ╮ ╰ ╯, or one character that serves for all six.
	lines, ascii string
	// tag is the character that identifies the pen on a Braille curve and as a point. crossTag stands for its crosses.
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

// strokes returns the pen's six characters, in the order ─ │ ╭ ╮ ╰ ╯.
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

// charSet returns the pen's strokes in the form that asciigraph takes.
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

// marker returns the character for the points of a series. The first pen has real symbols, and the others use their
// tags.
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

// ink is the colour and the intensity of a cell. Its low seven bits are an ANSI SGR code for one of the terminal's 16
// foreground colours (30 to 37 and 90 to 97), or 0 for the default colour. Its top bit makes the text faint.
type ink uint8

const (
	plainInk  ink = 0 // This is the terminal's own colour, at normal intensity.
	faint     ink = 128
	bandInk   ink = 32 // This code is green.
	cursorInk ink = 33 // This code is yellow.
)

func (s Series) ink() ink {
	if s.Faint {
		return pens[penIndex(s.Pen)].colour | faint
	}
	return pens[penIndex(s.Pen)].colour
}

// sequence returns the escape sequence that resets the terminal's attributes and then selects the ink. It leaves the
// colour out unless colour is set.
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
