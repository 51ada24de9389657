package top

import (
	"embed"
	"fmt"
	"strings"
	"text/template"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
)

// templates holds the text of the module and of its bench, as NAME.tmpl and NAME_tb.tmpl for each language.
//
//go:embed templates
var templates embed.FS

// dialect is what differs between the languages, apart from their templates.
type dialect struct {
	// name is the NAME of the templates.
	name string
	// vectorFormat prints a [vector]: its reset, its x, its take, the number of pins and their bits, and its ticks.
	vectorFormat string
}

var dialects = map[*code.Language]dialect{
	code.Verilog: {name: "verilog", vectorFormat: "t(%d, %d, %d, 'b%0*b, %d);"},
	code.VHDL:    {name: "vhdl", vectorFormat: `('%d', %d, '%d', "%0*b", %d),`},
}

// CanPrint reports whether a language has a top module. C has none, since a timer makes its pulses.
func CanPrint(language *code.Language) bool {
	_, found := dialects[language]
	return found
}

// Source returns the text of the module, to follow that of the modulator with that name in the same file.
func (m *Module) Source(language *code.Language, name string) (string, error) {
	return render(dialects[language].name+".tmpl", m.newCircuit(name))
}

// Bench returns the text of a bench of about that many ticks, for [code.Module.TopBench].
func (m *Module) Bench(language *code.Language, name string, ticks int) (string, error) {
	bit := map[bool]int{true: 1}
	d := dialects[language]
	c := m.newCircuit(name)
	var items []string
	for _, v := range m.benchVectors(ticks) {
		items = append(items,
			fmt.Sprintf(d.vectorFormat, bit[v.Reset], v.X, bit[v.Take], m.Pulses.PinCount(), v.Pins, v.Ticks))
	}
	c.Vectors = text.Fill("        ", items)
	return render(d.name+"_tb.tmpl", c)
}

// render fills in the template with that file name.
func render(name string, c circuit) (string, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"minus": func(a, b int) int { return a - b },
		"plus":  func(a, b int) int { return a + b },
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = t.Execute(&out, c)
	return out.String(), err
}

// circuit has the word lengths and the constants that the templates need.
type circuit struct {
	*Module
	// Name is the modulator's name, and Top is the top module's.
	Name, Top           string
	InputBits, CodeBits int
	// FrameBits holds a frame's number within its sample, and so also a remainder of the division by their count.
	FrameBits int
	// RampStart is the fraction of a code, in units of 1/frames, that a ramp starts with so as to round half up.
	RampStart int
	Counter   tickCounter
	Divider   divider
	// Vectors are the lines of a bench's vectors.
	Vectors string
}

func (m *Module) newCircuit(name string) circuit {
	return circuit{
		Module:    m,
		Name:      name,
		Top:       name + NameSuffix,
		InputBits: m.Modulator.InputBits(),
		CodeBits:  m.Modulator.OutputBits(),
		FrameBits: structure.IndexBits(m.Interpolator.Frames),
		RampStart: m.Interpolator.Frames / 2,
		Counter:   newTickCounter(m.Pulses.Format),
		Divider:   newDivider(m.Modulator.InputBits(), m.TicksPerSample()),
	}
}

// tickCounter counts the ticks of a frame.
//
// PWM ranks the ticks in the order in which a growing pulse covers them, so that a pin is high while the rank is under
// the code. For [pulse.Edge] the rank is the count. A centred pulse counts in two's complement from the middle of the
// frame, and the rank is that place, with its bits inverted if it is negative. For [pulse.NearCenter] the place is in
// half ticks, so that the ranks alternate between the two sides.
type tickCounter struct {
	// Bits is the counter's length, which is 0 if a frame has one tick.
	Bits int
	// First and BeforeLast are the counter's bits in the first tick of a frame, and in the last but one.
	First, BeforeLast int
	// RankBits is the length of a rank.
	RankBits int
	// HalfTick is the lowest bit of a place in half ticks.
	HalfTick int
}

func newTickCounter(f pulse.Format) tickCounter {
	ticks := f.TicksPerFrame()
	c := tickCounter{
		Bits:     structure.IndexBits(ticks),
		RankBits: structure.IndexBits(f.Steps),
		HalfTick: (f.Steps + 1) % 2,
	}
	first := 0
	if f.Shape == pulse.Center || f.Shape == pulse.NearCenter {
		first = -(ticks / 2)
	}
	mask := 1<<c.Bits - 1
	c.First = first & mask
	c.BeforeLast = (first + ticks - 2) & mask
	return c
}

// divider is a restoring long division of the change between two samples by the number of frames. It must end before
// the next sample, so it takes more than one bit in a tick if the ticks are few.
type divider struct {
	BitsPerTick, Ticks int
	// Bits is the length of the dividend without its sign, and is the product of the two.
	Bits int
	// CounterBits holds the number of ticks that are left.
	CounterBits int
}

func newDivider(inputBits, ticksPerSample int) (d divider) {
	divideUp := func(a, b int) int { return (a + b - 1) / b }
	d.BitsPerTick = divideUp(inputBits, max(ticksPerSample-1, 1)) // One tick loads the dividend.
	d.Ticks = divideUp(inputBits, d.BitsPerTick)
	d.Bits = d.BitsPerTick * d.Ticks
	d.CounterBits = structure.IndexBits(d.Ticks + 1)
	return d
}
