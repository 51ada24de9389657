package tui

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"ntflab/tui/internal/terminal"
)

// exit is how far the workbench is on its way out.
type exit struct {
	// It is leaving while q waits for exports, and then quitting.
	leaving, quitting bool
	cutOff, suspended bool
	// reports tell how those exports went.
	reports []string
	failure error
}

// leave quits once the exports under way have finished, or at once if it is asked again.
func (w *workbench) leave() {
	if w.exports.Running == 0 || w.exit.leaving {
		w.quit()
		return
	}
	w.exit.leaving = true
	w.Dialogs.Close()
	w.Notice.Say("finishing the export; q again abandons it")
}

// exportEnded finishes a quit that was waiting, and keeps the export's report for the screen that is left.
func (w *workbench) exportEnded(err error) {
	if !w.exit.leaving {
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

// quitIfCutOff quits on a signal, or if the terminal is gone. The keys typed by then have a moment to take effect.
func (w *workbench) quitIfCutOff() {
	const grace = 2 * time.Second
	link := w.screen.link
	if w.exit.cutOff || w.session.Err() == nil && (link == nil || !link.Broken()) {
		return
	}
	w.exit.cutOff = true
	w.Background.NewTimer().Set(grace, w.quit)
	w.Foreground.Then(w.quit)
}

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

// finish stops all work and keeps the design. It returns what to leave on the screen.
func (w *workbench) finish() string {
	w.Background.Stop()
	w.Foreground.Stop()
	// The command is not spelled for the terminal, or it would name another file.
	return strings.Join(append(w.exit.reports, w.autosave.Close()...), "\r\n")
}

// resumedMsg tells that the terminal is the workbench's again.
type resumedMsg struct{}

// suspend hands the terminal back to the shell, until that continues the program.
func (w *workbench) suspend(why terminal.Interruption) {
	switch {
	case w.screen.link == nil || w.exit.suspended:
	case why == terminal.Asked && !terminal.CanSuspend():
		w.Notice.Say("there is no shell to return to; q quits, and keeps the design")
	default:
		w.exit.suspended = true
		w.commands = append(w.commands, w.screen.link.Suspend(w.session, why, resumedMsg{}))
	}
}
