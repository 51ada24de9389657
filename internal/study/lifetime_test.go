package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/testkit"
	"ntflab/model"
)

// Estimates of the lifetime would take most of these tests' time, so the quick tests make rough ones.
func init() { LifetimeSamples = testkit.Count(1<<21, LifetimeSamples) }

// bruteForceValues is testdata/lifetime.json: the runaways that a separate program counted in very long runs.
type bruteForceValues struct{ Rows []bruteForceRow }

type bruteForceRow struct {
	// Design is a preset and its flags. Signal is "tone", at Hz, or else "dc" or "square".
	Design, Signal    string
	Hz, Peak          float64
	Runaways, Samples float64
}

func solvedWithFlags(t *testing.T, arguments string) *Design {
	words := strings.Fields(arguments)
	var flags []source.Override
	for flag := range slices.Chunk(words[1:], 2) {
		flags = append(flags, source.Override{Flag: strings.TrimPrefix(flag[0], "--"), Value: flag[1]})
	}
	const resume = false
	edited, _, err := source.Load(words[0], resume, flags)
	if err != nil {
		t.Fatal(err)
	}
	return testkit.Must(testkit.Must(Prepare(edited.Current)).Solve(t.Context()))
}

// A row of a tone is compared with the time on the design's tones, and any other row with the worst time.
func TestTheLifetimeIsNeverFarOverBruteForce(t *testing.T) {
	rows := readValues[bruteForceValues](t, "lifetime.json").Rows
	if !testkit.Long() {
		rows = []bruteForceRow{rows[0], rows[2], rows[17], rows[25]}
	}
	var ratios []float64
	for _, row := range rows {
		d := solvedWithFlags(t, row.Design)
		test := simulation.LifetimeTest{TonesHz: d.RunTonesHz(), Peak: row.Peak, Samples: LifetimeSamples}
		if row.Signal == "tone" {
			test.TonesHz = []float64{row.Hz}
		}
		lifetime := testkit.Must(d.Setup().Lifetime(t.Context(), test))
		estimate := lifetime.Worst
		if row.Signal == "tone" {
			estimate = lifetime.Tones
		}
		// With no runaway, the length of the run is only a floor under the true time.
		ratio := estimate.Seconds * d.Spec.SampleRateHz / (row.Samples / max(row.Runaways, 1))
		name := fmt.Sprintf("%s, %s at %g, %g runaways", row.Design, row.Signal, row.Peak, row.Runaways)
		t.Logf("%s: %.3g times brute force", name, ratio)
		if row.Runaways == 0 {
			continue
		}
		ratios = append(ratios, ratio)
		if ratio > 10 {
			t.Errorf("%s: the estimate is %.3g times too long", name, ratio)
		}
	}
	// An estimate of 0 would never be too long.
	slices.Sort(ratios)
	if median := ratios[(len(ratios)-1)/2]; median < 0.03 {
		t.Errorf("the median estimate is %.3g times brute force", median)
	}
}

func TestTheWordsForALifetimeClaimNoMoreThanIsKnown(t *testing.T) {
	never := math.Inf(1)
	for want, s := range map[string]simulation.Survival{
		"never overloads":                {Outlook: simulation.NeverOverloads, Seconds: never},
		"no runaway up to a peak of 1.2": {Outlook: simulation.NoRunaway, Seconds: never},
		"about 6 s":                      {Outlook: simulation.Measured, Seconds: 5.7},
		"ran away 5% higher":             {Outlook: simulation.RanAwayWithHeadroom, Seconds: 1e9},
		"probably over 2 hours":          {Outlook: simulation.Extrapolated, Seconds: 2.9 * si.Hour},
		"probably over a year":           {Outlook: simulation.Extrapolated, Seconds: 1e12},
	} {
		f := LifetimeFigure(s)
		if f.Text(1) != want || f.Exists != (s.Seconds != never) {
			t.Errorf("%+v reads %q, want %q", s, f.Text(1), want)
		}
	}
}

func TestTuneBuysALongerLifetimeWithSINAD(t *testing.T) {
	if !testkit.Long() {
		t.Skip("it takes two searches; the tests of the commands make a quick one")
	}
	t.Parallel()
	p := preset("dsd64", func(s *model.Spec) { s.Order = 5 })
	brief := tune(t, p, Goal{Amplitude: 0.5, LifetimeSeconds: si.Minute})
	lasting := tune(t, p, Goal{Amplitude: 0.5, LifetimeSeconds: si.Year})
	if brief.Lifetime.Worst.Seconds < si.Minute || lasting.Lifetime.Worst.Seconds < si.Year ||
		brief.Lifetime.Worst.Seconds > si.Week || mustExist(brief.Run.SINADDB()) < mustExist(lasting.Run.SINADDB())+2 {
		t.Errorf("for a minute: γ = %g, %+v; for a year: γ = %g, %+v",
			brief.Design.Spec.Gamma, brief.Lifetime.Worst, lasting.Design.Spec.Gamma, lasting.Lifetime.Worst)
	}
}

// otherSignals returns inputs with a peak of 1 that the tuner never runs: a tone, two tones, the sum of many as noise,
// and a slow square of another shape.
func otherSignals(d *Design, dice *testkit.Dice) [lanes.Width]signal.Source {
	fs := d.Spec.SampleRateHz
	band := d.BandsHz[dice.IntN(len(d.BandsHz))]
	tones := func(count int, amplitude float64) signal.Source {
		hz := make([]float64, count)
		for i := range hz {
			hz[i] = band[0] + (band[1]-band[0])*dice.Float64()
		}
		return signal.NewTones(hz, fs).WithAmplitude(complex(amplitude, 0))
	}
	const noiseTones = 8
	noiseRMS := 1.0 / 3 // The rare peaks past 1 are clipped.
	inset := (band[1] - band[0]) * 0.4 * dice.Float64()
	square, peak := signal.Square(band[0]/fs, (band[1]-inset)/fs)
	return [...]signal.Source{
		tones(1, 1), tones(2, 0.5), tones(noiseTones, noiseRMS*math.Sqrt(2.0/noiseTones)), scaled{square, 1 / peak},
	}
}

type scaled struct {
	signal.Source
	gain float64
}

func (s scaled) Fill(x []float64, from int) {
	s.Source.Fill(x, from)
	for n := range x {
		x[n] *= s.gain
	}
}

// firstRunaway runs the other signals at the design's peak, and describes the first runaway, or returns "".
func firstRunaway(d *Design, seed, samples int) string {
	const fadeSamples = 4096
	sources := otherSignals(d, testkit.NewDice(seed))
	config := d.Setup().Config
	config.Seed = uint64(seed)
	bank := loop.NewBank(config, lanes.Width)
	x := make([]float64, signal.ChunkSamples)
	u := make([]lanes.Vector, len(x))
	unused := make([]lanes.Vector, len(x))
	peak := d.peakAt(d.Spec.Amplitude)
	for from := 0; from < samples; from += len(x) {
		gain := peak * min(float64(from)/fadeSamples, 1)
		for lane, s := range sources {
			s.Fill(x, from)
			for n, sample := range x {
				if math.Abs(sample) > 1 {
					sample = math.Copysign(1, sample)
				}
				u[n][lane] = gain * sample
			}
		}
		for lane, y := range bank.Run(unused, u) {
			if !(y <= 50) {
				return fmt.Sprintf("signal %d ran away after %d samples", lane, from)
			}
		}
	}
	return ""
}

func TestTunedDesignsOutlastOtherSignals(t *testing.T) {
	if !testkit.Long() {
		t.Skip("it takes minutes")
	}
	t.Parallel()
	const samples = 1 << 30
	// This design holds in the tuner's long runs, and fails only by its lifetime.
	if firstRunaway(solvedWithFlags(t, "dsd64 --gamma 1.46"), 2, samples) == "" {
		t.Error("a short-lived design does not run away, so the test shows nothing")
	}
	designs := []string{
		"dsd64", "dsd64 --order 5 --dither 0.1", "dsd64 --method maxflat --order 6", "dsd64 --levels 9",
		"bp", "bp --method iir --order 6", "sinc-adc", "audio-amp",
	}
	for i, arguments := range designs {
		t.Run(arguments, func(t *testing.T) {
			t.Parallel()
			d := solvedWithFlags(t, arguments)
			tuned := tune(t, d.Problem, Goal{Amplitude: d.Spec.Amplitude}).Design
			if runaway := firstRunaway(tuned, 2+i, samples); runaway != "" {
				t.Errorf("at γ = %g, %s", tuned.Spec.Gamma, runaway)
			}
		})
	}
}

// The step down from the γ that the short runs choose passes over the preset's own.
func TestTuneGivesNoLessThanADesignThatLastsAlready(t *testing.T) {
	if !testkit.Long() {
		t.Skip("the preset passes only an estimate of full length")
	}
	d := solved(t, "dsd64", nil)
	if !d.Lasts(testkit.Must(d.Lifetime(t.Context(), nil))) {
		t.Fatal("the preset does not last")
	}
	if gamma := tune(t, d.Problem, Goal{Amplitude: d.Spec.Amplitude}).Design.Spec.Gamma; gamma < d.Spec.Gamma {
		t.Errorf("γ is tuned down to %g", gamma)
	}
}
