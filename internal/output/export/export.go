// Package export writes a design to files in one of three forms: a working fixed-point modulator in C, Verilog or
// VHDL; the NTF's coefficients for Python, MATLAB and spreadsheets; or the design's semidefinite program (SDP) for
// another solver.
//
// [Make] builds the contents of the files, and [Result.Write] saves them. Every file but a test bench records the
// design that made it. In this package "the toolbox" is the Delta Sigma Toolbox for MATLAB.
package export

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

const (
	// defaultName is the name of the generated module, and the prefix of the C functions. It stands for "delta-sigma
	// modulator".
	defaultName = "dsm"
	// defaultInputBits is the width of the modulator's input. It is the usual width of PCM audio.
	defaultInputBits = 24
)

// Options say what to export. The fields after Path apply only to a format that is a modulator.
type Options struct {
	// Format is one of the [Names].
	Format string
	// Form, if set, names one of the toolbox's circuits (CIFB, CRFB, CIFF or CRFF) to add to the coefficients.
	Form string
	// Path is where the main file will go. A test bench goes in the same folder.
	Path string
	// Name is the identifier of the generated module.
	Name string
	hardware.Options
	// Interpolate is one of the [Interpolations], or empty for the default. Any other than that needs the input's rate,
	// and a format that [Format.CanInterpolate].
	Interpolate string
	// Testbench asks for a second file, which checks the modulator against vectors from the integer model.
	Testbench bool
	// IsDraft leaves out the lifetime, which can take seconds, and the note on a real pin, so that a preview can show
	// the rest first. Unlike the fields above, it applies to a circuit too.
	IsDraft bool
	// Earlier, if set, is an export of the same design with the same hardware options. Its modulator, its pins and any
	// lifetime are used again, which saves the slow search for word lengths.
	Earlier *Result
}

// NewOptions returns the defaults for a format.
func NewOptions(format, path string) Options {
	o := Options{Format: format, Path: path, Name: defaultName}
	o.Bits.Input = defaultInputBits
	return o
}

// Paths returns the path of the main file, followed by the path of the test bench if there is one.
func (o Options) Paths() []string {
	format, err := Lookup(o.Format)
	if !o.Testbench || err != nil || !format.IsModulator() {
		return []string{o.Path}
	}
	return []string{o.Path, strings.TrimSuffix(o.Path, filepath.Ext(o.Path)) + format.language.BenchSuffix}
}

// File is one file of an export.
type File struct {
	Path, Content string
}

// Result is a finished export that has not yet been written to disk.
type Result struct {
	// Files has the main file first, and then any test bench.
	Files []File
	// Modulator is the fixed-point modulator, Headline sums it up in one phrase, and Report has its figures, one to a
	// line. All are empty unless the format is a modulator.
	Modulator *hardware.Modulator
	Headline  string
	Report    []string
	// Pins is nil unless the export has a top module, as HasTopModule says, or the design has an [output] table.
	Pins         *Pins
	HasTopModule bool
	// PerfectPinNote, unless it is empty, says what a real pin would cost a design with no [output]. The Report has it
	// too. A draft has none.
	PerfectPinNote string
	// Lifetime is that of the modulator or the circuit. It is nil for a draft, and for the NTF's coefficients alone.
	Lifetime *simulation.Lifetime
	// Warnings say where the exported modulator or circuit is worse than the design.
	Warnings []string
	// Realisation is the toolbox's circuit. It is nil unless [Options.Form] was set.
	Realisation *Realisation
}

// Lines returns all that there is to say of a modulator, apart from its warnings: any advice to take another structure,
// the headline, and the report.
func (r *Result) Lines() []string {
	lines := slices.Concat([]string{r.Headline}, r.Report)
	if r.Modulator != nil {
		lines = slices.Insert(lines, 0, r.Modulator.Advice)
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// Format is a kind of export.
type Format struct {
	Name, Extension, Summary string
	// language prints the modulator. It is nil for a format that holds only numbers.
	language *code.Language
	// write returns the file of a format that holds only numbers. Its Realisation may be nil.
	write func(*study.Design, *Realisation) (string, error)
	// acceptsMethod reports whether the format can hold a design by that method. Nil accepts every method.
	acceptsMethod func(method.Method) bool
}

// Suits reports whether the format can hold the design.
func (f Format) Suits(d *study.Design) bool {
	return f.acceptsMethod == nil || f.acceptsMethod(d.Method())
}

// IsModulator reports whether the format is working code, and not only numbers.
func (f Format) IsModulator() bool { return f.language != nil }

var formats = []Format{
	{Name: "c", Extension: ".h", Summary: "the modulator in fixed point, as one C99 header", language: code.C},
	{
		Name:      "verilog",
		Extension: ".v",
		Summary:   "the modulator in fixed point, as a Verilog-2001 module",
		language:  code.Verilog,
	},
	{
		Name:      "vhdl",
		Extension: ".vhd",
		Summary:   "the modulator in fixed point, as a VHDL-93 entity",
		language:  code.VHDL,
	},
	{
		Name:      "python",
		Extension: ".py",
		Summary:   "coefficients for NumPy, PyDSM and python-deltasigma",
		write:     pythonFile,
	},
	{
		Name:      "matlab",
		Extension: ".m",
		Summary:   "coefficients for MATLAB, Octave and the Delta Sigma Toolbox",
		write:     matlabFile,
	},
	{Name: "csv", Extension: ".csv", Summary: "coefficients as a table", write: csvFile},
	{
		Name:          "sdpa",
		Extension:     ".dat-s",
		Summary:       "the semidefinite program, for CSDP or SDPA",
		write:         sdpaFile,
		acceptsMethod: solvesNoiseProgram,
	},
}

// Formats returns every format.
func Formats() []Format { return slices.Clone(formats) }

// Names returns the formats' names.
func Names() (names []string) {
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return names
}

// Lookup returns the format of that name, in any letter case.
func Lookup(name string) (Format, error) {
	name, err := text.Choose(name, Names())
	if err != nil {
		return Format{}, invalid.Under("format", err)
	}
	return formats[slices.Index(Names(), name)], nil
}

// Check returns an error for options that are wrong whatever the design is.
func (o Options) Check() error {
	format, err := Lookup(o.Format)
	err = cmp.Or(err, code.CheckName(o.Name), o.CheckForm(), o.checkInterpolation(format))
	switch {
	case err != nil:
		return err
	case format.IsModulator():
		return cmp.Or(format.language.CheckName(o.Name), checkBenchPath(format, o))
	case o.Testbench:
		return invalid.Key("testbench", "%s has none; use it with c, verilog or vhdl", format.Name)
	}
	return nil
}

// Make returns the files of an export, without writing them. It reports its progress through the context.
func Make(ctx context.Context, d *study.Design, o Options) (*Result, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	format, _ := Lookup(o.Format) // Check has just found the format
	if format.IsModulator() {
		return modulatorExport(ctx, d, format, o)
	}
	return numericExport(ctx, d, format, o)
}

// numericExport returns the export in a format that holds only numbers, with the circuit that Options.Form asks for.
func numericExport(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	result := &Result{}
	if o.Form != "" {
		r, err := realise(d, o.Form)
		if err == nil {
			err = r.scale(ctx, d)
		}
		if err == nil && !o.IsDraft {
			result.Lifetime, err = lifetimeOf(ctx, d, r.NTF, d.LifetimeTest(progress.From(ctx)).Peak)
		}
		if err != nil {
			return nil, err
		}
		r.Notes = append(r.Notes, lifetimeLines(result.Lifetime)...)
		if r.Scaled != nil { // Otherwise a warning already says that the loop is unstable.
			r.warnings = append(r.warnings, lifetimeWarnings(result.Lifetime)...)
		}
		result.Realisation = r
		result.Warnings = r.warnings
	}
	if d.Stage.Pulse.Correction != pulse.Uncorrected && format.acceptsMethod == nil {
		result.Warnings = append(result.Warnings,
			"these coefficients leave out the correction of PWM; the formats c, verilog and vhdl have it")
	}
	content, err := format.write(d, result.Realisation)
	result.Files = []File{{Path: o.Path, Content: content}}
	return result, err
}

// Write saves the files. Each one is replaced atomically.
func (r *Result) Write() error {
	for _, f := range r.Files {
		if err := files.Write(f.Path, []byte(f.Content)); err != nil {
			return err
		}
	}
	return nil
}
