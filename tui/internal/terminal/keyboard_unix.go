//go:build unix

package terminal

import (
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/sys/unix"
)

const (
	// readsAnswers is true because the keyboard passes the terminal's status answers to the link.
	readsAnswers = true

	escape = 0x1b
	// unambiguousEscape is the escape key in the CSI u encoding of kitty's keyboard protocol, which cannot be mistaken
	// for the start of a sequence.
	unambiguousEscape = "\x1b[27u"
	// sequenceStarts are the bytes that form one key with an escape byte before them: [ starts a CSI sequence, O starts
	// an SS3 sequence, and DEL or BS makes alt+backspace.
	sequenceStarts = "[O\x7f\b"
	// escapeWait is how long a lone escape byte waits for more before it counts as the escape key. A longer wait
	// tolerates more jitter on the link, but delays that key.
	escapeWait = 150 * time.Millisecond
	// remainderWait is how long an unfinished sequence or UTF-8 character waits for its next byte. The bytes so far
	// mean nothing alone, so a long wait delays no key.
	remainderWait = time.Second
	// maxKeyBytes is the room that is kept for finishing one key. It is more than a key or a mouse report takes.
	maxKeyBytes = 32
)

// keyboard is the reader that Keyboard returns. It embeds the file so that Bubble Tea can still set the terminal's
// modes.
type keyboard struct {
	*os.File
	link *Link
}

// Keyboard wraps the terminal's input so that keys are read the same way however the network splits or joins their
// bytes. It also removes the terminal's replies, and passes the status answers to the link. Bubble Tea alone reads
// escape followed by a key as alt with that key, and gives up on half a key after 50 ms.
func Keyboard(terminal *os.File, l *Link) io.Reader { return keyboard{File: terminal, link: l} }

// arrives waits up to the given time for input, and reports whether there is any to read.
func (k keyboard) arrives(within time.Duration) bool {
	deadline := time.Now().Add(within)
	for {
		var set unix.FdSet
		set.Set(int(k.Fd()))
		timeout := unix.NsecToTimeval(max(int64(time.Until(deadline)), 0))
		ready, err := unix.Select(int(k.Fd())+1, &set, nil, nil, &timeout)
		if err != unix.EINTR {
			return ready > 0 && err == nil
		}
	}
}

// waitForRemainder returns how long to wait for the rest of the last key in raw, or 0 if that key is complete.
func waitForRemainder(raw []byte) time.Duration {
	last := len(raw) - 1
	for last > 0 && !utf8.RuneStart(raw[last]) {
		last--
	}
	start := bytes.LastIndexByte(raw, escape)
	rest := raw[start+1:]
	switch {
	case !utf8.FullRune(raw[last:]):
		return remainderWait
	case start < 0:
		return 0
	case len(rest) == 0 || string(rest) == "O":
		return escapeWait
	case rest[0] == '[' && !bytes.ContainsFunc(rest[1:], func(r rune) bool { return r < ' ' || r >= '@' }):
		// This is a CSI sequence that has only parameter bytes so far, and no final byte.
		return remainderWait
	}
	return 0
}

// withoutAnswers removes the status answers from raw, even from the middle of a key, and reports each to the link.
func (k keyboard) withoutAnswers(raw []byte) []byte {
	for {
		at := bytes.Index(raw, []byte(statusAnswer))
		if at < 0 {
			return raw
		}
		raw = slices.Delete(raw, at, at+len(statusAnswer))
		k.link.resolveQueries(answerCame)
	}
}

// hangUp marks the link as broken. A failed read may be the only sign that the terminal is gone, as SIGHUP can be
// ignored.
func (k keyboard) hangUp() {
	k.link.mutex.Lock()
	k.link.broken = true
	k.link.mutex.Unlock()
	k.link.changed()
}

// readWhole blocks until there is input, and returns at most maxBytes of it without the terminal's replies. If the
// input ends within a key or a reply, it reads on byte by byte until that is complete or the wait runs out.
func (k keyboard) readWhole(maxBytes int) ([]byte, error) {
	// The first read leaves room to finish a key, or to find out whether an unfinished string is a reply.
	raw := make([]byte, max(maxBytes-maxKeyBytes-maxAmbiguousBytes, 1), maxBytes+1)
	n, err := k.File.Read(raw)
	if err != nil {
		return nil, err
	}
	raw = raw[:n]
	for {
		var openAt int
		raw, openAt = withoutControlStrings(k.withoutAnswers(raw))
		inReply := openAt >= 0 && isReply(raw[openAt:])
		var wait time.Duration
		switch {
		case inReply:
			wait = remainderWait
			raw = trimOpenReply(raw, openAt)
		case openAt >= 0:
			wait = max(escapeWait, waitForRemainder(raw))
		case len(raw) > 0:
			wait = waitForRemainder(raw)
		}
		var more bool
		if wait > 0 && len(raw) < maxBytes {
			raw, more = k.readByte(raw, wait)
		}
		if !more && inReply {
			return raw[:openAt], nil
		}
		if !more {
			return raw, nil
		}
	}
}

// readByte appends the next byte of input to raw, if one arrives in time. raw must have the capacity for it.
func (k keyboard) readByte(raw []byte, within time.Duration) (longer []byte, came bool) {
	if !k.arrives(within) {
		return raw, false
	}
	n, _ := k.File.Read(raw[len(raw):][:1]) // the next Read will meet any error again, and report it
	return raw[:len(raw)+n], n > 0
}

// trimOpenReply removes the middle of the unfinished reply that starts at openAt, so that a reply of any length fits
// the buffer. It keeps enough of the start for isReply, and enough of the end for a terminator or a status answer that
// is half read.
func trimOpenReply(raw []byte, openAt int) []byte {
	keep := openAt + maxAmbiguousBytes + 1
	if last := len(raw) - len(statusAnswer); last > keep {
		return slices.Delete(raw, keep, last)
	}
	return raw
}

// Read returns whole keys. It rewrites each escape byte that does not start a sequence as unambiguousEscape.
func (k keyboard) Read(p []byte) (int, error) {
	// The limit leaves room in p even if every byte is rewritten.
	raw, err := k.readWhole(len(p) / len(unambiguousEscape))
	if err != nil {
		k.hangUp()
		return 0, err
	}
	out := p[:0]
	for i, b := range raw {
		if b == escape && (i == len(raw)-1 || !strings.ContainsRune(sequenceStarts, rune(raw[i+1]))) {
			out = append(out, unambiguousEscape...)
		} else {
			out = append(out, b)
		}
	}
	return len(out), nil
}
