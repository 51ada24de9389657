// Package export writes a design out: as a working modulator in C or Verilog, as
// coefficients for Python, MATLAB and spreadsheets, or as its program for another SDP solver.
package export

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/fixed"
	"ntflab/internal/input/designfile"
	"ntflab/internal/study"
)

// The defaults of [Options].
const (
	DefaultName      = "dsm"
	DefaultInputBits = 24
)

// Options say what to write. All after Path apply only to a modulator.
type Options struct {
	Format string
	// Path is where the file will go. A test bench goes beside it.
	Path      string
	Name      string
	InputBits int
	// CoefBits is 0 for the fewest that serve.
	CoefBits  int
	Testbench bool
}

// Paths returns the files that the export writes.
func (o Options) Paths() []string {
	if !o.Testbench {
		return []string{o.Path}
	}
	return []string{o.Path, strings.TrimSuffix(o.Path, filepath.Ext(o.Path)) + map[string]string{"c": "_tb.c", "verilog": "_tb.v"}[strings.ToLower(o.Format)]}
}

// File is one file of an export.
type File struct {
	Path, Content string
}

// Result is an export. The file that was asked for is the first.
type Result struct {
	Files []File
	// Fixed is set for a modulator.
	Fixed    *fixed.Fitted
	Warnings []string
}

// Format is a kind of export.
type Format struct {
	Name, Extension, Summary string
	// write returns the file, unless the format is a modulator's.
	write func(*study.Design) (string, error)
}

// IsModulator reports whether the format is working code, and not only numbers.
func (f Format) IsModulator() bool { return f.write == nil }

var formats = []Format{
	{"c", ".h", "the modulator in fixed point, as one C99 header", nil},
	{"verilog", ".v", "the modulator in fixed point, as a Verilog-2001 module", nil},
	{"python", ".py", "coefficients for NumPy, PyDSM and python-deltasigma", python},
	{"matlab", ".m", "coefficients for MATLAB, Octave and the Delta Sigma Toolbox", matlab},
	{"csv", ".csv", "coefficients as a table", table},
	{"sdpa", ".dat-s", "the semidefinite program, for CSDP or SDPA", sdpa},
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

// Make returns the files of an export, without writing them.
func Make(ctx context.Context, d *study.Design, o Options) (*Result, error) {
	format, err := Lookup(o.Format)
	if err != nil {
		return nil, err
	} else if err := checkName(o.Name); err != nil {
		return nil, err
	}
	if format.IsModulator() {
		return modulatorFiles(ctx, d, format, o)
	} else if o.Testbench {
		return nil, invalid.Key("testbench", "%s has none; use it with c or verilog", format.Name)
	}
	content, err := format.write(d)
	return &Result{Files: []File{{o.Path, content}}}, err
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

var (
	tomlString = text.Pattern(`"(?:[^"\\]|\\.)*"`)
	// risky is whatever could end a comment or a cell, or mean something to a compiler inside one.
	risky = text.Pattern("[^ -~]|[*`;=?]|//")
)

// record returns the lines of the design's file. Its strings keep their value, but
// spell as TOML escapes all that a reader of the export could take for more than text.
func record(d *study.Design) []string {
	s := d.Spec
	if s.Method == "warped" {
		s.Warp = &d.NTF.Warp
	}
	file := tomlString().ReplaceAllStringFunc(designfile.Format(s, ""), func(quoted string) string {
		return risky().ReplaceAllStringFunc(quoted, func(found string) (escaped string) {
			for _, r := range found {
				if r > 0xffff {
					escaped += fmt.Sprintf(`\U%08X`, r)
				} else {
					escaped += fmt.Sprintf(`\u%04X`, r)
				}
			}
			return escaped
		})
	})
	return strings.Split(strings.TrimSpace(file), "\n")
}

// comment puts a mark before each line.
func comment(mark string, lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(strings.TrimRight(mark+" "+line, " ") + "\n")
	}
	return b.String()
}

// recorded returns the design's file as the closing part of a header.
func recorded(d *study.Design) []string {
	lines := []string{"", "The design file that made this:", ""}
	for _, line := range record(d) {
		lines = append(lines, "    "+line)
	}
	return lines
}

// wrap joins items into lines that start with indent and stay within 100 columns.
func wrap(indent string, items []string) string {
	var b strings.Builder
	used := 0
	for _, item := range items {
		if used == 0 || used+1+len(item) > 100 {
			b.WriteString("\n" + indent + item)
			used = len(indent) + len(item)
		} else {
			b.WriteString(" " + item)
			used += 1 + len(item)
		}
	}
	return strings.TrimPrefix(b.String(), "\n")
}
