package terminal

import (
	"encoding/base64"
	"strings"
	"testing"
)

func TestGNUScreenGetsTheClipboardInPieces(t *testing.T) {
	const maxScreenStringBytes = 768
	taps := strings.Repeat("-0.7453161638926091, ", 200)
	whole := "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte(taps)) + "\a"
	for variables, inPieces := range map[string]bool{
		"TERM=xterm":                      false,
		"TERM=screen":                     true,
		"TERM=screen TMUX=1":              false,
		"TERM=xterm STY=1":                true,
		"TERM=screen STY=1 TMUX=1":        true,
		"TERM=tmux-256color STY=1 TMUX=1": false,
	} {
		env := map[string]string{}
		for variable := range strings.FieldsSeq(variables) {
			name, value, _ := strings.Cut(variable, "=")
			env[name] = value
		}
		sent := Clipboard(taps, func(name string) string { return env[name] })
		var passedOn string
		for piece := range strings.SplitSeq(sent, "\x1b\\") {
			passedOn += strings.TrimPrefix(piece, "\x1bP")
			if (len(piece) < maxScreenStringBytes) != inPieces {
				t.Errorf("with %s a piece has %d bytes", variables, len(piece))
			}
		}
		if passedOn != whole {
			t.Errorf("with %s the terminal gets %q", variables, passedOn)
		}
	}
}
