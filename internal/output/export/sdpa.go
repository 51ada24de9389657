package export

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
)

func solvesNoiseProgram(m method.Method) bool {
	return m.Certified && m.Minimises == method.Noise && m.Uses(method.Gamma)
}

// sdpa writes the design's dual program in Toeplitz form, in SDPA's sparse format.
func sdpa(d *study.Design, _ *Realisation) (string, error) {
	if !solvesNoiseProgram(d.Method()) {
		return "", invalid.Key("format",
			"sdpa is the program of least noise under γ, which %s does not solve; use the method %s",
			d.Spec.Method, text.List(method.Names(solvesNoiseProgram), "or"))
	}
	// Q is Toeplitz, with the first row q. The scale puts the optimum near 1.
	n, warp := d.Spec.Order+1, d.NTF.Warp
	scale := math.Pow10(int(math.Round(math.Log10(d.Objective))))
	taps := tapsOf(d)
	q := make([]float64, taps.count)
	omega, mass := d.ObjectiveWeight().Nodes(d.Spec.Order, warp != 0)
	for i, at := range omega {
		at += 2 * math.Atan2(warp*math.Sin(at), 1-warp*math.Cos(at))
		weight := mass[i] * poly.Power(poly.At(taps.factor, poly.Unit(at)))
		for k := range q {
			q[k] += weight * math.Cos(float64(k)*at)
		}
	}
	least := "noise_power"
	if method.Reweighted(d.Spec) {
		least = "objective.value, the noise with its " + study.Weighting(d.Spec) + ","
	}
	var out strings.Builder
	out.WriteString(comment("*", slices.Concat([]string{
		"scale = " + number(scale),
		"The least " + least + " is -scale times the optimal objective. Written by ntflab.",
		"Minimise gamma^2 y0 - t over y0..yP and t, with T(y) and Q + T(y) - t v v' positive semidefinite.",
		"T(y) is the symmetric Toeplitz matrix whose first row is y, and v[k] is (-warp)^k.",
		"Q loses digits that the solver in ntflab keeps, so a design deeper than about 90 dB will not agree.",
	}, taps.notes, recorded(d))))
	fmt.Fprintf(&out, "%d\n2\n%d %d\n%s%s -1\n",
		n+1, n, taps.count, number(d.Spec.Gamma*d.Spec.Gamma), strings.Repeat(" 0", n-1))
	toeplitz := func(matrix, block, size int, row func(k int) float64) {
		for k := range size {
			written := number(row(k))
			for i := 1; i+k <= size && written != "0"; i++ {
				fmt.Fprintf(&out, "%d %d %d %d %s\n", matrix, block, i, i+k, written)
			}
		}
	}
	toeplitz(0, 2, taps.count, func(k int) float64 { return -q[k] * d.Spec.QuantizerNoise() / scale })
	for k := range n {
		toeplitz(k+1, 1, n, func(lag int) float64 { return correlation([]float64{1}, k, lag) })
		toeplitz(k+1, 2, taps.count, func(lag int) float64 { return correlation(taps.factor, k, lag) })
	}
	first := real(poly.At(taps.factor, complex(-warp, 0)))
	for i := range taps.count {
		for j := i; j < taps.count; j++ {
			if value := -first * first * math.Pow(-warp, float64(i+j)); value != 0 {
				fmt.Fprintf(&out, "%d 2 %d %d %s\n", n+1, i+1, j+1, number(value))
			}
		}
	}
	return out.String(), nil
}

// freeTaps are the unknowns of the program. The NTF's taps are those, convolved with a factor.
type freeTaps struct {
	count  int
	factor []float64
	notes  []string
}

func tapsOf(d *study.Design) freeTaps {
	if !method.HasDCZero(d.Spec) {
		return freeTaps{count: d.Spec.Order + 1, factor: []float64{1}}
	}
	return freeTaps{count: d.Spec.Order, factor: []float64{1, -1}, notes: []string{
		"For the zero at DC, the second matrix M stands as N' M N, where N takes first differences.",
	}}
}

// correlation returns, at a lag, the first row of N′·T·N, where T has ones on its diagonals ±k and N convolves.
func correlation(factor []float64, k, lag int) (sum float64) {
	for i, left := range factor {
		for j, right := range factor {
			if distance := lag + j - i; distance == k || distance == -k {
				sum += left * right
			}
		}
	}
	return sum
}
