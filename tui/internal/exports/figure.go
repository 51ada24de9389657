package exports

import (
	"context"
	"slices"

	"ntflab/internal/base/files"
	"ntflab/internal/base/text"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/plot/image"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/results"
)

// figure describes the plots on the screen, for export as an image. A job computes their data afresh, so that nothing
// in the image is stale.
type figure struct {
	title string
	views []charts.View
	// options has the zoom and the scale of each view.
	options []charts.Options
	pins    []results.Pin
	// otherMethod is the method that the compare page draws over the design, or "".
	otherMethod string
	// orders gives the other methods' NTF orders, by name.
	orders map[string]int
}

// figureJob returns the job that checks a path and then writes a figure there in an image format.
func (m *Model) figureJob(format string) editor.PathJob {
	return func(d document.State, path string) (jobs.Result, error) {
		return m.confirmPaths(d, []string{path}, func() { m.writeFigure(format, path) })
	}
}

// writeFigure records what the plots show now, and starts the export that draws and writes it.
func (m *Model) writeFigure(format, path string) {
	f := figure{
		title:  m.Document.Origin.Title(m.Document.Spec),
		views:  m.plots.Shown(),
		pins:   slices.Clone(m.plots.Pins()),
		orders: m.Document.Orders.ForOtherMethods(m.Document.Spec),
	}
	if m.plots.Page == plots.ComparePage {
		row := m.plots.Selected()
		f.pins = nil
		if row.Pin != nil {
			f.pins = []results.Pin{*row.Pin}
		} else if !row.IsCurrent {
			f.otherMethod = row.Key
		}
	}
	for _, view := range f.views {
		o := m.plots.Options(view.Domain)
		o.Points = charts.FinePoints
		o.Cursor = nil
		f.options = append(f.options, o)
	}
	m.start(m.Document.Spec, m.Results.Design, func(ctx context.Context, d *study.Design) (jobs.Result, error) {
		entries, err := f.entries(ctx, m.Cache, d)
		if err != nil {
			return nil, err
		}
		sheet, err := f.draw(ctx, format, entries)
		if err != nil {
			return nil, err
		}
		return func() { m.Notice.Say("wrote " + text.Clean(path)) }, files.Write(path, sheet)
	})
}

// entries returns the design, followed by the designs that are drawn over it. It solves any that has no solution yet.
func (f figure) entries(ctx context.Context, cache *study.Cache, d *study.Design) ([]study.Entry, error) {
	entries := []study.Entry{{Name: d.Label(), Design: d}}
	if f.otherMethod != "" {
		all, err := d.Compare(ctx, f.orders, d)
		if err != nil {
			return nil, err
		}
		isUnwanted := func(e study.Entry) bool { return e.Design.Spec.Method != f.otherMethod }
		entries = append(entries, slices.DeleteFunc(all.Entries, isUnwanted)...)
	}
	for _, pin := range f.pins {
		pinned, err := results.Solve(ctx, cache, pin.Spec, pin.Design)
		if err != nil {
			return nil, err
		}
		name := pin.Name
		if pin.HasOtherFilter(d.Spec) {
			name += ", " + results.OtherFilterRemark
		}
		entries = append(entries, study.Entry{Name: name, Design: pinned})
	}
	return entries, nil
}

// draw runs the analyses that the views need, and returns the contents of the image file.
func (f figure) draw(ctx context.Context, format string, entries []study.Entry) ([]byte, error) {
	data, err := charts.Gather(ctx, entries, charts.Request{Views: f.views, Samples: study.DefaultSamples})
	if err != nil {
		return nil, err
	}
	var drawn []plot.Chart
	for i, view := range f.views {
		drawn = append(drawn, view.Chart(data, f.options[i]))
	}
	return image.Sheet(format, charts.Heading(f.title, entries[0].Design.Spec), drawn...)
}
