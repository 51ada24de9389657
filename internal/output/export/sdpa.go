package export

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

func solvesNoiseProgram(m method.Method) bool { return m.Certified && m.Minimises == method.Noise }

// sdpa writes the design's dual program in Toeplitz form, in SDPA's sparse format.
func sdpa(d *study.Design) (string, error) {
	if !solvesNoiseProgram(d.Method()) {
		return "", invalid.Key("format",
			"sdpa is the program of least noise, which %s does not solve; use the method %s",
			d.Spec.Method, text.List(method.Names(solvesNoiseProgram), "or"))
	}
	// Q is Toeplitz, with the first row q. The scale puts the optimum near 1.
	n, warp := d.Spec.Order+1, d.NTF.Warp
	scale := math.Pow10(int(math.Round(math.Log10(d.Objective))))
	q := make([]float64, n)
	omega, mass := d.ObjectiveWeight().Nodes(d.Spec.Order, warp != 0)
	for i, at := range omega {
		at += 2 * math.Atan2(warp*math.Sin(at), 1-warp*math.Cos(at))
		for k := range q {
			q[k] += mass[i] * math.Cos(float64(k)*at)
		}
	}
	least := "noise_power"
	if method.PriorityDB(d.Spec) > 0 {
		least = "objective.value, the noise with its band priority,"
	}
	var out strings.Builder
	out.WriteString(comment("*", slices.Concat([]string{
		"scale = " + number(scale),
		"The least " + least + " is -scale times the optimal objective. Written by ntflab.",
		"Minimise gamma^2 y0 - t over y0..yP and t, with T(y) and Q + T(y) - t v v' positive semidefinite.",
		"T(y) is the symmetric Toeplitz matrix whose first row is y, and v[k] is (-warp)^k.",
		"Q loses digits that the solver in ntflab keeps, so a design deeper than about 90 dB will not agree.",
	}, recorded(d))))
	fmt.Fprintf(&out, "%d\n2\n%d %d\n%s%s -1\n",
		n+1, n, n, number(d.Spec.Gamma*d.Spec.Gamma), strings.Repeat(" 0", n-1))
	diagonal := func(matrix, block, k int, value float64) {
		written := number(value)
		for i := 1; i+k <= n; i++ {
			fmt.Fprintf(&out, "%d %d %d %d %s\n", matrix, block, i, i+k, written)
		}
	}
	for k := range n {
		diagonal(0, 2, k, -q[k]*d.Spec.QuantizerNoise()/scale)
	}
	for k := range n {
		diagonal(k+1, 1, k, 1)
		diagonal(k+1, 2, k, 1)
	}
	for i := range n {
		for j := i; j < n; j++ {
			if value := -math.Pow(-warp, float64(i+j)); value != 0 {
				fmt.Fprintf(&out, "%d 2 %d %d %s\n", n+1, i+1, j+1, number(value))
			}
		}
	}
	return out.String(), nil
}
