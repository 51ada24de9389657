package export

import (
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/model/modulator"
	"ntflab/presets"
)

func solvedAtOrder(t *testing.T, preset, method string, order int) *study.Design {
	return solvedPreset(t, preset, method, func(s *model.Spec) { s.Order = order })
}

// ntfCase names a design by its preset, method and order.
type ntfCase struct {
	preset, method string
	order          int
}

// ntfCases returns every method at an even and an odd order, and then some extreme orders. The quick form takes one
// low-pass preset and one band-pass preset, and the long form takes them all.
func ntfCases() (cases []ntfCase) {
	presetNames := []string{"lp", "bp"}
	if testkit.Long() {
		presetNames = presets.Names()
	}
	for _, preset := range presetNames {
		for _, method := range method.Names(nil) {
			// These two methods take a single band, and need an even order for a band-pass.
			classic := method == "maxflat" || method == "chebyshev"
			if classic && preset == "multiband" {
				continue
			}
			cases = append(cases, ntfCase{preset, method, 6})
			if !classic || preset != "bp" {
				cases = append(cases, ntfCase{preset, method, 5})
			}
		}
	}
	return append(cases,
		ntfCase{"lp", "fir", 1},
		ntfCase{"bp", "fir", 72},
		ntfCase{"lp", "fir", testkit.Count(129, 511)},
		ntfCase{"multiband", "minmax", testkit.Count(64, 512)},
		ntfCase{"bp", "warped", testkit.Count(24, 64)},
		ntfCase{"bp", "chebyshev", 16},
		ntfCase{"lp", "maxflat", 15},
	)
}

// solvedCases lets the tests that call forEachNTF share their designs. Those tests must not run in parallel.
var solvedCases = map[ntfCase]*study.Design{}

// forEachNTF runs check as a subtest on each of the ntfCases, with the design and its Python export.
func forEachNTF(t *testing.T, check func(t *testing.T, d *study.Design, file string)) {
	for _, c := range ntfCases() {
		t.Run(fmt.Sprint(c.preset, " ", c.method, " ", c.order), func(t *testing.T) {
			if solvedCases[c] == nil {
				solvedCases[c] = solvedAtOrder(t, c.preset, c.method, c.order)
			}
			d := solvedCases[c]
			check(t, d, testkit.Must(pythonFile(d, nil)))
		})
	}
}

// numbersOf returns the list of numbers that a Python export assigns to a name, or nil if it assigns none.
func numbersOf(file, name string) (values []complex128) {
	found := regexp.MustCompile(`\n` + regexp.QuoteMeta(name) + ` = [^[\n]*\[([^]]*)\]`).FindStringSubmatch(file)
	if found == nil {
		return nil
	}
	for item := range strings.FieldsSeq(strings.NewReplacer(",", "", "j", "i").Replace(found[1])) {
		values = append(values, testkit.Must(strconv.ParseComplex(item, 128)))
	}
	return values
}

func TestRealRootsComeFirstAndThenConjugatePairs(t *testing.T) {
	forEachNTF(t, func(t *testing.T, d *study.Design, file string) {
		for _, name := range []string{"ntf_zeros", "ntf_poles"} {
			roots := numbersOf(file, name)
			if len(roots) != d.Spec.Order {
				t.Fatalf("%s has %d roots", name, len(roots))
			}
			for len(roots) > 0 && imag(roots[0]) == 0 {
				roots = roots[1:]
			}
			for pair := range slices.Chunk(roots, 2) {
				if len(pair) != 2 || imag(pair[0]) < 1e-13 || pair[1] != cmplx.Conj(pair[0]) {
					t.Fatalf("%s has %v for a pair", name, pair)
				}
			}
		}
	})
}

func TestRootsMultiplyOutInTheOrderGiven(t *testing.T) {
	forEachNTF(t, func(t *testing.T, _ *study.Design, file string) {
		for roots, polynomial := range map[string]string{"ntf_zeros": "ntf_num", "ntf_poles": "ntf_den"} {
			product := []complex128{1}
			for _, root := range numbersOf(file, roots) {
				product = append(product, 0)
				for k := len(product) - 1; k > 0; k-- {
					product[k] -= root * product[k-1]
				}
			}
			var maxError, maxCoefficient float64
			for k, want := range numbersOf(file, polynomial) {
				maxError = max(maxError, cmplx.Abs(product[k]-want))
				maxCoefficient = max(maxCoefficient, cmplx.Abs(want))
			}
			testkit.Near(t, "the error in "+polynomial, maxError/maxCoefficient, 0, 1e-11)
		}
	})
}

// The exported matrix is run as the toolbox's simulateDSM would run it: with full scale at ±(levels − 1), and a step of
// 2.
func TestTheExportedABCDMatrixGivesTheModulatorsOutput(t *testing.T) {
	const (
		levels = 1025 // enough that no design overloads the quantizer
		length = 300  // samples
	)
	u := make([]float64, length)
	for n := range u {
		u[n] = 0.3 * math.Sin(0.0123*float64(n))
	}
	forEachNTF(t, func(t *testing.T, d *study.Design, file string) {
		order := d.Spec.Order
		abcd := make([][]float64, order+1)
		for i := range abcd {
			abcd[i] = make([]float64, order+2)
			if i > 0 {
				abcd[i][i-1] = 1
			}
			for j, value := range numbersOf(file, fmt.Sprintf("ntf_abcd[%d]", i)) {
				abcd[i][j] = real(value)
			}
		}
		want := make([]float64, length)
		modulator.New(d.NTF, levels).Run(want, u)
		column := make([]float64, order+2) // the state, then u and v
		for n := range u {
			column[order] = u[n] * (levels - 1)
			column[order+1] = 2 * math.Round(floats.Dot(abcd[order], column)/2)
			if math.Abs(column[order+1]-want[n]*(levels-1)) > 1e-6 {
				t.Fatalf("sample %d is %g, want %g", n, column[order+1], want[n]*(levels-1))
			}
			next := make([]float64, order+2)
			for i, row := range abcd[:order] {
				next[i] = floats.Dot(row, column)
			}
			column = next
		}
	})
}

func TestHeaderSaysWhatTheToolboxesCanTake(t *testing.T) {
	const (
		noForm      = "Do not use realizeNTF"
		resonators  = "--form crfb or crff gives"
		allForms    = "--form cifb, crfb, ciff or crff gives"
		losesDigits = "realizeNTF loses digits"
		tooCoarse   = "Warning: double precision"
	)
	highPass := func(order int) *study.Design {
		return solvedPreset(t, "lp", "maxflat", func(s *model.Spec) {
			s.Order = order
			s.BandsHz = [][2]float64{{0.48 * s.SampleRateHz, s.SampleRateHz / 2}}
			s.TonesHz = nil
			s.Filter = []filter.Stage{{Type: "butterworth", Order: 2, CutoffHz: 0.48 * s.SampleRateHz, HighPass: true}}
		})
	}
	for name, c := range map[string]struct {
		design *study.Design
		want   []string
	}{
		"fir":            {design: solvedAtOrder(t, "bp", "fir", 12), want: []string{noForm}},
		"band-pass":      {design: solvedAtOrder(t, "bp", "chebyshev", 6), want: []string{resonators}},
		"odd":            {design: solvedAtOrder(t, "class-d", "chebyshev", 5), want: []string{resonators}},
		"even high-pass": {design: highPass(4), want: []string{resonators}},
		"odd high-pass":  {design: highPass(3), want: []string{noForm}},
		"differentiator": {design: solvedAtOrder(t, "class-d", "differentiator", 3), want: []string{allForms}},
		"high order": {
			design: solvedAtOrder(t, "bp", "maxflat", 16),
			want:   []string{resonators, losesDigits, tooCoarse},
		},
		"mild warp":   {design: solvedAtOrder(t, "class-d", "warped", 12), want: []string{noForm}},
		"strong warp": {design: solvedAtOrder(t, "bp", "warped", 24), want: []string{noForm, tooCoarse}},
	} {
		files := []string{testkit.Must(pythonFile(c.design, nil)), testkit.Must(matlabFile(c.design, nil))}
		for _, file := range files {
			want := append(c.want, "full scale as +-(levels - 1)")
			for _, words := range append(want, noForm, resonators, allForms, losesDigits, tooCoarse) {
				if strings.Contains(file, words) != slices.Contains(want, words) {
					t.Errorf("%s: the header is wrong about %q", name, words)
				}
			}
		}
	}
}

func TestOctaveReadsTheExportWithAndWithoutItsControlPackage(t *testing.T) {
	testkit.Need(t, "octave-cli")
	folder := t.TempDir()
	var script strings.Builder
	designs := []*study.Design{
		solvedAtOrder(t, "bp", "chebyshev", 6),
		solvedAtOrder(t, "bp", "fir", testkit.Count(12, 72)),
		solvedAtOrder(t, "lp", "fir", 1),
		solvedAtOrder(t, "bp", "warped", 6),
	}
	for i, d := range designs {
		testkit.File(t, folder, fmt.Sprintf("design%d.m", i), testkit.Must(matlabFile(d, nil)))
		fmt.Fprintf(&script, `
			clear; design%d;
			assert(isstruct(ntf) && isequal(ntf.z{1}, ntf.zeros) && isequal(ntf.p{1}, ntf.poles));
			assert(ntf.k * poly(ntf.zeros), ntf_num, 1e-11);
			assert(poly(ntf.poles), ntf_den, 1e-11);
			n = numel(ntf.poles); z = %v; B = ntf_abcd(1:n, end); C = ntf_abcd(end, 1:n);
			assert(abs(1 / (1 - C * ((z * eye(n) - ntf_abcd(1:n, 1:n)) \ B)))^2, %v, 1e-9);
			`, i, poly.Unit(0.5), d.NTF.Power(0.5))
	}
	testkit.File(t, folder, "check.m", script.String())
	for _, setup := range []string{"clear", "pkg load control"} {
		t.Run(setup, func(t *testing.T) {
			out, err := testkit.Try(t, folder, "octave-cli", "--norc", "--no-history", "--eval", setup+"; check")
			if err == nil {
				return
			}
			if _, err := testkit.Try(t, folder, "octave-cli", "--norc", "--no-history", "--eval", setup); err != nil {
				testkit.Lacks(t, "Octave's control package")
			}
			t.Errorf("%v\n%s", err, out)
		})
	}
}
