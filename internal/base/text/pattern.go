package text

import (
	"regexp"
	"sync"
)

// Pattern returns a regular expression that is compiled when it is first used.
// Compiling them all at the start would take longer than a design does.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
