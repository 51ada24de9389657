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

// figure is what is on the screen, to be drawn afresh so that none of it is stale.
type figure struct {
	title   string
	views   []charts.View
	options []charts.Options
	pins    []results.Pin
	// compare overlays the other methods, at these orders.
	compare bool
	orders  map[string]int
}

func (m *Model) figure(format string) editor.PathWork {
	return func(d document.State, path string) (jobs.Result, error) {
		return m.confirm(d, []string{path}, func() { m.writeFigure(format, path) })
	}
}

func (m *Model) writeFigure(format, path string) {
	f := figure{
		title:   m.Document.Origin.Title(m.Document.Spec),
		views:   m.Plots.Shown(),
		pins:    slices.Clone(m.Plots.Pins()),
		compare: m.Plots.Page == plots.Compare,
		orders:  m.Document.Orders.Besides(m.Document.Spec),
	}
	for _, view := range f.views {
		o := m.Plots.Options(view.Domain)
		o.Points = charts.FinePoints
		o.Cursor = nil
		f.options = append(f.options, o)
	}
	m.start(func(ctx context.Context, d *study.Design) (jobs.Result, error) {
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

// entries returns the design, and those overlaid on it.
func (f figure) entries(ctx context.Context, cache *study.Cache, d *study.Design) ([]study.Entry, error) {
	entries := []study.Entry{{Name: d.Label(), Design: d}}
	if f.compare {
		all, err := d.Compare(ctx, f.orders, d)
		if err != nil {
			return nil, err
		}
		entries = append(entries, all.Besides(d)...)
	}
	for _, pin := range f.pins {
		pinned, err := results.Solve(ctx, cache, pin.Spec, pin.Design)
		if err != nil {
			return nil, err
		}
		entries = append(entries, study.Entry{Name: pin.Name, Design: pinned})
	}
	return entries, nil
}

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
