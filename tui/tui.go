// Package tui is the workbench: turn a knob, and watch the optimum move.
//
// Only Update changes the models. It reads no file and solves no design: jobs do, and it applies their results.
package tui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/term"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/source"
	"ntflab/plot"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/terminal"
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
	Demo   bool
	Glyphs plot.Glyphs
	// RecallGlyphs takes those that the user last chose in the workbench instead, if there are any.
	RecallGlyphs  bool
	Input, Output *os.File
}

const (
	framesPerSecond = 120
	// spareThreads let a key be read and drawn while every core is busy solving.
	spareThreads = 3
)

// Run opens the workbench, and returns when the user quits or ctx ends. Either
// way it keeps an unsaved design, and leaves on the screen the command that brings it back.
func Run(ctx context.Context, o Options) error {
	if o.Design == "" && !o.Resume {
		o.Design = document.DefaultPreset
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
	w.recall(o.RecallGlyphs)
	if err := w.editor.Begin(ctx, design); err != nil {
		return err
	}
	if !isTerminal(o.Input) || !isTerminal(o.Output) || os.Getenv("TERM") == "dumb" {
		return invalid.Input("the workbench needs a terminal; " +
			"over SSH use ssh -t, and in a script use ntflab design (see ntflab --help)")
	}
	if o.Demo && !w.Dialogs.IsOpen() {
		w.tour.Start()
	}
	return w.run(ctx, o.Input, o.Output)
}

func isTerminal(f *os.File) bool { return f != nil && term.IsTerminal(f.Fd()) }

func (w *workbench) run(ctx context.Context, input, output *os.File) error {
	threads := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(threads + spareThreads)
	defer runtime.GOMAXPROCS(threads)
	// Detecting the colours would run other programs; the 16 that are used need no asking.
	profile := colorprofile.ANSI
	if os.Getenv("NO_COLOR") != "" {
		profile = colorprofile.Ascii
		w.Theme.Colour = false
	}
	w.Theme.Console = os.Getenv("TERM") == "linux"
	w.Theme.HasBraille = terminal.HasBraille(os.Getenv)
	link := terminal.NewLink(output, w.Background.Wake)
	w.screen.link = link
	program := tea.NewProgram(w,
		tea.WithInput(terminal.Keyboard(input, link)),
		tea.WithOutput(link),
		tea.WithColorProfile(profile),
		tea.WithFPS(framesPerSecond),
		tea.WithoutSignalHandler(),
		tea.WithFilter(w.screen.filter),
	)
	watching, stopWatching := context.WithCancel(ctx)
	terminal.WatchStops(watching, func(why terminal.Interruption) { program.Send(why) })
	_, err := program.Run()
	stopWatching()
	link.WriteString(w.finish() + "\r\n")
	link.Drain(ctx)
	if ctx.Err() != nil || link.Broken() && !errors.Is(err, tea.ErrProgramPanic) {
		err = nil // the terminal is gone, or going, and the design is kept
	}
	return cmp.Or(w.exit.failure, err)
}
