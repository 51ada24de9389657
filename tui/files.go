package tui

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/model"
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

func (w *workbench) askStageFile(s model.Spec, key string) {
	label := "response file"
	if designfile.Get(s, strings.TrimSuffix(key, "file")+"type") == "digital" {
		label = "coefficient file"
	}
	w.askPath(label, "", func(w *workbench, path string) error {
		s, err := designfile.Set(s, key, path)
		if err != nil {
			return err
		}
		return w.edit(s)
	})
}

// askOpen takes a file that is no design for a response or for coefficients, to replace the filter.
func (w *workbench) askOpen() {
	w.askPath("open a design, a response or coefficients", "", func(w *workbench, path string) error {
		origin, err := source.OpenFile(path)
		if !files.Exists(path) && slices.Contains(presets.Names(), strings.ToLower(path)) {
			origin, err = source.Open(path)
		}
		if err == nil {
			return origin.Locate(w.propose(state{origin, origin.Spec}))
		} else if strings.EqualFold(filepath.Ext(path), ".toml") || !files.Exists(path) {
			return err
		}
		flag := "response"
		if designfile.HoldsCoefficients(path) {
			flag = "coefficients"
		} else if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key != "" {
			return err // it is TOML, so it was meant as a design
		}
		e, err := w.origin.Edit(w.spec, []source.Override{{Flag: flag, Value: path}})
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
		if err := w.origin.CheckSave(w.spec, path); err != nil {
			return err
		}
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
