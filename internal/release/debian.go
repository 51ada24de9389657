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

// debianArchitectures gives Debian's name for each target that gets a Debian package.
var debianArchitectures = map[target]string{
	{goos: "linux", goarch: "amd64"}:   "amd64",
	{goos: "linux", goarch: "arm64"}:   "arm64",
	{goos: "linux", goarch: "arm"}:     "armhf",
	{goos: "linux", goarch: "386"}:     "i386",
	{goos: "linux", goarch: "riscv64"}: "riscv64",
}

// controlTemplate is the package's DEBIAN/control file. It takes the version, the architecture and the size in KiB.
const controlTemplate = `Package: ntflab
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

// installedPaths maps the archive paths of the program and the completions to the paths where Debian expects them.
var installedPaths = map[string]string{
	"ntflab":                  "usr/bin/ntflab",
	"completions/ntflab.bash": "usr/share/bash-completion/completions/ntflab",
	"completions/_ntflab":     "usr/share/zsh/vendor-completions/_ntflab",
	"completions/ntflab.fish": "usr/share/fish/vendor_completions.d/ntflab.fish",
}

// asInstalled converts a member of an archive to its form in a Debian package. Manual pages are compressed, as
// Debian's policy asks. Any other file that installedPaths does not list goes with the documentation.
func asInstalled(f file) (file, error) {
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
	compressor, _ := gzip.NewWriterLevel(&data, gzip.BestCompression) // It fails only for an invalid level.
	_, err := compressor.Write(f.data)
	err = errors.Join(err, compressor.Close())
	return file{path: "usr/share/man/man1/" + page + ".gz", data: data.Bytes()}, err
}

// deb builds a Debian package of the members with dpkg-deb.
func (b builder) deb(architecture string, members []file) (file, error) {
	if _, err := exec.LookPath("dpkg-deb"); err != nil {
		return file{}, errors.New("a .deb needs dpkg-deb; install dpkg, or name only targets other than linux")
	}
	root := filepath.Join(b.scratchDir, architecture)
	sizeBytes := 0
	for _, member := range members {
		f, err := asInstalled(member)
		if err == nil {
			err = writeUnder(root, f)
		}
		if err != nil {
			return file{}, err
		}
		sizeBytes += len(f.data)
	}
	fields := fmt.Appendf(nil, controlTemplate, b.version.number, architecture, sizeBytes/1024)
	control := file{path: "DEBIAN/control", data: fields}
	if err := errors.Join(writeUnder(root, control), setFolderModes(root)); err != nil {
		return file{}, err
	}
	// The default compression differs among the releases of Debian and Ubuntu, but all of them can read xz.
	build := exec.Command("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, root+".deb")
	// SOURCE_DATE_EPOCH fixes the times in the package, so that the build is reproducible.
	build.Env = append(os.Environ(), fmt.Sprint("SOURCE_DATE_EPOCH=", b.version.time.Unix()))
	if _, err := commandOutput(build); err != nil {
		return file{}, err
	}
	data, err := os.ReadFile(root + ".deb")
	return file{path: fmt.Sprintf("ntflab_%s_%s.deb", b.version.number, architecture), data: data}, err
}

// writeUnder writes f under the folder root. It sets the file's mode explicitly, so that the umask has no effect.
func writeUnder(root string, f file) error {
	path := filepath.Join(root, f.path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return errors.Join(os.WriteFile(path, f.data, f.mode()), os.Chmod(path, f.mode()))
}

// setFolderModes gives root and every folder under it the mode 0755, whatever the umask was when they were made.
func setFolderModes(root string) error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o755)
	})
}
