// Release builds ntflab's release files: an archive for each target, a Debian package for each Linux target that
// Debian has an architecture for, and their checksums. Run it from the root of the checkout:
//
//	go run ./internal/release [-o FOLDER] [OS/ARCH…]
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
)

// defaultTargets are built when the command line names no target.
var defaultTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	folder := flag.String("o", "dist", "the folder to fill")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = defaultTargets
	}
	if err := release(*folder, targets); err != nil {
		fmt.Fprintln(os.Stderr, "package:", err)
		os.Exit(1)
	}
}

// release builds the packages for the named targets, and puts them in folder. The folder is not touched until every
// package has been built, so a failed build leaves the previous release in place.
func release(folder string, names []string) error {
	targets, err := parseTargets(names)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "ntflab-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b := builder{scratchDir: scratch, version: findVersion()}
	b.supportFiles, err = supportFiles(scratch, b.version)
	if err != nil {
		return err
	}
	var packages []file
	for _, t := range targets {
		built, err := b.packages(t)
		if err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
		packages = append(packages, built...)
	}
	return publish(folder, packages)
}

// publish removes the packages of earlier releases from folder, and writes the new ones with a SHA256SUMS file. It
// prints the path of each file that it writes.
func publish(folder string, packages []file) error {
	var sums bytes.Buffer
	for _, p := range packages {
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(p.data), p.path)
	}
	earlier, err := os.ReadDir(folder)
	if err != nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return err
	}
	for _, entry := range earlier {
		if strings.HasPrefix(entry.Name(), "ntflab_") && entry.Type().IsRegular() {
			if err := os.Remove(filepath.Join(folder, entry.Name())); err != nil {
				return err
			}
		}
	}
	for _, p := range append(packages, file{path: "SHA256SUMS", data: sums.Bytes()}) {
		path := filepath.Join(folder, p.path)
		if err := files.Write(path, p.data); err != nil {
			return err
		}
		fmt.Println(path)
	}
	return nil
}

// target is a platform to build for, as the values of GOOS and GOARCH.
type target struct{ goos, goarch string }

func (t target) String() string { return t.goos + "/" + t.goarch }

// parseTargets checks names of the form OS/ARCH against the platforms that Go supports, and drops duplicates.
func parseTargets(names []string) (targets []target, err error) {
	known, err := commandOutput(exec.Command("go", "tool", "dist", "list"))
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !slices.Contains(strings.Fields(known), name) {
			return nil, fmt.Errorf("%q is no target; use OS/ARCH, such as %s", name, strings.Join(defaultTargets, ", "))
		}
		goos, goarch, _ := strings.Cut(name, "/")
		if t := (target{goos: goos, goarch: goarch}); !slices.Contains(targets, t) {
			targets = append(targets, t)
		}
	}
	return targets, nil
}

// commandOutput runs a command, and returns its standard output without surrounding white space.
// If the command fails, the error includes its standard error.
func commandOutput(c *exec.Cmd) (string, error) {
	var stderr strings.Builder
	c.Stderr = &stderr
	out, err := c.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", c.Args[0], err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
