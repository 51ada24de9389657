package tui

import (
	"context"
	"os"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/base/parallel"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/plot"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/exports"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/knobpanel"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/newdesign"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/readings"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/settings"
	"ntflab/tui/internal/terminal"
	"ntflab/tui/internal/tour"
	"ntflab/tui/internal/tuner"
)

// workbench is the root model. It routes keys and results to the models under it, and lays out what they draw.
type workbench struct {
	*common.State
	// session ends on a signal.
	session context.Context

	editor    editor.Model
	autosave  *document.Autosave
	knobs     *knobpanel.Model
	plots     *plots.Model
	readings  *readings.Model
	tuner     *tuner.Model
	exports   *exports.Model
	tour      *tour.Model
	newDesign *newdesign.Model

	keys     keymap.Map
	settings settings.Settings
	// tabs has the place of each page's name, as it was last drawn.
	tabs   layout.Targets
	screen screen
	exit   exit
	// wantedAnalyses returns the analyses to keep up to date. It is shownAnalyses, except in tests that skip some.
	wantedAnalyses func() []results.Analysis
	// commands are for Bubble Tea, when this Update returns.
	commands []tea.Cmd
}

func newWorkbench(ctx context.Context, unsaved source.Unsaved, glyphs plot.Glyphs) *workbench {
	state := common.New(glyphs)
	w := &workbench{
		State:    state,
		session:  ctx,
		editor:   editor.Model{State: state},
		autosave: document.NewAutosave(state.Document, unsaved, state.Background, state.Notice.Complain),
		knobs:    knobpanel.New(state),
		plots:    &plots.Model{State: state},
		tuner:    tuner.New(state),
		screen:   screen{patience: state.Background.NewTimer()},
	}
	w.readings = &readings.Model{State: state, Plots: w.plots}
	w.exports = exports.New(state, w.plots)
	w.exports.Ended = w.exportEnded
	w.exports.Copy = func(text string) { w.commands = append(w.commands, tea.Raw(terminal.Clipboard(text, os.Getenv))) }
	w.newDesign = newdesign.New(state, w.begun)
	w.wantedAnalyses = w.shownAnalyses
	w.keys = w.keymap()
	w.tour = tour.New(state, w.knobs, w.plots, w.keys)
	w.Dialogs.Quit = w.leave
	w.Document.Changed = w.changed
	w.Document.Saved = func(old *source.Origin) {
		w.knobs.Changed()
		w.autosave.Saved(old)
	}
	context.AfterFunc(ctx, w.Background.Wake)
	return w
}

// changed tells the models of a change to the document.
func (w *workbench) changed(replaced bool) {
	w.tuner.Cancel()
	w.knobs.Changed()
	w.Results.Stepped()
	if replaced {
		// Another design altogether: nothing on the screen is worth holding still.
		w.Results.Forget()
		w.plots.ResetCursor()
		w.readings.RewindTaps()
		w.knobs.Focused = true
	}
	if !w.tour.Playing {
		w.autosave.Update()
	}
}

// begun shows a new design from its start.
func (w *workbench) begun() {
	w.plots.Home()
	w.knobs.Key = knobs.OrderKey
}

// readyMsg tells that a scheduler may have results.
type readyMsg struct{ scheduler *jobs.Scheduler }

// listen waits for results, or for whatever else wakes a scheduler.
func (w *workbench) listen() tea.Msg {
	select {
	case <-w.Foreground.Ready():
		return readyMsg{scheduler: w.Foreground.Scheduler}
	case <-w.Background.Ready():
	case <-w.Background.Done():
	}
	return readyMsg{scheduler: w.Background}
}

func (w *workbench) Init() tea.Cmd {
	w.Background.Wake()
	return w.listen
}

func (w *workbench) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if w.exit.quitting {
		return w, nil
	}
	panicked := parallel.Guard(func() error { return w.handle(msg) })
	if panicked != nil {
		w.exit.failure = panicked
		w.quit()
	}
	commands := w.commands
	w.commands = nil
	return w, tea.Batch(commands...)
}

// handle takes a message. Its error is a panic in a job.
func (w *workbench) handle(msg tea.Msg) error {
	changed := true
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		w.queueKey(msg)
		changed = !w.Foreground.Busy() // else the work's result will be drawn in a moment
	case tea.MouseClickMsg:
		w.Foreground.Then(func() { w.point(msg) })
	case tea.MouseWheelMsg:
		w.Foreground.Then(func() { w.point(msg) })
		changed = !w.Foreground.Busy()
	case terminal.Interruption:
		w.suspend(msg)
	case resumedMsg:
		w.exit.suspended = false
	case tea.PasteMsg:
		w.Foreground.Then(func() { w.Dialogs.Paste(msg.Content) })
	case tea.WindowSizeMsg:
		*w.Window = layout.Window{Width: max(msg.Width, 0), Height: max(msg.Height, 0)}
		w.screen.text = ""
	case readyMsg:
		applied, panicked := msg.scheduler.Deliver()
		if panicked != nil {
			return panicked
		}
		changed = applied > 0
		w.commands = append(w.commands, w.listen)
		w.quitIfCutOff()
	default:
		return nil
	}
	if !w.exit.quitting {
		w.Results.Schedule(w.wantedAnalyses())
		w.plots.PlaceCursor()
		w.screen.await(!w.Results.Current())
		w.commands = append(w.commands, w.screen.redraw(changed, w.compose))
	}
	return nil
}

// shownAnalyses returns the analyses that the screen shows.
func (w *workbench) shownAnalyses() []results.Analysis {
	wanted := append(w.plots.Analyses(), results.Run)
	if w.knobs.OnPriority() {
		wanted = append(wanted, results.PriorityAdvice)
	}
	return wanted
}

func (w *workbench) View() tea.View {
	view := tea.NewView(w.screen.text)
	view.AltScreen = true
	if w.settings.Mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}
