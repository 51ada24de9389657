// Package text keeps users' text as text: it decodes files, and makes names
// safe for a terminal, a message and a shell.
package text

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Clean makes s one line with no control characters and no marks that reorder text.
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

// Quote returns s in quotes for a message, escaped, and cut short if it is long.
func Quote(s string) string {
	const longest = 60
	if runes := []rune(s[:min(len(s), 5*longest)]); len(runes) > longest {
		s = string(runes[:longest]) + "..."
	}
	return fmt.Sprintf("%q", s)
}

var plainWord = Pattern(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Shell returns s as one word of a POSIX shell command.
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

// Nearest returns the known word that is most like s.
func Nearest(s string, known []string) string {
	s = strings.ToLower(s[:min(len(s), 64)])
	best, least := "", 0
	for _, word := range known {
		d := 2 * levenshtein.ComputeDistance(s, strings.ToLower(word))
		if len(word) > 2 && len(s) > 2 && (strings.Contains(s, word) || strings.Contains(word, s)) {
			d = min(d, 3)
		}
		if best == "" || d < least {
			best, least = word, d
		}
	}
	return best
}

// Choose returns the known word that equals s but for letter case.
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

// Fill joins items into lines that start with indent and stay within 100 columns.
func Fill(indent string, items []string) string {
	var b strings.Builder
	used := 0
	for _, item := range items {
		if used == 0 || used+1+len(item) > 100 {
			b.WriteString("\n" + indent + item)
			used = len(indent) + len(item)
		} else {
			b.WriteString(" " + item)
			used += 1 + len(item)
		}
	}
	return strings.TrimPrefix(b.String(), "\n")
}
