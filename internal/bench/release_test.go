//go:build linux

package bench

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// oneRunRelease is the last commit whose simulation took one run at a time.
const oneRunRelease = "418dfdd"

// buildRelease builds that commit from the repository's history.
func buildRelease(b *testing.B) string {
	testkit.Need(b, "git")
	testkit.Need(b, "tar")
	if exec.Command("git", "cat-file", "-e", oneRunRelease).Run() != nil {
		b.Skip("the history does not reach commit " + oneRunRelease)
	}
	folder := b.TempDir()
	testkit.Run(b, "../..", "git", "archive", "-o", filepath.Join(folder, "source.tar"), oneRunRelease)
	testkit.Run(b, folder, "tar", "-xf", "source.tar")
	testkit.Run(b, folder, "go", "build", "-o", "release", ".")
	return filepath.Join(folder, "release")
}

// raceRelease returns the time of our command over that of the release's.
func raceRelease(b *testing.B, ours, theirs string) float64 {
	program := build(b)
	release := buildRelease(b)
	return race(b, func() { testkit.Run(b, ".", program, strings.Fields(ours)...) },
		func() { testkit.Run(b, ".", release, strings.Fields(theirs)...) })
}

// BenchmarkLanesOnOneCore sets the samples a second of eight runs against those of the release's one.
func BenchmarkLanesOnOneCore(b *testing.B) {
	b.Setenv("GOMAXPROCS", "1")
	const one = "simulate bp --samples 2^23"
	b.ReportMetric(8/raceRelease(b, one+" --amplitudes 0.08:0.64:0.08", one), "times-the-samples/s")
}

func BenchmarkCurveAgainstRelease(b *testing.B) {
	const command = "simulate bp --amplitudes 0.04:0.64:0.04 --samples 2^20"
	b.ReportMetric(1/raceRelease(b, command, command), "times-the-speed")
}

func BenchmarkTuneAgainstRelease(b *testing.B) {
	const command = "tune bp --method warped --stable-at 0.65"
	b.ReportMetric(raceRelease(b, command, command), "times-the-time")
}
