//go:build unix

package terminal

import (
	"bytes"
	"slices"

	"ntflab/internal/base/text"
)

// A terminal sends some replies as a string: escape and one of the introducers, any text, and a terminator. The same
// two bytes may be two keys, so a string is known by its terminator, or by a start that only a reply has.

const (
	introducers = "]P_^X"
	bell        = 0x07
	// longestDoubt is more keys than are ever typed in one burst after those two.
	longestDoubt = 200
)

var replyStart = text.Pattern(`^\x1b(\]\d+;|P[01][$+]r|P[>!]\||_G)`)

// stringAt says what starts at an escape byte. A length of 0 is no string; one that is not whole runs to the end.
func stringAt(raw []byte) (length int, whole bool) {
	if len(raw) < 2 || raw[0] != escape || bytes.IndexByte([]byte(introducers), raw[1]) < 0 {
		return 0, false
	}
	for i := 2; i < len(raw); i++ {
		switch {
		case raw[i] == bell:
			return i + 1, true
		case raw[i] == escape && i+1 == len(raw):
		case raw[i] == escape && raw[i+1] == '\\':
			return i + 2, true
		case raw[i] == escape && isReply(raw[:i]):
			return i, true // it was cut short
		case raw[i] < ' ' && !isReply(raw[:i]):
			return 0, false
		}
	}
	return len(raw), false
}

func isReply(raw []byte) bool { return len(raw) > longestDoubt || replyStart().Match(raw) }

// withoutStrings drops the whole strings. It returns the place of one that has yet to end, or else −1.
func withoutStrings(raw []byte) (rest []byte, open int) {
	for i := 0; i < len(raw); {
		length, whole := stringAt(raw[i:])
		switch {
		case length == 0:
			i++
		case whole:
			raw = slices.Delete(raw, i, i+length)
		default:
			return raw, i
		}
	}
	return raw, -1
}
