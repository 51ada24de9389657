package terminal

import (
	"runtime"
	"strings"
)

// HasBraille guesses whether the terminal can draw it. None can be asked, but only consoles and old terminals cannot.
func HasBraille(getenv func(string) string) bool {
	name := getenv("TERM")
	oldConsole := runtime.GOOS == "windows" && name == "" && getenv("WT_SESSION") == ""
	return !oldConsole && !strings.HasPrefix(name, "linux") && !strings.HasPrefix(name, "vt") &&
		!strings.HasSuffix(name, ".linux")
}
