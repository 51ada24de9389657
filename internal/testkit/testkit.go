// Package testkit holds the helpers that the tests of several packages share: assertions, running external programs,
// the choice between quick and long tests, and random designs.
package testkit

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Near fails the test unless got is within the absolute tolerance of want. NaN always fails. The argument "what" names
// the value in the failure message.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

// Need skips the test if a program is not on the PATH. With CI=true it fails the test instead, so that continuous
// integration never skips a check unnoticed.
func Need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Lacks(t, program)
	}
}

// Lacks skips the test because something that it needs is not installed. With CI=true it fails the test instead.
func Lacks(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI=true", what)
	}
	t.Skipf("%s is not installed", what)
}

// Try runs a program in a folder, and returns its standard output and standard error together.
func Try(t testing.TB, folder, program string, args ...string) (string, error) {
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = folder
	out, err := command.CombinedOutput()
	return string(out), err
}

// Run is [Try] for a program that must succeed.
func Run(t testing.TB, folder, program string, args ...string) string {
	t.Helper()
	out, err := Try(t, folder, program, args...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return out
}

// File writes a file in a folder, and returns its path.
func File(t testing.TB, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Long reports whether NTFLAB_LONG is set, which asks for the long form of each test.
func Long() bool { return os.Getenv("NTFLAB_LONG") != "" }

// Count returns how many cases or samples to run: the long count if NTFLAB_LONG is set, and otherwise the quick one.
func Count(quick, long int) int {
	if Long() {
		return long
	}
	return quick
}
