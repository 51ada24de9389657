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

// exportingNotice is the notice during an export. The progress is appended to it.
const exportingNotice = "exporting…"

// Model runs the exports. Any number may run at once, and later changes to the design do not cancel them.
type Model struct {
	*common.State
	// Running counts the exports under way.
	Running int
	// Ended is called after each export with its error, once the notice shows the outcome.
	Ended func(error)
	// Copy puts text on the clipboard.
	Copy func(string)

	editor editor.Model
	plots  *plots.Model
	// lastOptions are the options of the last export. The next one starts with the same module name and input width.
	lastOptions export.Options
	// previews computes the preview that an export form shows.
	previews *jobs.Queue
	// Previewing is set while a preview is being computed.
	Previewing bool
}

// New returns a model with no export under way.
func New(state *common.State, plots *plots.Model) *Model {
	return &Model{
		State:       state,
		editor:      editor.Model{State: state},
		plots:       plots,
		lastOptions: export.NewOptions("", ""),
		previews:    state.Background.NewQueue(),
	}
}

// Offer solves the design if necessary, and opens a menu of the formats in which it can be exported.
func (m *Model) Offer() {
	spec := m.Document.Spec
	earlier := m.Results.Design
	m.Foreground.Run("solving", func() (jobs.Result, error) {
		d, err := results.Solve(context.Background(), m.Cache, spec, earlier)
		if err != nil {
			return nil, err
		}
		forms := export.Forms(d)
		return func() { m.Dialogs.OpenMenu(m.menu(d, forms)) }, nil
	})
}

// menu returns the export menu. The forms are the switched-capacitor topologies that can realize the design's NTF.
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
		menu.Note = "CRFB and the like need zeros on the circle: " + export.ZerosOnCircleHint()
	}
	for _, format := range image.Formats() {
		askPath := func() { m.askPath(format, "."+format, m.figureJob(format)) }
		add(format, "a figure of the plots on the screen", askPath)
	}
	return menu
}

func (m *Model) askPath(label, extension string, work editor.PathJob) {
	m.editor.AskPath("export "+label+" to", m.editor.FileStem()+extension, work)
}

// confirmPaths checks the paths that an export would write, and must be called from a job. The result calls write,
// after asking the user if a file would be replaced.
func (m *Model) confirmPaths(d document.State, paths []string, write func()) (jobs.Result, error) {
	if err := d.Origin.CheckExport(d.Spec, paths...); err != nil {
		return nil, err
	}
	if folder := filepath.Dir(paths[0]); !files.Exists(folder) {
		return nil, invalid.Input("there is no folder %s; name one that exists", text.Quote(folder))
	}
	return m.editor.ConfirmOverwrite(paths, func() {
		m.Notice.Say(exportingNotice)
		write()
	}), nil
}

// exportJob makes and writes one export from a solved design.
type exportJob func(context.Context, *study.Design) (jobs.Result, error)

// start solves spec and runs work on the design, in the background. The solution of earlier is reused if it applies.
func (m *Model) start(spec model.Spec, earlier *study.Design, work exportJob) {
	queue := m.Background.NewQueue()
	end := func(err error) {
		queue.Cancel() // this releases the job's context, which the scheduler's context would otherwise keep
		m.Running--
		m.Notice.ShowError(err)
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

// showProgress shows the fraction of an export that is done, unless the notice holds some other message.
func (m *Model) showProgress(done float64) {
	if m.Notice.Text == "" || strings.HasPrefix(m.Notice.Text, exportingNotice) {
		m.Notice.Say(fmt.Sprintf("%s %.0f%%", exportingNotice, 100*done))
	}
}
