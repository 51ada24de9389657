package loop

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// forms has an NTF of each form: taps, warped taps, and zeros and poles at an odd order.
var forms = []model.NTF{
	{Taps: []float64{1, -1.2, 0.3, 0.1}},
	{Taps: []float64{1.45, -0.9}, Warp: -0.5},
	{Zeros: []complex128{0.9 + 0.1i, 0.9 - 0.1i, 1}, Poles: []complex128{0.6 + 0.3i, 0.6 - 0.3i, 0.5}},
}

func output(c Config, u []float64) []float64 {
	v := make([]float64, len(u))
	New(c).Run(v, u)
	return v
}

// Triangular dither of one step makes the error's mean and power independent of the input. Rectangular dither of the
// same power does not: its error is quieter at some inputs than at others, which is heard as noise modulation.
func TestFullDitherMakesTheErrorIndependentOfTheInput(t *testing.T) {
	c := Config{NTF: model.NTF{Taps: []float64{1, 0}}, Levels: 9, Dither: 1, Seed: signal.DefaultSeed}
	const step = 0.25
	for _, steps := range []float64{0, 0.125, 0.25, 0.5} {
		u := slices.Repeat([]float64{steps * step}, 100000)
		errors := output(c, u)
		floats.Sub(errors, u)
		testkit.Near(t, "the error's mean, in steps", floats.Sum(errors)/float64(len(u))/step, 0, 0.006)
		testkit.Near(t, "the error's power, in Δ²", floats.Dot(errors, errors)/float64(len(u))/(step*step), 0.25, 0.005)
	}
}

func TestDitherIsShapedAndStaysWithinItsGuarantee(t *testing.T) {
	const (
		p    = 1.0
		step = 2.0 / 16
	)
	taps := forms[0].Taps
	c := Config{NTF: forms[0], Levels: 17, Dither: p}
	amplitude, ok := c.GuaranteedAmplitude()
	testkit.Near(t, "the amplitude", amplitude, 1+step/2-p*step-(step/2+p*step)*floats.Norm(taps[1:], 1), 1e-12)
	dice := testkit.NewDice(1)
	u := make([]float64, 50000)
	v := make([]float64, 50000)
	for n := range u {
		u[n] = math.Copysign(amplitude, dice.NormFloat64())
	}
	if peak := New(c).Run(v, u); !ok || peak+p*step > 1+step/2 {
		t.Errorf("at amplitude %g, y reached %g", amplitude, peak)
	}
	// Only dither that is shaped with the error gives v − u the power of the NTF's taps.
	power := math.Pow(floats.Distance(u, v, 2), 2) / float64(len(u))
	testkit.Near(t, "the noise over the model's", power/(floats.Dot(taps, taps)*step*step/12*(1+2*p*p)), 1, 0.03)
}

// The NTF (1 − z⁻¹)/(1 − a·z⁻¹) has the impulse response 1, then (a − 1)·aᵏ, whose tail's sizes add up to 1.
func TestTheGuaranteeFollowsAnEndlessResponse(t *testing.T) {
	c := Config{NTF: model.NTF{Zeros: []complex128{1}, Poles: []complex128{0.999}}, Levels: 5}
	amplitude, _ := c.GuaranteedAmplitude()
	testkit.Near(t, "the amplitude", amplitude, 1, 1e-12)
}

func TestTheSeedChoosesTheDither(t *testing.T) {
	c := Config{NTF: forms[0], Levels: 9, Dither: 1, Seed: 3}
	u := make([]float64, 2000)
	first := output(c, u)
	again := output(c, u)
	c.Seed++
	if !slices.Equal(first, again) || slices.Equal(first, output(c, u)) {
		t.Error("the output must repeat with the same seed, and differ with another")
	}
}

func TestEachLaneOfABankIsASingleLoop(t *testing.T) {
	const chunks = 5
	for _, ntf := range forms {
		c := Config{NTF: ntf, Levels: 8, Dither: 0.5, Seed: 9}
		tone := signal.Samples(signal.NewTones([]float64{0.01}, 1), chunks*signal.ChunkSamples)
		gains := lanes.Vector{0, 0.1, 0.2, 0.3}
		u := make([]lanes.Vector, len(tone))
		lanes.Mix(u, &[lanes.Width][]float64{tone, tone, tone, tone}, &gains)
		difference := make([]lanes.Vector, len(u))
		bank := NewBank(c, lanes.Width)
		for from := 0; from < len(u); from += signal.ChunkSamples {
			bank.Run(difference[from:][:signal.ChunkSamples], u[from:][:signal.ChunkSamples])
		}
		for lane, gain := range gains {
			in := floats.ScaleTo(make([]float64, len(tone)), gain, tone)
			for n, v := range output(c, in) {
				if difference[n][lane] != v-in[n] {
					t.Fatalf("%+v: lane %d differs at sample %d", ntf, lane, n)
				}
			}
		}
	}
}

// This holds with vectors and without, so the two agree after a reset too.
func TestAResetLaneStartsFromRestWhileItsDitherGoesOn(t *testing.T) {
	for _, ntf := range forms {
		c := Config{NTF: ntf, Levels: 3, Dither: 0.25, Seed: signal.DefaultSeed}
		bank := NewBank(c, 2)
		u := slices.Repeat([]lanes.Vector{{0.3, 0.3}}, signal.ChunkSamples)
		difference := make([]lanes.Vector, len(u))
		bank.Run(difference, u)
		bank.Reset(1)
		bank.Run(difference, u)

		constant := slices.Repeat([]float64{0.3}, 2*len(u))
		undisturbed := output(c, constant)[len(u):]
		dither := newDitherBuffer(c)
		dither.next(len(u))
		fromRest := make([]float64, len(u))
		lanes.NewSingle(ntf, c.Quantizer()).Run(fromRest, constant[:len(u)], dither.next(len(u)))
		for n, got := range difference {
			if got[0] != undisturbed[n]-constant[n] || got[1] != fromRest[n]-constant[n] {
				t.Fatalf("%+v differs at sample %d", ntf, n)
			}
		}
	}
}
