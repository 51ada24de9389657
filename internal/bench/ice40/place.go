package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// wrapper is the top module of a modulator that is placed alone. It puts a register before the modulator's input, so
// that the paths from that input count toward the clock rate. The register's flip-flops count among the cells. The two
// arguments of this format are the indexes of the top bits of the input and of the output.
const wrapper = `
module top(input clk, input rst, input en, input [%[1]d:0] x, output [%[2]d:0] y);
    reg [%[1]d:0] sample;
    always @(posedge clk) sample <= x;
    dsm modulator(.clk(clk), .rst(rst), .en(en), .x(sample), .y(y));
endmodule
`

// placeTimeout stops the tools if they stall on a design, as a router can when it finds no route. It is far longer than
// any of the cases needs.
const placeTimeout = 5 * time.Minute

// placement is what nextpnr reports about a routed design.
type placement struct {
	// cells counts the logic cells, each of which has a 4-input lookup table and a flip-flop.
	cells int
	// clockMHz is the highest clock rate that the design meets.
	clockMHz float64
}

// place takes a module in Verilog through synthesis, placement and routing.
func place(ctx context.Context, verilog, module string, seed int) (placement, error) {
	ctx, stop := context.WithTimeout(ctx, placeTimeout)
	defer stop()
	folder, err := os.MkdirTemp("", "ice40")
	if err != nil {
		return placement{}, err
	}
	defer os.RemoveAll(folder)
	if err := os.WriteFile(filepath.Join(folder, "top.v"), []byte(verilog), 0o600); err != nil {
		return placement{}, err
	}
	// The target clock is nextpnr's default of 12 MHz. Only the achieved rate is read, so missing it is no error.
	for _, args := range [][]string{
		{"yosys", "-q", "-p", "synth_ice40 -top " + module + " -json top.json", "top.v"},
		{
			"nextpnr-ice40", "-q", "--hx8k", "--package", "ct256", "--json", "top.json",
			"--seed", fmt.Sprint(seed), "--freq", "12", "--timing-allow-fail", "--report", "report.json",
		},
	} {
		command := exec.CommandContext(ctx, args[0], args[1:]...)
		command.Dir = folder
		if out, err := command.CombinedOutput(); err != nil {
			return placement{}, fmt.Errorf("%s: %w\n%s", args[0], err, out)
		}
	}
	return readReport(filepath.Join(folder, "report.json"))
}

// readReport reads the JSON report that nextpnr writes.
func readReport(path string) (p placement, err error) {
	var report struct {
		Utilization map[string]struct{ Used int }
		Fmax        map[string]struct{ Achieved float64 }
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return p, err
	}
	if err := json.Unmarshal(data, &report); err != nil {
		return p, fmt.Errorf("nextpnr's report: %w", err)
	}
	p.cells = report.Utilization["ICESTORM_LC"].Used
	for _, clock := range report.Fmax {
		p.clockMHz = clock.Achieved
	}
	if p.cells == 0 || len(report.Fmax) != 1 {
		return p, errors.New("nextpnr's report lacks the cells, or the one clock")
	}
	return p, nil
}
