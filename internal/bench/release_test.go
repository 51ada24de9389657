//go:build linux

package bench

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// baselineCommit is the last commit whose simulator ran one loop at a time. It is the peer for the vector simulator,
// which runs several loops side by side in the lanes of a register.
const baselineCommit = "418dfdd"

// buildBaseline builds baselineCommit from the repository's history, and returns the program's path.
func buildBaseline(b *testing.B) string {
	testkit.Need(b, "git")
	testkit.Need(b, "tar")
	if exec.Command("git", "cat-file", "-e", baselineCommit).Run() != nil {
		b.Skip("the history does not reach commit " + baselineCommit)
	}
	folder := b.TempDir()
	testkit.Run(b, "../..", "git", "archive", "-o", filepath.Join(folder, "source.tar"), baselineCommit)
	testkit.Run(b, folder, "tar", "-xf", "source.tar")
	testkit.Run(b, folder, "go", "build", "-o", "baseline", ".")
	return filepath.Join(folder, "baseline")
}

// timeRatioToBaseline returns the time of a command line of this program, divided by the time of a command line of
// the baseline.
func timeRatioToBaseline(b *testing.B, ownLine, baselineLine string) float64 {
	program := buildProgram(b)
	baseline := buildBaseline(b)
	return timeRatio(b, func() { testkit.Run(b, ".", program, strings.Fields(ownLine)...) },
		func() { testkit.Run(b, ".", baseline, strings.Fields(baselineLine)...) })
}

// BenchmarkLanesOnOneCore compares the throughput in samples a second, of eight runs at once against the baseline's
// single run.
func BenchmarkLanesOnOneCore(b *testing.B) {
	b.Setenv("GOMAXPROCS", "1")
	const oneRun = "simulate bp --samples 2^23"
	b.ReportMetric(8/timeRatioToBaseline(b, oneRun+" --amplitudes 0.08:0.64:0.08", oneRun), "times-the-samples/s")
}

func BenchmarkCurveAgainstRelease(b *testing.B) {
	const command = "simulate bp --amplitudes 0.04:0.64:0.04 --samples 2^20"
	b.ReportMetric(1/timeRatioToBaseline(b, command, command), "times-the-speed")
}

func BenchmarkTuneAgainstRelease(b *testing.B) {
	const command = "tune bp --method warped --stable-at 0.65"
	b.ReportMetric(timeRatioToBaseline(b, command, command), "times-the-time")
}
