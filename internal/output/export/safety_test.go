package export

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// The signals and the spectra in this file are made apart from the product's, so that they can find what it misses.

// draft returns a C export with no lifetime, in a structure and for a 16-bit input.
func draft(t *testing.T, d *study.Design, kind string, input hardware.InputOptions) *Result {
	return fairExport(t, d, draftOptions(kind, input))
}

func draftOptions(kind string, input hardware.InputOptions) Options {
	o := NewOptions("c", "")
	o.Structure = kind
	o.Bits.Input = 16
	o.Input = input
	o.IsDraft = true
	return o
}

func solvedAsItIs(t *testing.T, preset string) *study.Design {
	return testkit.Must(testkit.Must(study.Prepare(testkit.Must(presets.Load(preset)))).Solve(t.Context()))
}

// topHz returns the top edge of a design's bands.
func topHz(d *study.Design) float64 { return d.BandsHz[len(d.BandsHz)-1][1] }

// holdClocks returns the clocks for which a sample is held at 2.4 times the top edge.
func holdClocks(d *study.Design) int {
	return max(int(math.Round(d.Spec.SampleRateHz/2.4/topHz(d))), 1)
}

// usualClocks is how long each full-scale signal is run.
var usualClocks = testkit.Count(1<<15, 1<<20)

// resetsOnFullScale returns the names of the full-scale signals that reset a modulator. Each starts from rest.
func resetsOnFullScale(d *study.Design, m *hardware.Modulator, clocks int) (names []string) {
	hold := holdClocks(d)
	dice := testkit.NewDice(7)
	signals := map[string]func(sample float64) float64{
		"upper rail":    func(float64) float64 { return 1 },
		"lower rail":    func(float64) float64 { return -1 },
		"clipped noise": func(float64) float64 { return dice.NormFloat64() },
	}
	for _, share := range []float64{0.05, 0.31, 0.75, 0.99} {
		omega := 2 * math.Pi * share * topHz(d) * float64(hold) / d.Spec.SampleRateHz
		signals[fmt.Sprint("sine at ", share)] = func(n float64) float64 { return math.Sin(omega * n) }
		signals[fmt.Sprint("square at ", share)] = func(n float64) float64 { return 1e9 * math.Sin(omega*n+0.1) }
	}
	for name, at := range signals {
		integer := m.NewModel()
		for sample := range clocks / hold {
			x := structure.Code(at(float64(sample)), m.InputBits())
			for range hold {
				integer.Step(x)
			}
		}
		if integer.Overloads > 0 {
			names = append(names, name)
		}
	}
	return names
}

// bandSpectrum returns the power in each bin of the signal bands, from one FFT with a sin⁸ window. A sine's power is
// the sum over the nine or so bins around it.
func bandSpectrum(d *study.Design, v []float64) map[int]float64 {
	windowed := make([]float64, len(v))
	var windowPower float64
	for n, x := range v {
		w := math.Pow(math.Sin(math.Pi*float64(n)/float64(len(v))), 8)
		windowed[n] = w * x
		windowPower += w * w
	}
	powers := map[int]float64{}
	for k, c := range fourier.NewFFT(len(v)).Coefficients(nil, windowed) {
		hz := float64(k) / float64(len(v)) * d.Spec.SampleRateHz
		if k > 5 && slices.ContainsFunc(d.BandsHz, func(b [2]float64) bool { return hz >= b[0] && hz <= b[1] }) {
			powers[k] = 2 * math.Pow(cmplx.Abs(c), 2) / windowPower / float64(len(v))
		}
	}
	return powers
}

// bothOutputs runs a modulator and its design's floating-point loop on the same input codes. It returns the second half
// of each output, or nil for a floating-point loop that ran away.
func bothOutputs(
	d *study.Design, m *hardware.Modulator, samples int, input func(n int) float64,
) (integer, ideal []float64) {
	integerLoop := m.NewModel()
	u := make([]float64, 2*samples)
	for n := range u {
		x := structure.Code(input(n)/m.Input.Gain, m.InputBits())
		u[n] = math.Ldexp(float64(x)*m.Input.Gain, 1-m.InputBits())
		integer = append(integer, m.Value(integerLoop.Step(x)))
	}
	ideal = make([]float64, len(u))
	if !(loop.New(d.Setup().Config).Run(ideal, u) < 50) {
		return integer[samples:], nil
	}
	return integer[samples:], ideal[samples:]
}

// heldToneLossDB returns the in-band SINAD that a modulator loses on a held tone at a share of the last band. It is 0
// if the floating-point loop runs away.
func heldToneLossDB(d *study.Design, m *hardware.Modulator, share float64) float64 {
	samples := testkit.Count(1<<16, 1<<19)
	hold := holdClocks(d)
	band := d.BandsHz[len(d.BandsHz)-1]
	bin := math.Round((band[0] + share*(band[1]-band[0])) / d.Spec.SampleRateHz * float64(samples))
	integer, ideal := bothOutputs(d, m, samples, func(n int) float64 {
		return d.Spec.Amplitude * math.Sin(2*math.Pi*bin*float64(n-n%hold)/float64(samples))
	})
	if ideal == nil {
		return 0
	}
	noise := func(v []float64) (power float64) {
		for k, p := range bandSpectrum(d, v) {
			if math.Abs(float64(k)-bin) > 5 {
				power += p
			}
		}
		return power
	}
	return 10 * math.Log10(noise(integer)/noise(ideal))
}

// checkSafety checks that an export takes full-scale input and held tones, or else warns. It returns whether it warns.
func checkSafety(t *testing.T, d *study.Design, r *Result) (warns bool) {
	m := r.Modulator
	warnings := strings.Join(r.Warnings, "\n")
	warns = strings.Contains(warnings, "loud input")
	if peak := min(d.Spec.Amplitude*float64(len(d.TonesHz)), 1); m.Input.Limit < peak {
		t.Errorf("the limit of %g is under the design's own peak of %g", m.Input.Limit, peak)
	}
	if resets := resetsOnFullScale(d, m, usualClocks); resets != nil && !warns {
		t.Errorf("with the limit %g and no warning, the loop resets on %q", m.Input.Limit, resets)
	}
	if m.Order() == 1 {
		return warns // The noise of a first-order loop is tones, which move by decibels with the least change.
	}
	// The shares are no simple fractions, at which the floating-point loop could fall into a cycle with no noise at
	// all.
	for _, share := range []float64{0.2137, 0.5861, 0.9043}[testkit.Count(2, 0):] {
		if lossDB := heldToneLossDB(d, m, share); !(lossDB <= verify.MaxBandLossDB) && !warns {
			t.Errorf("%s as %s loses %.1f dB on a held tone at %g of the band; the warnings are %q",
				d.Label(), m.Kind, lossDB, share, r.Warnings)
		}
	}
	return warns
}

func TestNoFullScaleInputResetsAPreset(t *testing.T) {
	t.Parallel()
	// These designs' floating-point loops run away now and then on loud signals at their own peaks, so no limit
	// can make them safe. The compact loop of dsd64 smooths the steps, and must be safe.
	mayWarn := []string{"bp compact", "bp feedback", "audio-amp compact", "audio-amp feedback", "dsd64 feedback"}
	for _, preset := range presets.Names() {
		for _, kind := range hardware.Structures() {
			name := preset + " " + kind
			_, err := hardware.Options{Structure: kind, Bits: verify.Bits{Input: 16}}.
				Check(testkit.Must(presets.Load(preset)).Levels)
			if err != nil || !testkit.Long() && name != "rc-dac compact" { // Some have too many levels for compact.
				continue
			}
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				d := solvedAsItIs(t, preset)
				r := draft(t, d, kind, hardware.InputOptions{})
				if checkSafety(t, d, r) && !slices.Contains(mayWarn, name) {
					t.Errorf("the warnings are %q", r.Warnings)
				}
			})
		}
	}
}

// randomWorkingDesign returns a random design whose loop is stable and follows its tones. A loop that is too weak for
// that falls into cycles, and its noise in band then jumps by tens of decibels with the least change.
func randomWorkingDesign(t *testing.T, dice *testkit.Dice) *study.Design {
	for {
		d, err := testkit.Must(study.Prepare(dice.Modulator([]string{"iir", "maxflat", "chebyshev", "fir"}))).
			Solve(t.Context())
		if err != nil {
			continue // Not every method takes every band and order.
		}
		run := testkit.Must(d.Run(t.Context(), d.Test(1<<16, d.Spec.Amplitude)))
		if gainDB, ok := run.GainDB(); ok && math.Abs(gainDB) < 1 {
			return d
		}
	}
}

func TestNoFullScaleInputResetsARandomDesign(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(1, 40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			d := randomWorkingDesign(t, testkit.NewDice(2000+seed))
			for _, kind := range hardware.Structures()[:testkit.Count(1, 2)] {
				if r := draft(t, d, kind, hardware.InputOptions{}); checkSafety(t, d, r) {
					t.Log(kind, d.Label(), r.Warnings)
				}
			}
		})
	}
}

// The limit must be needed, and must not waste the range.
func TestALittleAboveTheLimitTheLoopResets(t *testing.T) {
	t.Parallel()
	d := solvedAsItIs(t, "rc-dac")
	fitted := roughDraft(t, d, "", hardware.InputOptions{RateHz: 48e3}).Modulator
	limit := fitted.Input.Limit
	if fitted.Input.Gain != limit || limit < 0.8 || resetsOnFullScale(d, fitted, usualClocks) != nil {
		t.Errorf("the gain is %g and the limit %g", fitted.Input.Gain, limit)
	}
	r := roughDraft(t, d, "", hardware.InputOptions{Limit: limit + 0.08})
	advice := "use --limit " + levelText(limit)
	if resetsOnFullScale(d, r.Modulator, usualClocks) == nil || !strings.Contains(fmt.Sprint(r.Warnings), advice) {
		t.Errorf("at %g the loop does not reset, or the warnings %q lack %q", limit+0.08, r.Warnings, advice)
	}
}

// With the cheapest input coefficients this loop overshoots at each step of a held tone, and resets.
func TestAHighOrderCompactLoopTakesAHeldToneAtItsAmplitude(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "dsd64", "iir", func(s *model.Spec) {
		s.Order = 6
		s.Gamma = 1.45
	})
	r := draft(t, d, hardware.Compact, hardware.InputOptions{})
	if lossDB := heldToneLossDB(d, r.Modulator, 0.75); !(math.Abs(lossDB) <= verify.MaxBandLossDB) || lossDB == 0 {
		t.Errorf("a held tone of 15 kHz loses %.1f dB; the warnings are %q", lossDB, r.Warnings)
	}
}

// Dropping the first integrator's low bits makes a sawtooth that the dither does not reach. With words that are sized
// for white noise alone, it stands 16 dB over the strongest line of the floating-point loop.
func TestADitheredCompactLoopHasNoIdleToneOfItsOwn(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "class-d", "fir", func(s *model.Spec) {
		s.Order = 3
		s.Gamma = 1.5
		s.Levels = 2
		s.Dither = 0.5
	})
	m := draft(t, d, hardware.Compact, hardware.InputOptions{}).Modulator
	strongestDB := func(v []float64) float64 {
		return 10 * math.Log10(slices.Max(slices.Collect(maps.Values(bandSpectrum(d, v)))))
	}
	for _, codes := range []float64{3, 11, 45} {
		integer, ideal := bothOutputs(d, m, 1<<18, func(int) float64 { return codes / (1 << 15) })
		if excessDB := strongestDB(integer) - strongestDB(ideal); excessDB > 3 {
			t.Errorf("on %g codes the strongest line is %.1f dB over the floating-point loop's", codes, excessDB)
		}
	}
}

func TestAGentleLoopGetsNoLimiterAndKeepsItsMeanAtEveryCode(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "motor", "fir", func(s *model.Spec) {
		s.DCZero = true
		s.Order = testkit.Count(3, s.Order)
	})
	for _, kind := range hardware.Structures()[:testkit.Count(1, 2)] {
		m := roughDraft(t, d, kind, hardware.InputOptions{}).Modulator
		if m.Input.Limit != 1 || m.MaxConstant != 1 || resetsOnFullScale(d, m, usualClocks) != nil {
			t.Errorf("%s has the limit %g, and an exact mean up to %g", kind, m.Input.Limit, m.MaxConstant)
		}
	}
}

func TestEveryReportHasTheLifetimeAndWarnsOfAShortOne(t *testing.T) {
	t.Parallel()
	d := solvedPreset(t, "dsd64", "maxflat", func(s *model.Spec) {
		s.Order = 5
		s.Gamma = 1.5
		s.Amplitude = 0.56 // Brute force gives a mean time of under 2 s on DC.
	})
	circuit := NewOptions("python", "")
	circuit.Form = "crfb"
	modulator := NewOptions("verilog", "")
	modulator.Structure = hardware.Feedback
	modulator.Earlier = &Result{Modulator: roughBuild(t, d, modulator.Options)}
	for _, o := range []Options{circuit, modulator} {
		r := testkit.Must(Make(t.Context(), d, o))
		file := r.Files[0].Content
		if r.Lifetime.Worst.Seconds > 10 || !strings.Contains(file, "lifetime of the NTF as built") ||
			!strings.Contains(fmt.Sprint(r.Warnings), "the loop does not last at a peak of 0.56 (lifetime: about") {
			t.Errorf("%s lasts %g s, with the warnings %q", o.Format, r.Lifetime.Worst.Seconds, r.Warnings)
		}
	}
}

// These loops reset only about once a second, on a square near the band's top, which a short test of many signals
// would miss. With heavy dither the resets also grow rarer only slowly as the level falls.
func TestRareResetsLowerTheLimitOrGiveAWarning(t *testing.T) {
	if !testkit.Long() {
		t.Skip("it takes the whole search for the limit, and so NTFLAB_LONG")
	}
	t.Parallel()
	frail := solvedPreset(t, "dsd64", "maxflat", func(s *model.Spec) {
		s.Order = 5
		s.Gamma = 1.5
	})
	r := draft(t, frail, hardware.Compact, hardware.InputOptions{})
	if resetsOnFullScale(frail, r.Modulator, 1<<22) != nil && !strings.Contains(fmt.Sprint(r.Warnings), "loud input") {
		t.Errorf("the loop resets, and the warnings are %q", r.Warnings)
	}
	dithered := solvedPreset(t, "rc-dac", "iir", func(s *model.Spec) {
		s.SampleRateHz = 3072000
		s.Order = 2
		s.Gamma = 2
		s.Dither = 1
		s.Amplitude = 0.3
	})
	m := draft(t, dithered, hardware.Feedback, hardware.InputOptions{}).Modulator
	if resets := resetsOnFullScale(dithered, m, 1<<23); resets != nil {
		t.Errorf("with the limit %g the dithered loop resets on %q", m.Input.Limit, resets)
	}
}
