//go:build !unix

package terminal

import (
	"io"
	"os"
)

// readsAnswers is false because nothing here passes the terminal's status answers to the link, so the link sends no
// queries.
const readsAnswers = false

// Keyboard returns the terminal itself: a Windows console delivers whole keys, and Bubble Tea reads it directly.
func Keyboard(terminal *os.File, _ *Link) io.Reader { return terminal }
