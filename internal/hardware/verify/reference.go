package verify

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/si"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/stage"
	"ntflab/model"
)

// Reference is a FloatModel with one choice of word lengths, and the floating-point runs that an integer loop is
// compared with.
//
// A builder makes the loop alone, so the reference from [NewReference] leaves out all that comes before or after the
// loop: see [loopAlone]. [Reference.Behind] gives the reference for the whole modulator.
type Reference struct {
	FloatModel
	Bits Bits
	// whole is the design's own Setup, with its correction at the input and its real output stage.
	whole *simulation.Setup
	// stageGain is the gain of the input stage in front of the integer loops, or 0 if they have no such stage. All
	// amplitudes are those after it.
	stageGain float64
	// Exact is the floating-point loop's run of the Test.
	Exact simulation.Run
	// Ideal is the same run with the input rounded to its word, which is the best that hardware can match.
	Ideal simulation.Run
	// MaxAmplitude is the floating-point loop's maximum amplitude, or 0 if it holds none of the Amplitudes.
	MaxAmplitude float64
	// peakSINADAmplitude is the amplitude at which the floating-point loop has its highest SINAD.
	peakSINADAmplitude float64
	// heldIdeals has the floating-point loop's run on each of the HeldTonesHz.
	heldIdeals []simulation.Run
}

// NewReference simulates the floating-point loop: on the exact input, on the rounded input, and at each amplitude.
func NewReference(ctx context.Context, f FloatModel, bits Bits) (*Reference, error) {
	whole := f.Setup
	f.Setup = loopAlone(whole)
	if f.PromisedPeak != nil { // The loop alone must take the corrected input.
		f.PromisedPeak = new(whole.Pulse.InputTerms().MaxCorrected(*f.PromisedPeak))
	}
	r := &Reference{FloatModel: f, Bits: bits, whole: whole}
	var curve []simulation.Run
	const tasks = 3
	err := parallel.Each(ctx, tasks, func(ctx context.Context, i int) (err error) {
		switch i {
		case 0:
			r.Ideal, err = r.RunIdeal(ctx, f.Test)
		case 1:
			setup := f.Setup
			if bits.Output > 0 { // PCM codes end one step under full scale, which can lower the maximum amplitude.
				setup = r.idealSetup()
			}
			curve, err = setup.Run(ctx, r.SearchTest(f.Amplitudes...))
		default:
			r.Exact, err = f.RunOne(ctx, f.Test)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	var peakDB float64
	peakDB, r.MaxAmplitude, _ = simulation.Peak(curve, simulation.Run.SINADDB)
	for _, run := range curve {
		if db, ok := run.SINADDB(); ok && db == peakDB {
			r.peakSINADAmplitude = run.Amplitude
		}
	}
	return r, r.runHeldIdeals(ctx)
}

// loopAlone returns a Setup whose figures are those of the loop and of nothing else, so that no noise of the output
// stage hides what rounding costs. As a rule its codes are measured as they are. A loop that corrects PWM itself
// distorts its codes on purpose, so those are measured as pulses with perfect edges.
func loopAlone(s *simulation.Setup) *simulation.Setup {
	alone := *s
	if s.Pulse.Correction == pulse.InLoop {
		alone.Stage = s.Stage.WithPerfectEdges()
	} else {
		alone.Stage = stage.Config{}
		alone.Pulse.Correction = pulse.Uncorrected
	}
	return &alone
}

// Format returns the pulse format of the whole modulator. Its correction may be one that the loop alone does not have.
func (r *Reference) Format() pulse.Format { return r.whole.Pulse }

// Behind returns the reference for the whole modulator: a loop that has an input stage and any correction of the input
// in front, and the real output stage behind. If the input stage cannot pass the Test's tones whole, they are lowered
// until it can. The MaxAmplitude stays that of the loop alone.
func (r *Reference) Behind(ctx context.Context, in structure.InputStage) (staged *Reference, err error) {
	maxAmplitude := in.Reach() / float64(len(r.Test.TonesHz))
	lowersTones := in.Reach() < 1 && r.Test.Amplitudes[0] > maxAmplitude
	if in.Gain == 1 && !lowersTones && !r.whole.Stage.IsReal {
		return r, nil
	}
	staged = new(*r)
	staged.Setup = r.whole
	staged.stageGain = in.Gain
	if lowersTones {
		const decimals = 4 // The reports print the amplitude in full.
		staged.Test.Amplitudes = []float64{si.Floor(maxAmplitude, decimals)}
	}
	if lowersTones || r.whole.Stage.IsReal {
		if staged.Exact, err = staged.RunOne(ctx, staged.Test); err != nil {
			return nil, err
		}
	}
	if staged.Ideal, err = staged.RunIdeal(ctx, staged.Test); err != nil {
		return nil, err
	}
	return staged, staged.runHeldIdeals(ctx)
}

// WithNTF returns a copy of the reference whose floating-point loop has another NTF. Its stored runs stay the design's.
func (r *Reference) WithNTF(ntf model.NTF) *Reference {
	other := *r
	other.Setup = new(*r.Setup)
	other.NTF = ntf
	return &other
}

// gain returns the gain from the input to the loop.
func (r *Reference) gain() float64 { return cmp.Or(r.stageGain, 1) }

// WithInputBits returns a copy of the reference with another length of input, for sizing the words of a loop.
func (r *Reference) WithInputBits(bits int) *Reference {
	longer := *r
	longer.Bits.Input = bits
	// The new bits come from a gain and hold no more of the signal, so the input's rounding noise stays as it is.
	longer.stageGain = math.Ldexp(r.gain(), bits-r.Bits.Input)
	return &longer
}

// SearchTest returns the Test with other amplitudes, for use in a search. Such runs are only compared with each other,
// so they skip the costly resolution of spurs at a band's edge.
func (r *Reference) SearchTest(amplitudes ...float64) simulation.Test {
	t := r.Test
	t.Amplitudes = amplitudes
	t.IgnoreEdgeSpurs = true
	return t
}

// Amplitude returns the amplitude of the tones that the hardware is built for and tested at. As a rule that is the
// amplitude of the Test. If the floating-point loop has no SINAD there, or loses a tone that it holds at another
// amplitude, it is a share of the maximum amplitude instead, which may be 0.
func (r *Reference) Amplitude() float64 {
	// shareOfMax is about 2 dB down. It keeps clear of the edge of stability, where a run may fail by chance.
	const shareOfMax = 0.8
	if _, ok := r.Exact.SINADDB(); ok && (r.Exact.LostHz == 0 || r.MaxAmplitude == 0) {
		return r.Exact.Amplitude
	}
	return shareOfMax * r.MaxAmplitude
}

// WithinFullScale limits the amplitude of each tone so that the sum of the tones fits the input's word.
func (r *Reference) WithinFullScale(amplitude float64) float64 {
	return min(amplitude, 1/float64(len(r.Test.TonesHz)))
}

// InputNoise returns the power of the error from rounding the input to its word, before the filter. It is q²/12, where
// q = gain·2^(1 − bits) is the value of one input code.
func (r *Reference) InputNoise() float64 { return math.Ldexp(r.gain()*r.gain(), 2-2*r.Bits.Input) / 12 }

// setupWith returns a copy of the Setup that runs another loop. Its predicted noise includes the rounding of the input,
// so that the noise of a short input word is not taken for instability.
func (r *Reference) setupWith(newLoop func() loop.Loop) *simulation.Setup {
	s := *r.Setup
	s.NewLoop = newLoop
	s.PredictedNoise += r.InputNoise() * s.Weight.Mean()
	return &s
}

// idealSetup returns a copy of the Setup that runs an [idealLoop].
func (r *Reference) idealSetup() *simulation.Setup {
	s := r.setupWith(func() loop.Loop { return r.newIdealLoop(r.Config) })
	if delay := r.Pulse.Correction.DelayFrames(); delay > 0 {
		s.Phase = func(hz float64) float64 { return r.phaseOfDelay(hz, float64(delay)) }
	}
	return s
}

// phaseOfDelay returns the phase, in radians, that a delay gives a tone.
func (r *Reference) phaseOfDelay(hz, delayFrames float64) float64 {
	return -2 * math.Pi * hz / r.SampleRateHz() * delayFrames
}

// RunIdeal runs a test of one amplitude in floating point, on the rounded input.
func (r *Reference) RunIdeal(ctx context.Context, t simulation.Test) (simulation.Run, error) {
	return r.idealSetup().RunOne(ctx, t)
}

// RunLoop runs a test of one amplitude on an integer loop, from rest. A loop that wraps around or resets its states
// after start-up is reported as unstable, even if those resets keep its output in order.
func (r *Reference) RunLoop(ctx context.Context, l Loop, t simulation.Test) (simulation.Run, error) {
	return r.RunFrom(ctx, l, l.NewModel(), t)
}

// RunFrom is like [Reference.RunLoop], but starts from the present state of a model of the loop, and advances it.
func (r *Reference) RunFrom(
	ctx context.Context, l Loop, m *structure.Model, t simulation.Test,
) (simulation.Run, error) {
	integer := &integerLoop{Loop: l, model: m, gain: r.gain()}
	run, err := r.integerSetup(integer).RunOne(ctx, t)
	run.Stable = run.Stable && !integer.overloaded
	return run, err
}

// integerSetup returns a copy of the Setup for one run of an integer loop.
func (r *Reference) integerSetup(l *integerLoop) *simulation.Setup {
	s := r.setupWith(func() loop.Loop { return l })
	if l.STF != nil {
		s.Phase = func(hz float64) float64 { return cmplx.Phase(l.STF(2 * math.Pi * hz / r.SampleRateHz())) }
	}
	return s
}

// LossDB returns by how much the SINAD of run is under the SINAD of baseline, overall and in band. A loss is 0 if
// either run lacks that figure.
func LossDB(baseline, run simulation.Run) (overall, inBand float64) {
	loss := func(figure func(simulation.Run) (float64, bool)) float64 {
		baselineDB, baselineOK := figure(baseline)
		runDB, runOK := figure(run)
		if !baselineOK || !runOK {
			return 0
		}
		return baselineDB - runDB
	}
	return loss(simulation.Run.SINADDB), loss(simulation.Run.BandSINADDB)
}

// MaxAmplitudeOf returns an integer loop's maximum amplitude, as [simulation.Peak] defines it, or 0 if it has none.
// To take few runs, the search starts at the floating-point loop's maximum. It steps up through the Amplitudes if the
// integer loop holds there, and down if it does not.
func (r *Reference) MaxAmplitudeOf(ctx context.Context, l Loop) (float64, error) {
	peakDB := math.Inf(-1)
	holds := func(amplitude float64) bool {
		run, _ := r.RunLoop(ctx, l, r.SearchTest(amplitude)) // The only error is cancellation, which is returned below.
		db, ok := run.SINADDB()
		if ok {
			peakDB = max(peakDB, db)
		}
		return ok && run.LostHz == 0 && db >= peakDB-simulation.MaxFallDB
	}
	at := slices.Index(r.Amplitudes, r.MaxAmplitude)
	if at >= 0 && r.peakSINADAmplitude != r.MaxAmplitude {
		holds(r.peakSINADAmplitude) // This run only sets peakDB.
	}
	start := at
	for at >= 0 && !holds(r.Amplitudes[at]) {
		at--
	}
	for at >= start && at+1 < len(r.Amplitudes) && holds(r.Amplitudes[at+1]) {
		at++
	}
	if at < 0 {
		return 0, context.Cause(ctx)
	}
	return r.WithinFullScale(r.Amplitudes[at]), context.Cause(ctx)
}
