package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// sampleBuilder returns a builder and the members of a package. The support files are the real ones, but a shell
// script stands in for the program, which would be slow to compile.
func sampleBuilder(t *testing.T) (builder, []file) {
	t.Chdir(filepath.Join("..", ".."))
	b := builder{scratchDir: t.TempDir(), version: findVersion()}
	program := file{path: "ntflab", data: []byte("#!/bin/sh\necho it runs\n"), executable: true}
	return b, append([]file{program}, testkit.Must(supportFiles(b.scratchDir, b.version))...)
}

func TestAnArchiveHasTheProgramAndItsManual(t *testing.T) {
	b, members := sampleBuilder(t)
	packed := testkit.Must(b.zip("top", members)).data
	zipped := testkit.Must(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))
	for path, want := range map[string]string{
		"top/README.md":               "# ntflab",
		"top/docs/workbench.md":       "# The workbench",
		"top/man/ntflab.1":            b.version.number,
		"top/man/ntflab-sweep.1":      `\fB--orders\fP=LIST`,
		"top/completions/ntflab.bash": "__start_ntflab",
	} {
		if got, err := fs.ReadFile(zipped, path); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%s lacks %q: %v", path, want, err)
		}
	}
	packed = testkit.Must(b.tar("top", members)).data
	first := testkit.Must(tar.NewReader(testkit.Must(gzip.NewReader(bytes.NewReader(packed)))).Next())
	if first.Name != "top/ntflab" || first.Mode != 0o755 {
		t.Errorf("it starts with %+v", first)
	}
}

func TestADebPutsEachFileWhereDebianLooksForIt(t *testing.T) {
	testkit.Need(t, "dpkg-deb")
	b, members := sampleBuilder(t)
	deb := testkit.Must(b.deb("arm64", members))
	folder := t.TempDir()
	testkit.File(t, folder, deb.path, string(deb.data))
	const format = "--showformat=${Package}_${Version}_${Architecture}.deb"
	fields := testkit.Run(t, folder, "dpkg-deb", "--show", format, deb.path)
	if fields != deb.path {
		t.Errorf("%s says that it is %s", deb.path, fields)
	}
	testkit.Run(t, folder, "dpkg-deb", "--extract", deb.path, ".")
	if got := testkit.Run(t, folder, filepath.Join(folder, "usr/bin/ntflab")); got != "it runs\n" {
		t.Errorf("the program says %q", got)
	}
	for _, path := range []string{"man/man1/ntflab.1.gz", "zsh/vendor-completions/_ntflab", "doc/ntflab/README.md"} {
		testkit.Must(os.Stat(filepath.Join(folder, "usr/share", path)))
	}
}

func TestAWrongTargetLeavesTheLastPackages(t *testing.T) {
	folder := t.TempDir()
	earlier := testkit.File(t, folder, "ntflab_1_amd64.deb", "")
	err := release(folder, []string{"linux/amd64", "macos"})
	if err == nil || !strings.Contains(err.Error(), `"macos" is no target; use OS/ARCH`) {
		t.Errorf("got %v", err)
	}
	testkit.Must(os.Stat(earlier))
}
