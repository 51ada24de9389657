//go:build unix

package terminal

import (
	"bytes"
	"slices"

	"ntflab/internal/base/text"
)

// A terminal sends some replies as an ECMA-48 control string: an escape byte, an introducer, any text, and a
// terminator. The first two bytes could also be two keys, such as esc and P. So input counts as a control string only
// if it has a terminator, starts as only a reply does, or is too long to have been typed.

const (
	// introducers are the second bytes of the control strings OSC, DCS, APC, PM and SOS.
	introducers = "]P_^X"
	// bell is xterm's terminator. The standard one is escape and a backslash.
	bell = 0x07
	// maxAmbiguousBytes is the length beyond which an unfinished string is taken for a reply. It is more than a user
	// types in one burst.
	maxAmbiguousBytes = 200
)

// replyStart matches the starts of the known replies: OSC with a number, the DCS answers about settings, capabilities,
// the version and the unit's ID, and the answer of kitty's graphics protocol.
var replyStart = text.Pattern(`^\x1b(\]\d+;|P[01][$+]r|P[>!]\||_G)`)

// controlStringAt returns the length of the control string at the start of raw, or 0 if there is none. If the string
// has not ended yet, whole is false and the length is len(raw).
func controlStringAt(raw []byte) (length int, whole bool) {
	if len(raw) < 2 || raw[0] != escape || bytes.IndexByte([]byte(introducers), raw[1]) < 0 {
		return 0, false
	}
	for i := 2; i < len(raw); i++ {
		switch {
		case raw[i] == bell:
			return i + 1, true
		case raw[i] == escape && i+1 == len(raw): // this may be the first half of the terminator
		case raw[i] == escape && raw[i+1] == '\\':
			return i + 2, true
		case raw[i] == escape && isReply(raw[:i]):
			return i, true // another sequence has cut the reply short
		case raw[i] < ' ' && !isReply(raw[:i]):
			return 0, false // a control character, such as enter, shows that these bytes are keys
		}
	}
	return len(raw), false
}

// isReply reports whether an unfinished control string is surely a reply, and not keys.
func isReply(raw []byte) bool { return len(raw) > maxAmbiguousBytes || replyStart().Match(raw) }

// withoutControlStrings removes the complete control strings from raw. It also returns the index at which an unfinished
// one starts, or −1.
func withoutControlStrings(raw []byte) (rest []byte, openAt int) {
	for i := 0; i < len(raw); {
		length, whole := controlStringAt(raw[i:])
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
