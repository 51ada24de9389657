package compact

import (
	"context"
	"math"

	"ntflab/internal/hardware/verify"
	"ntflab/model"
)

// Reduction designs NTFs with free zeros and poles for the same filter, to stand in for one of a higher order.
type Reduction struct {
	// Always tells that the design is only a way to its noise, so that any lower order will do which has as little.
	// Else it is reduced only if it is too long to build.
	Always bool
	// Sweep designs each order from 1 to most, under a peak gain and with more band priority than the design has.
	// It stops when found returns false.
	Sweep func(ctx context.Context, gamma, moreDB float64, most int, found func(model.NTF) bool) error
}

// start is an NTF to round, as zeros and poles.
type start struct {
	ntf model.NTF
	// spareDB and spareBandDB are how much more SINAD it has than the design, which rounding may use up.
	spareDB, spareBandDB float64
}

// reduced returns the NTF of the lowest order that simulates as well as the design, and the next, which has more to
// spare and so may need fewer digits. If there is none, it returns the nearest as second best.
func (s *search) reduced(ctx context.Context) (starts []start, secondBest *start, err error) {
	most := min(MostOrder, s.NTF.Order()-1)
	nearest := math.Inf(1)
	for _, gamma := range s.gammas() {
		for _, moreDB := range []float64{0, 6, 15, 30, 60} {
			var found []start
			var lastChange verify.Change
			err := s.reduction.Sweep(ctx, gamma, moreDB, most, func(ntf model.NTF) bool {
				lastChange = s.predicted(ntf)
				candidate, excess := s.screen(ctx, ntf, lastChange)
				if excess < nearest {
					nearest, secondBest = excess, &candidate
				}
				if excess <= 1 {
					found = append(found, candidate)
				}
				return found == nil || ntf.Order() == found[0].ntf.Order()
			})
			if err != nil {
				return nil, nil, err
			}
			if found != nil {
				starts = append(found, starts...)[:min(len(found)+len(starts), 2)]
				most = found[0].ntf.Order() - 1
			}
			// More priority costs noise overall, which even the highest order can no longer spare.
			if most == 0 || lastChange.NoiseDB > predictedSlackDB {
				break
			}
		}
		if starts != nil {
			break
		}
	}
	return starts, secondBest, nil
}

// gammas returns the peak gains to try. An optimum stays at its peak over most of the axis, and so is less stable than
// an NTF that only touches it.
func (s *search) gammas() []float64 {
	const points, least = 1024, 1.001
	var power float64
	for k := range points {
		power += s.NTF.Power(math.Pi*(float64(k)+0.5)/points) / points
	}
	peak := min(s.PeakGain, 1000)
	lower := min(1.02*math.Sqrt(power), 1+0.9*(peak-1))
	return []float64{max(peak, least), max(lower, least), max(1+0.8*(lower-1), least)}
}

// predictedSlackDB is how much noisier than the design the linear model may find an NTF that is worth simulating.
const predictedSlackDB = 0.5

// predicted compares an NTF with the design, on the rounded input.
func (s *search) predicted(ntf model.NTF) verify.Change {
	change := s.Compare(ntf)
	diluted := func(db, noise float64, w *model.Weight) float64 {
		input := s.InputNoise() * w.Mean()
		return 10 * math.Log10((math.Pow(10, db/10)*noise+input)/(noise+input))
	}
	change.NoiseDB = diluted(change.NoiseDB, s.Noise, s.Weight)
	change.BandDB = diluted(change.BandDB, s.BandNoise, s.BandWeight())
	if s.Averaged != nil {
		change.NoiseDB = max(change.NoiseDB, 10*math.Log10(s.Averaged.NoiseGain(ntf)/s.Averaged.NoiseGain(s.NTF)))
	}
	return change
}

// screen returns an NTF as a start, with a figure that is at most 1 if it can stand in for the design.
func (s *search) screen(ctx context.Context, ntf model.NTF, change verify.Change) (start, float64) {
	// It must leave a share of the aims to rounding. One that fails unsimulated ranks behind all that were simulated.
	const share, mostSpareDB, unsimulated = 0.5, 6, 100
	roots, _ := s.Roots(ntf) // only taps can fail
	candidate := start{ntf: roots}
	if excess := max(change.NoiseDB/predictedSlackDB, change.BandDB/(2*predictedSlackDB)); excess > 1 {
		return candidate, unsimulated + excess
	}
	other := *s.Reference
	setup := *s.Setup
	setup.NTF = roots
	other.Setup = &setup
	l, err := s.judge.lossOf(ctx, other.RunIdeal)
	if err != nil {
		return candidate, math.Inf(1)
	}
	candidate.spareDB = min(-max(l.ownDB, l.meanDB), mostSpareDB)
	candidate.spareBandDB = min(-max(l.ownBandDB-ownBandAimDB/2, l.meanBandDB), mostSpareDB)
	if s.Averaged != nil {
		candidate.spareDB = min(candidate.spareDB, max(-change.NoiseDB, 0))
	}
	excess := l.excess() / share
	if top, err := setup.RunOne(ctx, s.At(s.probes.top)); err != nil || !top.Stable {
		excess = max(excess, 1) + 1
	}
	return candidate, excess
}
