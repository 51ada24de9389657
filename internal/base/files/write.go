package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
)

// Write replaces the file at path with data, or leaves it as it was. It follows a symbolic link, keeps an
// existing file's permissions, and refuses a read-only one. A stream is written to from where it stands.
func Write(path string, data []byte) error {
	if err := CheckWritable(path); err != nil {
		return err
	}
	write := replace
	if IsStream(path) {
		write = stream
	}
	if err := write(path, data); err != nil {
		return fmt.Errorf("cannot write %s: %w", text.Clean(path), cause(err))
	}
	return nil
}

// CheckWritable refuses a read-only file, which a rename would replace all the same.
func CheckWritable(path string) error {
	info, err := os.Stat(path)
	if err != nil || IsStream(path) {
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		f.Close()
	}
	// Root may open any file, but the mark still tells that it is to be kept.
	if errors.Is(err, fs.ErrPermission) || info.Mode().Perm()&0o222 == 0 {
		return invalid.Input("%s is read-only; name another file, or make it writable", text.Quote(path))
	}
	return nil
}

// IsStream reports whether path is a pipe, a device, or a name such as /dev/stdout for a file that is open already.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir() || descriptor().MatchString(Real(path))
}

// Same reports whether two paths lead to one plain file, by whatever links or spelling.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}

func stream(path string, data []byte) error {
	// Opened anew, a file behind standard output would have a position of its own.
	if info, err := os.Stat(path); err == nil {
		for _, f := range []*os.File{os.Stdout, os.Stderr} {
			if own, err := f.Stat(); err == nil && os.SameFile(info, own) {
				_, err = f.Write(data)
				return err
			}
		}
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return cmp.Or(err, f.Close())
}

func replace(path string, data []byte) error {
	old, err := os.Stat(path)
	switch {
	case err == nil && old.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1]):
		return errors.New("it is a folder")
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	}
	path = Real(path)
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".ntflab-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	_, err = f.Write(data)
	if err == nil && old != nil {
		err = f.Chmod(old.Mode().Perm())
	}
	if err := cmp.Or(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
