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

// PathJob is the work that a job does with a path. It gets the design as it was when the user entered the path.
type PathJob func(d document.State, path string) (jobs.Result, error)

// RegularFilePath expands a leading ~/ in a typed path. It refuses a path that exists but is not a regular file,
// because a pipe or a device could block a job for ever.
func RegularFilePath(typed string) (string, error) {
	path := files.Expand(typed)
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return "", invalid.Input("%s is not a plain file; name a file, or press tab for a list", text.Clean(typed))
	}
	return path, nil
}

// RunWithPath checks a typed path and runs work on it, in a foreground job.
func (m Model) RunWithPath(typed string, work PathJob) {
	d := m.Document.State
	m.Foreground.Run("waiting for "+text.Clean(typed), func() (jobs.Result, error) {
		path, err := RegularFilePath(typed)
		if err != nil {
			return nil, err
		}
		return work(d, path)
	})
}

// AskPath prompts for a path, with tab completion, and runs work on it.
func (m Model) AskPath(label, defaultPath string, work PathJob) {
	accept := func(typed string) { m.RunWithPath(typed, work) }
	m.Dialogs.OpenPrompt(dialog.Prompt{Label: label, Default: defaultPath, Complete: completePath, Accept: accept})
}

// PathField returns a form field that edits a path, with tab completion.
func PathField(p *string, label, help string) dialog.Field {
	field := dialog.TextField(p, label).WithHelp(help)
	field.Complete = completePath
	return field
}

// completePath returns the paths that start with the typed text. A folder's path ends in a separator. Hidden files are
// left out unless their dot has been typed.
func completePath(typed string) (matches []string) {
	folder, start := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Clean(files.Expand(folder))) // an unreadable folder gives no matches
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

// notInFileName matches a run of characters other than letters, digits, _ and -.
var notInFileName = text.Pattern(`[^\pL\pN_-]+`)

// FileStem returns the default path, without an extension, for saving or exporting the design. It is taken from the
// design's file if there is one, and otherwise from its title.
func (m Model) FileStem() string {
	origin := m.Document.Origin
	if origin.Path != "" {
		return strings.TrimSuffix(origin.Path, filepath.Ext(origin.Path))
	}
	return notInFileName().ReplaceAllString(origin.Title(m.Document.Spec), "-")
}

// ConfirmOverwrite returns a result that calls write. If any of the paths exists, the result first asks the user
// whether to replace it.
func (m Model) ConfirmOverwrite(paths []string, write func()) jobs.Result {
	existing := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !files.Exists(path) })
	if len(existing) == 0 {
		return write
	}
	return func() {
		question := "replace " + text.Clean(text.List(existing, "and")) + ", which exists? (y/n)"
		m.Dialogs.Confirm(question, write, func() { m.Notice.Say("nothing was written") })
	}
}
