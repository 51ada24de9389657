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

// builder has what all the targets share.
type builder struct {
	scratch string
	version version
	extras  []file
}

// packages returns a target's archive, and its Debian package if it has one.
func (b builder) packages(t target) ([]file, error) {
	program, err := b.program(t)
	if err != nil {
		return nil, err
	}
	members := append([]file{program}, b.extras...)
	name := fmt.Sprintf("ntflab_%s_%s_%s", b.version.number, t.system, t.processor)
	if t.system == "windows" {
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

func (b builder) program(t target) (file, error) {
	f := file{path: "ntflab", executable: true}
	if t.system == "windows" {
		f.path += ".exe"
	}
	built := filepath.Join(b.scratch, f.path)
	flags := fmt.Sprintf("-s -w -X 'ntflab/internal/cli.packaged=%s'", b.version.words)
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", built, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.processor)
	_, err := output(build)
	if err == nil {
		f.data, err = os.ReadFile(built)
	}
	return f, err
}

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
