package tui

import (
	"context"
	"errors"
	"strings"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/base/parallel"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
)

// dialog is whatever takes the keys away from the knobs: a prompt, a menu or the help.
type dialog interface {
	press(w *workbench, key tea.KeyPressMsg)
	// over draws the dialog on the screen's lines.
	over(w *workbench, lines []string)
	bindings() []binding
}

// workbench is the model.
type workbench struct {
	// session ends on a signal, and work when the workbench does.
	session, work context.Context
	stopWork      context.CancelFunc
	mail          *mailbox
	link          *link
	cache         study.Cache

	history
	results
	keeper keeper

	width, height   int
	glyphs          plot.Glyphs
	colour, console bool
	page            int
	// full is the plot that fills the screen, from 1, or 0.
	full     int
	knob     string
	firstTap int
	cursor   cursor
	dialog   dialog
	notice   notice
	tour     tour

	panels map[string]*panel
	screen string
	// undrawn and resized tell that the screen is out of date, because the link was behind.
	undrawn, resized bool

	commands []tea.Cmd
	// errands counts the exports under way. The workbench is leaving while q waits for them, and then quitting.
	errands           int
	leaving, quitting bool
	lastWords         []string
	failure           error
}

// notice is a message that stands until the next key.
type notice struct {
	text string
	bad  bool
}

func newWorkbench(ctx context.Context, unsaved source.Unsaved, glyphs plot.Glyphs) *workbench {
	w := &workbench{session: ctx, mail: &mailbox{bell: make(chan struct{}, 1)}, glyphs: glyphs, colour: true, knob: "ntf.order", panels: map[string]*panel{}}
	w.work, w.stopWork = context.WithCancel(context.Background())
	w.keeper.file = unsaved
	for _, l := range []*lane{&w.solver, &w.pinner, &w.tuner, &w.keeper.lane} {
		l.mail = w.mail
	}
	for i := range w.followers {
		w.followers[i].lane.mail = w.mail
	}
	return w
}

// begin takes the first design. Bad input is returned, to be reported where it
// stays on the screen; but a choice among a response's traces is the workbench's to offer.
func (w *workbench) begin(e *source.Edited, demo bool) error {
	err := designfile.LoadFiles(&e.Current)
	if _, undecided := errors.AsType[*designfile.Undecided](err); undecided {
		w.openPreset("bp")
		w.open(e.Origin, e.Current)
		if e.BandSNRDB != nil {
			w.say("--band-snr was left out, as the response was still to be chosen; turn the band priority instead")
		}
		return nil
	}
	if err == nil {
		err = w.check(e)
	}
	if err != nil {
		return e.Blame(err)
	}
	w.say(strings.Join(e.Warnings, "; "))
	if w.open(e.Origin, e.Current); demo {
		w.startTour()
	}
	return nil
}

// check returns what is wrong with the first design, and sets its band priority if an in-band SNR was asked for.
func (w *workbench) check(e *source.Edited) error {
	p, err := w.cache.Prepare(e.Current)
	if err == nil {
		err = w.cache.Check(e.Current)
	}
	if err != nil || e.BandSNRDB == nil {
		return err
	}
	p, err = p.WithBandSNR(w.session, *e.BandSNRDB)
	if err == nil {
		e.Current = p.Spec
	}
	return err
}

type bellMsg struct{}

// listen waits for the mailbox, or for a signal.
func (w *workbench) listen() tea.Msg {
	select {
	case <-w.mail.bell:
	case <-w.session.Done():
	case <-w.work.Done():
	}
	return bellMsg{}
}

func (w *workbench) Init() tea.Cmd {
	w.mail.wake()
	return w.listen
}

// filter holds a resize back while the link is behind, since each one redraws the whole screen.
func (w *workbench) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	if _, resize := msg.(tea.WindowSizeMsg); resize && w.screen != "" && w.link.behind() {
		w.resized = true
		return nil
	}
	return msg
}

func (w *workbench) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if w.quitting {
		return w, nil
	}
	if err := parallel.Guard(func() error { w.handle(msg); return nil }); err != nil {
		w.failed(err, nil)
	}
	commands := w.commands
	w.commands = nil
	return w, tea.Batch(commands...)
}

func (w *workbench) handle(msg tea.Msg) {
	changed := true
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		w.press(msg)
	case tea.PasteMsg:
		// Pasted text goes into a field or nowhere: as keys it could do anything.
		if p, ok := w.dialog.(*prompt); ok {
			p.paste(msg.Content)
		}
	case tea.WindowSizeMsg:
		w.width, w.height, w.screen = max(msg.Width, 0), max(msg.Height, 0), ""
	case bellMsg:
		letters := w.mail.collect()
		for _, l := range letters {
			if l.job.Err() == nil {
				l.apply(w)
			}
		}
		if w.session.Err() != nil || w.link != nil && w.link.broken() {
			w.quit()
		}
		w.commands, changed = append(w.commands, w.listen), len(letters) > 0
	default:
		return
	}
	if !w.quitting {
		w.schedule()
		w.redraw(changed)
	}
}

// redraw composes the screen, unless the link would only queue it. The link rings when it has caught up.
func (w *workbench) redraw(changed bool) {
	if w.undrawn = w.undrawn || changed; w.link != nil && w.screen != "" && w.link.behind() {
		return
	}
	if w.resized {
		w.commands, w.resized = append(w.commands, tea.RequestWindowSize), false
	}
	if w.undrawn {
		w.screen, w.undrawn = w.compose(), false
	}
}

func (w *workbench) View() tea.View {
	view := tea.NewView(w.screen)
	view.AltScreen = true
	return view
}

func (w *workbench) say(text string) { w.notice = notice{text: text} }

// failed ends the workbench on a panic, and passes any other error to handle, or else shows it.
func (w *workbench) failed(err error, handle func(*workbench, error)) {
	if _, panicked := errors.AsType[*parallel.Panic](err); panicked {
		w.failure = err
		w.quit()
	} else if handle != nil {
		handle(w, err)
	} else {
		w.complain(err)
	}
}

// leave quits once the exports under way have finished, or at once if it is asked again.
func (w *workbench) leave() {
	if w.errands == 0 || w.leaving {
		w.quit()
		return
	}
	w.leaving, w.dialog = true, nil
	w.say("finishing the export; q again abandons it")
}

func (w *workbench) quit() {
	if w.quitting {
		return
	}
	w.quitting = true
	w.commands = append(w.commands, func() tea.Msg {
		if w.link != nil {
			w.link.hush(w.session)
		}
		return tea.Quit()
	})
}

// finish stops all work and keeps the design. It returns what to leave on the screen.
func (w *workbench) finish() string {
	w.stopWork()
	w.tour.next.clear()
	// The command is left as it is in any locale, or it would name another file.
	for i, line := range w.lastWords {
		w.lastWords[i] = w.spell(line)
	}
	return strings.Join(append(w.lastWords, w.farewell()...), "\r\n")
}

// pages lists each page's four views.
var pages = []struct {
	name  string
	views [4]string
}{
	{"design", [4]string{"ntf", "filter", "integrand", "convergence"}},
	{"verify", [4]string{"spectrum", "snr", "roots", "time"}},
	{"compare", [4]string{"ntf", "integrand", "snr", "orders"}},
	{"band", [4]string{"tradeoff", "range", "ntf", "spectrum"}},
}

const designPage, verifyPage, comparePage, bandPage = 0, 1, 2, 3

func (w *workbench) view(number int) charts.View {
	view, _ := charts.Lookup(pages[w.page].views[number-1]) // the names are the package's own
	return view
}
