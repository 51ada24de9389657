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
	// mostKept is how many unsaved designs stay on disk.
	mostKept   = 20
	originMark = "# Unsaved changes to "
)

// Unsaved is the file that holds one unsaved design. Each has its own, so that none overwrites another.
type Unsaved struct{ path string }

// StateFolder returns the one for what outlives a session.
func StateFolder() string {
	if folder := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(folder) {
		return filepath.Join(folder, "ntflab")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "state", "ntflab")
	}
	return filepath.Join(os.TempDir(), fmt.Sprint("ntflab-", os.Getuid()))
}

// NewUnsaved returns a place for a design. Nothing is written yet.
func NewUnsaved() Unsaved {
	name := fmt.Sprintf("unsaved-%s-%d.toml", time.Now().Format("20060102-150405.000000"), os.Getpid())
	return Unsaved{path: filepath.Join(StateFolder(), name)}
}

// newestFirst lists the unsaved designs in a folder.
func newestFirst(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // a folder that cannot be read holds none
	written := map[string]time.Time{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), "unsaved-") {
			path := filepath.Join(folder, entry.Name())
			paths = append(paths, path)
			written[path] = info.ModTime()
		}
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(written[b].Compare(written[a]), cmp.Compare(b, a)) })
	return paths
}

// Keep writes the design, with a note of its origin.
func (u Unsaved) Keep(o *Origin, s model.Spec) error {
	folder := filepath.Dir(u.path)
	origin := o.Preset
	if o.Path != "" {
		origin = files.Real(o.Path)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	content := originMark + strconv.QuoteToASCII(origin) + "\n" + designfile.Format(s, "")
	if err := files.Write(u.path, []byte(content)); err != nil {
		return err
	}
	all := newestFirst(folder)
	for _, old := range all[min(len(all), mostKept):] {
		os.Remove(old) // one that stays does no harm
	}
	return nil
}

// Drop forgets the design, once it is saved or undone.
func (u Unsaved) Drop() { os.Remove(u.path) }

// resumeNewest returns the newest unsaved design, its origin as that is today, and its
// file, for the session to go on with.
func resumeNewest() (*Origin, model.Spec, Unsaved, error) {
	all := newestFirst(StateFolder())
	if len(all) == 0 {
		return nil, model.Spec{}, Unsaved{}, invalid.Input(
			"--resume: there is no unsaved design to bring back; name a preset or a design file instead")
	}
	kept, err := OpenFile(all[0])
	if err != nil {
		return nil, model.Spec{}, Unsaved{}, err
	}
	origin := &Origin{}
	data, _ := os.ReadFile(all[0]) // it was just read
	if quoted, err := strconv.QuotedPrefix(strings.TrimPrefix(string(data), originMark)); err == nil {
		name, _ := strconv.Unquote(quoted)
		if found, err := Open(name); err == nil {
			origin, found.document = found, nil // its lines are not those of the kept design
		}
	}
	return origin, kept.Spec, Unsaved{all[0]}, nil
}
