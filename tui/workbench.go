package tui

import (
	"context"
	"os"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/base/parallel"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/model"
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
	"ntflab/tui/internal/terminal"
	"ntflab/tui/internal/tour"
)

// workbench is the root Bubble Tea model. It routes keys and results to its child models, and lays out what they draw.
type workbench struct {
	*common.State
	// session is cancelled when a signal tells the program to end.
	session context.Context

	editor    editor.Model
	autosave  *document.Autosave
	knobs     *knobpanel.Model
	plots     *plots.Model
	readings  *readings.Model
	tuner     *tuner
	exports   *exports.Model
	tour      *tour.Model
	newDesign *newdesign.Model

	keys     keymap.Map
	settings settings
	// tabs records where each page's tab was last drawn, for the mouse.
	tabs   layout.Targets
	screen screen
	exit   exitState
	// wantedAnalyses returns the analyses to keep up to date. It is shownAnalyses, except in tests that skip some.
	wantedAnalyses func() []results.Analysis
	// draw returns a new frame. It is compose, except in tests that skip the frames which they do not read.
	draw func() string
	// commands collects the commands that the current call of Update will return to Bubble Tea.
	commands []tea.Cmd
}

// newWorkbench connects the child models. The workbench has no design until editor.Begin gives it one. Unsaved changes
// will be kept in the file that unsaved names.
func newWorkbench(ctx context.Context, unsaved source.Unsaved, glyphs plot.Glyphs) *workbench {
	state := common.New(glyphs)
	w := &workbench{
		State:    state,
		session:  ctx,
		editor:   editor.Model{State: state},
		autosave: document.NewAutosave(state.Document, unsaved, state.Background, state.Notice.ShowError),
		knobs:    knobpanel.New(state),
		plots:    &plots.Model{State: state},
		tuner:    newTuner(state),
		screen:   screen{holdTimer: state.Background.NewTimer()},
	}
	w.readings = &readings.Model{State: state, Plots: w.plots}
	w.exports = exports.New(state, w.plots)
	w.exports.Ended = w.exportEnded
	w.exports.Copy = func(text string) { w.commands = append(w.commands, tea.Raw(terminal.Clipboard(text, os.Getenv))) }
	w.newDesign = newdesign.New(state, w.showNewDesign)
	w.wantedAnalyses = w.shownAnalyses
	w.draw = w.compose
	w.keys = w.keymap()
	w.tour = tour.New(state, w.knobs, w.plots, w.keys)
	w.Dialogs.Quit = w.requestQuit
	w.Document.Changed = w.documentChanged
	w.Document.Saved = func(old *source.Origin) {
		w.knobs.ForgetVisited()
		w.autosave.Saved(old)
	}
	context.AfterFunc(ctx, w.Background.Wake)
	return w
}

// documentChanged tells the child models that the design has changed. If replaced is true, the design now comes from
// another preset or file.
func (w *workbench) documentChanged(replaced bool) {
	w.tuner.cancel()
	w.knobs.ForgetVisited()
	w.Results.Stepped()
	if replaced {
		// The old design's results, cursor and scrolling mean nothing for the new one.
		w.Results.Forget()
		w.plots.ResetCursor()
		w.readings.RewindTaps()
		w.knobs.Focused = true
	}
	if !w.tour.Playing {
		w.autosave.Update()
	}
}

// showNewDesign goes to the design page and the order's knob, after the key n has created a design. A design with a
// real output goes to the output page instead.
func (w *workbench) showNewDesign() {
	w.plots.Home()
	w.knobs.FollowPage(w.plots.Page)
	w.knobs.Key = knobs.OrderKey
	if w.Document.Spec.Output != (model.Output{}) {
		w.plots.Show(plots.OutputPage)
		w.knobs.FollowPage(w.plots.Page)
	}
}

// readyMsg says that a scheduler may have results to deliver.
type readyMsg struct{ scheduler *jobs.Scheduler }

// listen is the Bubble Tea command that waits until either scheduler is woken. Each readyMsg starts it again.
func (w *workbench) listen() tea.Msg {
	select {
	case <-w.Foreground.Ready():
		return readyMsg{scheduler: w.Foreground.Scheduler}
	case <-w.Background.Ready():
	case <-w.Background.Done():
	}
	return readyMsg{scheduler: w.Background}
}

// Init starts listening. It wakes the scheduler too, so that the first Update comes at once and starts the solve.
func (w *workbench) Init() tea.Cmd {
	w.Background.Wake()
	return w.listen
}

// Update handles a message. A panic, here or in a job, makes the workbench quit in order, so that the design is kept
// and the terminal is restored.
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

// handle applies a message, starts the background work that is then needed, and composes a frame if one is due. It
// returns an error only if a job has panicked.
func (w *workbench) handle(msg tea.Msg) error {
	changed := true
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		w.queueKey(msg)
		changed = !w.Foreground.Busy() // if the key started work, that work's result brings the next frame
	case tea.MouseClickMsg:
		w.Foreground.Then(func() { w.handleMouse(msg) })
	case tea.MouseWheelMsg:
		w.Foreground.Then(func() { w.handleMouse(msg) })
		changed = !w.Foreground.Busy()
	case terminal.Interruption:
		w.suspend(msg)
	case resumedMsg:
		w.exit.suspended = false
	case tea.PasteMsg:
		w.Foreground.Then(func() { w.Dialogs.Paste(msg.Content) })
	case tea.WindowSizeMsg:
		*w.Window = layout.Window{Width: max(msg.Width, 0), Height: max(msg.Height, 0)}
		w.screen.text = "" // the old frame no longer fits, so the next one must not be held back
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
		w.newDesign.ReportLifetime()
		w.Results.Schedule(w.wantedAnalyses())
		w.plots.KeepCursorInRange()
		w.screen.holdForSolve(!w.Results.Current())
		w.commands = append(w.commands, w.screen.redraw(changed, w.draw))
	}
	return nil
}

// shownAnalyses returns the analyses whose results are on the screen, or will be once they are known.
func (w *workbench) shownAnalyses() []results.Analysis {
	wanted := append(w.plots.Analyses(), results.Run)
	if w.knobs.OnPriority() {
		wanted = append(wanted, results.PriorityAdvice)
	}
	if w.newDesign.AwaitsLifetime() {
		wanted = append(wanted, results.Lifetime)
	}
	return wanted
}

// View returns the frame that Update composed last.
func (w *workbench) View() tea.View {
	view := tea.NewView(w.screen.text)
	view.AltScreen = true
	if w.settings.Mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}
