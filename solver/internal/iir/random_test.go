package iir_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/quadrature"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver"
	"ntflab/solver/internal/iir"
)

const (
	// limitErrorDB is how far under the theoretical limit a design may seem to be. The limit's own quadrature has that
	// much error, since it does not follow the kink where W crosses the water level.
	limitErrorDB = 0.001
	// tieDB is the difference under which two designs count as equal.
	tieDB = 0.001
)

// draw is a random problem. It also holds what the other methods need to solve the same problem: the specification, and
// the weight before any band priority.
type draw struct {
	iir.Problem
	spec  model.Spec
	plain *model.Weight
}

// newDraw returns the problem of a seed, unless its filter is refused.
func newDraw(seed int) (draw, bool) {
	dice := testkit.NewDice(seed)
	dice.Extremes = seed%3 == 2
	s := dice.Design("")
	s.Order = 1 + dice.IntN(iir.MaxOrder)
	w, err := model.NewWeight(s)
	if err != nil {
		return draw{}, false
	}
	d := draw{Problem: iir.Problem{Weight: w, Gamma: s.Gamma}, spec: s, plain: w}
	if dice.IntN(4) == 0 {
		d.spec.BandPriorityDB = dice.Between(3, 120)
		bandsHz, _ := w.Signal(s)
		d.Weight = w.Scaled(bandsHz, math.Pow(10, d.spec.BandPriorityDB/10), 1)
	}
	d.DCZero = dice.IntN(4) == 0
	d.OnCircle = dice.IntN(4) == 0
	return d, true
}

// eachDraw runs a check on the draw of each of the first count seeds, in parallel.
func eachDraw(t *testing.T, count int, check func(t *testing.T, d draw)) {
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d, ok := newDraw(seed)
			if ok {
				check(t, d)
			}
		})
	}
}

// cutsAround returns frequencies from 0 to π: an even grid, and more that crowd geometrically toward each pole of an
// NTF.
func cutsAround(n model.NTF) []float64 {
	var cuts []float64
	for i := range 257 {
		cuts = append(cuts, math.Pi*float64(i)/256)
	}
	for _, pole := range n.Poles {
		angle := math.Abs(cmplx.Phase(pole))
		for offset := (1 - cmplx.Abs(pole)) / 8; offset < 1; offset *= 1.5 {
			cuts = append(cuts, max(angle-offset, 0), min(angle+offset, math.Pi))
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// checkNTF checks what every design must meet: its order, exact conjugates, the limit γ, and the zeros that are held.
func checkNTF(t *testing.T, p iir.Problem, n model.NTF, order int) {
	t.Helper()
	err := n.Validate()
	if err != nil || n.Order() != order {
		t.Fatalf("order %d gives order %d: %v", order, n.Order(), err)
	}
	for _, root := range slices.Concat(n.Zeros, n.Poles) {
		if !slices.Contains(n.Zeros, cmplx.Conj(root)) && !slices.Contains(n.Poles, cmplx.Conj(root)) {
			t.Errorf("order %d: %v has no exact conjugate", order, root)
		}
	}
	peak := n.PeakGain()
	cuts := cutsAround(n)
	for i := range len(cuts) - 1 {
		for k := range 4 {
			peak = max(peak, math.Sqrt(n.Power(cuts[i]+(cuts[i+1]-cuts[i])*float64(k)/4)))
		}
	}
	if !(peak <= p.Gamma) {
		t.Errorf("order %d peaks at %.12g, over γ = %.12g", order, peak, p.Gamma)
	}
	if p.DCZero && !slices.Contains(n.Zeros, 1) {
		t.Errorf("order %d has no zero at 1: %v", order, n.Zeros)
	}
	for _, zero := range n.Zeros {
		if p.OnCircle && !(math.Abs(cmplx.Abs(zero)-1) < 1e-15) {
			t.Errorf("order %d has a zero of radius %.17g", order, cmplx.Abs(zero))
		}
	}
}

// checkDesigns checks each design of a search, that none beats the theoretical limit, and that the noise never rises
// with the order.
func checkDesigns(t *testing.T, p iir.Problem, designs []iir.Result) {
	t.Helper()
	limit := p.Weight.Limit(p.Gamma)
	for i, design := range designs {
		checkNTF(t, p, design.NTF, i+1)
		if !(si.DB(design.NoiseGain/limit) > -limitErrorDB) {
			t.Errorf("order %d is %.4f dB under the limit", i+1, -si.DB(design.NoiseGain/limit))
		}
		if i > 0 && !(design.NoiseGain <= designs[i-1].NoiseGain*(1+1e-9)) {
			t.Errorf("order %d has %.12g, and the one before %.12g", i+1, design.NoiseGain, designs[i-1].NoiseGain)
		}
	}
}

// independentNoise returns the noise gain without the weight's quadrature. It integrates the filter itself, on panels
// that are cut around the NTF's poles.
func independentNoise(d draw, n model.NTF) float64 {
	f := d.plain.Filter()
	degree, corners, poles := f.Features()
	bandsHz, _ := d.plain.Signal(d.spec)
	toHz := f.SampleRateHz() / (2 * math.Pi)
	cuts := slices.Concat(corners, cutsAround(n))
	for _, band := range bandsHz {
		cuts = append(cuts, band[0]/toHz, band[1]/toHz)
	}
	rule := quadrature.New(f.Weight, quadrature.Shape{Degree: degree + degree/4, Poles: poles}, cuts)
	var noise float64
	for i, omega := range rule.Omega {
		term := rule.Width[i] * (rule.Value[i] + d.plain.Floor()) * n.Power(omega)
		if slices.ContainsFunc(bandsHz, func(b [2]float64) bool { return b[0] <= omega*toHz && omega*toHz <= b[1] }) {
			term *= math.Pow(10, d.spec.BandPriorityDB/10)
		}
		noise += term
	}
	return noise
}

// rival returns another method's noise on a draw, if its design is one that the problem allows.
func rival(t *testing.T, d draw, method string, order int) (noise float64, ok bool) {
	s := d.spec
	s.Method = method
	s.Order = order
	r, err := solver.Design(t.Context(), s, d.plain)
	switch {
	case err != nil || r.NTF.PeakGain() > d.Gamma*(1+1e-9):
		return 0, false
	case d.DCZero && !slices.Contains(r.NTF.Zeros, 1), d.OnCircle && r.NTF.Taps != nil:
		return 0, false
	}
	return d.Weight.NoiseGain(r.NTF), true
}

func TestRandomDesignsKeepTheirPromises(t *testing.T) {
	eachDraw(t, testkit.Count(8, 3000), func(t *testing.T, d draw) {
		designs := testkit.Must(iir.Search(t.Context(), d.Problem, d.spec.Order, nil))
		checkDesigns(t, d.Problem, designs)
		last := designs[len(designs)-1]
		testkit.Near(t, "the noise over the weight's", last.NoiseGain/d.Weight.NoiseGain(last.NTF), 1, 1e-9)
		testkit.Near(t, "the noise over an independent sum", last.NoiseGain/independentNoise(d, last.NTF), 1, 1e-6)
		for _, method := range []string{"warped", "maxflat", "chebyshev"} {
			noise, ok := rival(t, d, method, d.spec.Order)
			if ok && !(si.DB(last.NoiseGain/noise) < tieDB) {
				t.Errorf("order %d loses %.4f dB to %s", d.spec.Order, si.DB(last.NoiseGain/noise), method)
			}
		}
	})
}
