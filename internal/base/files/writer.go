package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"ntflab/internal/base/text"
)

var errStreamCannotSeek = errors.New("it is a pipe, a device or an open descriptor, " +
	"which can only be written from start to end; name a plain file")

// Writer writes a file of any size in pieces, atomically. The pieces go to a temporary file in the destination's
// folder, and [Writer.Commit] renames that file over the destination. Until then the destination is untouched.
//
//	w, err := files.Create(path)
//	if err != nil {
//		return err
//	}
//	defer w.Discard()
//	// Call w.Write and w.WriteAt.
//	return w.Commit()
//
// The first error is final: the Writer removes its temporary file, and every later call returns the same error.
// So Commit never publishes a partial file, even if the caller ignored an error from Write.
//
// A stream (see [IsStream]) cannot be replaced, so it receives each piece at once, and nothing can be taken back.
//
// A Writer has no buffer, and is not safe for concurrent use.
type Writer struct {
	// path is the destination as the caller spelled it, for error messages.
	path string
	// file receives the writes. It is nil once the Writer has been committed or discarded.
	file *os.File
	// borrowed is set if file is the process's standard output or standard error, which must stay open.
	borrowed bool
	// Commit renames tempPath to realPath, the destination with its links followed. Both are empty for a stream.
	tempPath, realPath string
	// err is the first failure, or an error that wraps [fs.ErrClosed] after a Commit or a Discard.
	err error
}

// Create starts to write the file at path. It follows a symbolic link, keeps an existing file's permissions, and
// refuses a read-only file. A stream is written from its current position. The caller must end the Writer with
// [Writer.Commit] or [Writer.Discard].
func Create(path string) (*Writer, error) {
	if err := CheckWritable(path); err != nil {
		return nil, err
	}
	w := &Writer{path: path}
	open := w.openTemporary
	if IsStream(path) {
		open = w.openStream
	}
	if err := open(); err != nil {
		return nil, w.fail(err)
	}
	return w, nil
}

// Write replaces the file at path with data, or leaves the file as it was. It treats the path as [Create] does.
func Write(path string, data []byte) error {
	w, err := Create(path)
	if err != nil {
		return err
	}
	if _, err := w.Write(data); err != nil {
		return err
	}
	return w.Commit()
}

func (w *Writer) openStream() (err error) {
	// If standard output is redirected to a file, opening that file again would give a second, independent position,
	// and the two would overwrite each other. So the descriptor that the process already has is used.
	if info, err := os.Stat(w.path); err == nil {
		for _, standard := range []*os.File{os.Stdout, os.Stderr} {
			if standardInfo, err := standard.Stat(); err == nil && os.SameFile(info, standardInfo) {
				w.file = standard
				w.borrowed = true
				return nil
			}
		}
	}
	w.file, err = os.OpenFile(w.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (w *Writer) openTemporary() error {
	old, err := os.Stat(w.path)
	endsInSeparator := w.path != "" && os.IsPathSeparator(w.path[len(w.path)-1])
	switch {
	case err == nil && old.IsDir() || endsInSeparator:
		return errors.New("it is a folder")
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	}
	// A rename is atomic only within one file system, so the temporary file lies beside the destination.
	w.realPath = Real(w.path)
	tempPath := filepath.Join(filepath.Dir(w.realPath), fmt.Sprintf(".ntflab-%x.tmp", rand.Uint64()))
	w.file, err = os.OpenFile(tempPath, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	w.tempPath = tempPath
	if old == nil {
		return nil
	}
	// The permissions are set first, so that a private file's new content stays private while it is being written.
	return w.file.Chmod(old.Mode().Perm())
}

// Write writes p after the bytes of the previous Write. It implements [io.Writer].
func (w *Writer) Write(p []byte) (int, error) {
	if w.err != nil {
		return 0, w.err
	}
	n, err := w.file.Write(p)
	if err != nil {
		return n, w.fail(err)
	}
	return n, nil
}

// CanWriteAt reports whether the destination is a plain file, and so supports [Writer.WriteAt].
func (w *Writer) CanWriteAt() bool { return w.realPath != "" }

// WriteAt writes p at a byte offset, for example to put the final length into a header. It does not move the position
// of the next Write. It implements [io.WriterAt]. On a stream it fails, and that error is final like any other.
func (w *Writer) WriteAt(p []byte, offset int64) (int, error) {
	if w.err != nil {
		return 0, w.err
	}
	if !w.CanWriteAt() {
		return 0, w.fail(errStreamCannotSeek)
	}
	n, err := w.file.WriteAt(p, offset)
	if err != nil {
		return n, w.fail(err)
	}
	return n, nil
}

// Commit flushes the file to the disk and puts it in the destination's place. For a stream it only closes the stream.
// Whether or not Commit succeeds, the Writer is finished and no temporary file is left.
func (w *Writer) Commit() error {
	if w.err != nil {
		return w.err
	}
	if err := w.publish(); err != nil {
		return w.fail(err)
	}
	w.Discard() // Nothing is left to remove, but later calls must fail.
	return nil
}

func (w *Writer) publish() error {
	if w.tempPath == "" {
		return w.closeFile()
	}
	if err := cmp.Or(w.file.Sync(), w.closeFile()); err != nil {
		return err
	}
	if err := os.Rename(w.tempPath, w.realPath); err != nil {
		return err
	}
	w.tempPath = ""
	return nil
}

// Discard abandons the file, and leaves the destination as it was. It does nothing after a Commit, a failure or
// another Discard, so it is safe to defer.
func (w *Writer) Discard() {
	if w.err == nil {
		w.fail(fs.ErrClosed)
	}
}

// fail ends the Writer: it closes the file, removes the temporary file, and records the error that it returns.
func (w *Writer) fail(err error) error {
	// An error in cleaning up would only hide the error that made it necessary.
	_ = w.closeFile()
	if w.tempPath != "" {
		_ = os.Remove(w.tempPath)
	}
	w.err = fmt.Errorf("cannot write %s: %w", text.Clean(w.path), cause(err))
	return w.err
}

func (w *Writer) closeFile() error {
	file := w.file
	w.file = nil
	if file == nil || w.borrowed {
		return nil
	}
	return file.Close()
}
