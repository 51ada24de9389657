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

func build(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "ntflab")
	testkit.Run(b, ".", "go", "build", "-o", program, "ntflab")
	return program
}

func BenchmarkSweepProcess(b *testing.B) {
	program := build(b)
	b.ReportMetric(race(b, func() { testkit.Run(b, ".", program, "sweep", "bp", "--orders", "1:64") }, csdp(b)),
		"CSDP-solves")
}

// BenchmarkDesignProcess counts what BenchmarkSolve leaves out of our side: the start of the process, and the report.
func BenchmarkDesignProcess(b *testing.B) {
	program := build(b)
	b.ReportMetric(1/race(b, func() { testkit.Run(b, ".", program, "design", "bp", "--json") }, csdp(b)),
		"times-CSDP's-speed")
}

func BenchmarkSimulateProcess(b *testing.B) {
	program := build(b)
	b.ReportMetric(race(b, func() { testkit.Run(b, ".", program, "simulate", "bp") },
		plainLoop(design(b, bp("fir", 49)))), "plain-loops")
}

// BenchmarkFirstSolve takes solve_ms from a fresh process, whose memory and caches are cold.
func BenchmarkFirstSolve(b *testing.B) {
	program, peer := build(b), csdp(b)
	var own, other stopwatch
	for b.Loop() {
		var report struct {
			MS float64 `json:"solve_ms"`
		}
		if err := json.Unmarshal([]byte(testkit.Run(b, ".", program, "design", "bp", "--json")), &report); err != nil {
			b.Fatal(err)
		}
		own = append(own, report.MS)
		other.run(peer)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.quantile(0.5), "ms")
	b.ReportMetric(other.quantile(0.5)/own.quantile(0.5), "times-CSDP's-speed")
}

// peakMB returns a process's peak memory, as GNU time sees it.
// Asking the kernel from here would count this process too.
func peakMB(b *testing.B, command ...string) float64 {
	testkit.Need(b, "time")
	out := strings.Fields(testkit.Run(b, ".", "time", append([]string{"-f", "%M"}, command...)...))
	return testkit.Must(strconv.ParseFloat(out[len(out)-1], 64)) / 1024
}

func BenchmarkMemory(b *testing.B) {
	program := build(b)
	for b.Loop() {
		for _, order := range []string{"49", "490"} {
			b.ReportMetric(peakMB(b, program, "design", "bp", "--order", order), "MB-at-order-"+order)
		}
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkTenTimesThePoints sets a whole design from 150,000 points against one from 15,000.
func BenchmarkTenTimesThePoints(b *testing.B) {
	program, folder := build(b), b.TempDir()
	command := func(points int) []string {
		return []string{
			program,
			"design",
			"bp",
			"--response",
			testkit.File(b, folder, fmt.Sprint(points), ragged(points)),
		}
	}
	many, few := command(150000), command(15000)
	b.ReportMetric(race(b, func() { testkit.Run(b, ".", program, many[1:]...) },
		func() { testkit.Run(b, ".", program, few[1:]...) }), "times-the-time")
	b.ReportMetric(peakMB(b, many...)/peakMB(b, few...), "times-the-memory")
}

func workbench(b *testing.B, width, height int, args ...string) *terminal.Terminal {
	screen := terminal.Open(b, width, height, true)
	c := exec.Command(build(b), args...)
	c.Env = []string{"TERM=xterm-256color", "HOME=" + b.TempDir()}
	screen.Start(c)
	b.Cleanup(func() {
		screen.Type("q")
		c.Wait()
	})
	screen.Await("SINAD 7", "no working")
	return screen
}

// BenchmarkKeyToScreen turns γ, which starts the sweep and the simulation afresh, and
// presses the next key while they run.
func BenchmarkKeyToScreen(b *testing.B) {
	keyToScreen(b, nil, "k", [2]string{"peak gain 1.5500", "peak gain 1.5000"})
}

// BenchmarkIIRKeyToScreen does so at order 8 with free poles, for γ and for the filter's center.
// The status is on the screen only while the design there is that of the knobs.
func BenchmarkIIRKeyToScreen(b *testing.B) {
	args := []string{"bp", "--method", "iir", "--order", "8"}
	b.Run("gamma", func(b *testing.B) {
		keyToScreen(b, args, "k", [2]string{"γ ◂ 1.55 ▸", "γ ◂ 1.50 ▸"}, "✓ local")
	})
	b.Run("center", func(b *testing.B) {
		keyToScreen(b, args, "kkkk", [2]string{"center ◂ 1.1 kHz ▸", "center ◂ 1 kHz ▸"}, "✓ local")
	})
}

// keyToScreen chooses a knob, and turns it up and down. Each press is timed until the screen has its words.
func keyToScreen(b *testing.B, args []string, choose string, upAndDown [2]string, always ...string) {
	const presses = 1000
	peer := csdp(b)
	screen := workbench(b, 160, 48, args...)
	dice := testkit.NewDice(1)
	screen.Type(choose)
	var own, other stopwatch
	for b.Loop() {
		for i := range presses {
			if i%100 == 0 {
				screen.Await("no stale")
				other.run(peer)
			}
			time.Sleep(time.Duration(dice.IntN(9000)) * time.Microsecond)
			pressed := time.Now()
			screen.Type([]string{"\x1b[C", "\x1b[D"}[i%2])
			_, shown := screen.Await(append([]string{upAndDown[i%2]}, always...)...)
			own.add(shown.Sub(pressed))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.quantile(0.5), "median-ms")
	b.ReportMetric(own.quantile(0.99), "p99-ms")
	b.ReportMetric(own.quantile(0.5)/other.quantile(0.5), "median-CSDP-solves")
	b.ReportMetric(own.quantile(0.99)/other.quantile(0.5), "p99-CSDP-solves")
}

// BenchmarkBytesPerKey counts all that a press of the FIR order and of γ sends, until everything has filled in
// and the screen has come to rest after the last.
func BenchmarkBytesPerKey(b *testing.B) {
	const presses = 10
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		b.Run(fmt.Sprint(size[0], "x", size[1]), func(b *testing.B) {
			screen := workbench(b, size[0], size[1])
			sent := func(keys ...string) float64 {
				before := len(screen.Received())
				for _, key := range keys {
					screen.Type(key)
					time.Sleep(150 * time.Millisecond)
				}
				time.Sleep(2 * time.Second)
				return float64(len(screen.Received())-before) / float64(len(keys))
			}
			thereAndBack := strings.Split(strings.Repeat("h", presses/2)+strings.Repeat("l", presses/2), "")
			for b.Loop() {
				b.ReportMetric(sent(thereAndBack...), "B/order")
				sent("k")
				b.ReportMetric(sent(thereAndBack...), "B/gamma")
				sent("?")
				b.ReportMetric(sent("\x1b[27u"), "B/screen")
				sent("j")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
