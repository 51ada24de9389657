package main

import (
	"io"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// testSeed is the placer's seed, the same as the command's default.
const testSeed = 1

// needTools skips the test unless Yosys and nextpnr are installed.
func needTools(t *testing.T) {
	testkit.Need(t, "yosys")
	testkit.Need(t, "nextpnr-ice40")
}

// The cells and the clock rate come from the tools' models of the FPGA, and so do not depend on the machine.
func TestPlacedDesignsKeepTheLimits(t *testing.T) {
	needTools(t)
	cases := []benchmarkCase{{preset: "audio", method: "differentiator", order: 2}}
	const (
		// headingRows are the two headings and their rules, but for the first line, which follows no line break.
		headingRows = 3
		// limitsOfOtherCases are the one for a band-pass and the two for a top module.
		limitsOfOtherCases = 3
	)
	rows := headingRows + len(cases) + len(limits) - limitsOfOtherCases
	if testkit.Long() {
		cases = append([]benchmarkCase{{preset: "bp", method: "maxflat", order: 4}}, benchmarkCases...)
		rows = headingRows + len(cases) + len(limits)
	}
	var out strings.Builder
	err := run(t.Context(), &out, cases, testSeed)
	if err != nil || strings.Count(out.String(), "\n|") != rows {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestAFigurePastItsLimitFails(t *testing.T) {
	firstOrder := benchmarkCase{preset: "audio", method: "differentiator", order: 1}
	var good measurement
	if testkit.Long() {
		needTools(t)
		good = testkit.Must(firstOrder.measure(t.Context(), testSeed))
	} else { // the export's own estimate stands in for the slow tools
		good.Modulator = testkit.Must(firstOrder.export(t.Context())).Modulator
		good.placement = placement{cells: int(good.PlacedCells()), clockMHz: 200}
	}
	// A first-order modulator is only an accumulator. It needs at least a cell for each bit of its registers.
	if good.cells < inputBits+good.RegisterBits() || !printLimits(io.Discard, []measurement{good}) {
		t.Fatalf("an accumulator is placed as %+v", good.placement)
	}
	for fault, placement := range map[string]placement{
		"too many cells":                  {cells: 66, clockMHz: 200},
		"too slow a clock":                {cells: good.cells, clockMHz: 99},
		"fewer cells than were estimated": {cells: 30, clockMHz: 200},
	} {
		bad := good
		bad.placement = placement
		if printLimits(io.Discard, []measurement{good, bad}) {
			t.Errorf("a placement with %s passes: %+v", fault, placement)
		}
	}
}
