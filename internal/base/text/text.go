// Package text handles the text that users supply. It decodes text files, matches typed words against known ones, and
// makes any string safe to show in a terminal, to quote in a message, or to paste into a shell.
package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Clean makes s safe to print on one line of a terminal. Line breaks and tabs become spaces. Other control characters,
// and the Unicode marks that change the direction of text, become "?".
func Clean(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\r' || r == '\t' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return '?'
		}
		return r
	}, s)
}

// Quote returns s in double quotes with Go's escapes, for a message. A long s is cut short and ends in "...".
func Quote(s string) string {
	// maxRunes leaves room for the rest of a message on a line or two.
	const maxRunes = 60
	// Only the start of s is decoded, since s may be a whole file. It is long enough to show that s has too many runes.
	const maxBytes = (utf8.UTFMax + 1) * maxRunes
	if runes := []rune(s[:min(len(s), maxBytes)]); len(runes) > maxRunes {
		s = string(runes[:maxRunes]) + "..."
	}
	return fmt.Sprintf("%q", s)
}

// plainWord matches a word that a shell passes on unchanged. It cannot start with "=", which zsh would expand.
var plainWord = Pattern(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Shell quotes s as one word of a POSIX shell command. A word with control characters is written as $'…' with octal
// escapes, so that the result is safe to print too.
func Shell(s string) string {
	if plainWord().MatchString(s) {
		return s
	}
	if Clean(s) == s {
		return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(s) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&escaped, `\%03o`, b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return "$'" + escaped.String() + "'"
}

// Nearest returns the known word that is most like s, for a "did you mean" hint. It compares by Levenshtein distance,
// ignoring letter case, and favours a word that contains s or is contained in s. The first word wins a tie.
func Nearest(s string, known []string) string {
	const (
		// maxBytes is longer than any known word, and bounds the time that a huge s can take.
		maxBytes = 64
		// editCost is the cost of one inserted, deleted or changed letter.
		editCost = 2
		// substringCost ranks a word that contains the other word between one edit and two.
		substringCost = 3
		// minSubstringBytes keeps words of one or two letters, which many words contain by chance, from counting.
		minSubstringBytes = 3
	)
	s = strings.ToLower(s[:min(len(s), maxBytes)])
	best := ""
	minCost := 0
	for _, word := range known {
		cost := editCost * levenshtein.ComputeDistance(s, strings.ToLower(word))
		if min(len(word), len(s)) >= minSubstringBytes && (strings.Contains(s, word) || strings.Contains(word, s)) {
			cost = min(cost, substringCost)
		}
		if best == "" || cost < minCost {
			best = word
			minCost = cost
		}
	}
	return best
}

// Choose returns the known word that equals s, ignoring letter case and surrounding spaces. If there is none, the error
// lists the known words.
func Choose(s string, known []string) (string, error) {
	for _, word := range known {
		if strings.EqualFold(word, strings.TrimSpace(s)) {
			return word, nil
		}
	}
	return "", fmt.Errorf("%s is unknown; use %s", Quote(s), List(known, "or"))
}

// List joins words as prose: "a, b or c".
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}

// Fill joins items with spaces, and wraps them into lines that start with indent and stay within 100 columns. An item
// is never split.
func Fill(indent string, items []string) string {
	var b strings.Builder
	const maxColumns = 100 // It is a common limit for source code, which is where the lines go.
	lineLength := 0
	for _, item := range items {
		if lineLength == 0 || lineLength+1+len(item) > maxColumns {
			b.WriteString("\n" + indent + item)
			lineLength = len(indent) + len(item)
		} else {
			b.WriteString(" " + item)
			lineLength += 1 + len(item)
		}
	}
	return strings.TrimPrefix(b.String(), "\n")
}
