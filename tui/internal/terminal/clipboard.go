package terminal

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Clipboard returns the sequence that asks the terminal to put text on its clipboard.
func Clipboard(text string, getenv func(string) string) string {
	// GNU screen cuts a long string short and prints the rest, but it passes short pieces on.
	const screenPiece = 76
	sequence := ansi.SetSystemClipboard(text)
	if underScreen(getenv) {
		return ansi.ScreenPassthrough(sequence, screenPiece)
	}
	return sequence
}

// underScreen reports whether the nearest terminal may be GNU screen. It and tmux each inherit the other's variables,
// and tmux may take screen's name.
func underScreen(getenv func(string) string) bool {
	name := getenv("TERM")
	if getenv("STY") != "" {
		return !strings.HasPrefix(name, "tmux")
	}
	return strings.HasPrefix(name, "screen") && getenv("TMUX") == ""
}
