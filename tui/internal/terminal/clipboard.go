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
	underScreen := getenv("STY") != "" || strings.HasPrefix(getenv("TERM"), "screen")
	if underScreen && getenv("TMUX") == "" {
		return ansi.ScreenPassthrough(sequence, screenPiece)
	}
	return sequence
}
