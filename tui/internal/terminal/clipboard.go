package terminal

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Clipboard returns the OSC 52 escape sequence that asks the terminal to put text on its clipboard.
func Clipboard(text string, getenv func(string) string) string {
	// GNU screen cuts a sequence off at 768 bytes and prints the rest, but it passes a series of short chunks on to the
	// terminal. This size, one line of MIME base64, is well under that limit.
	const screenChunkBytes = 76
	sequence := ansi.SetSystemClipboard(text)
	if underScreen(getenv) {
		return ansi.ScreenPassthrough(sequence, screenChunkBytes)
	}
	return sequence
}

// underScreen reports whether the innermost terminal may be GNU screen. Neither STY nor TERM decides that alone: when
// screen and tmux are nested each inherits the other's variable, and tmux may set TERM to "screen".
func underScreen(getenv func(string) string) bool {
	name := getenv("TERM")
	if getenv("STY") != "" {
		return !strings.HasPrefix(name, "tmux")
	}
	return strings.HasPrefix(name, "screen") && getenv("TMUX") == ""
}
