package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/output/charts"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/plot/image"
)

func (w *workbench) askExport() {
	m := &menu{title: "Export"}
	offer := func(label, detail, extension string, write func(w *workbench, path string) error) {
		m.items = append(m.items, item{label, detail, func(w *workbench) error {
			w.askPath("export "+label+" to", w.stem()+extension, write)
			return nil
		}})
	}
	code := func(f export.Format, testbench bool) func(*workbench, string) error {
		return func(w *workbench, path string) error {
			o := export.Options{Format: f.Name, Path: path, Name: export.DefaultName, InputBits: export.DefaultInputBits, Testbench: testbench}
			return w.confirmExport(o.Paths(), func(w *workbench) error { return w.exportCode(o) })
		}
	}
	for _, f := range export.Formats() {
		offer(f.Name, f.Summary, f.Extension, code(f, false))
	}
	for _, f := range export.Formats() {
		if f.IsModulator() {
			offer(f.Name+" + test bench", "the modulator, and beside it a bench that checks it", f.Extension, code(f, true))
		}
	}
	for _, format := range image.Formats() {
		offer(format, "a figure of the plots on the screen", "."+format, func(w *workbench, path string) error {
			return w.confirmExport([]string{path}, func(w *workbench) error { return w.exportFigure(format, path) })
		})
	}
	w.dialog = m
}

func (w *workbench) confirmExport(paths []string, write func(*workbench) error) error {
	if err := w.origin.CheckExport(w.spec, paths...); err != nil {
		return err
	}
	return w.confirm(paths, write)
}

func (w *workbench) exportCode(o export.Options) error {
	w.say("exporting…")
	w.errand(func(ctx context.Context, d *study.Design) (update, error) {
		r, err := export.Make(ctx, d, o)
		if err != nil {
			return nil, err
		}
		parts := []string{"wrote " + text.Clean(text.List(o.Paths(), "and"))}
		if r.Fixed != nil {
			parts = append(parts, export.Simulated(r.Fixed))
		}
		return func(w *workbench) {
			w.notice = notice{strings.Join(append(parts, r.Warnings...), "; "), len(r.Warnings) > 0}
		}, r.Write()
	})
	return nil
}

// exportFigure draws the views on show afresh, so that none of it is stale.
func (w *workbench) exportFigure(format, path string) error {
	request := charts.Request{Samples: study.DefaultSamples}
	var options []charts.Options
	for number := 1; number <= 4; number++ {
		if view := w.view(number); w.full == 0 || w.full == number {
			o := w.options(view.Domain)
			o.Points, o.Cursor = charts.FinePoints, nil
			request.Views, options = append(request.Views, view), append(options, o)
		}
	}
	compare, orders, pins, title := w.page == comparePage, w.otherOrders(), slices.Clone(w.pins), w.origin.Title(w.spec)
	if w.page == verifyPage {
		pins = nil
	}
	w.say("exporting…")
	w.errand(func(ctx context.Context, d *study.Design) (update, error) {
		entries := []study.Entry{{Name: d.Label(), Design: d}}
		if compare {
			all, err := d.Compare(ctx, orders, d)
			if err != nil {
				return nil, err
			}
			entries = append(entries, slices.DeleteFunc(all.Entries, func(e study.Entry) bool { return e.Name == d.Label() })...)
		}
		for _, p := range pins {
			pinned, err := w.designOf(ctx, p.spec, p.entry.Design)
			if err != nil {
				return nil, err
			}
			entries = append(entries, study.Entry{Name: p.name(), Design: pinned})
		}
		data, err := charts.Gather(ctx, entries, request)
		if err != nil {
			return nil, err
		}
		var drawn []plot.Chart
		for i, view := range request.Views {
			drawn = append(drawn, view.Chart(data, options[i]))
		}
		sheet, err := image.Sheet(format, charts.Heading(title, d.Spec), drawn...)
		if err != nil {
			return nil, err
		}
		return func(w *workbench) { w.say("wrote " + text.Clean(path)) }, files.Write(path, sheet)
	})
	return nil
}

func (w *workbench) copyTaps() {
	w.errand(func(_ context.Context, d *study.Design) (update, error) {
		if d.NTF.Taps == nil {
			return nil, invalid.Input("%s has zeros and poles, not taps; e exports them", d.Spec.Method)
		}
		var taps []string
		for _, tap := range d.NTF.Taps {
			taps = append(taps, si.Exact(tap))
		}
		done := fmt.Sprintf("copied %d taps, if the terminal allows it (OSC 52)", len(taps))
		if d.NTF.Warp != 0 {
			done += fmt.Sprintf("; they are warped, with λ = %g", d.NTF.Warp)
		}
		return func(w *workbench) {
			w.commands = append(w.commands, tea.SetClipboard(strings.Join(taps, ", ")))
			w.say(done)
		}, nil
	})
}
