package editor

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// PathWork is what a job does with a path. It gets the design as it was when the path was entered.
type PathWork func(d document.State, path string) (jobs.Result, error)

// PlainPath returns the path that was typed, unless it is no plain file: a pipe or a device could block a job for good.
func PlainPath(typed string) (string, error) {
	path := files.Expand(typed)
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return "", invalid.Input("%s is not a plain file; name a file, or press tab for a list", text.Clean(typed))
	}
	return path, nil
}

// UsePath has a job work on a path as it was typed.
func (m Model) UsePath(typed string, work PathWork) {
	d := m.Document.State
	m.Foreground.Run("waiting for "+text.Clean(typed), func() (jobs.Result, error) {
		path, err := PlainPath(typed)
		if err != nil {
			return nil, err
		}
		return work(d, path)
	})
}

// AskPath asks for a path, and uses it.
func (m Model) AskPath(label, fallback string, work PathWork) {
	accept := func(typed string) { m.UsePath(typed, work) }
	m.Dialogs.Ask(dialog.Prompt{Label: label, Fallback: fallback, Complete: completePath, Accept: accept})
}

// PathField returns a form's field for a path.
func PathField(p *string, label, help string) dialog.Field {
	field := dialog.Words(p, label).WithHelp(help)
	field.Complete = completePath
	return field
}

// completePath returns the paths that start with what was typed. A folder ends in a separator.
func completePath(typed string) (matches []string) {
	folder, start := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Clean(files.Expand(folder))) // one that cannot be read has none
	for _, entry := range entries {
		hidden := start == "" && strings.HasPrefix(entry.Name(), ".")
		if hidden || !strings.HasPrefix(entry.Name(), start) {
			continue
		}
		path := folder + entry.Name()
		info, err := os.Stat(files.Expand(path))
		if err == nil && info.IsDir() {
			path += string(filepath.Separator)
		}
		matches = append(matches, path)
	}
	return matches
}

var notInFileName = text.Pattern(`[^\pL\pN_-]+`)

// Stem returns a file's name for the design, less its extension.
func (m Model) Stem() string {
	origin := m.Document.Origin
	if origin.Path != "" {
		return strings.TrimSuffix(origin.Path, filepath.Ext(origin.Path))
	}
	return notInFileName().ReplaceAllString(origin.Title(m.Document.Spec), "-")
}

// Confirm returns a result that calls write, after asking if it would replace any of the paths.
func (m Model) Confirm(paths []string, write func()) jobs.Result {
	taken := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !files.Exists(path) })
	if len(taken) == 0 {
		return write
	}
	return func() {
		question := "replace " + text.Clean(text.List(taken, "and")) + ", which exists? (y/n)"
		m.Dialogs.Confirm(question, write, func() { m.Notice.Say("nothing was written") })
	}
}
