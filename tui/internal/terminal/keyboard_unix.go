//go:build unix

package terminal

import (
	"bytes"
	"io"
	"os"
	"slices"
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

func (k keyboard) Read(p []byte) (int, error) {
	// Every byte that is read may grow to a plain escape, and the last key may have to be finished.
	room := len(p) / len(plainEscape)
	raw := make([]byte, max(room-longestKey, 1), room+1)
	n, err := k.File.Read(raw)
	if err != nil {
		k.hangUp()
		return 0, err
	}
	raw = raw[:n]
	for err == nil {
		raw = k.withoutAnswers(raw)
		if len(raw) == 0 || len(raw) == cap(raw)-1 || waitForRest(raw) == 0 || !k.arrives(waitForRest(raw)) {
			break
		}
		n, err = k.File.Read(raw[len(raw):][:1])
		raw = raw[:len(raw)+n]
	}
	out := p[:0]
	for i, b := range raw {
		if b == escape && (i == len(raw)-1 || raw[i+1] != '[' && raw[i+1] != 'O') {
			out = append(out, plainEscape...)
		} else {
			out = append(out, b)
		}
	}
	return len(out), nil
}
