//go:build unix

package tui

import (
	"os"
	"testing"

	"ntflab/internal/testkit"
)

func TestALinkThatStopsAnsweringGetsOneFrameAtATime(t *testing.T) {
	sink := testkit.Must(os.OpenFile(os.DevNull, os.O_WRONLY, 0))
	defer sink.Close()
	l := newLink(sink, func() {})
	// behindAfter writes a frame of a size.
	behindAfter := func(bytes int) bool {
		l.Write(make([]byte, bytes))
		l.drain(t.Context())
		return l.behind()
	}
	if behindAfter(2 * window) {
		t.Error("a terminal that has never answered is waited for")
	}
	if l.settle(true); behindAfter(window/2) || !behindAfter(window) {
		t.Error("the window is not kept")
	}
	if l.settle(false); l.behind() || !behindAfter(1) {
		t.Error("a stalled link does not get exactly one frame")
	}
	if l.settle(true); behindAfter(1) {
		t.Error("the link does not recover")
	}
	l.settle(true)
}
