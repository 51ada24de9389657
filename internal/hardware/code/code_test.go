package code

import (
	"strings"
	"testing"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/testkit"
)

// everyOperation returns a structure that is no modulator, but has a step of every kind. Its output is a checksum of
// all their results, so that a wrong bit in any of them shows.
func everyOperation() *structure.Structure {
	s := structure.New(2, 8, []structure.Word{{Name: "total", Bits: 10}, {Name: "delayed", Bits: 10}})
	x := s.Input
	dot := s.Add("dot", 12, &structure.Dot{Gains: []int64{5, -3}, GainBits: 4, RoundBits: 2})
	large := s.AddUnsigned("is_large", 1, &structure.Exceeds{Of: x, Limit: 120})
	guard := s.AddUnsigned("total_guard", 1, &structure.Guard{Of: 0})
	s.AddClear(large)
	rounded := s.Add("rounded", 8, &structure.Sum{Terms: []structure.Term{{Gain: -3, Of: x}}, RoundBits: 2})
	clamped := s.Add("clamped", 7, &structure.Clamp{Of: rounded, Low: -50, High: 40})
	index := s.AddUnsigned("index", 2, &structure.Field{Of: x, Low: 3})
	entry := s.Add("entry", 6, &structure.Table{Of: index, Values: []int64{-20, 7, 7, 31}})
	sign := s.Add("signum", 4, &structure.Sign{Of: x, Size: 5})
	either := s.AddUnsigned("either", 1, &structure.Either{First: large, Second: guard})
	chosen := s.Add("chosen", 7, &structure.Select{If: either, Then: sign, Else: clamped})
	square := s.Add("square", 13, &structure.Product{First: x, Second: x, Shift: 3})
	cube := s.Add("cube", 11, &structure.Product{First: square, Second: clamped, Shift: 7})
	noise := dither.Add(s, 6)
	terms := []structure.Term{structure.Plus(0), structure.Scaled(x, -1, -2), structure.Scaled(entry, 1, 3)}
	s.Next[0] = s.Add("next_total", 10, &structure.Sum{Terms: terms, Wraps: true})
	s.Next[1] = 0
	checksum := structure.SumOf()
	for _, signal := range []structure.Signal{dot, rounded, chosen, cube, noise, s.Next[0]} {
		checksum.Terms = append(checksum.Terms, structure.Plus(signal))
	}
	s.Output = s.Add("checksum", 14, checksum)
	return s
}

func TestEachLanguageAgreesWithTheModelOnEveryOperation(t *testing.T) {
	s := everyOperation()
	model := s.NewModel()
	dice := testkit.NewDice(1)
	vectors := Vectors{Title: "Random inputs."}
	for range 200 {
		x := dice.Int32N(256) - 128
		vectors.X = append(vectors.X, x)
		vectors.Y = append(vectors.Y, model.Step(x))
	}
	for _, c := range []struct {
		language  *Language
		extension string
		// The last of the commands runs the test bench.
		commands []string
	}{
		{language: C, extension: ".h", commands: []string{"gcc -std=c99 -o dsm_tb dsm_tb.c", "./dsm_tb"}},
		{language: Verilog, extension: ".v", commands: []string{"iverilog -o dsm_tb dsm_tb.v dsm.v", "vvp dsm_tb"}},
		{language: VHDL, extension: ".vhd", commands: []string{"ghdl -a dsm.vhd dsm_tb.vhd", "ghdl --elab-run dsm_tb"}},
	} {
		t.Run(c.language.name, func(t *testing.T) {
			testkit.Need(t, strings.Fields(c.commands[0])[0])
			m := Module{Structure: s, Name: "dsm", Vectors: []Vectors{vectors}}
			m.File = m.Name + c.extension
			m.Bench = m.Name + c.language.BenchSuffix
			folder := t.TempDir()
			testkit.File(t, folder, m.File, testkit.Must(c.language.Modulator(m)))
			testkit.File(t, folder, m.Bench, testkit.Must(c.language.Bench(m)))
			var output string
			for _, command := range c.commands {
				words := strings.Fields(command)
				output = testkit.Run(t, folder, words[0], words[1:]...)
			}
			if !strings.Contains(output, "PASS: 200 samples match") {
				t.Errorf("the test bench says: %s", output)
			}
		})
	}
}
