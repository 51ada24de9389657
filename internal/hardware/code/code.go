// Package code prints a structure as a modulator in C, Verilog or VHDL, with a test bench that checks it.
package code

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"path/filepath"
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
	// CommentMark starts a line of comment.
	CommentMark string
	name        string
	body        func(Module) body
}

var (
	C       = &Language{BenchSuffix: "_tb.c", CommentMark: "//", name: "c", body: cBody}
	Verilog = &Language{BenchSuffix: "_tb.v", CommentMark: "//", name: "verilog", body: verilogBody}
	VHDL    = &Language{BenchSuffix: "_tb.vhd", CommentMark: "--", name: "vhdl", body: vhdlBody}
)

// Module is a structure with all else that its files say.
type Module struct {
	*structure.Structure
	// Name has passed [Language.CheckName].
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

// NamesItsFile reports whether the file is named after the module, as some tools expect.
func (m Module) NamesItsFile() bool {
	return strings.TrimSuffix(m.File, filepath.Ext(m.File)) == m.Name
}

// body is the lines that a language makes of a structure.
type body struct {
	// Registers and Signals declare. Steps compute, Reset puts the registers at rest, and Update moves them on.
	Registers, Signals, Steps, Reset, Update []string
	// Restart, if set, is the condition under which the states are Emptied, and not Filled.
	Restart         string
	Emptied, Filled []string
	Output          string
	// Rest gives their values to the states that do not rest at 0, where a loop empties all.
	Rest []string
	// Unused are the bits that nothing reads.
	Unused []string
}

// assign adds the statements that put a register at rest and that move it on.
func (b *body) assign(s *structure.Structure, r structure.Register, reset, update string) {
	if r.Restarts && s.Restart != structure.None {
		b.Emptied = append(b.Emptied, reset)
		b.Filled = append(b.Filled, update)
	} else {
		b.Reset = append(b.Reset, reset)
		b.Update = append(b.Update, update)
	}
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
		"join":   strings.Join,
		"calls":  func(function string, lines []string) bool { return strings.Contains(fmt.Sprint(lines), function) },
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(fmt.Append(nil, m.Name, m.Levels, m.InputBits(), b))
	var out strings.Builder
	err = t.Execute(&out, struct {
		Module
		Body body
		// Fingerprint differs between modulators that do.
		Fingerprint string
	}{Module: m, Body: b, Fingerprint: fmt.Sprintf("%X", sum[:6])})
	return out.String(), err
}

func indent(spaces int, lines []string) string {
	var out []string
	for line := range strings.SplitSeq(strings.Join(lines, "\n"), "\n") {
		out = append(out, strings.TrimRight(strings.Repeat(" ", spaces)+line, " "))
	}
	return strings.Join(out, "\n")
}
