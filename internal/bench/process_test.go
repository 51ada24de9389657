//go:build linux

package bench

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"ntflab/internal/testkit"
	"ntflab/internal/testkit/terminal"
)

// This file times the built program as a user meets it: as a process, and in a pseudo-terminal.

// buildProgram builds ntflab, and returns its path.
func buildProgram(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "ntflab")
	testkit.Run(b, ".", "go", "build", "-o", program, "ntflab")
	return program
}

func BenchmarkSweepProcess(b *testing.B) {
	program := buildProgram(b)
	sweep := func() { testkit.Run(b, ".", program, "sweep", "bp", "--orders", "1:64") }
	b.ReportMetric(timeRatio(b, sweep, csdpWork(b)), "CSDP-solves")
}

// BenchmarkDesignProcess is BenchmarkSolve with a process on both sides, so that ntflab too pays for starting up and
// for writing its result.
func BenchmarkDesignProcess(b *testing.B) {
	program := buildProgram(b)
	b.ReportMetric(1/timeRatio(b, func() { testkit.Run(b, ".", program, "design", "bp", "--json") }, csdpWork(b)),
		"times-CSDP's-speed")
}

func BenchmarkSimulateProcess(b *testing.B) {
	program := buildProgram(b)
	b.ReportMetric(timeRatio(b, func() { testkit.Run(b, ".", program, "simulate", "bp") },
		plainLoopWork(mustDesign(b, presetSpec()))), "plain-loops")
}

// BenchmarkFirstSolve takes solve_ms from a fresh process, whose memory and caches are cold.
func BenchmarkFirstSolve(b *testing.B) {
	program := buildProgram(b)
	peer := csdpWork(b)
	var ownTimes, peerTimes timings
	for b.Loop() {
		var report struct {
			SolveMS float64 `json:"solve_ms"`
		}
		if err := json.Unmarshal([]byte(testkit.Run(b, ".", program, "design", "bp", "--json")), &report); err != nil {
			b.Fatal(err)
		}
		ownTimes = append(ownTimes, report.SolveMS)
		peerTimes.repeat(peer)
	}
	hideNsPerOp(b)
	b.ReportMetric(ownTimes.median(), "ms")
	b.ReportMetric(peerTimes.median()/ownTimes.median(), "times-CSDP's-speed")
}

// peakMB runs a command under GNU time, and returns its peak resident memory. The kernel's figure for a direct child
// would be at least the size of this process, from which the child is forked.
func peakMB(b *testing.B, command ...string) float64 {
	testkit.Need(b, "time")
	out := strings.Fields(testkit.Run(b, ".", "time", append([]string{"-f", "%M"}, command...)...)) // %M is in KB
	return testkit.Must(strconv.ParseFloat(out[len(out)-1], 64)) / 1024
}

func BenchmarkMemory(b *testing.B) {
	program := buildProgram(b)
	for b.Loop() {
		for _, order := range []string{"49", "490"} {
			b.ReportMetric(peakMB(b, program, "design", "bp", "--order", order), "MB-at-order-"+order)
		}
	}
	hideNsPerOp(b)
}

// BenchmarkTenTimesThePoints compares the time and the memory of the design command on a response of 150,000 points
// with those on a response of 15,000.
func BenchmarkTenTimesThePoints(b *testing.B) {
	program := buildProgram(b)
	folder := b.TempDir()
	command := func(points int) []string {
		path := testkit.File(b, folder, fmt.Sprint(points), noisyResponse(points))
		return []string{program, "design", "bp", "--response", path}
	}
	many := command(150000)
	few := command(15000)
	b.ReportMetric(timeRatio(b, func() { testkit.Run(b, ".", program, many[1:]...) },
		func() { testkit.Run(b, ".", program, few[1:]...) }), "times-the-time")
	b.ReportMetric(peakMB(b, many...)/peakMB(b, few...), "times-the-memory")
}

// These are the sequences that a terminal sends for some keys.
const (
	rightArrow = "\x1b[C"
	leftArrow  = "\x1b[D"
	// escapeKey is in the form of the Kitty protocol. A bare ESC would make the workbench wait to see what follows it.
	escapeKey = "\x1b[27u"
)

// startWorkbench opens the workbench in a pseudo-terminal, and waits until its first results are on the screen.
func startWorkbench(b *testing.B, width, height int, args ...string) *terminal.Terminal {
	screen := terminal.Open(b, width, height, true)
	c := exec.Command(buildProgram(b), args...)
	c.Env = []string{"TERM=xterm-256color", "HOME=" + b.TempDir()}
	screen.Start(c)
	b.Cleanup(func() {
		screen.Type("q")
		c.Wait()
	})
	// The bp preset's SINAD is between 70 and 80 dB. To Await, "no WORD" means that the word must be absent.
	screen.Await("SINAD 7", "no working")
	return screen
}

// BenchmarkKeyToScreen measures the latency of a turn of γ. Each turn restarts the order sweep and the simulation, and
// the next key is pressed while they run.
func BenchmarkKeyToScreen(b *testing.B) {
	keyToScreen(b, nil, "k", [2]string{"peak gain 1.5500", "peak gain 1.5000"})
}

// BenchmarkIIRKeyToScreen measures the latency of the iir method, for γ and for the filter's center. It waits for the
// knob's new value together with the solver's status, which is shown only once the design has caught up with the knobs.
func BenchmarkIIRKeyToScreen(b *testing.B) {
	args := []string{"bp", "--method", "iir", "--order", "8"}
	b.Run("gamma", func(b *testing.B) {
		keyToScreen(b, args, "k", [2]string{"γ ◂ 1.55 ▸", "γ ◂ 1.50 ▸"}, "✓ local")
	})
	b.Run("center", func(b *testing.B) {
		keyToScreen(b, args, "kkkk", [2]string{"center ◂ 1.1 kHz ▸", "center ◂ 1 kHz ▸"}, "✓ local")
	})
}

// keyToScreen types selectKeys to select a knob, and then turns the knob up and down alternately. A press is timed
// until the screen shows afterTurn[0] for up, or afterTurn[1] for down, and also every text in afterBoth.
func keyToScreen(b *testing.B, args []string, selectKeys string, afterTurn [2]string, afterBoth ...string) {
	const (
		// presses leaves ten samples above the 99th percentile.
		presses = 1000
		// pressesPerPeerTurn is how often the peer is timed. The workbench is left to go idle first.
		pressesPerPeerTurn = 100
		// A random pause of up to maxPauseMicros goes before each press, so that the presses do not fall in step with
		// the renderer's frames.
		maxPauseMicros = 9000
	)
	peer := csdpWork(b)
	screen := startWorkbench(b, 160, 48, args...)
	dice := testkit.NewDice(1)
	screen.Type(selectKeys)
	var ownTimes, peerTimes timings
	for b.Loop() {
		for i := range presses {
			if i%pressesPerPeerTurn == 0 {
				screen.Await("no stale")
				peerTimes.repeat(peer)
			}
			time.Sleep(time.Duration(dice.IntN(maxPauseMicros)) * time.Microsecond)
			pressed := time.Now()
			screen.Type([]string{rightArrow, leftArrow}[i%2])
			_, shown := screen.Await(append([]string{afterTurn[i%2]}, afterBoth...)...)
			ownTimes.add(shown.Sub(pressed))
		}
	}
	hideNsPerOp(b)
	b.ReportMetric(ownTimes.median(), "median-ms")
	b.ReportMetric(ownTimes.quantile(0.99), "p99-ms")
	b.ReportMetric(ownTimes.median()/peerTimes.median(), "median-CSDP-solves")
	b.ReportMetric(ownTimes.quantile(0.99)/peerTimes.median(), "p99-CSDP-solves")
}

// BenchmarkBytesPerKey counts the bytes that the workbench sends to the terminal for a turn of the FIR order, for a
// turn of γ, and for a redraw of the whole page. The count runs until the screen has come to rest after the last key.
func BenchmarkBytesPerKey(b *testing.B) {
	const (
		presses = 10
		// keyInterval is the pace of quick, separate presses.
		keyInterval = 150 * time.Millisecond
		// restTime is longer than the workbench takes to come to rest after a key.
		restTime = 2 * time.Second
	)
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		b.Run(fmt.Sprint(size[0], "x", size[1]), func(b *testing.B) {
			screen := startWorkbench(b, size[0], size[1])
			bytesPerKey := func(keys ...string) float64 {
				before := len(screen.Received())
				for _, key := range keys {
					screen.Type(key)
					time.Sleep(keyInterval)
				}
				time.Sleep(restTime)
				return float64(len(screen.Received())-before) / float64(len(keys))
			}
			downAndUp := strings.Split(strings.Repeat("h", presses/2)+strings.Repeat("l", presses/2), "")
			for b.Loop() {
				b.ReportMetric(bytesPerKey(downAndUp...), "B/order")
				bytesPerKey("k") // selects γ
				b.ReportMetric(bytesPerKey(downAndUp...), "B/gamma")
				bytesPerKey("?") // opens the help, so that closing it redraws the page
				b.ReportMetric(bytesPerKey(escapeKey), "B/screen")
				bytesPerKey("j") // selects the order again
			}
			hideNsPerOp(b)
		})
	}
}
