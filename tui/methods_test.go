package tui

import (
	"fmt"
	"reflect"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/tui/internal/results"
)

// solveAfresh solves the values on the knobs from scratch, as the command "ntflab design" would.
func (b bench) solveAfresh() *study.Design {
	return testkit.Must(testkit.Must(study.Prepare(b.Document.Spec)).Solve(b.t.Context()))
}

func TestAHeldKeyShowsDraftsAndRestsOnTheCommandsDesign(t *testing.T) {
	b := start(t, "dsd64", designPage...)
	b.expect("k", "γ ◂ 1.40 ▸", "✓ local optimum", "to limit 36.3 dB")
	for _, key := range []string{"left", "left", "left", "left"} {
		b.typeKeys(key)
		for !b.Results.Current() {
			b.deliver()
		}
		draft := b.Results.Design
		if !draft.Draft {
			t.Fatalf("γ = %g was searched from scratch, not from the last design", draft.Spec.Gamma)
		}
		b.shows(fmt.Sprintf(" %.1f ", si.DB(draft.NoisePower)), "✓ local")
		testkit.Near(t, "the draft's noise, in dB", si.DB(draft.NoisePower/b.solveAfresh().NoisePower), 0, 0.2)
	}
	b.settle()
	want := b.solveAfresh()
	run := testkit.Must(want.Record(t.Context(), study.DefaultSamples, nil))
	if !reflect.DeepEqual(b.Results.Design.NTF, want.NTF) || b.Results.FreshRun().NoisePower != run.NoisePower ||
		!b.Results.Fresh(results.OrderSweep) || len(b.Results.Sweeps[0].Points) != 16 {
		t.Errorf("at rest the NTF is %+v, and the command's %+v", b.Results.Design.NTF, want.NTF)
	}
	b.expect("j right", "NTF order ◂ 8 ▸")
	ntf := b.Results.Design.NTF
	if !reflect.DeepEqual(ntf, b.solveAfresh().NTF) || &ntf.Poles[0] != &b.Results.Sweeps[0].Points[7].NTF.Poles[0] {
		t.Error("another order is not the command's design, or was searched again")
	}
}

func TestTheFilterMovesUnderAFrozenNTF(t *testing.T) {
	b := start(t, "class-d")
	designed := b.Results.Design
	b.expect("f", "froze fir 24", "method ◂ given ▸", "taps 25 values", "✓ direct")
	b.expect("f", "frozen already")
	b.expect("k enter 1k enter", "R ◂ 1 kΩ ▸")
	if frozen := b.Results.Design; !reflect.DeepEqual(frozen.NTF, designed.NTF) ||
		frozen.NoisePower < 10*designed.NoisePower {
		t.Errorf("the noise went from %g to %g", designed.NoisePower, frozen.NoisePower)
	}
	b.expect("s enter", "saved class-d.toml")
	if again := load(t, "class-d.toml"); !source.Same(again.Document.Spec, b.Document.Spec) {
		t.Errorf("it opens as %+v", again.Document.Spec)
	}
	b.glimpse(results.Comparison, "j right tab tab", "FIR order 24", "given 24", "iir 6", "guaranteed 24")
	b.expect("d", "your own NTF")
	b.expect("enter", "no given 24")
	b.expect("esc enter given enter", "f freezes this one")
}

func TestAnExportOpensAsAnNTF(t *testing.T) {
	b := start(t, "rc-dac")
	noise := b.Results.Design.NoisePower
	b.expect("e jjjjj enter enter", "wrote rc-dac.csv")
	b.expect("o rc-dac.csv enter", "given", "NTF file rc-dac.csv")
	testkit.Near(t, "the noise over the design's", b.Results.Design.NoisePower/noise, 1, 1e-9)
}

func TestCornersAreAddedTurnedAndRemoved(t *testing.T) {
	b := start(t, "class-d")
	b.expect("a jjj enter fs=1 enter", "is no key of the filter", "a corner, as KEY=VALUE")
	b.expect("esc esc a jjj enter filter.1.r=1k enter", "#1: R ◂ 1 kΩ ▸", "by corner", "r=1k -52.9 worst")
	b.expect("right", "#1: R ◂ 1.1 kΩ ▸", "r=1100")
	b.expect("kkkkkkkk right", "L ◂ 24 µH ▸")
	corner := b.Results.Design.Spec.Corners[0].Filter[0]
	if corner.InductanceH != 24e-6 || corner.ResistanceOhm != 1100 {
		t.Errorf("the corner is %+v", corner)
	}
	b.expect("k enter sinc enter", "remove it first", "type ◂ lc ▸")
	b.expect("esc d enter", "no by corner", "no worst")
}

func TestTheGuaranteeFollowsTheAmplitudeUntilItIsSet(t *testing.T) {
	b := start(t, "class-d")
	b.expect("kk enter guaranteed enter", "peak auto 0.70", "guaranteed 0.7 ", "✓ optimal")
	b.expect("jjjjjjjjj right", "amplitude ◂ 0.75 ▸", "peak auto 0.75", "guaranteed 0.75 ")
	b.expect("kkkkkkkk right", "peak ◂ 0.80 ▸", "guaranteed 0.8 ")
	b.expect("enter 1.6 enter", "use a peak under 1.5")
}
