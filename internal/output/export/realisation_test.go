package export

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/input/coefficient"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

func exportWithForm(t *testing.T, d *study.Design, format, form string) (*Result, error) {
	o := NewOptions(format, "")
	o.Form = form
	o.IsDraft = true
	return Make(t.Context(), d, o)
}

func solvedWithZerosOnCircle(t *testing.T, preset string, order int) *study.Design {
	return solvedPreset(t, preset, "iir", func(s *model.Spec) {
		s.Order = order
		s.ZeroPlacement = "circle"
	})
}

// solvedWithGivenNTF returns the design of a preset with the user's own NTF in place of a designed one.
func solvedWithGivenNTF(t *testing.T, preset string, ntf model.NTF) *study.Design {
	s := method.Frozen(testkit.Must(presets.Load(preset)), ntf)
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
}

// shapingError simulates the loop of an ABCD matrix, with an unclipped quantizer of step 2. It returns the largest
// difference between the output v and u + NTF·(v − y), which is what a loop with that NTF must give.
func shapingError(abcd [][]float64, ntf model.NTF) (worst float64) {
	order := len(abcd) - 1
	column := make([]float64, order+2)
	filter := loopfilter.Of(ntf)
	state := make([]float64, ntf.Order())
	for n := range 2000 {
		u := 30 * math.Sin(0.0123*float64(n))
		column[order] = u
		y := floats.Dot(abcd[order], column)
		v := 2 * math.Round(y/2)
		column[order+1] = v
		worst = max(worst, math.Abs(y-u-floats.Dot(filter.Gains, state)))
		filter.Step(state, v-y)
		old := slices.Clone(column)
		for i := range order {
			column[i] = floats.Dot(abcd[i], old)
		}
	}
	return worst
}

func TestCircuitsShapeTheirErrorByTheDesignsNTF(t *testing.T) {
	designs := []*study.Design{
		solvedWithZerosOnCircle(t, "bp", 7),
		solvedAtOrder(t, "lp", "differentiator", 1),
		solvedWithGivenNTF(t, "lp", model.NTF{Taps: []float64{1, -2, 1}}),
	}
	if testkit.Long() {
		designs = append(designs,
			solvedWithZerosOnCircle(t, "multiband", 6),
			solvedWithZerosOnCircle(t, "class-d", 12),
			solvedWithZerosOnCircle(t, "cd-audio", 5),
			solvedAtOrder(t, "lp", "chebyshev", 15),
			solvedAtOrder(t, "bp", "maxflat", 16),
		)
	}
	for _, d := range designs {
		for _, form := range []string{"crfb", "crff"} {
			result := testkit.Must(exportWithForm(t, d, "csv", form))
			r := result.Realisation
			warnings := fmt.Sprint(result.Warnings)
			warnsOfLowerOrder := strings.Contains(warnings, fmt.Sprintf("has order %d, not", len(r.A)))
			if warnsOfLowerOrder != (len(r.A) < d.Spec.Order) || !r.Change.within(1e-6, 1e-4) {
				t.Fatalf("%s as %s %s: %q", d.Label(), form, r.Change, result.Warnings)
			}
			for _, abcd := range [][][]float64{r.ABCD(), r.Scaled.ABCD()} {
				testkit.Near(t, d.Label()+" as "+form+": the error", shapingError(abcd, d.NTF), 0, 1e-6)
			}
		}
	}
}

func TestCancelledRootsAreLeftOutWhereAFormCannotHoldThem(t *testing.T) {
	active := solvedAtOrder(t, "class-d", "maxflat", 2)
	padded := solvedWithGivenNTF(t, "class-d", model.NTF{
		Zeros: append(slices.Repeat([]complex128{1}, 6), active.NTF.Zeros...),
		Poles: append(slices.Repeat([]complex128{1 - 1e-10}, 6), active.NTF.Poles...),
	})
	got := testkit.Must(exportWithForm(t, padded, "csv", "crff"))
	want := testkit.Must(exportWithForm(t, active, "csv", "crff")).Realisation
	if !slices.Equal(got.Realisation.A, want.A) || !strings.Contains(fmt.Sprint(got.Warnings), "order 2, not 8") {
		t.Errorf("a is %v, want %v; the warnings are %q", got.Realisation.A, want.A, got.Warnings)
	}
}

func TestIntegratorFormsSayWhatMovingTheZerosCosts(t *testing.T) {
	for preset, warns := range map[string]bool{"lp": false, "bp": true} {
		d := solvedAtOrder(t, preset, "maxflat", 6)
		result := testkit.Must(exportWithForm(t, d, "python", "CiFb"))
		r := result.Realisation
		messages := r.Notes
		if warns {
			messages = result.Warnings
		}
		if (len(result.Warnings) > 0) != warns || !strings.Contains(messages[0], r.Change.String()) ||
			!strings.Contains(result.Files[0].Content, "CIFB moves the zeros") {
			t.Errorf("%s has the notes %q and the warnings %q", preset, r.Notes, result.Warnings)
		}
		// CIFB moves each zero to the real part 1. The cost of that is integrated here on a plain grid.
		moved := model.NTF{Poles: d.NTF.Poles}
		for _, z := range d.NTF.Zeros {
			moved.Zeros = append(moved.Zeros, complex(1, imag(z)))
		}
		var before, after float64
		band := d.BandsHz[0]
		for _, hz := range floats.Span(make([]float64, 20_000), band[0], band[1]) {
			omega := 2 * math.Pi * hz / d.Spec.SampleRateHz
			before += d.NTF.Power(omega) * d.BandWeight().Filter().Weight(omega)
			after += moved.Power(omega) * d.BandWeight().Filter().Weight(omega)
		}
		testkit.Near(t, preset+": the cost in band", r.Change.BandNoiseDB, si.DB(after/before), 0.01)
	}
}

func TestRoundedZerosAreMovedOntoTheCircleWithANote(t *testing.T) {
	exact := solvedAtOrder(t, "class-d", "maxflat", 5)
	want := testkit.Must(exportWithForm(t, exact, "csv", "crfb")).Realisation
	for _, scale := range []float64{1e4, 1e6} {
		typed := model.NTF{Poles: exact.NTF.Poles}
		for _, z := range exact.NTF.Zeros {
			re := math.Round(real(z)*scale) / scale
			im := math.Round(imag(z)*scale) / scale
			typed.Zeros = append(typed.Zeros, complex(re, im))
		}
		d := solvedWithGivenNTF(t, "class-d", typed)
		got := testkit.Must(exportWithForm(t, d, "csv", "crfb")).Realisation
		if !strings.Contains(got.Notes[0], "moved onto the unit circle") ||
			!floats.EqualApprox(got.A, want.A, 1/scale) {
			t.Errorf("a is %v, want %v; the notes are %q", got.A, want.A, got.Notes)
		}
	}
}

func TestFormsRefuseWithARemedy(t *testing.T) {
	const advice = `iir with zero_placement = "circle"`
	good := solvedAtOrder(t, "lp", "maxflat", 3)
	firstOrder := func(zero float64) *study.Design {
		return solvedWithGivenNTF(t, "lp", model.NTF{Taps: []float64{1, -zero}})
	}
	for _, c := range []struct {
		design             *study.Design
		format, form, want string
	}{
		{design: solvedAtOrder(t, "bp", "fir", 12), format: "csv", form: "crfb", want: advice},
		{design: solvedAtOrder(t, "bp", "iir", 6), format: "python", form: "ciff", want: advice},
		{design: firstOrder(0.99), format: "csv", form: "crfb", want: advice},
		{design: firstOrder(0.999), format: "csv", form: "crfb", want: "more digits, or use the method " + advice},
		{design: firstOrder(-1), format: "csv", form: "crff", want: "use an even order"},
		{design: solvedWithZerosOnCircle(t, "cd-audio", 4), format: "csv", form: "cifb", want: "use crfb or crff"},
		{design: good, format: "verilog", form: "crfb", want: "matlab, python or csv"},
		{design: good, format: "sdpa", form: "crfb", want: "matlab, python or csv"},
		{design: good, format: "csv", form: "mash", want: "cifb, crfb, ciff or crff"},
	} {
		_, err := exportWithForm(t, c.design, c.format, c.form)
		if !invalid.Is(err) || !strings.HasPrefix(err.Error(), "form: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as %s: got %v, want %q", c.design.Label(), c.form, err, c.want)
		}
	}
}

func TestAnUnstableLoopKeepsItsUnscaledCoefficients(t *testing.T) {
	result := testkit.Must(exportWithForm(t, solvedAtOrder(t, "lp", "differentiator", 4), "python", "cifb"))
	if r := result.Realisation; r.Scaled != nil || !slices.Equal(r.A, []float64{1, 4, 6, 4}) {
		t.Errorf("a is %v, and scaled %v", r.A, r.Scaled)
	}
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "unstable at every amplitude") ||
		strings.Contains(result.Files[0].Content, "scaled_") {
		t.Errorf("the warnings are %q, in\n%s", result.Warnings, result.Files[0].Content)
	}
}

func TestTheCSVFileHoldsTheCircuitAndIsReadBack(t *testing.T) {
	for _, order := range []int{1, 16} {
		d := solvedAtOrder(t, "lp", "maxflat", order)
		result := testkit.Must(exportWithForm(t, d, "csv", "crff"))
		content := result.Files[0].Content
		read := testkit.Must(coefficient.ReadNTF([]byte(content), ""))
		if !slices.Equal(read.Zeros, poly.Arrange(d.NTF.Zeros)) ||
			!slices.Equal(read.Poles, poly.Arrange(d.NTF.Poles)) {
			t.Errorf("order %d is read as %v", order, read)
		}
		rows := testkit.Must(csv.NewReader(strings.NewReader(content)).ReadAll())
		r := result.Realisation
		var last []float64
		for _, row := range r.Scaled.ABCD() {
			last = append(last, row[order+1])
		}
		for name, want := range map[string][]float64{
			"a": r.A, "g": r.G, "b": r.B, "scaled_c": r.Scaled.C, "umax": {r.Umax},
			fmt.Sprint("scaled_abcd_", order+2): last,
		} {
			var got []float64
			for _, row := range rows[1:] {
				if cell := row[slices.Index(rows[0], name)]; cell != "" {
					got = append(got, testkit.Must(strconv.ParseFloat(cell, 64)))
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("order %d: %s is %v, want %v", order, name, got, want)
			}
		}
	}
}

// writeCircuitFiles exports the forms at several orders into folder. It returns a script that repeats the template
// check for each file, filled in with the file's name, the order, the form, a point z and |NTF(z)|².
func writeCircuitFiles(t *testing.T, folder, formatName, check string) (script string) {
	format := testkit.Must(Lookup(formatName))
	// Order 1 has no resonator, and the rows of order 9 are long enough to wrap. Every form is written in the same way,
	// so the quick form takes just one at each order.
	for i, order := range []int{1, 4, 9} {
		d := solvedAtOrder(t, "lp", "maxflat", order)
		forms := toolbox.Forms()
		if !testkit.Long() {
			forms = forms[i : i+1]
		}
		for _, form := range forms {
			result := testkit.Must(exportWithForm(t, d, formatName, form))
			name := fmt.Sprint(form, order)
			testkit.File(t, folder, name+format.Extension, result.Files[0].Content)
			z := strings.Replace(fmt.Sprint(poly.Unit(0.5)), "i", "j", 1)
			script += fmt.Sprintf(check, name, order, strings.ToUpper(form), z, result.Realisation.NTF.Power(0.5))
		}
	}
	return script
}

func TestOctaveRunsTheCircuits(t *testing.T) {
	testkit.Need(t, "octave-cli")
	folder := t.TempDir()
	testkit.File(t, folder, "check.m", writeCircuitFiles(t, folder, "matlab", `
		clear; %s; n = %d; assert(form, '%s'); z = %s; power = %v;
		assert([size(a), numel(g), size(b), size(scaled_c), size(abcd)], [1, n, floor(n/2), 1, n+1, 1, n, n+1, n+2]);
		assert(diag([state_gains, 1]) * abcd / diag([state_gains, 1, 1]), scaled_abcd, -1e-12);
		assert(umax > 0.3 && umax <= 1);
		assert(abs(1 - abcd(end, 1:n) * ((z * eye(n) - abcd(1:n, 1:n)) \ abcd(1:n, end)))^-2, power, 1e-9);
		`))
	testkit.Run(t, folder, "octave-cli", "--norc", "--no-history", "--eval", "check")
}

func TestPythonRunsTheCircuits(t *testing.T) {
	folder := t.TempDir()
	// The first python3 on the PATH may be a virtual environment that lacks the system's NumPy.
	pythons := []string{"python3", "/usr/bin/python3"}
	withNumPy := slices.IndexFunc(pythons, func(python string) bool {
		_, err := testkit.Try(t, folder, python, "-c", "import numpy")
		return err == nil
	})
	if withNumPy < 0 {
		testkit.Lacks(t, "numpy for python3")
	}
	testkit.File(t, folder, "check.py", writeCircuitFiles(t, folder, "python", `
from %s import *
n = %d; assert form == "%s"; z = %s; power = %v
assert (a.shape, g.shape, b.shape, scaled_c.shape, abcd.shape) == ((n,), (n // 2,), (n + 1,), (n,), (n + 1, n + 2))
assert np.allclose(np.diag([*state_gains, 1]) @ abcd / [*state_gains, 1, 1], scaled_abcd, rtol=1e-12, atol=0)
assert 0.3 < umax <= 1
assert abs(abs(1 - abcd[n, :n] @ np.linalg.solve(z * np.eye(n) - abcd[:n, :n], abcd[:n, -1])) ** -2 - power) < 1e-9
`))
	testkit.Run(t, folder, pythons[withNumPy], "check.py")
}
