package tui

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/terminal"
)

// exitState records how far the workbench has got in quitting or suspending.
type exitState struct {
	// awaitingExports is set once the user has asked to quit while exports are running.
	awaitingExports bool
	// quitting is set once Bubble Tea has been told to quit. Update ignores all later messages.
	quitting bool
	// cutOff is set once a signal has arrived, or the terminal is gone.
	cutOff bool
	// suspended is set while the shell has the terminal.
	suspended bool
	// reports has a line for each awaited export that succeeded. They are printed with the farewell, the lines that
	// follow the workbench's exit (see finish).
	reports []string
	// failure is the error that Run returns: a panic, or the error of an awaited export.
	failure error
}

// requestQuit quits once the running exports have finished. A second request quits at once.
func (w *workbench) requestQuit() {
	if w.exports.Running == 0 || w.exit.awaitingExports {
		w.quit()
		return
	}
	w.exit.awaitingExports = true
	w.Dialogs.Close()
	w.Notice.Say("finishing the export; q again abandons it")
}

// exportEnded is called after each export. If a quit is waiting, it keeps the export's outcome for the farewell, and
// quits after the last export.
func (w *workbench) exportEnded(err error) {
	if !w.exit.awaitingExports {
		return
	}
	if err != nil {
		w.exit.failure = err
	} else {
		w.exit.reports = append(w.exit.reports, w.Theme.Spell("# "+w.Notice.Text))
	}
	if w.exports.Running == 0 {
		w.quit()
	}
}

// quitIfCutOff quits if a signal has arrived or the terminal is gone. Keys that were typed before then, and are waiting
// for the foreground, take effect first.
func (w *workbench) quitIfCutOff() {
	// The waiting keys get this long. It is ample for checking edits, and stops a hung read from delaying the exit.
	const cutOffGrace = 2 * time.Second
	link := w.screen.link
	if w.exit.cutOff || w.session.Err() == nil && (link == nil || !link.Broken()) {
		return
	}
	w.exit.cutOff = true
	w.Background.NewTimer().Set(cutOffGrace, w.quit)
	w.Foreground.Then(w.quit)
}

// quit tells Bubble Tea to quit, once the terminal has answered the link's last status queries.
func (w *workbench) quit() {
	if w.exit.quitting {
		return
	}
	w.exit.quitting = true
	w.Foreground.DropWaiting()
	w.commands = append(w.commands, func() tea.Msg {
		if w.screen.link != nil {
			w.screen.link.StopQueries(w.session)
		}
		return tea.Quit()
	})
}

// finish stops all work and writes any unsaved changes. It returns the farewell: the lines to print after the workbench
// has closed, which end with the command that opens the design again.
func (w *workbench) finish() string {
	w.Background.Stop()
	w.Foreground.Stop()
	// The command does not go through Theme.Spell, which could change the letters of a file's name.
	return strings.Join(append(w.exit.reports, w.autosave.Close()...), "\r\n")
}

// resumedMsg says that the workbench has the terminal again after being suspended.
type resumedMsg struct{}

// suspend hands the terminal back to the shell, until the shell continues the program.
func (w *workbench) suspend(reason terminal.Interruption) {
	switch {
	case w.screen.link == nil || w.exit.suspended:
	case reason == terminal.SuspendKey && !terminal.CanSuspend():
		w.Notice.Say("there is no shell to return to; q quits, and keeps the design")
	default:
		w.exit.suspended = true
		w.commands = append(w.commands, w.screen.link.Suspend(w.session, reason, resumedMsg{}))
	}
}
