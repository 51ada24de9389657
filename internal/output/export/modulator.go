package export

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/study"
)

func modulatorFiles(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	if o.Built != nil {
		return printed(d, o.Built, format, o)
	}
	m, err := hardware.Build(ctx, d.ForHardware(), o.Options)
	if err != nil {
		return nil, err
	}
	return printed(d, m, format, o)
}

// printed returns the files of a modulator that has been built.
func printed(d *study.Design, m *hardware.Modulator, format Format, o Options) (*Result, error) {
	r := &Result{Fixed: m, Report: report(d, m), Warnings: fixedWarnings(d, m)}
	if format.language == code.Verilog && code.IsPort(o.Name) {
		r.Warnings = append(r.Warnings,
			"the module has the name of a port, which Verilator refuses; use another --name")
	}
	module := code.Module{Structure: m.Structure, Name: o.Name, File: filepath.Base(o.Path)}
	module.Header = comment(format.language.CommentMark, append(describe(o.Name, d, r), recorded(d)...))
	content, err := format.language.Modulator(module)
	r.Files = []File{{Path: o.Path, Content: content}}
	if !o.Testbench || err != nil {
		return r, err
	}
	benchPath := o.Paths()[1]
	module.Bench = filepath.Base(benchPath)
	module.Vectors = vectors(d, module.Structure)
	content, err = format.language.Bench(module)
	r.Files = append(r.Files, File{Path: benchPath, Content: content})
	return r, err
}

// checkBenchPath refuses a test bench that has no place, or that could not name the modulator's file.
func checkBenchPath(format Format, o Options) error {
	file := filepath.Base(o.Path)
	switch {
	case !o.Testbench:
	case o.Path == "" || files.IsStream(o.Path):
		return invalid.Key("testbench", "it is a second file, so name the first with -o, such as -o %s%s",
			o.Name, format.Extension)
	case text.Clean(file) != file || strings.ContainsAny(file, "\"'\\?*`"):
		return invalid.Key("testbench",
			"it cannot refer to the file %s; use a name without quotes, backslashes, ? or *",
			text.Quote(file))
	}
	return nil
}

// vectors runs the model through all that a test bench checks.
func vectors(d *study.Design, s *structure.Structure) (all []code.Vectors) {
	loop := s.NewModel()
	random := rand.New(rand.NewPCG(1, 1))
	add := func(title string, length int, input func(i int) float64) {
		stretch := code.Vectors{Title: title}
		for i := range length {
			x := structure.Code(input(i), s.InputBits())
			stretch.X = append(stretch.X, x)
			stretch.Y = append(stretch.Y, loop.Step(x))
		}
		all = append(all, stretch)
	}
	amplitude := cmp.Or(d.Spec.Amplitude, 0.25/float64(len(d.TonesHz))) // silence is tested anyway
	tones := func(i int) (u float64) {
		for _, hz := range d.TonesHz {
			u += amplitude * math.Sin(2*math.Pi*hz/d.Spec.SampleRateHz*float64(i))
		}
		return u
	}
	add("silence", 256, func(int) float64 { return 0 })
	add("the design's tones", 1024, tones)
	add("positive full scale", 128, func(int) float64 { return 1 })
	add("negative full scale", 128, func(int) float64 { return -1 })
	add("overload: the tones, clipped hard", 1024, func(i int) float64 { return 4 * tones(i) / amplitude })
	add("overload: random jumps between the rails", 512, func(int) float64 { return 4*random.Float64() - 2 })
	add("recovery: the tones again", 1024, tones)
	return all
}
