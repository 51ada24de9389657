package text

import (
	"regexp"
	"sync"
)

// Pattern returns a function that compiles the regular expression on its first call, and returns it on every call.
// Compiling all the program's expressions at start-up would take longer than solving a design does.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
