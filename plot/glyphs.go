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
)

// String returns "lines", "braille" or "ascii".
func (g Glyphs) String() string {
	return map[Glyphs]string{Lines: "lines", Braille: "braille", ASCII: "ascii"}[g]
}

// pick returns the character for these glyphs, out of one for a Unicode terminal and one for any.
func (g Glyphs) pick(unicode, ascii rune) rune {
	if g == ASCII {
		return ascii
	}
	return unicode
}

func (g Glyphs) spell(s string) string {
	if s = text.Clean(s); g == ASCII {
		return text.ASCII(s)
	}
	return s
}

// A pen's strokes are across, upright, and the corners ╭ ╮ ╰ ╯; or one character for all.
var pens = [...]struct {
	colour       ink
	lines, ascii string
}{
	{36, "─│╭╮╰╯", "-|..''"},
	{35, "━┃┏┓┗┛", "#"},
	{32, "═║╔╗╚╝", "="},
	{94, "·", "*"},
	{31, "+", "+"},
	{33, "~", "~"},
	{95, "╌╎····", ":"},
	{92, "°", "%"},
	{91, "^", "^"},
	{96, "*", "&"},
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
	return asciigraph.CharSet{Horizontal: s[0], VerticalLine: s[1], ArcDownRight: s[2], ArcDownLeft: s[3], ArcUpRight: s[4], ArcUpLeft: s[5], StartCap: s[0], EndCap: " "}
}

// letter tags a pen where all strokes look alike.
func letter(pen int) rune { return rune("abcdef1234"[penIndex(pen)]) }

// marker returns the character for the points of a series. Past the first pen, letters tell the pens apart.
func (g Glyphs) marker(s Series) rune {
	switch {
	case s.Kind == Outline:
		return g.pick('·', '.')
	case s.Pen > 0 && s.Kind == Crosses:
		return rune("ABCDEF5678"[penIndex(s.Pen)])
	case s.Pen > 0:
		return letter(s.Pen)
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
	if i &^= faint; i != 0 && colour {
		codes += fmt.Sprint(";", int(i))
	}
	return "\x1b[" + codes + "m"
}
