package main

import (
	"io"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func needTools(t *testing.T) {
	testkit.Need(t, "yosys")
	testkit.Need(t, "nextpnr-ice40")
	t.Parallel()
}

// The cells and the clock come from the tools' models, and so do not depend on the machine.
func TestPlacedDesignsKeepTheLimits(t *testing.T) {
	needTools(t)
	some := append([]design{{name: "rc-dac"}, {name: "bp", method: "maxflat", order: 4}}, designs...)
	var out strings.Builder
	err := run(t.Context(), &out, some[:testkit.Count(2, len(some))], 1)
	if err != nil || strings.Count(out.String(), "\n|") < 2+len(limits) {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestAFigurePastItsLimitFails(t *testing.T) {
	needTools(t)
	good := testkit.Must(design{name: "audio", method: "differentiator", order: 1}.measure(t.Context(), 1))
	if good.cells < inputBits+good.RegisterBits() || !printLimits(io.Discard, []row{good}) {
		t.Fatalf("an accumulator is placed as %+v", good.placed)
	}
	for _, bad := range []placed{{cells: 66, mhz: 200}, {cells: good.cells, mhz: 99}, {cells: 30, mhz: 200}} {
		worse := good
		worse.placed = bad
		if printLimits(io.Discard, []row{good, worse}) {
			t.Errorf("%+v passes", bad)
		}
	}
}
