package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"

	"ntflab/internal/hardware"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/presets"
)

const inputBits = 16

//go:embed audio.toml
var audioFile []byte

// design is a preset or "audio", with the method and the order changed if they are set.
type design struct {
	name, method string
	order        int
	// structure is empty for compact.
	structure string
}

var designs = []design{
	{name: "audio", method: "differentiator", order: 2},
	{name: "audio", method: "maxflat", order: 3},
	{name: "audio", method: "maxflat", order: 5},
	{name: "audio", method: "maxflat", order: 12},
	{name: "audio", method: "iir", order: 3},
	{name: "audio", method: "iir", order: 5},
	{name: "rc-dac"},
	{name: "dsd64"},
	{name: "motor"},
	{name: "lp"},
	{name: "class-d"},
	{name: "bp"},
	{name: "bp", method: "iir", order: 6},
	{name: "bp", method: "warped", order: 12},
	{name: "multiband"},
	{name: "lp", structure: hardware.Feedback},
	{name: "class-d", structure: hardware.Feedback},
}

func (d design) String() string {
	if d.method == "" {
		return d.name
	}
	return fmt.Sprint(d.name, ", ", d.method, " ", d.order)
}

func (d design) spec() (s model.Spec, err error) {
	if d.name != "audio" {
		s, err = presets.Load(d.name)
	} else {
		var file *designfile.Document
		file, err = designfile.Parse(audioFile, "audio.toml")
		if err == nil {
			s = file.Spec
		}
	}
	if err != nil || d.method == "" {
		return s, err
	}
	s, err = method.Switch(s, d.method)
	s.Order = d.order
	return s, err
}

// row is a design as it was built and placed.
type row struct {
	design design
	*hardware.Modulator
	placed
}

func (d design) measure(ctx context.Context, seed int) (r row, err error) {
	s, err := d.spec()
	if err != nil {
		return r, err
	}
	problem, err := study.Prepare(s)
	if err != nil {
		return r, err
	}
	solved, err := problem.Solve(ctx)
	if err != nil {
		return r, err
	}
	o := export.NewOptions("verilog", "dsm.v")
	o.Structure = cmp.Or(d.structure, hardware.Compact)
	o.Bits.Input = inputBits
	exported, err := export.Make(ctx, solved, o)
	if err != nil {
		return r, err
	}
	r = row{design: d, Modulator: exported.Fixed}
	r.placed, err = place(ctx, exported.Files[0].Content, r.OutputBits(), seed)
	return r, err
}
