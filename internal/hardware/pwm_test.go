package hardware_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
)

const pcmRateHz = 48e3

// pcmOptions are those of an export for 16-bit PCM at 48 kHz.
func pcmOptions(kind string) hardware.Options {
	input := hardware.InputOptions{RateHz: pcmRateHz}
	return hardware.Options{Structure: kind, Bits: verify.Bits{Input: 16}, Input: input}
}

// pcmLoop runs a modulator on samples that it takes at the PCM rate, and holds.
type pcmLoop struct {
	*hardware.Modulator
	model  *structure.Model
	frames int
	x      int32
}

// Run implements [loop.Loop].
func (l *pcmLoop) Run(v, u []float64) (peak float64) {
	for n := range u {
		if l.frames%l.Reference.HoldClocks() == 0 {
			l.x = structure.Code(u[n]/l.Input.Gain, l.InputBits())
		}
		l.frames++
		v[n] = l.Value(l.model.Step(l.x))
	}
	return 0
}

// realSINADDB returns the in-band SINAD behind the real stage, on a full-scale tone that is held as PCM.
func realSINADDB(t *testing.T, m *hardware.Modulator, hz float64) float64 {
	setup := *m.Reference.Setup
	setup.NewLoop = func() loop.Loop { return &pcmLoop{Modulator: m, model: m.NewModel()} }
	setup.PredictedNoise = 0
	test := m.Reference.SearchTest(m.Input.Gain)
	test.Samples = 1 << 16
	test.TonesHz = []float64{hz * signal.Detuning}
	sinadDB, _ := testkit.Must(setup.RunOne(t.Context(), test)).BandSINADDB()
	return sinadDB
}

// checkLoudPCM runs full-scale steps and noise, and checks that they leave the allowed codes and the words intact, and
// never reset the loop.
func checkLoudPCM(t *testing.T, m *hardware.Modulator) {
	format := m.Reference.Format()
	integer := m.NewModel()
	dice := testkit.NewDice(1)
	for range testkit.Count(2000, 200_000) {
		x := structure.Code(6*dice.Float64()-3, m.InputBits())
		for range m.Reference.HoldClocks() {
			if k := int(integer.Step(x)); k < format.MinCode() || k > format.MaxCode() || integer.Overloads > 0 {
				t.Fatalf("the code is %d, after %d overloads", k, integer.Overloads)
			}
		}
	}
	overload(t, m)
}

func TestPWMFromPCMKeepsItsSINADThroughRealEdges(t *testing.T) {
	t.Parallel()
	edgeAt := func(amplitude float64) func(*model.Spec) {
		return func(s *model.Spec) {
			s.Output.Pulse = "edge"
			s.Gamma = 2
			s.Amplitude = amplitude
		}
	}
	timerSettings := map[string][]string{
		"timer":       {"48 MHz", "top value 125, and down", "from 1 to 124", "at 192 kHz", "at the top of the count"},
		"bridge":      {"49.152 MHz", "top value 127", "from 4 to 124", "the second 128 - k", "at 384 kHz"},
		"in the loop": {"12.288 MHz", "top value 15", "(16 - k) / 2", "from 1 to 15"},
	}
	// Each minimum is 3 dB or less under what an exact spectrum of the edges gave, at 1 kHz and at 6 kHz. With no
	// correction each design is over 10 dB under the second.
	for name, c := range map[string]struct {
		variant
		kind     string
		minDB    [2]float64
		isProved bool
	}{
		"timer":       {variant{preset: "pwm-timer"}, "", [2]float64{87, 82}, true},
		"bridge":      {variant{preset: "pwm-amp"}, "", [2]float64{92, 91}, true},
		"in the loop": {variant{preset: "pwm-dac"}, hardware.Feedback, [2]float64{84, 84}, false},
		"in a delay line": {
			variant{preset: "pwm-dac", method: "fir", order: 16, long: true}, hardware.Feedback,
			[2]float64{83, 83}, false,
		},
		"in all-passes": {
			variant{preset: "pwm-dac", method: "warped", order: 6, long: true}, hardware.Feedback,
			[2]float64{83, 83}, false,
		},
		"edge on one pin": {
			variant{preset: "pwm-dac", order: 4, change: edgeAt(0.75), long: true}, hardware.Feedback,
			[2]float64{81, 76}, false,
		},
		"center on a bridge": {
			variant{preset: "pwm-timer", change: func(s *model.Spec) { s.Output.Bridge = true }, long: true}, "",
			[2]float64{88, 87}, true,
		},
		"compact": {
			variant{preset: "pwm-dac", order: 4, levels: 9, change: edgeAt(0.4), long: true}, hardware.Compact,
			[2]float64{69, 66}, false,
		},
	} {
		if c.isSkipped() {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := testkit.Must(hardware.Build(t.Context(), roughSource(c.solve(t)), pcmOptions(c.kind)))
			for i, hz := range []float64{1000, 6000} {
				if got := realSINADDB(t, m, hz); got < c.minDB[i] {
					t.Errorf("at %g Hz the SINAD is %.1f dB, and must be %g", hz, got, c.minDB[i])
				}
			}
			checkLoudPCM(t, m)
			for _, want := range timerSettings[name] {
				if header := strings.Join(m.Description, "\n"); !strings.Contains(header, want) {
					t.Errorf("the header lacks %q:\n%s", want, header)
				}
			}
			hasReset := slices.ContainsFunc(m.Words, func(w structure.Word) bool { return w.Name == "overload" })
			if m.IsProved != c.isProved || m.IsProved && hasReset || code.CCost(m.Structure).WordBits != 32 {
				t.Errorf("proved: %v; has a reset: %v; in C: %+v", m.IsProved, hasReset, code.CCost(m.Structure))
			}
			_, bandLossDB := verify.LossDB(m.Reference.Ideal, m.Run)
			if !m.Run.Stable || m.Run.Real == nil || max(bandLossDB, m.HeldTone.LossDB()) > verify.MaxBandLossDB ||
				m.HeldTone.Run.LostHz+m.HeldTone.Ideal.LostHz > 0 || m.IdleTones.ExcessDB > verify.MaxIdleExcessDB {
				t.Errorf("it loses %.1f dB; the held tone is %+v, and the idle tones %+v",
					bandLossDB, m.HeldTone, m.IdleTones)
			}
		})
	}
}

// randomPWMDesign draws a PWM design of any shape and size. It need not be stable.
func randomPWMDesign(t *testing.T, dice *testkit.Dice) *study.Design {
	v := variant{preset: "pwm-timer", method: []string{"iir", "fir", "warped", "differentiator"}[dice.IntN(4)]}
	v.order = 1 + dice.IntN(5)
	v.levels = 1 + int(dice.Between(8, 20_000))
	v.dither = float64(dice.IntN(3)) / 2
	v.change = func(s *model.Spec) {
		s.Output = model.Output{Pulse: []string{"edge", "center", "near-center"}[dice.IntN(3)]}
		s.Output.Bridge = dice.IntN(2) == 0
		s.Output.MinPulseS = 0.1 * dice.Float64() / s.SampleRateHz
		s.Amplitude = dice.Between(0.1, 0.8)
	}
	return v.solve(t)
}

func TestRandomPWMLoopsKeepToTheirCodesAndTheirProofs(t *testing.T) {
	t.Parallel()
	for seed := range testkit.Count(1, 150) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			dice := testkit.NewDice(seed)
			source := roughSource(randomPWMDesign(t, dice))
			o := pcmOptions(hardware.Feedback)
			o.Bits.Input = 6 + dice.IntN(27)
			o.Input.RateHz *= float64(dice.IntN(2))
			m := testkit.Must(hardware.Build(t.Context(), source, o))
			format := m.Reference.Format()
			integer := overload(t, m)
			for range 20_000 {
				k := int(integer.Step(structure.Code(6*dice.Float64()-3, m.InputBits())))
				// A proved loop has no logic that would hide an error past half a step and the dither.
				errorSteps := (m.Value(int32(k)) - m.TargetZero - float64(integer.Value(m.Target))*m.TargetUnit) /
					source.Quantizer().Step()
				breaksProof := m.IsProved && math.Abs(errorSteps) > 0.501+source.Dither
				if k < format.MinCode() || k > format.MaxCode() || breaksProof {
					t.Fatalf("%+v gives the code %d, with an error of %g steps", format, k, errorSteps)
				}
			}
			if _, lossDB := verify.LossDB(m.Reference.Ideal, m.Run); lossDB > verify.MaxBandLossDB {
				t.Errorf("%+v loses %.1f dB in band", format, lossDB)
			}
		})
	}
}

func TestOnlyAnInputThatIsKeptSmallIsProved(t *testing.T) {
	t.Parallel()
	source := roughSource(variant{preset: "pwm-timer"}.solve(t))
	guaranteed, _ := source.GuaranteedAmplitude()
	for _, c := range []struct {
		input    hardware.InputOptions
		isProved bool
	}{
		{input: hardware.InputOptions{}, isProved: true},
		{input: hardware.InputOptions{NoLimiter: true}},
		{input: hardware.InputOptions{NoLimiter: true, Gain: guaranteed - 0.005}, isProved: true},
		{input: hardware.InputOptions{NoLimiter: true, Gain: guaranteed + 0.005}},
	} {
		o := hardware.Options{Bits: verify.Bits{Input: 16}, Input: c.input}
		m := testkit.Must(hardware.Build(t.Context(), source, o))
		if m.IsProved != c.isProved || math.Abs(m.Delay()-1) > 1e-6 {
			t.Errorf("with %+v, proved: %v; the delay is %g", c.input, m.IsProved, m.Delay())
		}
		resets := overload(t, m).Overloads
		if wantsResets := m.Input.Reach() == 1; (resets > 0) != wantsResets {
			t.Errorf("with %+v an overload gives %d resets", c.input, resets)
		}
	}
}

func TestAGuaranteedDesignKeepsItsProofAsPWM(t *testing.T) {
	t.Parallel()
	d := variant{preset: "pwm-timer", method: "guaranteed", order: 8}.solve(t)
	m := testkit.Must(hardware.Build(t.Context(), roughSource(d), pcmOptions("")))
	if !m.IsProved || m.Input.Gain < 0.99*d.Spec.Amplitude {
		t.Errorf("proved: %v, at the gain %g", m.IsProved, m.Input.Gain)
	}
}

func TestPulsesTakeNoPCMCodes(t *testing.T) {
	t.Parallel()
	for _, shape := range []string{"nrz", "rz", "edge"} {
		d := variant{preset: "pwm-timer", levels: 128, change: func(s *model.Spec) { s.Output.Pulse = shape }}.solve(t)
		o := hardware.Options{Bits: verify.Bits{Input: 16, Output: 7}}
		_, err := hardware.Build(t.Context(), d.ForHardware(), o)
		if !invalid.Is(err) || !strings.Contains(err.Error(), "output-bits: it gives signed PCM codes") {
			t.Errorf("%s gives the error %v", shape, err)
		}
	}
}

func TestARefusedRateNamesAnNThatWorksAtTheSameClock(t *testing.T) {
	t.Parallel()
	o := pcmOptions("")
	o.Input.RateHz = 44100
	_, err := hardware.Build(t.Context(), variant{preset: "pwm-timer"}.solve(t).ForHardware(), o)
	found := regexp.MustCompile(`is 136 \(--levels (\d+) --fs (\S+)\).* 44.1 MHz \(--fs 176400\)`).
		FindStringSubmatch(fmt.Sprint(err))
	if !invalid.Is(err) || found == nil {
		t.Fatalf("the error is %v", err)
	}
	advised := variant{preset: "pwm-timer", levels: testkit.Must(strconv.Atoi(found[1]))}
	advised.change = func(s *model.Spec) { s.SampleRateHz = testkit.Must(strconv.ParseFloat(found[2], 64)) }
	m := testkit.Must(hardware.Build(t.Context(), roughSource(advised.solve(t)), o))
	testkit.Near(t, "the tick clock", m.Reference.Stage.TickHz(), 48e6, 10)
}

// No N of this clock suits 48 kHz, but its frame rate is within 0.1% of 21 times 44.1 kHz.
func TestARefusedRateNamesAUsualRateThatWorks(t *testing.T) {
	t.Parallel()
	d := variant{preset: "pwm-dac", levels: 28, change: func(s *model.Spec) { s.SampleRateHz = 25e6 / 27 }}.solve(t)
	_, err := hardware.Build(t.Context(), d.ForHardware(), pcmOptions(hardware.Feedback))
	if !invalid.Is(err) || !strings.Contains(err.Error(), "a rate of 44.1 kHz does") {
		t.Errorf("the error is %v", err)
	}
}

// A loop that was tested only on held samples resets on this input about once in five million frames.
func TestPWMWithNoInputRateTakesANewSampleInEachFrame(t *testing.T) {
	if !testkit.Long() {
		t.Skip("the resets are too rare for a quick test; set NTFLAB_LONG")
	}
	t.Parallel()
	o := hardware.Options{Bits: verify.Bits{Input: 16}}
	m := testkit.Must(hardware.Build(t.Context(), variant{preset: "pwm-dac"}.solve(t).ForHardware(), o))
	integer := m.NewModel()
	dice := testkit.NewDice(1)
	x := int32(math.MaxInt16)
	for range 50_000_000 {
		if dice.IntN(4) == 0 {
			x = ^x
		}
		integer.Step(x)
	}
	if integer.Overloads > 0 || m.Limit.MayReset(m.Input.Reach()) {
		t.Errorf("it reset %d times, with the limit %+v", integer.Overloads, m.Limit)
	}
}
