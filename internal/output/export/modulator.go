package export

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/fixed"
	"ntflab/internal/study"
)

//go:embed templates
var templates embed.FS

// source is what the templates fill in.
type source struct {
	*fixed.Fitted
	Name, Macro, Header string
	// File is the modulator's file name, and Bench its test bench's.
	File, Bench string
	Stretches   []stretch
}

// stretch is a part of the test vectors.
type stretch struct {
	Title string
	X, Y  []int32
}

func modulatorFiles(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	if d.NTF.Taps == nil {
		return nil, invalid.Key("format", "%s exports as coefficients only; use python, matlab or csv, or for %s the method fir, minmax or warped", d.Spec.Method, format.Name)
	}
	s := source{Name: o.Name, Macro: strings.ToUpper(o.Name), File: filepath.Base(o.Path)}
	benchPath := o.Paths()[len(o.Paths())-1]
	s.Bench = filepath.Base(benchPath)
	if o.Testbench && (o.Path == "" || files.IsStream(o.Path)) {
		return nil, invalid.Key("testbench", "it is a second file, so name the first with -o, such as -o %s%s", o.Name, format.Extension)
	} else if o.Testbench && (text.Clean(s.File) != s.File || strings.ContainsAny(s.File, "\"'\\?*`")) {
		return nil, invalid.Key("testbench", "it cannot refer to the file %s; use a name without quotes, backslashes, ? or *", text.Quote(s.File))
	}
	var err error
	undithered := d.Undithered()
	if s.Fitted, err = fixed.Fit(ctx, undithered, o.InputBits, o.CoefBits); err != nil {
		return nil, err
	}
	r := &Result{Fixed: s.Fitted, Warnings: slices.Concat(ditherWarning(d, undithered), fixedWarnings(undithered, s.Fitted))}
	s.Header = comment("//", append(s.describe(d, r.Warnings), recorded(d)...))
	content, err := s.render(format.Name + ".tmpl")
	r.Files = []File{{o.Path, content}}
	if o.Testbench && err == nil {
		s.Stretches = vectors(d, &s.Model)
		content, err = s.render(format.Name + "_tb.tmpl")
		r.Files = append(r.Files, File{benchPath, content})
	}
	return r, err
}

// describe returns the header's account of the modulator and of each of its widths.
func (s source) describe(d *study.Design, warnings []string) []string {
	lines := []string{
		fmt.Sprintf("%s: a delta-sigma modulator with %d levels and a %s NTF of order %d. Written by ntflab.", s.Name, s.Levels, d.Spec.Method, d.Spec.Order),
		"Simulated: " + Simulated(s.Fitted) + ".",
	}
	for _, w := range warnings {
		lines = append(lines, "Warning: "+text.ASCII(w)+".")
	}
	lines = append(lines, "",
		fmt.Sprintf("The input x is signed, with full scale at +-2^%d. The output is a level's index, 0 to %d.", s.InputBits-1, s.Levels-1),
		"Inside, signals count quantizer steps up from the lowest level:", "",
		"    target = scaled input + sum of gain[k] * state[k]",
		"    level  = target rounded, and saturated at the end levels",
		"    error  = level - target, which enters the states", "",
		"An error past its limit is an overload: it saturates at half a step and the states are",
		"emptied, so that the loop comes back. No word can wrap, whatever the input.", "",
		"word          bits  why")
	word := func(name string, bits int, why ...string) {
		lines = append(lines, fmt.Sprintf("%-13s %4d  %s", name, bits, why[0]))
		for _, more := range why[1:] {
			lines = append(lines, strings.Repeat(" ", 20)+more)
		}
	}
	choice := fmt.Sprintf("with %d fraction bits; they move the noise by %+.3f dB and the peak gain by %+.2f%%", s.CoefFraction, s.NoiseChangeDB, 100*s.PeakChange)
	limits := fmt.Sprintf("(unless told, the fewest within %g dB and %g%%", fixed.NoiseSlackDB, 100*fixed.PeakSlack)
	if s.ExtraBits > 0 {
		limits += fmt.Sprintf("; then %d more, for simulation within %g dB", s.ExtraBits, fixed.SimulatedSlackDB)
	}
	word("input", s.InputBits, "as asked")
	word("coefficient", s.CoefBits, choice, limits+")")
	word("fraction", s.Fraction, "of every signal: no input bit is dropped, and rounding adds under 0.1% to the noise")
	word("error", s.ErrorBits, fmt.Sprintf("holds +-%g steps; the largest seen in stable runs was %.2f", math.Ldexp(1, s.ErrorBits-1-s.Fraction), s.LargestError))
	if s.Warp == 0 {
		word("state", s.StateBits, "holds past errors")
	} else {
		word("state", s.StateBits, "the largest error, times the all-pass chain's worst-case gain")
		word("warp product", s.ProductBits, "the warp, times the difference of two states")
	}
	word("accumulator", s.SumBits, "every product of a gain and a state at its largest, with one sign")
	word("target", s.QuantizerBits, "the full range of levels, plus the largest feedback")
	word("output", s.OutputBits(), "the highest index, unsigned")
	return lines
}

// OutputBits returns the width of a level's index.
func (s source) OutputBits() int { return bits.Len(uint(s.Levels - 1)) }

// CType returns the narrowest C type of at least that many bits.
func (source) CType(bits int) string {
	for _, size := range []int{16, 32} {
		if bits <= size {
			return fmt.Sprintf("int%d_t", size)
		}
	}
	return "int64_t"
}

// Signed returns a Verilog literal of the given width.
func (source) Signed(bits int, v int64) string {
	if v < 0 {
		return fmt.Sprintf("-%d'sd%d", bits, -v)
	}
	return fmt.Sprintf("%d'sd%d", bits, v)
}

// CGains returns the body of the gains' initialiser.
func (s source) CGains() string {
	var items []string
	for _, g := range s.Gains {
		items = append(items, fmt.Sprintf("%d,", g))
	}
	return wrap("        ", items)
}

// Pairs writes each vector through a format that takes x and y.
func (s stretch) Pairs(indent, format string) string {
	items := make([]string, len(s.X))
	for i := range items {
		items[i] = fmt.Sprintf(format, s.X[i], s.Y[i])
	}
	return wrap(indent, items)
}

func (s source) render(name string) (string, error) {
	t, err := template.New(name).Funcs(template.FuncMap{
		"minus": func(a, b int) int { return a - b },
		"power": func(bits int) int64 { return 1 << bits },
		"shell": func(file string) string { return text.Shell("./" + file) },
	}).ParseFS(templates, "templates/"+name)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = t.Execute(&out, s)
	return out.String(), err
}

// vectors runs the model through all that a test bench checks.
func vectors(d *study.Design, m *fixed.Model) (all []stretch) {
	loop, random := m.NewLoop(), rand.New(rand.NewPCG(1, 1))
	add := func(title string, length int, input func(i int) float64) {
		s := stretch{Title: title}
		for i := range length {
			x := m.Input(input(i))
			s.X, s.Y = append(s.X, x), append(s.Y, loop.Step(x))
		}
		all = append(all, s)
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
