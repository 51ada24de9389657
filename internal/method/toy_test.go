//go:build unix

// This file adds a whole method, and tests that the commands and the workbench then offer it with no further change.
package method_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/cli"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/internal/testkit/terminal"
	"ntflab/model"
	"ntflab/tui"
)

func init() {
	method.Register(method.Method{
		Name:        "toy",
		Summary:     "a notch at the middle of the weight",
		Keys:        []string{method.Gamma},
		Orders:      method.Orders{Label: "notch order", Max: 8, Default: 4, MaxSwept: 8},
		ReadsWeight: true,
		Check:       checkToy,
		Design:      designToy,
	})
}

func checkToy(p method.Problem) error {
	if p.Order%2 != 0 {
		return invalid.Key("ntf.order", "%d is odd; toy takes an even order", p.Order)
	}
	return nil
}

// designToy puts all the zeros at one frequency, whose cosine is the mean of cos ω under the weight. It puts a pole at
// the same angle as each zero, at the radius that makes the gain far from the notch γ.
func designToy(_ context.Context, p method.Problem) (method.Solution, error) {
	if strings.Contains(string(debug.Stack()), ").Update(") {
		panic("a design is solved on the screen's goroutine")
	}
	if err := checkToy(p); err != nil {
		return method.Solution{}, err
	}
	omega, mass := p.Weight.Nodes(1, false)
	var cosine, total float64
	for i := range omega {
		cosine += mass[i] * math.Cos(omega[i])
		total += mass[i]
	}
	zero := cmplx.Rect(1, math.Acos(cosine/total))
	// Far from the notch, each zero and its pole together have a gain of about 2/(1 + radius).
	radius := max(2/math.Pow(p.Gamma, 1/float64(p.Order))-1, 0)
	pole := complex(radius, 0) * zero
	ntf := model.NTF{
		Zeros: slices.Repeat([]complex128{zero, cmplx.Conj(zero)}, p.Order/2),
		Poles: slices.Repeat([]complex128{pole, cmplx.Conj(pole)}, p.Order/2),
	}
	return method.Solution{NTF: ntf, PeakGain: ntf.PeakGain()}, nil
}

// design holds the fields of the JSON output that these tests read.
type design struct {
	Method     string
	FS         float64
	NoisePower float64 `json:"noise_power"`
	PeakGain   float64 `json:"peak_gain"`
	NTF        struct{ Zeros [][2]float64 }
	Simulated  struct{ Stable bool }
}

// command runs a command line with --json, and decodes its output.
func command[T any](t *testing.T, line string) (result T) {
	t.Helper()
	var stdout, stderr strings.Builder
	code := cli.Run(t.Context(), strings.Fields(line+" --json"), &stdout, &stderr)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", line, code, &stderr)
	}
	if err := json.Unmarshal([]byte(stdout.String()), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

// compared returns the number of methods in a comparison of a design that gives no NTF of the user's own.
func compared() int { return len(study.Compared(model.NewSpec())) }

func TestDesignGivesTheToyItsWeight(t *testing.T) {
	for _, centerHz := range []float64{1000, 3000} {
		d := command[design](t, fmt.Sprint("design bp --method toy --cutoff ", centerHz))
		zero := complex(d.NTF.Zeros[0][0], d.NTF.Zeros[0][1])
		testkit.Near(t, "the notch, in Hz", math.Abs(cmplx.Phase(zero))*d.FS/(2*math.Pi), centerHz, 40)
		testkit.Near(t, "the peak gain", d.PeakGain, 1.5, 0.01)
	}
}

func TestCompareSimulatesTheToy(t *testing.T) {
	alone := command[design](t, "design bp --method toy")
	designs := command[struct{ Designs []design }](t, "compare bp --samples 8k").Designs
	toy := designs[len(designs)-1]
	if len(designs) != compared() || toy.Method != "toy" || toy.NoisePower != alone.NoisePower {
		t.Errorf("the last of %d designs is %+v; alone it is %+v", len(designs), toy, alone)
	}
	if !toy.Simulated.Stable {
		t.Error("its loop is not stable")
	}
}

func TestTheWorkbenchTurnsTheToysKnobs(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	t.Setenv("TERM", "xterm")
	screen := terminal.Open(t, 160, 48, true)
	ended := make(chan error)
	go func() { ended <- tui.Run(t.Context(), tui.Options{Input: screen.Device, Output: screen.Device}) }()
	// turn presses keys. It then waits until the screen shows the words, and the same noise as the design command
	// gives with the flags.
	turn := func(keys, flags string, words ...string) {
		t.Helper()
		d := command[design](t, "design bp --method toy "+flags)
		screen.Type(keys)
		screen.Await(append(words, fmt.Sprintf(" %.1f ", si.DB(d.NoisePower)), "✓ direct", "✓ stable")...)
	}
	screen.Await("optimal")
	turn("kk\rtoy\r", "", "◂ toy ▸", "notch order")
	turn("jl", "--gamma 1.55", "◂ 1.55 ▸")
	if testkit.Long() {
		turn("jh", "--gamma 1.55 --order 2", "◂ 2 ▸")
		turn("kkkk\r3k\r", "--gamma 1.55 --order 2 --cutoff 3k", "◂ 3 kHz ▸")
		screen.Type("\t")
		screen.Await("zeros and poles", "under stress")

		// After a switch to fir, the toy has a row on the compare page. Adopting that row restores the toy's order.
		screen.Type("jj\rfir\r\t")
		screen.Await("◂ fir ▸", "toy 2", "differentiator 4")
		turn("kk\r", "--gamma 1.55 --order 2 --cutoff 3k", "adopted toy", "◂ toy ▸")
	}

	screen.Type("q")
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
