// Package files reads users' files within a size limit, and writes them atomically, either whole or in pieces.
package files

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
)

// Read returns the content of a file, and refuses a file of more than limitMB × 2²⁰ bytes.
// The kind, such as "design file", is what the errors call the file.
func Read(path, kind string, limitMB int64) ([]byte, error) {
	maxBytes := limitMB << 20
	var data []byte
	tooLarge := invalid.Input("%s is too large; a %s may have at most %d MB", text.Clean(path), kind, limitMB)
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.Size() > maxBytes {
			return nil, tooLarge
		}
		// A pipe has no size to check beforehand. Reading one byte past the limit shows whether it holds too much.
		data, err = io.ReadAll(io.LimitReader(f, maxBytes+1))
	}
	if err != nil {
		return nil, invalid.Input("cannot read the %s %s: %v", kind, text.Clean(path), cause(err))
	}
	if int64(len(data)) > maxBytes {
		return nil, tooLarge
	}
	return data, nil
}

// CheckWritable returns an error if path is an existing read-only file. The check is needed because a rename would
// replace such a file without complaint. Any other obstacle is left for the write itself to report.
func CheckWritable(path string) error {
	const anyWriteBit = 0o222
	info, err := os.Stat(path)
	if err != nil || IsStream(path) {
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		f.Close()
	}
	// The superuser can open any file, but a mode with no write bit still shows that the file is meant to be kept.
	if errors.Is(err, fs.ErrPermission) || info.Mode().Perm()&anyWriteBit == 0 {
		return invalid.Input("%s is read-only; name another file, or make it writable", text.Quote(path))
	}
	return nil
}

// cause returns the system's reason for an error of package os, without the operation and the path.
// The callers name the path as the user spelled it, and never a temporary file.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
