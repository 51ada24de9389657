package loop

import (
	"math"
	"slices"
	"testing"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/simulation/signal"
	"ntflab/internal/testkit"
)

// correctedConfigs returns each form of NTF with each kind of correction.
func correctedConfigs() (configs []Config) {
	for _, ntf := range forms {
		for _, format := range []pulse.Format{
			{Shape: pulse.NearCenter, Steps: 16, Margin: 1, Correction: pulse.InLoop},
			{Shape: pulse.NearCenter, Steps: 31, Margin: 3, Bridge: true, Correction: pulse.InLoop},
			{Shape: pulse.Edge, Steps: 100, Margin: 2, Correction: pulse.AtInput},
			{Shape: pulse.Center, Steps: 125, Margin: 1, Correction: pulse.AtInput},
		} {
			configs = append(configs, Config{NTF: ntf, Levels: format.Steps + 1, Pulse: format})
		}
	}
	return configs
}

// The bank's difference must be the shaped error alone: with the error e = v − y, that is e plus the filter's response
// to the earlier errors. So e can be recovered from it, and is within half a step while the quantizer does not
// overload.
func TestACorrectedBankIsTheSingleLoopAndReturnsItsShapedError(t *testing.T) {
	tone := signal.Samples(signal.NewTones([]float64{0.013}, 1), signal.ChunkSamples)
	gains := lanes.Vector{0, 0.2, 0.4, 1.1}
	for _, c := range correctedConfigs() {
		bank := NewBank(c, lanes.Width)
		u := make([]lanes.Vector, len(tone))
		difference := make([]lanes.Vector, len(u))
		for range 2 { // The second pass shows that a reset clears every state.
			lanes.Mix(u, &[lanes.Width][]float64{tone, tone, tone, tone}, &gains)
			bank.Run(difference, u)
			for lane := range lanes.Width {
				bank.Reset(lane)
			}
		}
		q := c.Quantizer()
		filter := loopfilter.Of(c.NTF)
		for lane, gain := range gains {
			in := make([]float64, len(tone))
			for n := range in {
				in[n] = gain * tone[n]
			}
			state := make([]float64, len(filter.Gains))
			for n, v := range output(c, in) {
				code := q.Index(v)
				if difference[n][lane] != v-u[n][lane] || code < c.Pulse.MinCode() || code > c.Pulse.MaxCode() {
					t.Fatalf("%+v: lane %d differs at sample %d, whose code is %d", c, lane, n, code)
				}
				e := difference[n][lane]
				for k, s := range state {
					e -= filter.Gains[k] * s
				}
				filter.Step(state, e)
				if gain < 0.5 && n < 100 && math.Abs(e) > q.Step()/2+1e-9 {
					t.Fatalf("%+v: the error is %g steps at sample %d", c, e/q.Step(), n)
				}
			}
		}
	}
}

func TestNoInputWithinTheGuaranteeOverloadsACorrectedLoop(t *testing.T) {
	dice := testkit.NewDice(2)
	for _, c := range correctedConfigs() {
		amplitude, exists := c.GuaranteedAmplitude()
		plain := c
		plain.Pulse.Correction = pulse.Uncorrected
		uncorrected, _ := plain.GuaranteedAmplitude()
		if !exists || amplitude >= uncorrected {
			t.Fatalf("%+v: the guarantee is %g, and %g with no correction", c, amplitude, uncorrected)
		}
		u := make([]float64, 20000)
		for n := range u {
			u[n] = math.Copysign(amplitude, dice.NormFloat64())
		}
		room := c.Quantizer().NoOverloadRange(0)
		if peak := New(c).Run(slices.Clone(u), u); peak > room || peak < 0.85*room {
			t.Errorf("%+v: at amplitude %g, y reached %g of %g", c, amplitude, peak, room)
		}
	}
}
