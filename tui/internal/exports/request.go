package exports

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/style"
)

// request is an export of code or coefficients that is being set up.
type request struct {
	*Model
	design  *study.Design
	format  export.Format
	options export.Options

	// previewed holds the options that the preview was last started with.
	previewed export.Options
	// result and err are the preview's outcome. Both are nil at first, and the result is then a draft
	// until the lifetime is known.
	result *export.Result
	err    error
	// percentDone is how far the draft is.
	percentDone int
}

func (m *Model) newRequest(d *study.Design, f export.Format) *request {
	o := export.NewOptions(f.Name, m.editor.FileStem()+f.Extension)
	o.Name = m.lastOptions.Name
	o.Bits.Input = m.lastOptions.Bits.Input
	return &request{Model: m, design: d, format: f, options: o}
}

// previewOptions returns the options that affect the preview. The path, the name and the test bench are left at their
// defaults, so that changing them does not start it again.
func (r *request) previewOptions() export.Options {
	o := export.NewOptions(r.options.Format, "")
	o.Options = r.options.Options
	o.Form = r.options.Form
	o.Interpolate = r.options.Interpolate
	return o
}

// preview starts computing the export in the background, without writing it. It does nothing if the options are the
// same as last time.
func (r *request) preview() {
	o := r.previewOptions()
	if o == r.previewed {
		return
	}
	r.previewed = o
	r.result = nil
	r.err = nil
	r.percentDone = 0
	r.Previewing = true
	d := r.design
	job := func(ctx context.Context, show func(jobs.Result)) (jobs.Result, error) {
		o := o
		o.IsDraft = true
		due := jobs.Throttle()
		showProgress := func(done float64) {
			if due() {
				show(func() { r.percentDone = int(100 * done) })
			}
		}
		draft, err := export.Make(progress.With(ctx, showProgress), d, o)
		if err != nil {
			return nil, err
		}
		show(func() { r.result = draft })
		o.IsDraft = false
		o.Earlier = draft
		result, err := export.Make(ctx, d, o)
		return func() {
			r.Previewing = false
			r.result = result
		}, err
	}
	r.previews.Start(job, func(err error) {
		r.Previewing = false
		r.err = err
	})
}

// stopPreview cancels the preview. If the preview was not complete, the next call of preview starts it again.
func (r *request) stopPreview() {
	r.previews.Cancel()
	r.Previewing = false
	if r.result == nil || r.result.Lifetime == nil {
		r.previewed = export.Options{}
	}
}

// ask opens a form whose preview is computed again whenever a field is set. The function lines turns the preview's
// result into a headline, followed by lines of detail.
func (r *request) ask(title string, fields func() []dialog.Field, lines func(*export.Result) []string) {
	previewing := func() []dialog.Field {
		all := fields()
		for i, field := range all {
			all[i].Set = func(typed string) error {
				defer r.preview()
				return field.Set(typed)
			}
		}
		return all
	}
	r.preview()
	r.Dialogs.OpenForm(dialog.Form{
		Title:   title,
		Button:  "write",
		Fields:  previewing,
		Preview: func(width int) []string { return r.previewLines(width, lines) },
		Submit:  func() { r.editor.RunWithPath(r.options.Path, r.confirm) },
		Cancel:  r.stopPreview,
	})
}

// previewLines draws the preview: its headline, then any warnings, and then its details.
func (r *request) previewLines(width int, lines func(*export.Result) []string) []string {
	theme := r.Theme
	switch {
	case r.err != nil:
		const maxErrorLines = 8 // The error has the preview to itself, and its remedy comes last.
		return theme.WrapTo(style.Alert, "✗ "+r.Notice.Describe(r.err), width, maxErrorLines)
	case r.result == nil:
		return theme.Wrap(style.Dim, fmt.Sprintf("working it out… %d%%", r.percentDone), width)
	}
	all := lines(r.result)
	shown := theme.Wrap(style.Heading, all[0], width)
	for _, warning := range r.result.Warnings {
		shown = append(shown, theme.Wrap(style.Caution, "! "+warning, width)...)
	}
	for _, line := range all[1:] {
		shown = append(shown, theme.Wrap(style.Normal, line, width)...)
	}
	if r.result.Lifetime == nil {
		shown = append(shown, theme.Wrap(style.Dim, "estimating the lifetime…", width)...)
	}
	return shown
}

// confirm checks the options and the path, and its result starts the export. It runs in a foreground job. It may read
// the request there, because keys wait for that job and so cannot change the options.
func (r *request) confirm(d document.State, path string) (jobs.Result, error) {
	o := r.options
	o.Path = path
	if err := o.Check(); err != nil {
		return nil, err
	}
	return r.confirmPaths(d, o.Paths(), func() { r.write(o) })
}

// write starts the export. It reuses the modulator that the preview has built, if there is one.
func (r *request) write(o export.Options) {
	r.stopPreview()
	r.lastOptions = o
	o.Earlier = r.result
	r.start(r.design.Spec, r.design, func(ctx context.Context, d *study.Design) (jobs.Result, error) {
		result, err := export.Make(ctx, d, o)
		if err != nil {
			return nil, err
		}
		parts := []string{"wrote " + text.Clean(text.List(o.Paths(), "and"))}
		if result.Modulator != nil {
			parts = append(parts, result.Headline)
		}
		report := strings.Join(slices.Concat(parts, result.Warnings), "; ")
		if len(result.Warnings) > 0 {
			return func() { r.Notice.Caution(report) }, result.Write()
		}
		return func() { r.Notice.Say(report) }, result.Write()
	})
}
