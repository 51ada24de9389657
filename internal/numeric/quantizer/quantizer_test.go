package quantizer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/testkit"
)

const (
	// maxLevels is the largest quantizer tested. The range has odd and even counts, and exact and inexact steps.
	maxLevels = 17
	// rounding allows for a few units in the last place of a value near 1.
	rounding = 1e-14
)

// levelsOf lists the levels from −1 to +1 without using the quantizer.
func levelsOf(count int) []float64 {
	levels := make([]float64, count)
	for i := range levels {
		levels[i] = float64(2*i-(count-1)) / float64(count-1)
	}
	return levels
}

func TestLevelsAreEvenlySpacedFromMinusOneToOne(t *testing.T) {
	for count := 2; count <= maxLevels; count++ {
		q := quantizer.New(count)
		levels := levelsOf(count)
		for i, want := range levels {
			testkit.Near(t, fmt.Sprintf("level %d of %d", i, count), q.Level(float64(i)), want, rounding)
		}
		testkit.Near(t, "the step", q.Step(), levels[1]-levels[0], rounding)
		testkit.Near(t, "the step times its inverse", q.Step()*q.StepsPerUnit(), 1, rounding)
		testkit.Near(t, "the top level", q.Level(q.MaxIndex()), 1, rounding)
		if q.HasZeroLevel() != (count%2 == 1) {
			t.Errorf("with %d levels HasZeroLevel is %v", count, q.HasZeroLevel())
		}
	}
}

func TestNearestAgreesWithASearchOfAllLevels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for count := 2; count <= maxLevels; count++ {
		levels := levelsOf(count)
		for range 2000 {
			x := 3*random.Float64() - 1.5
			want := levels[0]
			for _, level := range levels {
				if math.Abs(level-x) < math.Abs(want-x) {
					want = level
				}
			}
			if got := quantizer.New(count).Nearest(x); !(math.Abs(got-want) <= rounding) {
				t.Fatalf("with %d levels %g goes to %g, want %g", count, x, got, want)
			}
		}
	}
}

func TestATieGoesToTheHigherLevel(t *testing.T) {
	// With these counts the step is a power of two, so every midpoint is exact.
	for _, count := range []int{2, 3, 5, 9, 17} {
		levels := levelsOf(count)
		for i := 1; i < count; i++ {
			midpoint := (levels[i-1] + levels[i]) / 2
			got := quantizer.New(count).Nearest(midpoint)
			testkit.Near(t, fmt.Sprint("the level for ", midpoint), got, levels[i], 0)
		}
	}
	// With any even count, 0 is a tie.
	for count := 2; count <= maxLevels; count += 2 {
		testkit.Near(t, "the level for 0", quantizer.New(count).Nearest(0), levelsOf(count)[count/2], rounding)
	}
	testkit.Near(t, "the one-bit level for −0", quantizer.New(2).Nearest(math.Copysign(0, -1)), -1, 0)
}

func TestAnInputBeyondFullScaleIsClipped(t *testing.T) {
	for count := 2; count <= maxLevels; count++ {
		for _, x := range []float64{1, 2.5, 1e300, math.Inf(1)} {
			testkit.Near(t, fmt.Sprint("the level for ", x), quantizer.New(count).Nearest(x), 1, rounding)
			testkit.Near(t, fmt.Sprint("the level for ", -x), quantizer.New(count).Nearest(-x), -1, rounding)
		}
	}
}

func TestNoisePowerIsTheMeasuredPowerOfTheError(t *testing.T) {
	const (
		samples = 100_000
		// tolerance is about five standard errors of a power measured on that many samples.
		tolerance = 0.02
	)
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		levels      int
		ditherSteps float64
	}{{2, 0}, {2, 0.5}, {3, 0}, {3, 1}, {8, 0.25}, {17, 0}, {17, 1}, {17, 2}} {
		q := quantizer.New(c.levels)
		var power float64
		for range samples {
			// An input that is uniform over one step makes the rounding error uniform, and independent of the dither.
			x := (random.Float64() - 0.5) * q.Step()
			dither := (random.Float64() - random.Float64()) * c.ditherSteps * q.Step()
			e := q.Nearest(x+dither) - x
			power += e * e / samples
		}
		testkit.Near(t, fmt.Sprintf("%+v: measured over predicted", c), power/q.NoisePower(c.ditherSteps), 1, tolerance)
	}
}

func TestTheOverloadBoundsHoldAndAreTight(t *testing.T) {
	const (
		inputs = 1000
		beyond = 1e-6
	)
	for count := 2; count <= maxLevels; count++ {
		for _, ditherSteps := range []float64{0, 0.3, 1} {
			q := quantizer.New(count)
			ditherPeak := ditherSteps * q.Step()
			// The error is largest when the dither is at one of its two peaks.
			worstError := func(x float64) float64 {
				return max(math.Abs(q.Nearest(x+ditherPeak)-x), math.Abs(q.Nearest(x-ditherPeak)-x))
			}
			limit := q.NoOverloadRange(ditherSteps)
			for i := -inputs; i <= inputs; i++ {
				if x := limit * float64(i) / inputs; worstError(x) > q.MaxError(ditherSteps)+rounding {
					t.Fatalf("%d levels, dither %g: the error at %g is %g", count, ditherSteps, x, worstError(x))
				}
			}
			// Just past the range, the dithered input is more than half a step above the top level.
			dithered := limit + beyond + ditherPeak
			testkit.Near(t, "the overload past the range", dithered-q.Nearest(dithered), q.Step()/2+beyond, rounding)
			// The largest error is reached where the dither just lifts the input over a midpoint.
			x := -1 + q.Step()/2 - ditherPeak + beyond
			testkit.Near(t, "the largest error", q.Nearest(x+ditherPeak)-x, q.MaxError(ditherSteps)-beyond, rounding)
		}
	}
}

func TestMaxFeedbackNormMeetsTheTextbookRule(t *testing.T) {
	// Without dither, L levels cannot overload while ‖h‖₁ ≤ L + 1 − (L − 1)·peak, where ‖h‖₁ counts h₀ = 1 too.
	for count := 2; count <= maxLevels; count++ {
		for _, peak := range []float64{0, 0.5, 1} {
			want := float64(count+1) - float64(count-1)*peak
			testkit.Near(t, "the one-norm", 1+quantizer.New(count).MaxFeedbackNorm(peak, 0), want, 10*rounding)
		}
	}
	// Nine levels have Δ = 1/4. A dither of one step leaves the range 7/8, and makes the largest error 3/8.
	testkit.Near(t, "the norm with dither", quantizer.New(9).MaxFeedbackNorm(0.125, 1), 2, rounding)
}
