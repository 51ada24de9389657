package files

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/testkit"
)

// startReplacing makes a file that holds "old" in a new folder, and returns a Writer that has written "new" for it.
func startReplacing(t *testing.T) (w *Writer, path string) {
	path = testkit.File(t, t.TempDir(), "out.wav", "old")
	w = testkit.Must(Create(path))
	t.Cleanup(w.Discard)
	testkit.Must(io.WriteString(w, "new"))
	return w, path
}

func checkContent(t *testing.T, path, want string) {
	t.Helper()
	if got := string(testkit.Must(os.ReadFile(path))); got != want {
		t.Errorf("the file holds %q, want %q", got, want)
	}
}

func checkNoTemporaryFile(t *testing.T, path string) {
	t.Helper()
	for _, entry := range testkit.Must(os.ReadDir(filepath.Dir(path))) {
		if entry.Name() != filepath.Base(path) {
			t.Errorf("%s was left behind", entry.Name())
		}
	}
}

func skipOnWindows(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has other permissions, and no /dev/fd")
	}
}

func pathOfDescriptor(f *os.File) string { return fmt.Sprint("/dev/fd/", f.Fd()) }

func TestCommitPublishesThePiecesAndThePatchedHeader(t *testing.T) {
	w, path := startReplacing(t)
	if !w.CanWriteAt() {
		t.Error("a plain file must support WriteAt")
	}
	testkit.Must(io.WriteString(w, " data"))
	testkit.Must(w.WriteAt([]byte("NE"), 0))
	testkit.Must(io.WriteString(w, " end"))
	checkContent(t, path, "old")
	if err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	w.Discard()
	if _, err := io.WriteString(w, "late"); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("a Write after Commit gives %v", err)
	}
	checkContent(t, path, "NEw data end")
	checkNoTemporaryFile(t, path)
}

func TestDiscardKeepsTheOldFile(t *testing.T) {
	w, path := startReplacing(t)
	w.Discard()
	w.Discard()
	if err := w.Commit(); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("a Commit after Discard gives %v", err)
	}
	checkContent(t, path, "old")
	checkNoTemporaryFile(t, path)
}

func TestANewFileAppearsOnlyAtCommit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new")
	w := testkit.Must(Create(path))
	defer w.Discard()
	if Exists(path) {
		t.Error("the file exists before Commit")
	}
	if err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	checkContent(t, path, "")
}

func TestTheFirstErrorIsFinalAndPublishesNothing(t *testing.T) {
	for name, provoke := range map[string]func(w *Writer) error{
		"Write": func(w *Writer) error {
			// A read-only descriptor stands in for a full disk: it refuses a write, but can still be closed.
			w.file.Close()
			w.file = testkit.Must(os.Open(w.tempPath))
			_, err := io.WriteString(w, "more")
			return err
		},
		"WriteAt": func(w *Writer) error {
			_, err := w.WriteAt([]byte("x"), -1)
			return err
		},
		"Commit": func(w *Writer) error {
			w.file.Close()
			return w.Commit()
		},
	} {
		t.Run(name, func(t *testing.T) {
			w, path := startReplacing(t)
			first := provoke(w)
			if first == nil || !strings.HasPrefix(first.Error(), "cannot write "+path+": ") ||
				strings.Contains(first.Error(), ".ntflab-") {
				t.Fatalf("got %v, want an error that names only the destination", first)
			}
			checkNoTemporaryFile(t, path)
			w.Discard()
			_, errWrite := w.Write(nil)
			_, errWriteAt := w.WriteAt(nil, 0)
			if errCommit := w.Commit(); errWrite != first || errWriteAt != first || errCommit != first {
				t.Errorf("after %v came %v, %v and %v", first, errWrite, errWriteAt, errCommit)
			}
			checkContent(t, path, "old")
		})
	}
}

func TestAFailedRenameLeavesNoTemporaryFile(t *testing.T) {
	w, path := startReplacing(t)
	if err := errors.Join(os.Remove(path), os.Mkdir(path, 0o777)); err != nil {
		t.Fatal(err)
	}
	if w.Commit() == nil {
		t.Error("a file replaced a folder")
	}
	checkNoTemporaryFile(t, path)
}

func TestCreateRefusesAFolderAndAReadOnlyFile(t *testing.T) {
	folder := t.TempDir()
	path := testkit.File(t, folder, "kept", "old")
	if err := os.Chmod(path, 0o444); err != nil {
		t.Fatal(err)
	}
	if _, err := Create(path); !invalid.Is(err) || !strings.Contains(err.Error(), "is read-only") {
		t.Errorf("a read-only file gives %v", err)
	}
	for _, name := range []string{folder, folder + "/absent/"} {
		if _, err := Create(name); fmt.Sprint(err) != "cannot write "+name+": it is a folder" {
			t.Errorf("%s gives %v", name, err)
		}
	}
	if _, err := Create(folder + "/absent/file"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing folder gives %v", err)
	}
	checkNoTemporaryFile(t, path)
}

func TestAPrivateFileIsPrivateWhileItIsWritten(t *testing.T) {
	skipOnWindows(t)
	path := testkit.File(t, t.TempDir(), "private", "old")
	if err := os.Chmod(path, 0o600); err != nil {
		t.Fatal(err)
	}
	w := testkit.Must(Create(path))
	defer w.Discard()
	if mode := testkit.Must(os.Stat(w.tempPath)).Mode().Perm(); mode != 0o600 {
		t.Errorf("the temporary file has the mode %o", mode)
	}
}

func TestAPipeGetsEachPieceAtOnceAndRefusesWriteAt(t *testing.T) {
	skipOnWindows(t)
	readEnd, writeEnd, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer readEnd.Close()
	w := testkit.Must(Create(pathOfDescriptor(writeEnd)))
	writeEnd.Close()
	testkit.Must(io.WriteString(w, "piece"))
	if _, err := w.WriteAt([]byte("x"), 0); w.CanWriteAt() || !errors.Is(err, errStreamCannotSeek) {
		t.Errorf("WriteAt on a pipe gives %v", err)
	}
	if err := w.Commit(); !errors.Is(err, errStreamCannotSeek) {
		t.Errorf("Commit after the refused WriteAt gives %v", err)
	}
	// ReadAll returns only because the Writer has closed its end.
	if got := string(testkit.Must(io.ReadAll(readEnd))); got != "piece" {
		t.Errorf("the pipe carried %q", got)
	}
}

func TestRedirectedStandardOutputKeepsItsPositionAndStaysOpen(t *testing.T) {
	skipOnWindows(t)
	redirected := testkit.Must(os.Create(filepath.Join(t.TempDir(), "log")))
	defer redirected.Close()
	original := os.Stdout
	os.Stdout = redirected
	defer func() { os.Stdout = original }()

	testkit.Must(redirected.WriteString("before "))
	if err := Write(pathOfDescriptor(redirected), []byte("data")); err != nil {
		t.Fatal(err)
	}
	testkit.Must(redirected.WriteString(" after"))
	checkContent(t, redirected.Name(), "before data after")
}
