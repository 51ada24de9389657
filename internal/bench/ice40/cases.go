package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/top"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/presets"
)

// inputBits is the width of every modulator's input, which is that of CD audio.
const inputBits = 16

// audioFile is a design for one-bit audio behind a steep filter, on which several methods are compared.
//
//go:embed audio.toml
var audioFile []byte

// benchmarkCase names a modulator to be measured.
type benchmarkCase struct {
	// preset is the name of a preset, or "audio" for the design in audioFile.
	preset string
	// If method is not empty, method and order replace the preset's.
	method string
	order  int
	// structure is the hardware structure. If it is empty, it is [hardware.Compact], which has no multipliers.
	structure string
	// If inputRateHz is not 0, the input is PCM at that rate, and what is placed is the top module that drives the
	// pins.
	inputRateHz float64
}

// pwmDAC is a whole converter, from PCM to the pin.
var pwmDAC = benchmarkCase{preset: "pwm-dac", inputRateHz: 48000}

var benchmarkCases = []benchmarkCase{
	{preset: "audio", method: "differentiator", order: 2},
	{preset: "audio", method: "maxflat", order: 3},
	{preset: "audio", method: "maxflat", order: 5},
	{preset: "audio", method: "maxflat", order: 12},
	{preset: "audio", method: "iir", order: 3},
	{preset: "audio", method: "iir", order: 5},
	{preset: "rc-dac"},
	{preset: "dsd64"},
	{preset: "motor"},
	{preset: "lp"},
	{preset: "class-d"},
	{preset: "bp"},
	{preset: "bp", method: "iir", order: 6},
	{preset: "bp", method: "warped", order: 12},
	{preset: "multiband"},
	pwmDAC,
	{preset: "lp", structure: hardware.Feedback},
	{preset: "class-d", structure: hardware.Feedback},
}

func (c benchmarkCase) String() string {
	if c.inputRateHz != 0 {
		return c.preset + ", to the pin"
	}
	if c.method == "" {
		return c.preset
	}
	return fmt.Sprint(c.preset, ", ", c.method, " ", c.order)
}

func (c benchmarkCase) spec() (s model.Spec, err error) {
	if c.preset != "audio" {
		s, err = presets.Load(c.preset)
	} else {
		var file *designfile.Document
		file, err = designfile.Parse(audioFile, "audio.toml")
		if err == nil {
			s = file.Spec
		}
	}
	if err != nil || c.method == "" {
		return s, err
	}
	s, err = method.Switch(s, c.method)
	s.Order = c.order
	return s, err
}

// measurement is the result of one case: the integer loop as the export built and simulated it, and its placement.
type measurement struct {
	// name is the case's name in the tables.
	name string
	*hardware.Modulator
	// pins is the top module that was placed, or nil if the modulator was placed alone.
	pins *top.Module
	placement
}

// export solves the case, and exports it as Verilog.
func (c benchmarkCase) export(ctx context.Context) (*export.Result, error) {
	s, err := c.spec()
	if err != nil {
		return nil, err
	}
	problem, err := study.Prepare(s)
	if err != nil {
		return nil, err
	}
	solved, err := problem.Solve(ctx)
	if err != nil {
		return nil, err
	}
	o := export.NewOptions("verilog", "dsm.v")
	o.Structure = cmp.Or(c.structure, hardware.Compact)
	o.Bits.Input = inputBits
	o.Input.RateHz = c.inputRateHz
	o.IsDraft = true // The tables have no lifetime.
	return export.Make(ctx, solved, o)
}

// measure exports the case, and places it with this seed for the placer.
func (c benchmarkCase) measure(ctx context.Context, seed int) (measurement, error) {
	exported, err := c.export(ctx)
	if err != nil {
		return measurement{}, err
	}
	m := measurement{name: c.String(), Modulator: exported.Modulator}
	verilog := exported.Files[0].Content
	if c.inputRateHz == 0 {
		m.placement, err = place(ctx, verilog+fmt.Sprintf(wrapper, inputBits-1, m.OutputBits()-1), "top", seed)
	} else {
		m.pins = exported.Pins.Module
		m.placement, err = place(ctx, verilog, "dsm_top", seed)
	}
	return m, err
}
