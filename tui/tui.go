// Package tui is the workbench: a terminal interface in which the user turns a design's knobs, and sees the NTF and its
// measurements follow.
//
// It is a Bubble Tea program, and only Update changes its models. Update never reads a file or solves a design. Jobs on
// other goroutines do that, and Update applies their results.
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
	Demo bool
	// Glyphs are the characters that the plots are drawn with.
	Glyphs plot.Glyphs
	// RecallGlyphs replaces Glyphs with the set that the user last chose in the workbench, if the user has chosen one.
	RecallGlyphs bool
	// Input and Output must both be a terminal.
	Input, Output *os.File
}

const (
	// framesPerSecond is the highest rate that Bubble Tea allows. A frame waits for the next tick, so a higher rate
	// shows a key's effect sooner.
	framesPerSecond = 120
	// spareThreads is added to GOMAXPROCS, so that reading a key, updating the model and drawing need not wait while
	// every core is busy solving.
	spareThreads = 3
)

// Run opens the workbench, and returns when the user quits or ctx ends. Either way it keeps any unsaved changes, and
// prints the command that opens the design again.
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
	w.loadSettings(o.RecallGlyphs)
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

// run runs the Bubble Tea program on a terminal until it ends, and then prints the lines that say how to open the
// design again.
func (w *workbench) run(ctx context.Context, input, output *os.File) error {
	threads := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(threads + spareThreads)
	defer runtime.GOMAXPROCS(threads)
	// Detecting the colour profile would run other programs. The workbench uses only the 16 ANSI colours, so it assumes
	// them.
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
	terminal.WatchStops(watching, func(reason terminal.Interruption) { program.Send(reason) })
	_, err := program.Run()
	stopWatching()
	link.WriteString(w.finish() + "\r\n")
	link.Drain(ctx)
	if ctx.Err() != nil || link.Broken() && !errors.Is(err, tea.ErrProgramPanic) {
		err = nil // a signal or a lost terminal is an orderly end: the design has been kept
	}
	return cmp.Or(w.exit.failure, err)
}
