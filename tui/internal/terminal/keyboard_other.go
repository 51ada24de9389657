//go:build !unix

package terminal

import (
	"io"
	"os"
)

const readsAnswers = false

// Keyboard returns the terminal itself: a Windows console delivers whole keys, and Bubble Tea reads it directly.
func Keyboard(terminal *os.File, _ *Link) io.Reader { return terminal }
