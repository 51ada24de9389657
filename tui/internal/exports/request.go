package exports

import (
	"context"
	"slices"
	"strings"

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

	// previewed has the options of the preview. Its result or its error is nil while that is worked out.
	previewed export.Options
	result    *export.Result
	err       error
}

func (m *Model) newRequest(d *study.Design, f export.Format) *request {
	o := export.NewOptions(f.Name, m.editor.Stem()+f.Extension)
	o.Name = m.last.Name
	o.Bits.Input = m.last.Bits.Input
	return &request{Model: m, design: d, format: f, options: o}
}

// costed returns the options without those that change no figure of the export.
func (r *request) costed() export.Options {
	o := export.NewOptions(r.options.Format, "")
	o.Options = r.options.Options
	o.Form = r.options.Form
	return o
}

// preview starts to work out what the export would be, unless that has been done.
func (r *request) preview() {
	o := r.costed()
	if o == r.previewed {
		return
	}
	r.previewed = o
	r.result = nil
	r.err = nil
	r.Previewing = true
	d := r.design
	job := func(ctx context.Context, _ func(jobs.Result)) (jobs.Result, error) {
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

func (r *request) stopPreview() {
	r.previews.Cancel()
	r.Previewing = false
	if r.result == nil {
		r.previewed = export.Options{}
	}
}

// ask opens a form. Its preview has a headline, the warnings and the details of the result.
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
	r.Dialogs.Fill(dialog.Form{
		Title:   title,
		Button:  "write",
		Fields:  previewing,
		Preview: func(width int) []string { return r.previewLines(width, lines) },
		Submit:  func() { r.editor.UsePath(r.options.Path, r.confirm) },
		Cancel:  r.stopPreview,
	})
}

func (r *request) previewLines(width int, lines func(*export.Result) []string) []string {
	theme := r.Theme
	switch {
	case r.err != nil:
		return theme.Wrap(style.Alert, "✗ "+r.Notice.Describe(r.err), width)
	case r.result == nil:
		return theme.Wrap(style.Dim, "working it out…", width)
	}
	all := lines(r.result)
	shown := theme.Wrap(style.Heading, all[0], width)
	for _, warning := range r.result.Warnings {
		shown = append(shown, theme.Wrap(style.Caution, "! "+warning, width)...)
	}
	for _, line := range all[1:] {
		shown = append(shown, theme.Wrap(style.Normal, line, width)...)
	}
	return shown
}

// confirm runs in a job, while no key can change the request.
func (r *request) confirm(d document.State, path string) (jobs.Result, error) {
	o := r.options
	o.Path = path
	if err := o.Check(); err != nil {
		return nil, err
	}
	return r.confirmPaths(d, o.Paths(), func() { r.write(o) })
}

func (r *request) write(o export.Options) {
	r.stopPreview()
	r.last = o
	if r.result != nil {
		o.Built = r.result.Fixed
	}
	r.start(r.design.Spec, r.design, func(ctx context.Context, d *study.Design) (jobs.Result, error) {
		result, err := export.Make(ctx, d, o)
		if err != nil {
			return nil, err
		}
		parts := []string{"wrote " + text.Clean(text.List(o.Paths(), "and"))}
		if result.Fixed != nil {
			parts = append(parts, export.Headline(result.Fixed))
		}
		report := strings.Join(slices.Concat(parts, result.Warnings), "; ")
		if len(result.Warnings) > 0 {
			return func() { r.Notice.Caution(report) }, result.Write()
		}
		return func() { r.Notice.Say(report) }, result.Write()
	})
}
