//go:build unix

package terminal

import (
	"os"
	"testing"

	"ntflab/internal/testkit"
)

func TestALinkThatStopsAnsweringGetsOneFrameAtATime(t *testing.T) {
	sink := testkit.Must(os.OpenFile(os.DevNull, os.O_WRONLY, 0))
	defer sink.Close()
	l := NewLink(sink, func() {})
	// behindAfter writes a frame of the given size, and reports whether the link is then behind.
	behindAfter := func(bytes int) bool {
		l.Write(make([]byte, bytes))
		l.Drain(t.Context())
		return l.Behind()
	}
	if behindAfter(2 * maxBytesInFlight) {
		t.Error("a terminal that has never answered is waited for")
	}
	l.resolveQueries(true)
	if behindAfter(maxBytesInFlight/2) || !behindAfter(maxBytesInFlight) {
		t.Error("the bytes in flight are not bounded")
	}
	l.resolveQueries(false)
	if l.Behind() || !behindAfter(1) {
		t.Error("a stalled link does not get exactly one frame")
	}
	l.resolveQueries(true)
	if behindAfter(1) {
		t.Error("the link does not recover")
	}
	l.resolveQueries(true)
}
