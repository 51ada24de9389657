// Package exports writes code, coefficients and figures of the design, in the background.
package exports

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot/image"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
)

const exporting = "exporting…"

// Model runs any number of exports, which later keys do not cancel.
type Model struct {
	*common.State
	// Running counts the exports under way.
	Running int
	// Ended is called after each, once the notice tells how it went.
	Ended func(error)
	// Copy puts text on the clipboard.
	Copy func(string)

	editor editor.Model
	plots  *plots.Model
	// last has the name and the input's width that the next export starts from.
	last export.Options
	// previews works out what a dialog would write. Previewing tells that it is at work.
	previews   *jobs.Queue
	Previewing bool
}

// New returns a model with no export under way.
func New(state *common.State, plots *plots.Model) *Model {
	return &Model{
		State:    state,
		editor:   editor.Model{State: state},
		plots:    plots,
		last:     export.NewOptions("", ""),
		previews: state.Background.NewQueue(),
	}
}

// Offer opens the menu of the formats that the design can take, once that has been solved.
func (m *Model) Offer() {
	spec := m.Document.Spec
	earlier := m.Results.Design
	m.Foreground.Run("solving", func() (jobs.Result, error) {
		d, err := results.Solve(context.Background(), m.Cache, spec, earlier)
		if err != nil {
			return nil, err
		}
		forms := export.Forms(d)
		return func() { m.Dialogs.Offer(m.menu(d, forms)) }, nil
	})
}

func (m *Model) menu(d *study.Design, forms []string) dialog.Menu {
	menu := dialog.Menu{Title: "Export"}
	add := func(label, detail string, choose func()) {
		menu.Items = append(menu.Items, dialog.Item{Label: label, Detail: detail, Choose: choose})
	}
	for _, f := range export.Formats() {
		switch {
		case f.IsModulator():
			add(f.Name, f.Summary, func() { m.newRequest(d, f).askModulator() })
		case f.Suits(d):
			add(f.Name, f.Summary, func() { m.askPath(f.Name, f.Extension, m.newRequest(d, f).confirm) })
		}
	}
	if forms != nil {
		detail := "switched-capacitor coefficients: " + strings.Join(forms, ", ")
		add("circuit", detail, func() { m.askCircuit(d, forms) })
	} else {
		menu.Note = "CRFB and the like need zeros on the circle: " + export.ZerosOnCircle()
	}
	for _, format := range image.Formats() {
		add(format, "a figure of the plots on the screen", func() { m.askPath(format, "."+format, m.figure(format)) })
	}
	return menu
}

func (m *Model) askPath(label, extension string, work editor.PathWork) {
	m.editor.AskPath("export "+label+" to", m.editor.Stem()+extension, work)
}

// confirmPaths, in a job, checks the paths that an export would write.
func (m *Model) confirmPaths(d document.State, paths []string, write func()) (jobs.Result, error) {
	if err := d.Origin.CheckExport(d.Spec, paths...); err != nil {
		return nil, err
	}
	if folder := filepath.Dir(paths[0]); !files.Exists(folder) {
		return nil, invalid.Input("there is no folder %s; name one that exists", text.Quote(folder))
	}
	return m.editor.Confirm(paths, func() {
		m.Notice.Say(exporting)
		write()
	}), nil
}

// work is what an export does with its design.
type work func(context.Context, *study.Design) (jobs.Result, error)

// start runs work on a design once that is solved, which it is if an earlier one has the solution.
func (m *Model) start(spec model.Spec, earlier *study.Design, work work) {
	queue := m.Background.NewQueue()
	end := func(err error) {
		queue.Cancel() // or the scheduler would keep its context
		m.Running--
		m.Notice.Complain(err)
		m.Ended(err)
	}
	job := func(ctx context.Context, post func(jobs.Result)) (jobs.Result, error) {
		d, err := results.Solve(ctx, m.Cache, spec, earlier)
		if err != nil {
			return nil, err
		}
		due := jobs.Throttle()
		result, err := work(progress.With(ctx, func(done float64) {
			if due() {
				post(func() { m.showProgress(done) })
			}
		}), d)
		return func() {
			result()
			end(nil)
		}, err
	}
	m.Running++
	queue.Start(job, end)
}

// showProgress leaves any other message standing.
func (m *Model) showProgress(done float64) {
	if m.Notice.Text == "" || strings.HasPrefix(m.Notice.Text, exporting) {
		m.Notice.Say(fmt.Sprintf("%s %.0f%%", exporting, 100*done))
	}
}
