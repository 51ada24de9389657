package export

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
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

func ofOrder(t *testing.T, preset, method string, order int) *study.Design {
	return design(t, preset, method, func(s *model.Spec) { s.Order = order })
}

// eachShape checks every preset and method at an odd and an even order, and then the highest orders.
func eachShape(t *testing.T, check func(t *testing.T, d *study.Design, file string)) {
	run := func(preset, method string, order int) {
		t.Run(fmt.Sprint(preset, " ", method, " ", order), func(t *testing.T) {
			d := ofOrder(t, preset, method, order)
			check(t, d, testkit.Must(python(d, nil)))
		})
	}
	for _, preset := range presets.Names() {
		for _, method := range method.Names(nil) {
			oneBand := method == "maxflat" || method == "chebyshev"
			if oneBand && preset == "multiband" {
				continue
			}
			run(preset, method, 6)
			if !oneBand || preset != "bp" {
				run(preset, method, 5)
			}
		}
	}
	run("lp", "fir", 1)
	run("bp", "fir", 72)
	run("lp", "fir", testkit.Count(129, 511))
	run("multiband", "minmax", testkit.Count(64, 512))
	run("bp", "warped", 64)
	run("bp", "chebyshev", 16)
	run("lp", "maxflat", 15)
}

// numbersOf returns what a Python export assigns to a name, or nil.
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

func TestRootsAreRealFirstAndThenBesideTheirConjugates(t *testing.T) {
	eachShape(t, func(t *testing.T, d *study.Design, file string) {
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
	eachShape(t, func(t *testing.T, _ *study.Design, file string) {
		for roots, polynomial := range map[string]string{"ntf_zeros": "ntf_num", "ntf_poles": "ntf_den"} {
			product := []complex128{1}
			for _, root := range numbersOf(file, roots) {
				product = append(product, 0)
				for k := len(product) - 1; k > 0; k-- {
					product[k] -= root * product[k-1]
				}
			}
			var worst, largest float64
			for k, want := range numbersOf(file, polynomial) {
				worst = max(worst, cmplx.Abs(product[k]-want))
				largest = max(largest, cmplx.Abs(want))
			}
			testkit.Near(t, "the error in "+polynomial, worst/largest, 0, 1e-11)
		}
	})
}

func TestLoopFilterRunsAsOurModulatorDoes(t *testing.T) {
	const levels, length = 1025, 300
	u := make([]float64, length)
	for n := range u {
		u[n] = 0.3 * math.Sin(0.0123*float64(n))
	}
	eachShape(t, func(t *testing.T, d *study.Design, file string) {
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
		column := make([]float64, order+2)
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
		none       = "Do not use realizeNTF"
		resonators = "--form crfb or crff gives"
		all        = "--form cifb, crfb, ciff or crff gives"
		check      = "realizeNTF loses digits"
		coarse     = "Warning: double precision"
	)
	highPass := func(order int) *study.Design {
		return design(t, "lp", "maxflat", func(s *model.Spec) {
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
		"fir":            {design: ofOrder(t, "bp", "fir", 12), want: []string{none}},
		"band-pass":      {design: ofOrder(t, "bp", "chebyshev", 6), want: []string{resonators}},
		"odd":            {design: ofOrder(t, "class-d", "chebyshev", 5), want: []string{resonators}},
		"even high-pass": {design: highPass(4), want: []string{resonators}},
		"odd high-pass":  {design: highPass(3), want: []string{none}},
		"differentiator": {design: ofOrder(t, "class-d", "differentiator", 3), want: []string{all}},
		"high order":     {design: ofOrder(t, "bp", "maxflat", 16), want: []string{resonators, check, coarse}},
		"mild warp":      {design: ofOrder(t, "class-d", "warped", 12), want: []string{none}},
		"strong warp":    {design: ofOrder(t, "bp", "warped", 24), want: []string{none, coarse}},
	} {
		for _, file := range []string{testkit.Must(python(c.design, nil)), testkit.Must(matlab(c.design, nil))} {
			want := append(c.want, "full scale as +-(levels - 1)")
			for _, words := range append(want, none, resonators, all, check, coarse) {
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
		ofOrder(t, "bp", "chebyshev", 6), ofOrder(t, "bp", "fir", 72), ofOrder(t, "lp", "fir", 1),
		ofOrder(t, "bp", "warped", 6),
	}
	for i, d := range designs {
		testkit.File(t, folder, fmt.Sprintf("design%d.m", i), testkit.Must(matlab(d, nil)))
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
			out, err := testkit.Try(t, folder, "octave-cli", "--norc", "--no-history", "--eval", setup)
			if err != nil && os.Getenv("CI") != "true" {
				t.Skip(out)
			}
			testkit.Run(t, folder, "octave-cli", "--norc", "--no-history", "--eval", setup+"; check")
		})
	}
}
