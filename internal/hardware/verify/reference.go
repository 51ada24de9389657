package verify

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
)

// Reference is a design with its floating-point runs, for one choice of word lengths.
type Reference struct {
	FloatModel
	Bits Bits
	// Exact is the design's own run. Ideal is the same on the rounded input, which is all that hardware can match.
	Exact, Ideal simulation.Run
	// MaxAmplitude is 0 if the design holds none of its Amplitudes. Its SINAD peaks at bestAmplitude.
	MaxAmplitude, bestAmplitude float64
}

// NewReference makes the runs.
func NewReference(ctx context.Context, d FloatModel, bits Bits) (*Reference, error) {
	r := &Reference{FloatModel: d, Bits: bits}
	var curve []simulation.Run
	err := parallel.Each(ctx, 3, func(ctx context.Context, i int) (err error) {
		switch i {
		case 0:
			r.Ideal, err = r.RunIdeal(ctx, d.Test)
		case 1:
			setup := d.Setup
			if bits.Output > 0 { // the codes end a step short of full scale
				setup = r.setup(r.newIdeal)
			}
			curve, err = setup.Run(ctx, r.At(d.Amplitudes...))
		default:
			r.Exact, err = d.RunOne(ctx, d.Test)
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
			r.bestAmplitude = run.Amplitude
		}
	}
	return r, nil
}

// At returns the design's test at other amplitudes, for a search. Such runs are only compared with each other.
func (r *Reference) At(amplitudes ...float64) simulation.Test {
	t := r.Test
	t.Amplitudes = amplitudes
	t.IgnoreEdgeSpurs = true
	return t
}

// Amplitude returns the one to build for: the design's own if that has a SINAD, and else one that has, or 0.
func (r *Reference) Amplitude() float64 {
	const clearOfTheEdge = 0.8
	if _, ok := r.Exact.SINADDB(); ok && (r.Exact.LostHz == 0 || r.MaxAmplitude == 0) {
		return r.Exact.Amplitude
	}
	return clearOfTheEdge * r.MaxAmplitude
}

// WithinFullScale cuts an amplitude to the highest at which the tones fit the input's word.
func (r *Reference) WithinFullScale(amplitude float64) float64 {
	return min(amplitude, 1/float64(len(r.Test.TonesHz)))
}

// InputNoise returns the power of the input's rounding, before the filter.
func (r *Reference) InputNoise() float64 { return math.Ldexp(1, 2-2*r.Bits.Input) / 12 }

// setup returns the design's, with another loop in it. The input's rounding must not pass for instability.
func (r *Reference) setup(newLoop func() loop.Loop) *simulation.Setup {
	s := *r.Setup
	s.NewLoop = newLoop
	s.PredictedNoise += r.InputNoise() * s.Weight.Mean()
	return &s
}

func (r *Reference) newIdeal() loop.Loop { return r.idealOf(r.Config) }

// idealOf returns a floating-point loop that has the integer loop's input word and output levels.
func (r *Reference) idealOf(config loop.Config) loop.Loop {
	return &idealLoop{inner: loop.New(config), bits: r.Bits, levels: float64(r.Levels)}
}

// RunIdeal runs a test of one amplitude in floating point, on the rounded input.
func (r *Reference) RunIdeal(ctx context.Context, t simulation.Test) (simulation.Run, error) {
	return r.setup(r.newIdeal).RunOne(ctx, t)
}

// RunLoop runs a test of one amplitude in integers. A loop that only its protection saves is not stable.
func (r *Reference) RunLoop(ctx context.Context, l Loop, t simulation.Test) (simulation.Run, error) {
	return r.RunFrom(ctx, l, l.NewModel(), t)
}

// RunFrom is [Reference.RunLoop] from the state that a model of the loop is in.
func (r *Reference) RunFrom(ctx context.Context, l Loop, m *structure.Model, t simulation.Test) (simulation.Run, error) {
	integer := &integerLoop{Loop: l, model: m}
	s := r.setup(func() loop.Loop { return integer })
	if l.Gain != nil {
		s.Phase = func(hz float64) float64 { return cmplx.Phase(l.Gain(2 * math.Pi * hz / r.SampleRateHz())) }
	}
	run, err := s.RunOne(ctx, t)
	run.Stable = run.Stable && !integer.overloaded
	return run, err
}

// LossDB returns how much less SINAD a run has than a better one, overall and in band. Each is 0 unless both have it.
func LossDB(better, run simulation.Run) (overall, inBand float64) {
	loss := func(figure func(simulation.Run) (float64, bool)) float64 {
		from, has := figure(better)
		to, hasToo := figure(run)
		if !has || !hasToo {
			return 0
		}
		return from - to
	}
	return loss(simulation.Run.SINADDB), loss(simulation.Run.BandSINADDB)
}

// MaxAmplitudeOf returns the loop's maximum amplitude, as [simulation.Peak] defines it, or 0. The search starts at the
// design's own, and so takes few runs.
func (r *Reference) MaxAmplitudeOf(ctx context.Context, l Loop) (float64, error) {
	peakDB := math.Inf(-1)
	holds := func(amplitude float64) bool {
		run, _ := r.RunLoop(ctx, l, r.At(amplitude)) // it fails only with the context
		db, ok := run.SINADDB()
		if ok {
			peakDB = max(peakDB, db)
		}
		return ok && run.LostHz == 0 && db >= peakDB-simulation.MaxFallDB
	}
	at := slices.Index(r.Amplitudes, r.MaxAmplitude)
	if at >= 0 && r.bestAmplitude != r.MaxAmplitude {
		holds(r.bestAmplitude)
	}
	first := at
	for at >= 0 && !holds(r.Amplitudes[at]) {
		at--
	}
	for at >= first && at+1 < len(r.Amplitudes) && holds(r.Amplitudes[at+1]) {
		at++
	}
	if at < 0 {
		return 0, context.Cause(ctx)
	}
	return r.WithinFullScale(r.Amplitudes[at]), context.Cause(ctx)
}
