package export

import (
	"context"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/top"
	"ntflab/internal/study"
)

// buildProgress is the rough share of an export's time that building the modulator takes. The lifetime takes the rest.
const buildProgress = 0.7

// modulatorExport builds the design's fixed-point modulator and estimates its lifetime, and returns its files. It skips
// what Options.Earlier already has.
func modulatorExport(ctx context.Context, d *study.Design, format Format, o Options) (_ *Result, err error) {
	r := &Result{}
	if o.Earlier != nil {
		r.Modulator = o.Earlier.Modulator
		r.Lifetime = o.Earlier.Lifetime
	}
	report := progress.From(ctx)
	if r.Modulator == nil {
		building := progress.With(ctx, report.Between(0, buildProgress))
		if o.IsDraft {
			building = ctx
		}
		r.Modulator, err = hardware.Build(building, d.ForHardware(), o.Options)
		if err != nil {
			return nil, err
		}
	}
	r.HasTopModule = hasTopModule(d, format, o)
	if r.HasTopModule || d.Stage.IsReal {
		if r.Pins, err = measurePins(ctx, d, r.Modulator, o); err != nil {
			return nil, err
		}
	}
	if m := r.Modulator; r.Lifetime == nil && !o.IsDraft {
		estimating := progress.With(ctx, report.Between(buildProgress, 1))
		r.Lifetime, err = lifetimeOf(estimating, d, m.NTF, m.Reference.TestPeak())
		if err != nil {
			return nil, err
		}
	}
	if !o.IsDraft {
		if r.PerfectPinNote, err = r.perfectPinNote(ctx, d); err != nil {
			return nil, err
		}
	}
	return r, r.printModulator(d, format, o)
}

// printModulator adds the modulator's report and its source file, and its test bench if the options ask for one.
func (r *Result) printModulator(d *study.Design, format Format, o Options) error {
	m := r.Modulator
	r.Headline = r.headline(format.language)
	r.Report = r.reportLines(d, format.language)
	r.Warnings = append(fixedPointWarnings(d, m, r.Lifetime), r.pinsWarnings(d)...)
	if format.language == code.Verilog && code.IsPort(o.Name) {
		r.Warnings = append(r.Warnings,
			"the module has the name of a port, which Verilator refuses; use another --name")
	}
	module := code.Module{Structure: m.Structure, Name: o.Name, File: filepath.Base(o.Path)}
	header := append(modulatorHeader(o.Name, d, r), designFileSection(d)...)
	module.Header = commentLines(format.language.CommentMark, header)
	content, err := r.source(format.language, module)
	r.Files = []File{{Path: o.Path, Content: content}}
	if !o.Testbench || err != nil {
		return err
	}
	benchPath := o.Paths()[1]
	module.Bench = filepath.Base(benchPath)
	module.Vectors = benchVectors(d, module.Structure)
	content, err = r.bench(format.language, module)
	r.Files = append(r.Files, File{Path: benchPath, Content: content})
	return err
}

// source returns the text of the main file: the modulator, and then any top module.
func (r *Result) source(language *code.Language, module code.Module) (string, error) {
	modulator, err := language.Modulator(module)
	if !r.HasTopModule || err != nil {
		return modulator, err
	}
	whole, err := r.Pins.Source(language, module.Name)
	return modulator + whole, err
}

// bench returns the text of the test bench, which checks any top module too.
func (r *Result) bench(language *code.Language, module code.Module) (_ string, err error) {
	if r.HasTopModule {
		if module.TopBench, err = r.Pins.Bench(language, module.Name, top.BenchTicks); err != nil {
			return "", err
		}
	}
	return language.Bench(module)
}

// checkBenchPath returns an error if a test bench is asked for and cannot be written. The bench's path is derived from
// the main file's, so the main file must be a real file. The bench also quotes the main file's name in its source.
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
