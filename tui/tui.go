// Package tui is the workbench: turn a knob, and watch the optimum move.
//
// All state lives in one model, and only Update changes it. Work runs in lanes,
// whose results wait in a mailbox; nothing but the link ever blocks on the terminal.
package tui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/term"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/source"
	"ntflab/plot"
)

// Options say what the workbench opens, and on which terminal.
type Options struct {
	// Design is a preset's name or a design file's path. It is "bp" if empty.
	Design string
	// Resume opens the last unsaved design instead.
	Resume bool
	// Flags override the design. Each is a command-line flag's name and value, such as {"gamma", "2"}.
	Flags [][2]string
	// Demo starts the tour.
	Demo          bool
	Glyphs        plot.Glyphs
	Input, Output *os.File
}

const (
	framesPerSecond = 120
	// spareThreads let a key be read and drawn while every core is busy solving.
	spareThreads = 3
	// The link gets this long to take the last bytes: after q, and after a signal.
	quitPatience, signalPatience = 10 * time.Second, 500 * time.Millisecond
)

// Run opens the workbench, and returns when the user quits or ctx ends. Either
// way it keeps an unsaved design, and leaves on the screen the command that brings it back.
func Run(ctx context.Context, o Options) error {
	if o.Design == "" && !o.Resume {
		o.Design = "bp"
	}
	var overrides []source.Override
	for _, flag := range o.Flags {
		overrides = append(overrides, source.Override{Flag: flag[0], Value: flag[1]})
	}
	design, unsaved, err := source.Load(o.Design, o.Resume, overrides)
	if err != nil {
		return err
	}
	w := newWorkbench(ctx, unsaved, o.Glyphs)
	if err := w.begin(design, o.Demo); err != nil {
		return err
	}
	if o.Input == nil || o.Output == nil || !term.IsTerminal(o.Input.Fd()) || !term.IsTerminal(o.Output.Fd()) || os.Getenv("TERM") == "dumb" {
		return invalid.Input("the workbench needs a terminal; over SSH use ssh -t, and in a script use ntflab design (see ntflab --help)")
	}
	return w.run(ctx, o.Input, o.Output)
}

func (w *workbench) run(ctx context.Context, input, output *os.File) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads))
	// Detecting the colours would run other programs; the 16 that are used need no asking.
	profile := colorprofile.ANSI
	if os.Getenv("NO_COLOR") != "" {
		profile, w.colour = colorprofile.Ascii, false
	}
	w.console = os.Getenv("TERM") == "linux"
	link := newLink(output, w.mail.wake)
	w.link = link
	_, err := tea.NewProgram(w, tea.WithInput(keyboard(input, link)), tea.WithOutput(link), tea.WithColorProfile(profile),
		tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler(), tea.WithFilter(w.filter)).Run()
	farewell := w.finish()
	link.Write([]byte(farewell + "\r\n"))
	link.drain(ctx)
	if ctx.Err() != nil || link.broken() && !errors.Is(err, tea.ErrProgramPanic) {
		err = nil // the terminal is gone, or going, and the design is kept
	}
	return cmp.Or(w.failure, err)
}
