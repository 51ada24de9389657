// Release builds the archives and the Debian packages, from the checkout that it is run in.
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

var usualTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	folder := flag.String("o", "dist", "the folder to fill")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = usualTargets
	}
	if err := release(*folder, targets); err != nil {
		fmt.Fprintln(os.Stderr, "package:", err)
		os.Exit(1)
	}
}

// release replaces the packages in a folder, once all the new ones have been built.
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
	b := builder{scratch: scratch, version: findVersion()}
	b.extras, err = extras(scratch, b.version)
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

// target is a system and a processor, by Go's names.
type target struct{ system, processor string }

func (t target) String() string { return t.system + "/" + t.processor }

func parseTargets(names []string) (targets []target, err error) {
	known, err := output(exec.Command("go", "tool", "dist", "list"))
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !slices.Contains(strings.Fields(known), name) {
			return nil, fmt.Errorf("%q is no target; use OS/ARCH, such as %s", name, strings.Join(usualTargets, ", "))
		}
		system, processor, _ := strings.Cut(name, "/")
		if t := (target{system: system, processor: processor}); !slices.Contains(targets, t) {
			targets = append(targets, t)
		}
	}
	return targets, nil
}

// output runs a command. Its error has what that complained of.
func output(c *exec.Cmd) (string, error) {
	var complaints strings.Builder
	c.Stderr = &complaints
	out, err := c.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", c.Args[0], err, &complaints)
	}
	return strings.TrimSpace(string(out)), nil
}
