// Package exports writes code, coefficients and figures of the design, in the background.
package exports

import (
	"context"
	"fmt"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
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
	Editor editor.Model
	Plots  *plots.Model
	// Running counts the exports under way.
	Running int
	// Ended is called after each, once the notice tells how it went.
	Ended func(error)
	// Copy puts text on the clipboard.
	Copy func(string)
}

// Offer opens the menu of formats.
func (m *Model) Offer() {
	menu := dialog.Menu{Title: "Export"}
	add := func(label, detail, extension string, work editor.PathWork) {
		ask := func() { m.Editor.AskPath("export "+label+" to", m.Editor.Stem()+extension, work) }
		menu.Items = append(menu.Items, dialog.Item{Label: label, Detail: detail, Choose: ask})
	}
	for _, f := range export.Formats() {
		add(f.Name, f.Summary, f.Extension, m.code(f, false))
	}
	for _, f := range export.Formats() {
		if f.IsModulator() {
			const detail = "the modulator, and beside it a bench that checks it"
			add(f.Name+" + test bench", detail, f.Extension, m.code(f, true))
		}
	}
	for _, format := range image.Formats() {
		add(format, "a figure of the plots on the screen", "."+format, m.figure(format))
	}
	m.Dialogs.Offer(menu)
}

// confirm, in a job, checks the paths that an export would write.
func (m *Model) confirm(d document.State, paths []string, write func()) (jobs.Result, error) {
	if err := d.Origin.CheckExport(d.Spec, paths...); err != nil {
		return nil, err
	}
	return m.Editor.Confirm(paths, func() {
		m.Notice.Say(exporting)
		write()
	}), nil
}

// start runs work on the document's design, once that is solved.
func (m *Model) start(work func(context.Context, *study.Design) (jobs.Result, error)) {
	spec := m.Document.Spec
	earlier := m.Results.Design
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

func (m *Model) code(f export.Format, testbench bool) editor.PathWork {
	return func(d document.State, path string) (jobs.Result, error) {
		o := export.NewOptions(f.Name, path)
		o.Testbench = testbench
		return m.confirm(d, o.Paths(), func() { m.writeCode(o) })
	}
}

func (m *Model) writeCode(o export.Options) {
	m.start(func(ctx context.Context, d *study.Design) (jobs.Result, error) {
		r, err := export.Make(ctx, d, o)
		if err != nil {
			return nil, err
		}
		parts := []string{"wrote " + text.Clean(text.List(o.Paths(), "and"))}
		if r.Fixed != nil {
			parts = append(parts, export.Size(r.Fixed), export.Simulated(r.Fixed))
		}
		report := strings.Join(append(parts, r.Warnings...), "; ")
		if len(r.Warnings) > 0 {
			return func() { m.Notice.Warn(report) }, r.Write()
		}
		return func() { m.Notice.Say(report) }, r.Write()
	})
}

// CopyTaps puts the taps on the clipboard.
func (m *Model) CopyTaps() {
	m.start(func(_ context.Context, d *study.Design) (jobs.Result, error) {
		if d.NTF.Taps == nil {
			return nil, invalid.Input("%s has zeros and poles, not taps; e exports them", d.Spec.Method)
		}
		var taps []string
		for _, tap := range d.NTF.Taps {
			taps = append(taps, si.Exact(tap))
		}
		report := fmt.Sprintf("copied %d taps, if the terminal allows it (OSC 52)", len(taps))
		if d.NTF.Warp != 0 {
			report += fmt.Sprintf("; they are warped, with λ = %g", d.NTF.Warp)
		}
		return func() {
			m.Copy(strings.Join(taps, ", "))
			m.Notice.Say(report)
		}, nil
	})
}
