//go:build !unix

package tui

import (
	"io"
	"os"
)

// A Windows console delivers whole keys, and Bubble Tea reads it directly.
const canHear = false

func keyboard(terminal *os.File, _ *link) io.Reader { return terminal }
