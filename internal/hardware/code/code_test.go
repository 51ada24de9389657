package code

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/testkit"
)

// firstOrder returns a loop that no export builds: an accumulator whose sign is the output.
func firstOrder() *structure.Structure {
	const accumulator = structure.Signal(0)
	const fullScale = 128
	s := structure.New(2, 8, 1, 10)
	var feedback structure.Signal
	s.Section("Quantize.", func() {
		feedback = s.Add("feedback", 9, &structure.Sign{Of: accumulator, Size: fullScale})
		s.Output = s.Add("level", 2, &structure.Sum{Terms: []structure.Term{{Gain: 1, Of: feedback}}, RoundBits: 8})
	})
	s.Next[accumulator] = s.Add("sum", 10, &structure.Sum{Terms: []structure.Term{
		{Gain: 1, Of: accumulator},
		{Gain: 1, Of: s.Input},
		{Gain: -1, Of: feedback},
	}})
	return s
}

func TestTheModelRunsAStructure(t *testing.T) {
	model := firstOrder().NewModel()
	var levels []int32
	for range 8 {
		levels = append(levels, model.Step(64))
	}
	// At half scale the accumulator goes 0, −64, 128, 64, and round again.
	if want := []int32{1, 0, 1, 1, 1, 0, 1, 1}; !slices.Equal(levels, want) {
		t.Errorf("got %v, want %v", levels, want)
	}
}

// written returns a folder with a structure's modulator and test bench.
func written(t *testing.T, l *Language, file string) string {
	s := firstOrder()
	model := s.NewModel()
	dice := testkit.NewDice(1)
	vectors := Vectors{Title: "noise"}
	for range 500 {
		x := int32(dice.IntN(256) - 128)
		vectors.X = append(vectors.X, x)
		vectors.Y = append(vectors.Y, model.Step(x))
	}
	m := Module{Structure: s, Name: "dsm", File: file, Bench: "dsm" + l.BenchSuffix, Vectors: []Vectors{vectors}}
	folder := t.TempDir()
	testkit.File(t, folder, m.File, testkit.Must(l.Modulator(m)))
	testkit.File(t, folder, m.Bench, testkit.Must(l.Bench(m)))
	return folder
}

func TestCOfAnotherStructureMatchesTheModel(t *testing.T) {
	testkit.Need(t, "gcc")
	folder := written(t, C, "dsm.h")
	testkit.Run(t, folder, "gcc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-o", "bench", "dsm_tb.c")
	out := testkit.Run(t, folder, filepath.Join(folder, "bench"))
	if !strings.Contains(out, "PASS: 500 samples") {
		t.Error(out)
	}
}

func TestVerilogOfAnotherStructureMatchesTheModel(t *testing.T) {
	testkit.Need(t, "iverilog")
	folder := written(t, Verilog, "dsm.v")
	testkit.Run(t, folder, "iverilog", "-g2001", "-Wall", "-o", "bench", "dsm_tb.v", "dsm.v")
	if out := testkit.Run(t, folder, "vvp", "bench"); !strings.Contains(out, "PASS: 500 samples") {
		t.Error(out)
	}
}
