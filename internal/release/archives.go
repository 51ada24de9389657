package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// builder builds packages, and holds what is the same for every target.
type builder struct {
	// scratchDir is a temporary folder for the compiled programs and the trees of the Debian packages.
	scratchDir string
	version    version
	// supportFiles are the documentation and the shell completions that go into every package.
	supportFiles []file
}

// packages builds a target's archive (.zip for Windows, otherwise .tar.gz) and, if Debian has an architecture for the
// target, its Debian package.
func (b builder) packages(t target) ([]file, error) {
	program, err := b.program(t)
	if err != nil {
		return nil, err
	}
	members := append([]file{program}, b.supportFiles...)
	name := fmt.Sprintf("ntflab_%s_%s_%s", b.version.number, t.goos, t.goarch)
	if t.goos == "windows" {
		archive, err := b.zip(name, members)
		return []file{archive}, err
	}
	archive, err := b.tar(name, members)
	architecture, hasDeb := debianArchitectures[t]
	if err != nil || !hasDeb {
		return []file{archive}, err
	}
	deb, err := b.deb(architecture, members)
	return []file{archive, deb}, err
}

// program cross-compiles ntflab for a target, without cgo or debugging symbols, and with the version linked in.
func (b builder) program(t target) (file, error) {
	f := file{path: "ntflab", executable: true}
	if t.goos == "windows" {
		f.path += ".exe"
	}
	built := filepath.Join(b.scratchDir, f.path)
	flags := fmt.Sprintf("-s -w -X 'ntflab/internal/cli.packaged=%s'", b.version.description)
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", built, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.goos, "GOARCH="+t.goarch)
	_, err := commandOutput(build)
	if err == nil {
		f.data, err = os.ReadFile(built)
	}
	return f, err
}

// tar returns the archive name.tar.gz, which has the members in a folder called name. Every member carries the
// version's time, so that the archive does not depend on when it was built.
func (b builder) tar(name string, members []file) (file, error) {
	var data bytes.Buffer
	compressor := gzip.NewWriter(&data)
	archive := tar.NewWriter(compressor)
	for _, f := range members {
		err := archive.WriteHeader(&tar.Header{
			Name:    name + "/" + f.path,
			Mode:    int64(f.mode()),
			Size:    int64(len(f.data)),
			ModTime: b.version.time,
		})
		if err == nil {
			_, err = archive.Write(f.data)
		}
		if err != nil {
			return file{}, err
		}
	}
	err := errors.Join(archive.Close(), compressor.Close())
	return file{path: name + ".tar.gz", data: data.Bytes()}, err
}

// zip returns the archive name.zip, with the same layout and times as [builder.tar] gives.
func (b builder) zip(name string, members []file) (file, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, f := range members {
		header := &zip.FileHeader{Name: name + "/" + f.path, Method: zip.Deflate, Modified: b.version.time}
		header.SetMode(f.mode())
		member, err := archive.CreateHeader(header)
		if err == nil {
			_, err = member.Write(f.data)
		}
		if err != nil {
			return file{}, err
		}
	}
	err := archive.Close()
	return file{path: name + ".zip", data: data.Bytes()}, err
}
