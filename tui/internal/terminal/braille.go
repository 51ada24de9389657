package terminal

import (
	"runtime"
	"strings"
)

// HasBraille guesses from the environment whether the terminal's font has the braille characters. There is no query for
// that, but as a rule only the Linux console, DEC's VT terminals and the old Windows console lack them.
func HasBraille(getenv func(string) string) bool {
	name := getenv("TERM")
	oldConsole := runtime.GOOS == "windows" && name == "" && getenv("WT_SESSION") == "" // Windows Terminal sets this
	// GNU screen sets TERM to "screen.linux" when it runs on the Linux console.
	linuxConsole := strings.HasPrefix(name, "linux") || strings.HasSuffix(name, ".linux")
	// DEC's terminals are "vt100", "vt220" and so on. A name such as "vte-256color" is GNOME's VTE, which has braille.
	decTerminal := strings.HasPrefix(name, "vt") && !strings.HasPrefix(name, "vte")
	return !oldConsole && !linuxConsole && !decTerminal
}
