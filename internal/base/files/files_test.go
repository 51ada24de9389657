package files

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestWriteReplacesThroughALinkAndLeavesNothingBehind(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links and permissions differ on Windows")
	}
	folder := t.TempDir()
	path := testkit.File(t, folder, "design.toml", "old")
	link := filepath.Join(folder, "link")
	// A descriptor that was opened before the write goes on reading the old file, if that file was replaced by a
	// rename.
	oldFile := testkit.Must(os.Open(path))
	defer oldFile.Close()
	if err := errors.Join(os.Chmod(path, 0o600), os.Symlink(path, link), Write(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	old := make([]byte, 3)
	oldFile.Read(old)
	if string(old) != "old" {
		t.Error("the file was written in place, so a crash could have cut it short")
	}
	checkContent(t, path, "new")
	if mode := testkit.Must(os.Stat(path)).Mode().Perm(); mode != 0o600 {
		t.Errorf("the mode is %o, want 600", mode)
	}
	if entries := testkit.Must(os.ReadDir(folder)); len(entries) != 2 {
		t.Errorf("the folder holds %v, want only the file and the link", entries)
	}
}

func TestWriteMakesTheFileThatADanglingLinkNames(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links differ on Windows")
	}
	t.Chdir(t.TempDir())
	if os.MkdirAll("far/away", 0o777) != nil || os.Symlink("far/away", "near") != nil ||
		os.Symlink("../new.toml", "near/link") != nil || os.Symlink("loop", "loop") != nil {
		t.Fatal("cannot make the links")
	}
	if err := Write("near/link", []byte("new")); err != nil ||
		string(testkit.Must(os.ReadFile("far/new.toml"))) != "new" {
		t.Errorf("got %v", err)
	}
	if err := Write("loop", nil); err == nil {
		t.Error("a link to itself was written")
	}
	for _, link := range []string{"near/link", "loop"} {
		if _, err := os.Readlink(link); err != nil {
			t.Errorf("%s was replaced", link)
		}
	}
}

func TestReadRefusesWhatIsTooLarge(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "large", strings.Repeat(" ", 1<<20+1))
	if _, err := Read(path, "design file", 1); err == nil || !strings.Contains(err.Error(), "at most 1 MB") {
		t.Errorf("got %v", err)
	}
}
