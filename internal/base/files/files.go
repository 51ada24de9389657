// Package files reads users' files within a limit, and writes them atomically.
package files

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
)

// Read returns a file of at most limitMB megabytes. The kind names it in errors.
func Read(path, kind string, limitMB int64) ([]byte, error) {
	var data []byte
	tooLarge := invalid.Input("%s is too large; a %s may have at most %d MB", text.Clean(path), kind, limitMB)
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.Size() > limitMB<<20 {
			return nil, tooLarge
		}
		data, err = io.ReadAll(io.LimitReader(f, limitMB<<20+1))
	}
	if err != nil {
		return nil, invalid.Input("cannot read the %s %s: %v", kind, text.Clean(path), cause(err))
	}
	if int64(len(data)) > limitMB<<20 {
		return nil, tooLarge
	}
	return data, nil
}

// cause strips the operation and the path, which the caller words better.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// Real returns the absolute form of path, with its links followed, even to where no file is yet.
func Real(path string) string {
	const mostLinks = 40
	if !filepath.IsAbs(path) {
		if here, err := os.Getwd(); err == nil {
			path = here + string(filepath.Separator) + path // Join would take ".." back over a link
		}
	}
	for range mostLinks {
		folder, name := filepath.Split(path)
		if real, err := filepath.EvalSymlinks(folder); err == nil {
			folder = real
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil || descriptor().MatchString(path) {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path
}

// descriptor is the name of a file that is already open, such as the one that /dev/stdout links to.
var descriptor = text.Pattern(`^/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)$`)

// Expand replaces a leading ~/ with the home folder, for a path that no shell has seen.
func Expand(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return home + string(filepath.Separator) + rest
		}
	}
	return path
}

// Exists reports whether anything is at path.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
