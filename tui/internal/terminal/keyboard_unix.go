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
	// readsAnswers tells that the terminal's answers reach the link.
	readsAnswers = true

	escape = 0x1b
	// plainEscape is the escape key in a form that cannot start a sequence.
	plainEscape = "\x1b[27u"
	// sequenceStarts are the bytes that belong to an escape before them. The last two make alt+backspace.
	sequenceStarts = "[O\x7f\b"
	// A lone escape byte waits escapeWait for more; the rest of a key that has begun may take restWait.
	escapeWait = 150 * time.Millisecond
	restWait   = time.Second
	longestKey = 32
)

type keyboard struct {
	*os.File
	link *Link
}

// Keyboard makes keys read alike however the link cuts them up or runs them together. Bubble Tea alone takes
// escape and a key for alt and that key, and gives up on half a key after 50 ms.
func Keyboard(terminal *os.File, l *Link) io.Reader { return keyboard{File: terminal, link: l} }

// arrives reports whether there is more to read within a time.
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

// waitForRest returns how long to wait for the rest of the last key, or 0 if it is whole.
func waitForRest(raw []byte) time.Duration {
	last := len(raw) - 1
	for last > 0 && !utf8.RuneStart(raw[last]) {
		last--
	}
	start := bytes.LastIndexByte(raw, escape)
	rest := raw[start+1:]
	switch {
	case !utf8.FullRune(raw[last:]):
		return restWait
	case start < 0:
		return 0
	case len(rest) == 0 || string(rest) == "O":
		return escapeWait
	case rest[0] == '[' && !bytes.ContainsFunc(rest[1:], func(r rune) bool { return r < ' ' || r >= '@' }):
		return restWait
	}
	return 0
}

// withoutAnswers hands the link its answers, even from the middle of a key.
func (k keyboard) withoutAnswers(raw []byte) []byte {
	for {
		at := bytes.Index(raw, []byte(statusAnswer))
		if at < 0 {
			return raw
		}
		raw = slices.Delete(raw, at, at+len(statusAnswer))
		k.link.settle(true)
	}
}

// hangUp tells the link that the terminal is gone, whether or not a signal says so.
func (k keyboard) hangUp() {
	k.link.mutex.Lock()
	k.link.failed = true
	k.link.mutex.Unlock()
	k.link.changed()
}

// readWhole reads up to so many bytes, and then the rest of a key or a reply that those end in. It drops the replies.
func (k keyboard) readWhole(most int) ([]byte, error) {
	raw := make([]byte, max(most-longestKey-longestDoubt, 1), most+1)
	n, err := k.File.Read(raw)
	if err != nil {
		return nil, err
	}
	raw = raw[:n]
	for {
		var open int
		raw, open = withoutStrings(k.withoutAnswers(raw))
		inReply := open >= 0 && isReply(raw[open:])
		var wait time.Duration
		switch {
		case inReply:
			wait = restWait
			raw = shortened(raw, open)
		case open >= 0:
			wait = max(escapeWait, waitForRest(raw))
		case len(raw) > 0:
			wait = waitForRest(raw)
		}
		var more bool
		if wait > 0 && len(raw) < most {
			raw, more = k.readByte(raw, wait)
		}
		if !more && inReply {
			return raw[:open], nil
		}
		if !more {
			return raw, nil
		}
	}
}

// readByte appends the next byte, if it comes within a time.
func (k keyboard) readByte(raw []byte, within time.Duration) (longer []byte, came bool) {
	if !k.arrives(within) {
		return raw, false
	}
	n, _ := k.File.Read(raw[len(raw):][:1]) // an error comes again with the next read
	return raw[:len(raw)+n], n > 0
}

// shortened cuts a reply that has yet to end down to its start and its last bytes, as it may be of any length.
func shortened(raw []byte, open int) []byte {
	keep := open + longestDoubt + 1
	if last := len(raw) - len(statusAnswer); last > keep {
		return slices.Delete(raw, keep, last)
	}
	return raw
}

func (k keyboard) Read(p []byte) (int, error) {
	// Every byte that is read may grow to a plain escape.
	raw, err := k.readWhole(len(p) / len(plainEscape))
	if err != nil {
		k.hangUp()
		return 0, err
	}
	out := p[:0]
	for i, b := range raw {
		if b == escape && (i == len(raw)-1 || !strings.ContainsRune(sequenceStarts, rune(raw[i+1]))) {
			out = append(out, plainEscape...)
		} else {
			out = append(out, b)
		}
	}
	return len(out), nil
}
