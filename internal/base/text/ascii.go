package text

import (
	"strings"
	"unicode/utf8"
)

// asciiFor gives an ASCII spelling to the other characters that the program prints.
var asciiFor = map[rune]string{
	'γ': "gamma", 'σ': "sigma", 'λ': "lambda", 'Δ': "Delta", 'Σ': "Sigma", 'µ': "u", 'μ': "u", 'Ω': "ohm", 'ω': "w",
	'²': "^2", '×': "x", '·': "*", '−': "-", '–': "-", '≤': "<=", '≥': ">=", '±': "+-", '°': "deg", '…': "~", '•': "*",
	'∞': "inf",
	'↑': "^", '↓': "v", '←': "<", '→': ">", '◂': "<", '▸': ">", '✓': "+", '✗': "x", '●': "O", '█': "#", '░': ".",
	'─': "-", '│': "|", '╭': "+", '╮': "+", '╰': "+", '╯': "+",
}

// ASCII returns s in ASCII alone, for a terminal that is not UTF-8. A character with no known spelling becomes "?".
func ASCII(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if spelled, ok := asciiFor[r]; ok {
			b.WriteString(spelled)
		} else if r < utf8.RuneSelf {
			b.WriteRune(r)
		} else {
			b.WriteByte('?')
		}
	}
	return b.String()
}

var (
	consoleWords   = strings.NewReplacer("γ", "gamma", "λ", "lambda", "Δ", "Delta")
	consoleStrokes = strings.NewReplacer("╭", "┌", "╮", "┐", "╰", "└", "╯", "┘",
		"━", "■", "┃", "■", "┏", "■", "┓", "■", "┗", "■", "┛", "■", "┯", "┬",
		"┄", "-", "╌", "-", "┆", ":", "┊", ":", "╎", ":", "●", "@", "▲", "^",
		"✓", "+", "✗", "x", "◂", "<", "▸", ">", "…", "~", "×", "x")
)

// ConsoleWords spells out the Greek letters that the Linux console's font lacks. The text may get longer.
func ConsoleWords(s string) string { return consoleWords.Replace(s) }

// ConsoleStrokes replaces the line-drawing characters and symbols that the Linux console's font lacks. Each replacement
// is one cell wide, so a finished layout keeps its shape.
func ConsoleStrokes(s string) string { return consoleStrokes.Replace(s) }

// NeedsASCII reports whether the locale is set and is not UTF-8. As in POSIX, the first of LC_ALL, LC_CTYPE and LANG
// that is set decides.
func NeedsASCII(getenv func(string) string) bool {
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(getenv(name)); locale != "" {
			return !strings.Contains(strings.ReplaceAll(locale, "-", ""), "utf8")
		}
	}
	return false
}
