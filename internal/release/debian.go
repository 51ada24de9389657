package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var debianArchitectures = map[target]string{
	{system: "linux", processor: "amd64"}:   "amd64",
	{system: "linux", processor: "arm64"}:   "arm64",
	{system: "linux", processor: "arm"}:     "armhf",
	{system: "linux", processor: "386"}:     "i386",
	{system: "linux", processor: "riscv64"}: "riscv64",
}

const control = `Package: ntflab
Version: %s
Architecture: %s
Maintainer: The ntflab project
Installed-Size: %d
Section: electronics
Priority: optional
Description: workbench for the noise shaping of delta-sigma modulators
 It finds the best noise transfer function for the filter that really follows
 a modulator, simulates the loop, and exports it as C, Verilog or VHDL.
`

// installedPaths has where Debian looks for each. All else is documentation.
var installedPaths = map[string]string{
	"ntflab":                  "usr/bin/ntflab",
	"completions/ntflab.bash": "usr/share/bash-completion/completions/ntflab",
	"completions/_ntflab":     "usr/share/zsh/vendor-completions/_ntflab",
	"completions/ntflab.fish": "usr/share/fish/vendor_completions.d/ntflab.fish",
}

// installed returns a member of an archive as a Debian package has it.
func installed(f file) (file, error) {
	if path, ok := installedPaths[f.path]; ok {
		f.path = path
		return f, nil
	}
	page, isPage := strings.CutPrefix(f.path, "man/")
	if !isPage {
		f.path = "usr/share/doc/ntflab/" + f.path
		return f, nil
	}
	var data bytes.Buffer
	compressor, _ := gzip.NewWriterLevel(&data, gzip.BestCompression) // the level is a valid one
	_, err := compressor.Write(f.data)
	err = errors.Join(err, compressor.Close())
	return file{path: "usr/share/man/man1/" + page + ".gz", data: data.Bytes()}, err
}

func (b builder) deb(architecture string, members []file) (file, error) {
	if _, err := exec.LookPath("dpkg-deb"); err != nil {
		return file{}, errors.New("a .deb needs dpkg-deb; install dpkg, or name only targets other than linux")
	}
	root := filepath.Join(b.scratch, architecture)
	size := 0
	for _, member := range members {
		f, err := installed(member)
		if err == nil {
			err = stage(root, f)
		}
		if err != nil {
			return file{}, err
		}
		size += len(f.data)
	}
	fields := fmt.Appendf(nil, control, b.version.number, architecture, size>>10)
	if err := errors.Join(stage(root, file{path: "DEBIAN/control", data: fields}), openFolders(root)); err != nil {
		return file{}, err
	}
	// The releases of Debian and Ubuntu differ in their default, and all read xz.
	build := exec.Command("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, root+".deb")
	build.Env = append(os.Environ(), fmt.Sprint("SOURCE_DATE_EPOCH=", b.version.time.Unix()))
	if _, err := output(build); err != nil {
		return file{}, err
	}
	data, err := os.ReadFile(root + ".deb")
	return file{path: fmt.Sprintf("ntflab_%s_%s.deb", b.version.number, architecture), data: data}, err
}

// stage writes a file under a root, with its own mode whatever the umask.
func stage(root string, f file) error {
	path := filepath.Join(root, f.path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return errors.Join(os.WriteFile(path, f.data, f.mode()), os.Chmod(path, f.mode()))
}

// openFolders undoes the umask for the folders too.
func openFolders(root string) error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o755)
	})
}
