package study

import (
	"context"
	"errors"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// These are the tests that a candidate of the tuner must pass.

const (
	// TuneSamples is the length of the runs on tones that a tuned design has held through.
	TuneSamples = 1 << 22
	// screenSamples is the length of the runs that rank the candidates.
	screenSamples = 1 << 16
	// headroom is the factor above the amplitude at which a design must hold too.
	headroom = 1.05
	// gainPenalty is the dB of SINAD that a dB of gain error costs a candidate. A weak loop of one bit
	// amplifies its tone by some dB, which raises its SINAD by as much, and makes it no better a modulator.
	gainPenalty = 2
	// lastResortDB puts a candidate whose gain error is worth a warning behind all the others.
	lastResortDB = 1000
	// decadePenaltyDB is what ten times the γ must earn.
	// It is about the scatter of the runs, so a tie goes to the tamer loop.
	decadePenaltyDB = 0.15
)

// candidate is a design that has been through the short runs.
type candidate struct {
	design   *Design
	passed   bool
	figureDB float64
	// deaf tells that it was stable, but lost a tone in its dead zone.
	deaf bool
}

func failed(r simulation.Run) bool { return !r.Stable || r.LostHz > 0 }

// shortRuns ranks a design by the mean of three runs at nearly the same amplitude,
// which scatters less than one, and passes it if it also holds with its headroom.
func (t *tuner) shortRuns(ctx context.Context, d *Design, amplitude float64) (candidate, error) {
	const spread = 0.002
	c := candidate{design: d, figureDB: -decadePenaltyDB * math.Log10(d.Spec.Gamma)}
	test := d.Test(screenSamples, amplitude*headroom, amplitude*(1-spread), amplitude, amplitude*(1+spread))
	test.StopAtFirstRunaway = true
	test.IgnoreEdgeSpurs = !t.goal.InBand
	runs, err := d.Setup().Run(ctx, test)
	if err != nil {
		return c, err
	}
	if slices.ContainsFunc(runs, failed) {
		c.deaf = runs[0].Stable && runs[0].LostHz > 0 && runs[0].Gain < 1
		return c, nil
	}
	for _, r := range runs[1:] {
		figure, ok := t.goal.FigureDB(r)
		if !ok {
			return c, invalid.Key("objective",
				"a signal band is too narrow to measure; widen it, or judge by the overall SINAD")
		}
		gain, _ := r.GainDB()
		if math.Abs(gain) > mostGainDB {
			figure -= lastResortDB
		}
		c.figureDB += (figure - gainPenalty*math.Abs(gain)) / float64(len(runs)-1)
	}
	stress, err := d.Setup().Stress(ctx, t.shortSignals)
	if err != nil {
		return c, err
	}
	c.passed, err = stress.Holds(ctx, d.peakAt(amplitude*headroom), nil)
	return c, err
}

var errUnstable = errors.New("unstable")

// confirm runs the stress signals and the tones at full length, and stops as soon as any of them fails.
func (t *tuner) confirm(ctx context.Context, d *Design, amplitude float64, report progress.Func) (*Tuning, error) {
	stress, err := d.Setup().Stress(ctx, t.longSignals)
	if err != nil {
		return nil, err
	}
	var runs []simulation.Run
	onTones := func(ctx context.Context, report progress.Func) (holds bool, err error) {
		test := d.Test(TuneSamples, amplitude, amplitude*headroom)
		test.StopAtFirstRunaway = true
		test.Progress = report
		runs, err = d.Setup().Run(ctx, test)
		return !slices.ContainsFunc(runs, failed), err
	}
	type check func(context.Context, progress.Func) (holds bool, err error)
	stressed := func(amplitude float64) check {
		return func(ctx context.Context, report progress.Func) (bool, error) {
			return stress.Holds(ctx, d.peakAt(amplitude), report)
		}
	}
	checks := []check{stressed(amplitude * headroom), onTones, stressed(amplitude)}
	part := report.Shares(len(checks))
	err = parallel.Each(ctx, len(checks), func(ctx context.Context, i int) error {
		holds, err := checks[i](ctx, part(i))
		if err == nil && !holds {
			return errUnstable
		}
		return err
	})
	if errors.Is(err, errUnstable) {
		return &Tuning{Goal: t.goal}, nil
	}
	if err != nil {
		return nil, err
	}
	tuned := d.with(func(s *model.Spec) {
		*s = method.Fixed(*s, d.NTF)
		s.Amplitude = amplitude
	}).designOf(d.Result)
	tuned.SolveTime = d.SolveTime
	tuned.assess()
	return &Tuning{Goal: t.goal, Holds: true, Design: tuned, Run: runs[0]}, nil
}
