// Package code prints a structure as a modulator in C or Verilog, with a test bench that checks it.
package code

import (
	"embed"
	"fmt"
	"strings"
	"text/template"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/structure"
)

// A template holds a file's frame. The statements within it come from the structure.
//
//go:embed templates
var templates embed.FS

// Language is one that a structure is printed in.
type Language struct {
	// BenchSuffix takes the place of the modulator's extension in its test bench's name.
	BenchSuffix string
	name        string
	body        func(Module) body
}

var (
	C       = &Language{BenchSuffix: "_tb.c", name: "c", body: cBody}
	Verilog = &Language{BenchSuffix: "_tb.v", name: "verilog", body: verilogBody}
)

// Module is a structure with all else that its files say.
type Module struct {
	*structure.Structure
	// Name has passed [CheckName].
	Name string
	// Header is the comment at the top, with its marks.
	Header string
	// File is the modulator's file name, and Bench its test bench's.
	File, Bench string
	Vectors     []Vectors
}

// Vectors are a stretch of a test bench: inputs, and the levels that they must give.
type Vectors struct {
	Title string
	X, Y  []int32
}

// Pairs writes each vector through a format that takes x and y.
func (v Vectors) Pairs(indent, format string) string {
	items := make([]string, len(v.X))
	for i := range items {
		items[i] = fmt.Sprintf(format, v.X[i], v.Y[i])
	}
	return text.Fill(indent, items)
}

// Macro returns what the names of the module's macros start with.
func (m Module) Macro() string { return strings.ToUpper(m.Name) }

// body is the lines that a language makes of a structure.
type body struct {
	// Registers and Signals declare. Steps compute, Reset puts the registers at rest, and Update moves them on.
	Registers, Signals, Steps, Reset, Update []string
	// Output is the expression of the level's index.
	Output string
}

// Modulator returns the module's own file.
func (l *Language) Modulator(m Module) (string, error) { return render(l.name+".tmpl", m, l.body(m)) }

// Bench returns its test bench.
func (l *Language) Bench(m Module) (string, error) { return render(l.name+"_tb.tmpl", m, body{}) }

func render(name string, m Module, b body) (string, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"minus":  func(a, b int) int { return a - b },
		"shell":  func(file string) string { return text.Shell("./" + file) },
		"indent": indent,
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = t.Execute(&out, struct {
		Module
		Body body
	}{Module: m, Body: b})
	return out.String(), err
}

func indent(spaces int, lines []string) string {
	var out []string
	for line := range strings.SplitSeq(strings.Join(lines, "\n"), "\n") {
		out = append(out, strings.TrimRight(strings.Repeat(" ", spaces)+line, " "))
	}
	return strings.Join(out, "\n")
}

// statements prints each step under its comment, which both languages mark alike.
func statements(s *structure.Structure, print func(structure.Step) []string) []string {
	var lines []string
	for i, step := range s.Steps {
		if step.Comment != "" && i > 0 {
			lines = append(lines, "")
		}
		if step.Comment != "" {
			lines = append(lines, "// "+step.Comment)
		}
		lines = append(lines, print(step)...)
	}
	return lines
}

// addends writes the terms and the constant of a sum, each after the first with its sign before it.
func addends(sum *structure.Sum, operand func(structure.Signal) string, literal func(int64) string) []string {
	var parts []string
	add := func(negative bool, size string) {
		switch {
		case negative && parts == nil:
			parts = append(parts, "-"+size)
		case negative:
			parts = append(parts, "- "+size)
		case parts == nil:
			parts = append(parts, size)
		default:
			parts = append(parts, "+ "+size)
		}
	}
	for _, term := range sum.Terms {
		if size := max(term.Gain, -term.Gain); size == 1 {
			add(term.Gain < 0, operand(term.Of))
		} else {
			add(term.Gain < 0, literal(size)+" * "+operand(term.Of))
		}
	}
	if sum.Constant != 0 {
		add(sum.Constant < 0, literal(max(sum.Constant, -sum.Constant)))
	}
	return parts
}
