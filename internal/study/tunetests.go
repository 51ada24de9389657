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

// This file has the tests that the tuner puts its candidates through: short runs to rank them, and long runs to confirm
// the best.

const (
	// TuneSamples is the length of the run on tones that a tuned design has held through. It is 16 times
	// [DefaultSamples].
	TuneSamples = 1 << 22
	// screenSamples is the length of the short runs. A search makes hundreds of them.
	screenSamples = 1 << 16
	// screenSpread is the relative difference between the amplitudes of a candidate's three short runs. It is enough to
	// give each run other noise, and too little to change the SINAD.
	screenSpread = 0.002
	// headroom is the factor above the goal's amplitude at which a design must hold too.
	headroom = simulation.Headroom
	// gainErrorPenalty is how many dB of score a candidate loses for each dB of error in its tones' gain. A weak loop
	// of one bit amplifies its tone by some dB, which raises its SINAD by as much, and makes it no better a modulator.
	gainErrorPenalty = 2
	// gainErrorDemotionDB is taken off the score of a candidate whose gain error would get a warning. It is more than
	// any SINAD, so such a candidate is chosen only if no other passes.
	gainErrorDemotionDB = 1000
	// gammaDecadePenaltyDB is taken off the score for each factor of ten in γ. It is small, and so only decides between
	// designs that are about equally quiet, for the one with the lower limit γ on its NTF's gain.
	gammaDecadePenaltyDB = 0.15
)

// candidate is a design that has been through the short runs.
type candidate struct {
	design *Design
	passed bool
	// scoreDB is the goal's SINAD less the penalties. The highest is the best.
	scoreDB float64
	// inDeadZone is true if the loop was stable, but lost a tone in its dead zone.
	inDeadZone bool
}

// failed reports whether a run was unstable or lost a tone.
func failed(r simulation.Run) bool { return !r.Stable || r.LostHz > 0 }

// shortRuns scores a design by the mean of three runs at nearly the same amplitude, which scatters less than one run.
// The design passes if it also holds with its headroom, on the tones and on the stress signals.
func (t *tuner) shortRuns(ctx context.Context, d *Design, amplitude float64) (candidate, error) {
	c := candidate{design: d, scoreDB: -gammaDecadePenaltyDB * math.Log10(d.Spec.Gamma)}
	test := d.Test(screenSamples, amplitude*headroom, amplitude*(1-screenSpread), amplitude, amplitude*(1+screenSpread))
	test.StopAtFirstRunaway = true
	test.IgnoreEdgeSpurs = !t.goal.InBand
	runs, err := d.Setup().Run(ctx, test)
	if err != nil {
		return c, err
	}
	if slices.ContainsFunc(runs, failed) {
		// The first run is the loudest. A tone that is lost there, and came out too weak, is in the dead zone.
		c.inDeadZone = runs[0].Stable && runs[0].LostHz > 0 && runs[0].Gain < 1
		return c, nil
	}
	for _, r := range runs[1:] {
		figure, ok := t.goal.figureDB(r)
		if !ok {
			return c, invalid.Key("objective",
				"a signal band is too narrow to measure; widen it, or judge by the overall SINAD")
		}
		gain, _ := r.GainDB()
		if math.Abs(gain) > maxGainErrorDB {
			figure -= gainErrorDemotionDB
		}
		c.scoreDB += (figure - gainErrorPenalty*math.Abs(gain)) / float64(len(runs)-1)
	}
	stress, err := d.Setup().Stress(ctx, t.shortSignals)
	if err != nil {
		return c, err
	}
	c.passed, err = stress.Holds(ctx, d.peakAt(amplitude*headroom), noProgress)
	return c, err
}

// errUnstable ends the other checks of a candidate once one has failed.
var errUnstable = errors.New("unstable")

// confirm puts a candidate through the long runs, and then estimates its lifetime. It tests the design that the
// candidate's saved Spec gives, since a change in the NTF's last digit gives other runs, and so could give another
// verdict.
func (t *tuner) confirm(ctx context.Context, c *Design, amplitude float64, report progress.Func) (*Tuning, error) {
	const longRunsShare = 0.15 // The lifetime takes the rest of the time.
	d, err := c.with(func(s *model.Spec) {
		*s = method.Fixed(*s, c.NTF)
		s.Amplitude = amplitude
	}).Solve(ctx)
	if err != nil {
		return nil, err
	}
	run, err := t.longRuns(ctx, d, report.Between(0, longRunsShare))
	if errors.Is(err, errUnstable) {
		return &Tuning{Goal: t.goal}, nil
	}
	if err != nil {
		return nil, err
	}
	lifetime, err := d.Lifetime(ctx, report.Between(longRunsShare, 1))
	if err != nil {
		return nil, err
	}
	if !lifetime.Lasts(t.goal.LifetimeSeconds) {
		return &Tuning{Goal: t.goal, shortLived: &lifetime}, nil
	}
	return &Tuning{Goal: t.goal, Holds: true, Design: d, Run: run, Lifetime: lifetime}, nil
}

// longRuns runs the stress signals and the tones at full length, at the design's amplitude and with its headroom. It
// returns the run on the tones, or errUnstable as soon as any run fails.
func (t *tuner) longRuns(ctx context.Context, d *Design, report progress.Func) (simulation.Run, error) {
	amplitude := d.Spec.Amplitude
	stress, err := d.Setup().Stress(ctx, t.longSignals)
	if err != nil {
		return simulation.Run{}, err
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
	if err != nil {
		return simulation.Run{}, err
	}
	return runs[0], nil
}
