// Package export writes a design out: as a working modulator in C, Verilog or VHDL, as
// coefficients for Python, MATLAB and spreadsheets, or as its program for another SDP solver.
package export

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

const (
	defaultName      = "dsm"
	defaultInputBits = 24
)

// Options say what to write. All after Path apply only to a modulator.
type Options struct {
	Format string
	// Form, if set, adds one of the toolbox's circuits to the coefficients.
	Form string
	// Path is where the file will go. A test bench goes beside it.
	Path string
	Name string
	hardware.Options
	Testbench bool
	// Built, if set, is the modulator that the same design and hardware options have given before.
	Built *hardware.Modulator
}

// NewOptions returns the defaults for a format.
func NewOptions(format, path string) Options {
	o := Options{Format: format, Path: path, Name: defaultName}
	o.Bits.Input = defaultInputBits
	return o
}

// Paths returns the files that the export writes.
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

// Result is an export. The file that was asked for is the first.
type Result struct {
	Files []File
	// Fixed is set for a modulator, and so is its Report.
	Fixed    *hardware.Modulator
	Report   []string
	Warnings []string
	// Realisation is set with a form.
	Realisation *Realisation
}

// Format is a kind of export.
type Format struct {
	Name, Extension, Summary string
	// A modulator has a language. For any other format, write returns the file.
	language *code.Language
	write    func(*study.Design, *Realisation) (string, error)
	// takes is set if it is not for every method.
	takes func(method.Method) bool
}

// Suits reports whether the format can hold a design.
func (f Format) Suits(d *study.Design) bool { return f.takes == nil || f.takes(d.Method()) }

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
		Name: "vhdl", Extension: ".vhd", Summary: "the modulator in fixed point, as a VHDL-93 entity",
		language: code.VHDL,
	},
	{Name: "python", Extension: ".py", Summary: "coefficients for NumPy, PyDSM and python-deltasigma", write: python},
	{
		Name:      "matlab",
		Extension: ".m",
		Summary:   "coefficients for MATLAB, Octave and the Delta Sigma Toolbox",
		write:     matlab,
	},
	{Name: "csv", Extension: ".csv", Summary: "coefficients as a table", write: table},
	{
		Name:      "sdpa",
		Extension: ".dat-s",
		Summary:   "the semidefinite program, for CSDP or SDPA",
		write:     sdpa,
		takes:     solvesNoiseProgram,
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

// Check refuses the options that no design could take.
func (o Options) Check() error {
	format, err := Lookup(o.Format)
	err = cmp.Or(err, code.CheckName(o.Name), o.CheckForm())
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
	format, _ := Lookup(o.Format) // it has been checked
	if format.IsModulator() {
		return modulatorFiles(ctx, d, format, o)
	}
	return numberFile(ctx, d, format, o)
}

// Write writes each file, atomically.
func (r *Result) Write() error {
	for _, f := range r.Files {
		if err := files.Write(f.Path, []byte(f.Content)); err != nil {
			return err
		}
	}
	return nil
}
