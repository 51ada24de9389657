package export

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

func modulatorFiles(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	if !feedback.Takes(d.NTF) {
		withTaps := method.Names(func(m method.Method) bool { return m.HasTaps })
		slices.Sort(withTaps)
		return nil, invalid.Key("format",
			"this %s NTF is zeros and poles, which export as coefficients only; "+
				"use python, matlab or csv, or for %s the method %s",
			d.Spec.Method, format.Name, text.List(withTaps, "or"))
	}
	if err := checkBenchPath(format, o); err != nil {
		return nil, err
	}
	undithered := d.Undithered()
	fitted, err := feedback.Fit(ctx, undithered.ForHardware(), o.InputBits, o.CoefBits)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Fixed:    fitted,
		Warnings: slices.Concat(ditherWarning(d, undithered), fixedWarnings(undithered, fitted)),
	}
	module := code.Module{Structure: fitted.Structure(), Name: o.Name, File: filepath.Base(o.Path)}
	header := describe(o.Name, d, fitted, module.OutputBits(), r.Warnings)
	module.Header = comment("//", append(header, recorded(d)...))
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
			x := s.Code(input(i))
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
