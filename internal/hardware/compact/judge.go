package compact

import (
	"context"
	"math"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/simulation"
)

// What a loop should lose at most, in dB, on the design's own test and on the mean of all. A single run scatters.
const (
	ownAimDB      = 0.3
	ownBandAimDB  = 0.75
	meanAimDB     = 0.3
	meanBandAimDB = 0.5
)

// judge compares loops with the ideal one: on the design's tones, on others, and 20 dB down.
type judge struct {
	tests []simulation.Test
	ideal []simulation.Run
}

func newJudge(ctx context.Context, r *verify.Reference) (*judge, error) {
	const quieter, low, intoBand = 0.8, 0.1, 0.31
	amplitude := r.Amplitude()
	elsewhere := r.At(quieter * amplitude)
	elsewhere.TonesHz = slices.Clone(elsewhere.TonesHz)
	for i, hz := range elsewhere.TonesHz {
		for _, band := range r.BandsHz {
			if hz >= band[0] && hz <= band[1] {
				elsewhere.TonesHz[i] = hz + intoBand*(band[0]+intoBand*(band[1]-band[0])-hz)
			}
		}
	}
	j := &judge{tests: []simulation.Test{r.At(amplitude), elsewhere, r.At(low * amplitude)}}
	var err error
	j.ideal, err = j.run(ctx, r.RunIdeal)
	return j, err
}

type runner func(context.Context, simulation.Test) (simulation.Run, error)

func (j *judge) run(ctx context.Context, run runner) ([]simulation.Run, error) {
	runs := make([]simulation.Run, len(j.tests))
	err := parallel.Each(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		runs[i], err = run(ctx, j.tests[i])
		return err
	})
	return runs, err
}

// loss is what a loop loses, in dB.
type loss struct {
	unstable                             bool
	ownDB, ownBandDB, meanDB, meanBandDB float64
}

// lossOf passes over a test on which the ideal loop has no sound figure.
func (j *judge) lossOf(ctx context.Context, run runner) (l loss, err error) {
	runs, err := j.run(ctx, run)
	if err != nil {
		return l, err
	}
	var count float64
	for i, ideal := range j.ideal {
		if _, ok := ideal.SINADDB(); !ok || ideal.LostHz > 0 {
			continue
		}
		_, ok := runs[i].SINADDB()
		l.unstable = l.unstable || !ok
		db, bandDB := verify.LossDB(ideal, runs[i])
		if i == 0 {
			l.ownDB, l.ownBandDB = db, bandDB
		}
		count++
		l.meanDB += (db - l.meanDB) / count
		l.meanBandDB += (bandDB - l.meanBandDB) / count
	}
	return l, nil
}

// excess is at most 1 if the loss is within the aims.
func (l loss) excess() float64 {
	if l.unstable {
		return math.Inf(1)
	}
	return max(l.ownDB/ownAimDB, l.ownBandDB/ownBandAimDB, l.meanDB/meanAimDB, l.meanBandDB/meanBandAimDB)
}
