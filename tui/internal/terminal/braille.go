package terminal

import (
	"runtime"
	"strings"
)

// HasBraille guesses from the environment whether the terminal's font has the braille characters. There is no query for
// that, but as a rule only the Linux console, VT terminals and the old Windows console lack them.
func HasBraille(getenv func(string) string) bool {
	name := getenv("TERM")
	oldConsole := runtime.GOOS == "windows" && name == "" && getenv("WT_SESSION") == ""
	return !oldConsole && !strings.HasPrefix(name, "linux") && !strings.HasPrefix(name, "vt") &&
		!strings.HasSuffix(name, ".linux")
}
