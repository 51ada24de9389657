package export

import (
	"context"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/study"
)

// modulatorExport builds the design's fixed-point modulator, unless Options.Built has it, and returns its files.
func modulatorExport(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	if o.Built != nil {
		return printModulator(d, o.Built, format, o)
	}
	m, err := hardware.Build(ctx, d.ForHardware(), o.Options)
	if err != nil {
		return nil, err
	}
	return printModulator(d, m, format, o)
}

// printModulator returns the source file of a modulator, and its test bench if the options ask for one.
func printModulator(d *study.Design, m *hardware.Modulator, format Format, o Options) (*Result, error) {
	r := &Result{Modulator: m, Report: reportLines(d, m), Warnings: fixedPointWarnings(d, m)}
	if format.language == code.Verilog && code.IsPort(o.Name) {
		r.Warnings = append(r.Warnings,
			"the module has the name of a port, which Verilator refuses; use another --name")
	}
	module := code.Module{Structure: m.Structure, Name: o.Name, File: filepath.Base(o.Path)}
	header := append(modulatorHeader(o.Name, d, r), designFileSection(d)...)
	module.Header = commentLines(format.language.CommentMark, header)
	content, err := format.language.Modulator(module)
	r.Files = []File{{Path: o.Path, Content: content}}
	if !o.Testbench || err != nil {
		return r, err
	}
	benchPath := o.Paths()[1]
	module.Bench = filepath.Base(benchPath)
	module.Vectors = benchVectors(d, module.Structure)
	content, err = format.language.Bench(module)
	r.Files = append(r.Files, File{Path: benchPath, Content: content})
	return r, err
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
