// Package code prints a structure as a modulator in C, Verilog or VHDL, and prints a test bench that checks that
// modulator against vectors from the structure's model.
//
// Each language has a printer, which turns the structure's registers and steps into lines of code, and two templates,
// which hold the fixed text of the modulator's file and of its test bench.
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

// templates holds the fixed text of each file, as NAME.tmpl and NAME_tb.tmpl for each language.
//
//go:embed templates
var templates embed.FS

// Language is a language that a structure can be printed in.
type Language struct {
	// BenchSuffix replaces the extension of the modulator's file name to give the test bench's file name.
	BenchSuffix string
	// CommentMark starts a line of comment.
	CommentMark string
	// name is the NAME of the language's templates.
	name string
	// body is the language's printer.
	body func(Module) body
}

// These are the languages: C99, Verilog-2001 and VHDL-93.
var (
	C       = &Language{BenchSuffix: "_tb.c", CommentMark: "//", name: "c", body: cBody}
	Verilog = &Language{BenchSuffix: "_tb.v", CommentMark: "//", name: "verilog", body: verilogBody}
	VHDL    = &Language{BenchSuffix: "_tb.vhd", CommentMark: "--", name: "vhdl", body: vhdlBody}
)

// Module is a structure, with the names, the header and the test vectors that its files need.
type Module struct {
	*structure.Structure
	// Name is the name of the module or entity, and the prefix of every name in C. It must pass [Language.CheckName].
	Name string
	// Header is the comment at the top of the modulator's file, with the language's comment marks already in it.
	Header string
	// File is the modulator's file name, and Bench its test bench's.
	File, Bench string
	// Vectors are the parts of the test bench, which run one after another with no reset between them.
	Vectors []Vectors
	// TopBench, unless it is empty, is the text of the top module's bench NAME_top_tb, in Verilog or VHDL. The
	// modulator's bench includes it and waits for it, so that one run checks both modules.
	TopBench string
}

// Vectors are one titled part of a test bench: the inputs X, and the outputs Y that the modulator must give for them.
type Vectors struct {
	Title string
	X, Y  []int32
}

// Pairs formats each input with its output, and fills indented lines with the results. The templates call it.
func (v Vectors) Pairs(indent, format string) string {
	items := make([]string, len(v.X))
	for i := range items {
		items[i] = fmt.Sprintf(format, v.X[i], v.Y[i])
	}
	return text.Fill(indent, items)
}

// maxAVRVectorBytes is the flash that a C test bench may fill with vectors on an AVR. It leaves 12 KB of an ATmega328P
// for the program.
const maxAVRVectorBytes = 20 << 10

// CInputType returns the smallest type of C that holds an input. The C bench's template calls it.
func (m Module) CInputType() string {
	name, _ := storageType(m.Words[m.Input])
	return name
}

// COutputType is [Module.CInputType] for an output.
func (m Module) COutputType() string {
	name, _ := storageType(m.Words[m.Output])
	return name
}

// PartsOnAVR returns how many of the first Vectors fit in the flash of an AVR.
func (m Module) PartsOnAVR() int {
	_, inputBytes := storageType(m.Words[m.Input])
	_, outputBytes := storageType(m.Words[m.Output])
	bytes := 0
	for i, part := range m.Vectors {
		if bytes += len(part.X) * (inputBytes + outputBytes); bytes > maxAVRVectorBytes {
			return i
		}
	}
	return len(m.Vectors)
}

// Macro returns the prefix of the module's macros in C.
func (m Module) Macro() string { return strings.ToUpper(m.Name) }

// NamesItsFile reports whether the file is named after the module, as some tools expect.
func (m Module) NamesItsFile() bool {
	return strings.TrimSuffix(m.File, filepath.Ext(m.File)) == m.Name
}

// body holds the lines of code that a printer makes of a structure, for a template to put in their places.
// The include guard of a C file is a hash of these fields in order, so adding or moving a field changes every guard.
type body struct {
	// Registers declares the registers, and Signals declares the other signals where the language needs that.
	Registers, Signals []string
	// Steps computes the signals of one sample. In C it also updates the registers and returns the output.
	Steps []string
	// Reset gives the registers their reset values, and Update gives them their next values.
	Reset, Update []string
	// Restart is the condition on which the structure restarts its states, or "" if it has none.
	Restart string
	// RestartReset and RestartUpdate take the place of Reset and Update for the registers that a restart resets.
	RestartReset, RestartUpdate []string
	// Output is the expression of the output.
	Output string
	// Rest, in C, gives the states their reset values, and Reset is left with the other registers.
	Rest []string
	// Seed, in C, sets the dither's generator from a seed. It is empty if there is no dither.
	Seed []string
	// Unused, in Verilog, lists the bits that nothing reads, so that the linter can be told of them.
	Unused []string
}

// addRegisterStatements files the statements that reset and update a register in Verilog or VHDL, according to whether
// a restart resets that register.
func (b *body) addRegisterStatements(s *structure.Structure, r structure.Register, reset, update string) {
	if r.Restarts && s.Restart != structure.None {
		b.RestartReset = append(b.RestartReset, reset)
		b.RestartUpdate = append(b.RestartUpdate, update)
	} else {
		b.Reset = append(b.Reset, reset)
		b.Update = append(b.Update, update)
	}
}

// Modulator returns the text of the modulator's file.
func (l *Language) Modulator(m Module) (string, error) { return render(l.name+".tmpl", m, l.body(m)) }

// Bench returns the text of the test bench's file.
func (l *Language) Bench(m Module) (string, error) { return render(l.name+"_tb.tmpl", m, body{}) }

// render fills in the template with that file name.
func render(name string, m Module, b body) (string, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"minus":    func(a, b int) int { return a - b },
		"shell":    func(file string) string { return text.Shell("./" + file) },
		"indent":   indent,
		"join":     strings.Join,
		"contains": func(part string, lines []string) bool { return strings.Contains(fmt.Sprint(lines), part) },
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return "", err
	}
	// fingerprintBytes gives 48 bits, which keeps the guard's name short and a chance collision out of reach.
	const fingerprintBytes = 6
	hash := sha256.Sum256(fmt.Append(nil, m.Name, m.Levels, m.InputBits(), b))
	var out strings.Builder
	err = t.Execute(&out, struct {
		Module
		Body body
		// Fingerprint is a hash of the modulator's code. It gives different modulators different include guards in C.
		Fingerprint string
	}{Module: m, Body: b, Fingerprint: fmt.Sprintf("%X", hash[:fingerprintBytes])})
	return out.String(), err
}

// indent joins lines, which may themselves hold line breaks, and indents each one that is not empty.
func indent(spaces int, lines []string) string {
	var out []string
	for line := range strings.SplitSeq(strings.Join(lines, "\n"), "\n") {
		out = append(out, strings.TrimRight(strings.Repeat(" ", spaces)+line, " "))
	}
	return strings.Join(out, "\n")
}
