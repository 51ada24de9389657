package source

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

const (
	// maxUnsavedFiles is how many unsaved designs stay on disk. It is more than the workbenches that a user is likely
	// to have open at once, and keeps the folder from growing for ever.
	maxUnsavedFiles = 20
	// originPrefix starts the first line of an unsaved design. The preset's name or the file's path follows in quotes.
	originPrefix = "# Unsaved changes to "
)

// Unsaved is the file in which the workbench keeps a design's unsaved changes, for --resume. Each design gets a
// separate file, so that two workbenches never overwrite each other's work.
type Unsaved struct{ path string }

// StateFolder returns the folder for unsaved designs and the workbench's settings. It follows the XDG Base Directory
// Specification, and falls back on the temporary folder for a user who has no home.
func StateFolder() string {
	if folder := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(folder) {
		return filepath.Join(folder, "ntflab")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "state", "ntflab")
	}
	return filepath.Join(os.TempDir(), fmt.Sprint("ntflab-", os.Getuid()))
}

// NewUnsaved chooses a new file for a design's unsaved changes. Nothing is written until [Unsaved.Keep].
func NewUnsaved() Unsaved {
	name := fmt.Sprintf("unsaved-%s-%d.toml", time.Now().Format("20060102-150405.000000"), os.Getpid())
	return Unsaved{path: filepath.Join(StateFolder(), name)}
}

// listUnsaved returns the paths of the unsaved designs in a folder, with the most recently written first.
func listUnsaved(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // A folder that cannot be read counts as empty.
	modTimes := map[string]time.Time{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), "unsaved-") {
			path := filepath.Join(folder, entry.Name())
			paths = append(paths, path)
			modTimes[path] = info.ModTime()
		}
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(modTimes[b].Compare(modTimes[a]), cmp.Compare(b, a)) })
	return paths
}

// Keep writes the design s, with its origin in a comment on the first line. It then removes the oldest unsaved designs
// if there are too many.
func (u Unsaved) Keep(o *Origin, s model.Spec) error {
	folder := filepath.Dir(u.path)
	origin := o.Preset
	if o.Path != "" {
		origin = files.Real(o.Path)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	content := originPrefix + strconv.QuoteToASCII(origin) + "\n" + designfile.Format(s, designfile.KeepPaths)
	if err := files.Write(u.path, []byte(content)); err != nil {
		return err
	}
	all := listUnsaved(folder)
	for _, old := range all[min(len(all), maxUnsavedFiles):] {
		os.Remove(old) // A file that cannot be removed does no harm.
	}
	return nil
}

// Drop removes the file, once the changes have been saved or undone.
func (u Unsaved) Drop() { os.Remove(u.path) }

// resumeNewest returns the origin of the newest unsaved design, the design itself, and the file that goes on keeping
// it. The origin is opened afresh, and is empty if that fails.
func resumeNewest() (*Origin, model.Spec, Unsaved, error) {
	all := listUnsaved(StateFolder())
	if len(all) == 0 {
		return nil, model.Spec{}, Unsaved{}, invalid.Input(
			"--resume: there is no unsaved design to bring back; name a preset or a design file instead")
	}
	unsaved, err := OpenFile(all[0])
	if err != nil {
		return nil, model.Spec{}, Unsaved{}, err
	}
	origin := &Origin{}
	data, _ := os.ReadFile(all[0]) // OpenFile has just read this file without an error.
	if quoted, err := strconv.QuotedPrefix(strings.TrimPrefix(string(data), originPrefix)); err == nil {
		name, _ := strconv.Unquote(quoted)
		if found, err := Open(name); err == nil {
			origin = found
			origin.document = nil // Errors in the unsaved design must not point to lines of the original file.
		}
	}
	return origin, unsaved.Spec, Unsaved{all[0]}, nil
}
