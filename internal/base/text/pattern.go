package text

import (
	"regexp"
	"sync"
)

// Pattern returns a function that compiles the regular expression on its first call, and returns it on every call.
// So start-up spends no time on the expressions that a run never uses.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
