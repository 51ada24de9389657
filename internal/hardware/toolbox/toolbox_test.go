package toolbox

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver/classic"
)

// simulate runs an ABCD matrix from rest with any quantizer, and returns the output v and each state's peak.
func simulate(abcd [][]float64, u []float64, quantize func(n int, y float64) float64) (v, peaks []float64) {
	order := len(abcd) - 1
	column := make([]float64, order+2)
	next := make([]float64, order)
	peaks = make([]float64, order)
	for n := range u {
		column[order] = u[n]
		column[order+1] = quantize(n, floats.Dot(abcd[order], column))
		v = append(v, column[order+1])
		for i := range next {
			next[i] = floats.Dot(abcd[i], column)
			peaks[i] = max(peaks[i], math.Abs(next[i]))
		}
		copy(column, next)
	}
	return v, peaks
}

// responseError runs a matrix with a tone at its input and an impulse for the quantizer's error. It returns how far
// the output is from the tone plus the NTF's impulse response, as a share of that response's norm.
func responseError(abcd [][]float64, ntf model.NTF) float64 {
	u := make([]float64, 600)
	for n := range u {
		u[n] = 0.3 * math.Sin(0.1*float64(n))
	}
	impulse := make([]float64, len(u))
	impulse[0] = 1
	addImpulse := func(n int, y float64) float64 { return y + impulse[n] }
	got, _ := simulate(abcd, u, addImpulse)
	floats.Sub(got, u)
	want := slices.Clone(impulse)
	filter := loopfilter.Of(ntf)
	state := make([]float64, ntf.Order())
	for n, e := range impulse {
		want[n] += floats.Dot(filter.Gains, state)
		filter.Step(state, e)
	}
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

// expected returns the NTF that a form should give: CIFB and CIFF move the real part of every zero to 1.
func expected(form string, ntf model.NTF) model.NTF {
	ntf.Zeros = slices.Clone(ntf.Zeros)
	for i, z := range ntf.Zeros {
		if strings.HasPrefix(form, "ci") {
			ntf.Zeros[i] = complex(1, imag(z))
		}
	}
	return ntf
}

// closedForms returns the maximally flat and Chebyshev NTFs that exist for an order and a band.
func closedForms(order int, band [2]float64) (ntfs []model.NTF) {
	for _, placement := range []string{"center", "optimized"} {
		if ntf, err := classic.MaxFlat(order, 1.5, band, placement); err == nil {
			ntfs = append(ntfs, ntf)
		}
	}
	if ntf, err := classic.Chebyshev(order, 1.5, band); err == nil {
		ntfs = append(ntfs, ntf)
	}
	return ntfs
}

func TestEachFormRunsWithItsNTFAtEveryOrder(t *testing.T) {
	for order := 1; order <= 16; order++ {
		var inTime, inFrequency float64
		check := func(names []string, ntf model.NTF, what string) {
			for _, form := range names {
				c, err := realise(form, ntf)
				if err != nil {
					t.Errorf("%s of order %d, %s: %v", form, order, what, err)
					continue
				}
				distance := responseError(c.ABCD(), expected(form, ntf))
				testkit.Near(t, fmt.Sprint(form, " of order ", order, ", ", what, ": the error"), distance, 0, 1e-6)
				inTime = max(inTime, distance)
				inFrequency = max(inFrequency, c.ntfError())
			}
		}
		check(forms, classic.Differentiator(order), "differentiator")
		for _, osr := range []float64{8, 64, 1024, 8192} {
			for _, f0 := range []float64{0, 0.04, 0.25, 0.41, 0.5} {
				names := forms
				if f0 > 0 {
					names = []string{"crfb", "crff"}
				}
				for _, ntf := range closedForms(order, bandOf(f0, osr)) {
					if f0 == 0 || order%2 == 0 {
						check(names, ntf, fmt.Sprint("OSR ", osr, " at ", f0))
					}
				}
			}
		}
		t.Logf("order %d: the worst error is %.1e in time and %.1e in frequency", order, inTime, inFrequency)
	}
}

func TestRandomCircuitsKeepTheirNTFUnderAnyGains(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 5))
	for range testkit.Count(100, 5000) {
		angles := Angles{Lone: random.IntN(2) == 0}
		var poles []complex128
		if angles.Lone {
			poles = append(poles, complex(1.8*random.Float64()-0.9, 0))
		}
		for range 1 + random.IntN(4) {
			angles.Pairs = append(angles.Pairs, math.Pi/2*random.Float64())
			pole := cmplx.Rect(0.9*random.Float64(), math.Pi*random.Float64())
			poles = append(poles, pole, cmplx.Conj(pole))
		}
		ntf := model.NTF{Zeros: angles.Zeros(), Poles: poles}
		gains := make([]float64, len(poles))
		for i := range gains {
			gains[i] = math.Exp(3 * random.NormFloat64())
		}
		for _, form := range forms {
			c := testkit.Must(realise(form, ntf))
			scaled := c.withGains(gains).ABCD()
			testkit.Near(t, form+": the error", responseError(scaled, expected(form, ntf)), 0, 1e-8)
			all := slices.Concat(gains, []float64{1, 1})
			for i, row := range c.ABCD() {
				for j, entry := range row {
					testkit.Near(t, form+": an entry, unscaled", scaled[i][j]*all[j]/all[i], entry, 1e-10)
				}
			}
		}
	}
}

func TestZerosGoOntoTheCircle(t *testing.T) {
	angles, distance, realisable := OntoCircle([]complex128{-1, 0.99i, 1, -0.99i, 1.001, -1, 1})
	if !realisable || !angles.Lone || !slices.Equal(angles.Pairs, []float64{0, math.Pi / 2, math.Pi}) {
		t.Errorf("got %v, %v", angles, realisable)
	}
	testkit.Near(t, "the distance", distance, 0.01, 1e-12)
	for _, zeros := range [][]complex128{{-1}, {1, -1}, {-1, 1i, -1i}} {
		if _, _, realisable := OntoCircle(zeros); realisable {
			t.Errorf("%v count as realisable", zeros)
		}
	}
}

func TestWhatAFormCannotHoldIsRefused(t *testing.T) {
	for words, ntf := range map[string]model.NTF{
		"above fs/4":       testkit.Must(classic.MaxFlat(4, 1.5, bandOf(0.3, 32), "center")),
		"double precision": testkit.Must(classic.MaxFlat(16, 1.01, bandOf(0.2, 1024), "center")),
		"at most 64":       classic.Differentiator(65),
	} {
		if _, err := realise("cifb", ntf); !invalid.Is(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestScaledStatesPeakAtOneInTheToolboxesUnits(t *testing.T) {
	ntf := testkit.Must(classic.MaxFlat(5, 1.5, bandOf(0, 32), "optimized"))
	for _, form := range forms {
		for _, levels := range []int{2, 3, 16} {
			c := testkit.Must(realise(form, ntf))
			drive := Drive{Levels: levels, Frequencies: []float64{0}}
			scaled := testkit.Must(c.Scale(t.Context(), drive))
			fullScale := float64(levels - 1)
			random := rand.New(rand.NewPCG(7, 7))
			u := make([]float64, 30_000)
			for n := range u {
				u[n] = 0.95 * scaled.Amplitude * fullScale * (min(1, float64(n)/50) + 0.01*random.NormFloat64())
			}
			_, peaks := simulate(scaled.ABCD(), u, func(_ int, y float64) float64 {
				odd := float64(levels % 2)
				return min(max(2*math.Floor((y+odd)/2)+1-odd, -fullScale), fullScale)
			})
			if floats.Min(peaks) < 0.3 || floats.Max(peaks) > 1.1 {
				t.Errorf("%s with %d levels peaks at %.2f", form, levels, peaks)
			}
		}
	}
}

func TestScalingRepeatsAndMakesRoomForDither(t *testing.T) {
	c := testkit.Must(realise("crfb", classic.Differentiator(1)))
	drive := Drive{Levels: 1001, Frequencies: []float64{0, 0.1}}
	plain := testkit.Must(c.Scale(t.Context(), drive))
	if again := testkit.Must(c.Scale(t.Context(), drive)); !slices.Equal(again.Gains, plain.Gains) {
		t.Errorf("the gains were %v, and then %v", plain.Gains, again.Gains)
	}
	// The one state is the last error, which is at most half a step of 2, plus the dither.
	testkit.Near(t, "the peak", 1/plain.Gains[0], 1, 0.01)
	drive.Dither = 1
	testkit.Near(t, "the peak under dither", 1/testkit.Must(c.Scale(t.Context(), drive)).Gains[0], 3, 0.1)
}

func TestScalingStopsWhenUnstableOrCancelled(t *testing.T) {
	c := testkit.Must(realise("cifb", classic.Differentiator(4)))
	if _, err := c.Scale(t.Context(), Drive{Levels: 2, Frequencies: []float64{0}}); !errors.Is(err, ErrUnstable) {
		t.Errorf("one bit gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.Scale(ctx, Drive{Levels: 64, Frequencies: []float64{0}}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}
