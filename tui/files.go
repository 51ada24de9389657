package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/charts"
	"ntflab/internal/designfile"
	"ntflab/internal/export"
	"ntflab/internal/files"
	"ntflab/internal/invalid"
	"ntflab/internal/si"
	"ntflab/internal/source"
	"ntflab/internal/study"
	"ntflab/internal/text"
	"ntflab/model"
	"ntflab/plot"
	"ntflab/plot/image"
	"ntflab/presets"
)

// completePath returns the paths that start with what was typed. A folder ends in a separator.
func completePath(typed string) (matches []string) {
	folder, start := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Clean(files.Expand(folder))) // one that cannot be read has none
	for _, entry := range entries {
		path := folder + entry.Name()
		if !strings.HasPrefix(entry.Name(), start) || start == "" && strings.HasPrefix(entry.Name(), ".") {
			continue
		} else if info, err := os.Stat(files.Expand(path)); err == nil && info.IsDir() {
			path += string(filepath.Separator)
		}
		matches = append(matches, path)
	}
	return matches
}

// askPath takes only plain files: a pipe or a device could block the workbench for good.
func (w *workbench) askPath(label, fallback string, accept func(w *workbench, path string) error) {
	w.ask(&prompt{label: label, fallback: fallback, sticky: true, complete: completePath, accept: func(w *workbench, typed string) error {
		path := files.Expand(typed)
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return invalid.Input("%s is not a plain file; name a file, or press tab for a list", text.Clean(typed))
		}
		return accept(w, path)
	}})
}

func (w *workbench) askResponse(s model.Spec, key string) {
	w.askPath("response file", "", func(w *workbench, path string) error {
		s, err := designfile.Set(s, key, path)
		if err != nil {
			return err
		}
		return w.edit(s)
	})
}

// askOpen takes a file that is no design for a response, to replace the filter.
func (w *workbench) askOpen() {
	w.askPath("open a design or a response", "", func(w *workbench, path string) error {
		origin, err := source.OpenFile(path)
		if !files.Exists(path) && slices.Contains(presets.Names(), strings.ToLower(path)) {
			origin, err = source.Open(path)
		}
		if err == nil {
			return origin.Locate(w.propose(state{origin, origin.Spec}))
		} else if strings.EqualFold(filepath.Ext(path), ".toml") || !files.Exists(path) {
			return err
		}
		if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key != "" {
			return err // it is TOML, so it was meant as a design
		}
		e, err := w.origin.Edit(w.spec, []source.Override{{Flag: "response", Value: path}})
		if err != nil {
			return err
		}
		return w.propose(state{w.origin, e.Current})
	})
}

var notInFileName = text.Pattern(`[^\pL\pN_-]+`)

// stem returns a file's name for the design, less its extension.
func (w *workbench) stem() string {
	if path := w.origin.Path; path != "" {
		return strings.TrimSuffix(path, filepath.Ext(path))
	}
	return notInFileName().ReplaceAllString(w.origin.Title(w.spec), "-")
}

// confirm runs write, after asking if it would replace any of the paths.
func (w *workbench) confirm(paths []string, write func(*workbench) error) error {
	if paths = slices.DeleteFunc(paths, func(path string) bool { return !files.Exists(path) }); len(paths) == 0 {
		return write(w)
	}
	w.dialog = &question{"replace " + text.Clean(text.List(paths, "and")) + ", which exists? (y/n)", write}
	return nil
}

func (w *workbench) askSave() {
	fallback := w.origin.Path
	if fallback == "" {
		fallback = w.stem() + ".toml"
	}
	w.askPath("save as", fallback, func(w *workbench, path string) error {
		return w.confirm([]string{path}, func(w *workbench) error {
			if err := designfile.Save(w.spec, path); err != nil {
				return err
			}
			old, saved := w.origin, &source.Origin{Path: path, Spec: w.spec}
			for _, states := range [][]state{w.undos, w.redos} {
				for i := range states {
					if states[i].origin == old {
						states[i].origin = saved
					}
				}
			}
			if w.origin, w.modified = saved, false; w.keeper.origin == old {
				w.keeper.origin = saved
			}
			w.keepSoon()
			w.say("saved " + text.Clean(path))
			return nil
		})
	})
}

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
			return w.confirm(o.Paths(), func(w *workbench) error { return w.exportCode(o) })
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
			return w.confirm([]string{path}, func(w *workbench) error { return w.exportFigure(format, path) })
		})
	}
	w.dialog = m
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
			all, err := d.Compare(ctx, orders)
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
