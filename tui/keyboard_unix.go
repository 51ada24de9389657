//go:build unix

package tui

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
	// canHear tells that the terminal's answers reach the link.
	canHear = true

	escape = 0x1b
	// plainEscape is the escape key in a form that cannot start a sequence.
	plainEscape = "\x1b[27u"
	// A lone escape byte waits escapeWait for more; the rest of a key that has begun may take restWait.
	escapeWait, restWait = 150 * time.Millisecond, time.Second
	longestKey           = 32
)

// keys makes keys read alike however the link cuts them up or runs them
// together. Bubble Tea alone takes escape and a key for alt and that key, and gives up on half a key after 50 ms.
type keys struct {
	*os.File
	link *link
}

func keyboard(terminal *os.File, l *link) io.Reader { return keys{terminal, l} }

// arrives reports whether there is more to read within a time.
func (k keys) arrives(within time.Duration) bool {
	for deadline := time.Now().Add(within); ; {
		var set unix.FdSet
		set.Set(int(k.Fd()))
		timeout := unix.NsecToTimeval(max(int64(time.Until(deadline)), 0))
		if ready, err := unix.Select(int(k.Fd())+1, &set, nil, nil, &timeout); err != unix.EINTR {
			return ready > 0 && err == nil
		}
	}
}

// missing returns how long to wait for the rest of the last key, or 0 if it is whole.
func missing(raw []byte) time.Duration {
	last := len(raw) - 1
	for last > 0 && !utf8.RuneStart(raw[last]) {
		last--
	}
	start := bytes.LastIndexByte(raw, escape)
	switch rest := raw[start+1:]; {
	case !utf8.FullRune(raw[last:]):
		return restWait
	case start < 0:
	case len(rest) == 0 || string(rest) == "O":
		return escapeWait
	case rest[0] == '[' && !bytes.ContainsFunc(rest[1:], func(r rune) bool { return r < ' ' || r >= '@' }):
		return restWait
	}
	return 0
}

func (k keys) Read(p []byte) (int, error) {
	raw := make([]byte, max(len(p)/len(plainEscape)-longestKey, 1), len(p)/len(plainEscape)+1)
	n, err := k.File.Read(raw)
	if err != nil {
		// The terminal has hung up, whether or not a signal says so.
		k.link.mutex.Lock()
		k.link.failed = true
		k.link.mutex.Unlock()
		k.link.wake()
		return 0, err
	}
	// The link's answers are taken out as they come, even from the middle of a key.
	for raw = raw[:n]; err == nil; raw = raw[:len(raw)+n] {
		for at := bytes.Index(raw, []byte(statusAnswer)); at >= 0; at = bytes.Index(raw, []byte(statusAnswer)) {
			raw = slices.Delete(raw, at, at+len(statusAnswer))
			k.link.settle(true)
		}
		if len(raw) == 0 || len(raw) == cap(raw)-1 || missing(raw) == 0 || !k.arrives(missing(raw)) {
			break
		}
		n, err = k.File.Read(raw[len(raw):][:1])
	}
	out := p[:0]
	for ; len(raw) > 0; raw = raw[1:] {
		if raw[0] == escape && (len(raw) == 1 || raw[1] != '[' && raw[1] != 'O') {
			out = append(out, plainEscape...)
		} else {
			out = append(out, raw[0])
		}
	}
	return len(out), nil
}
