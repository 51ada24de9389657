package poly

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

func TestArrangeMakesRootsExactlyRealOrConjugate(t *testing.T) {
	const ulp = 0x1p-52
	for name, c := range map[string]struct{ roots, want []complex128 }{
		"none":          {},
		"real last":     {roots: []complex128{-1i, 1i, -1, 1}, want: []complex128{1, -1, 1i, -1i}},
		"unpaired":      {roots: []complex128{0.5 + 1e-9i, 1e-17i}, want: []complex128{0.5, 0}},
		"nearly real":   {roots: []complex128{1 + 1e-16i, 1 - 1e-16i}, want: []complex128{1, 1}},
		"close pair":    {roots: []complex128{1 - 1e-9i, 1, 1 + 1e-9i}, want: []complex128{1, 1 + 1e-9i, 1 - 1e-9i}},
		"nearly pair":   {roots: []complex128{1 - ulp - 1i, 1 + ulp + 1i}, want: []complex128{1 + 1i, 1 - 1i}},
		"repeated":      {roots: []complex128{1i, 1i, -1i, -1i}, want: []complex128{1i, -1i, 1i, -1i}},
		"repeated real": {roots: []complex128{1, 1, -1, -1}, want: []complex128{1, -1, 1, -1}},
	} {
		before := slices.Clone(c.roots)
		got := Arrange(c.roots)
		if !slices.Equal(got, c.want) || !slices.Equal(c.roots, before) {
			t.Errorf("%s: got %v, want %v, and the argument is now %v", name, got, c.want, c.roots)
		}
	}
}

func TestFromRootsIsAccurateAtHighDegrees(t *testing.T) {
	for _, c := range []struct {
		degree, repeats int
	}{{degree: 72, repeats: 1}, {degree: 511, repeats: 1}, {degree: 512, repeats: 1}, {degree: 128, repeats: 4}} {
		// The polynomial is (1 − z^−degree)^repeats, whose roots are the roots of unity.
		factor := make([]float64, c.degree+1)
		factor[0] = 1
		factor[c.degree] = -1
		want := []float64{1}
		var roots []complex128
		for range c.repeats {
			want = Multiply(want, factor)
			for k := range c.degree {
				roots = append(roots, cmplx.Rect(1, 2*math.Pi*float64(k)/float64(c.degree)))
			}
		}
		for k, got := range FromRoots(roots) {
			if !(math.Abs(got-want[k]) < 1e-10) {
				t.Errorf("%+v: coefficient %d is %g, want %g", c, k, got, want[k])
				break
			}
		}
	}
}
