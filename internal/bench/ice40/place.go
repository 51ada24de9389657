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

// wrapper registers the input, so that the paths from it count in the clock. Its flip-flops count in the cells.
const wrapper = `
module top(input clk, input rst, input en, input [%[1]d:0] x, output [%[2]d:0] y);
    reg [%[1]d:0] sample;
    always @(posedge clk) sample <= x;
    dsm modulator(.clk(clk), .rst(rst), .en(en), .x(sample), .y(y));
endmodule
`

// placed is what nextpnr reports of a routed design.
type placed struct {
	cells int
	mhz   float64
}

// place takes the module dsm through synthesis, placing and routing.
func place(ctx context.Context, verilog string, outputBits, seed int) (placed, error) {
	ctx, stop := context.WithTimeout(ctx, 5*time.Minute) // the router does not give up by itself
	defer stop()
	folder, err := os.MkdirTemp("", "ice40")
	if err != nil {
		return placed{}, err
	}
	defer os.RemoveAll(folder)
	verilog += fmt.Sprintf(wrapper, inputBits-1, outputBits-1)
	if err := os.WriteFile(filepath.Join(folder, "top.v"), []byte(verilog), 0o600); err != nil {
		return placed{}, err
	}
	for _, words := range [][]string{
		{"yosys", "-q", "-p", "synth_ice40 -top top -json top.json", "top.v"},
		{
			"nextpnr-ice40", "-q", "--hx8k", "--package", "ct256", "--json", "top.json",
			"--seed", fmt.Sprint(seed), "--freq", "12", "--timing-allow-fail", "--report", "report.json",
		},
	} {
		command := exec.CommandContext(ctx, words[0], words[1:]...)
		command.Dir = folder
		if out, err := command.CombinedOutput(); err != nil {
			return placed{}, fmt.Errorf("%s: %w\n%s", words[0], err, out)
		}
	}
	return readReport(filepath.Join(folder, "report.json"))
}

func readReport(path string) (p placed, err error) {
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
		p.mhz = clock.Achieved
	}
	if p.cells == 0 || len(report.Fmax) != 1 {
		return p, errors.New("nextpnr's report lacks the cells, or the one clock")
	}
	return p, nil
}
