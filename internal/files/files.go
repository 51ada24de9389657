// Package files reads users' files within a limit, and writes them atomically.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"ntflab/internal/invalid"
	"ntflab/internal/text"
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

// Write replaces the file at path with data, or leaves it as it was. It follows
// a symbolic link, and keeps an existing file's permissions.
func Write(path string, data []byte) error {
	if err := replace(path, data); err != nil {
		return fmt.Errorf("cannot write %s: %w", text.Clean(path), cause(err))
	}
	return nil
}

func replace(path string, data []byte) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666) // a pipe or a device is written to, not replaced
	}
	path = Real(path)
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".ntflab-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if _, err = f.Write(data); err == nil && exists {
		err = f.Chmod(old.Mode().Perm())
	}
	if err = cmp.Or(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// Real returns the absolute form of path, with as many links resolved as exist.
func Real(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}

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
