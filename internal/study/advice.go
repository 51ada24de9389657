package study

import (
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/solver"
)

const (
	// maxAdviceCostDB is the most overall SNR that advice may cost: anything that reads as about 1 dB.
	maxAdviceCostDB = 1.25
	// minAdviceGainDB is the least in-band SNR that it must gain. Less is not worth a line in every report.
	minAdviceGainDB = 10
	// minFurtherGainDB is what a still higher priority must add to be preferred, since priority costs stability too.
	minFurtherGainDB = 1

	// adviceStepDB is the spacing of the priorities that are tried, so that the advice is a round number.
	adviceStepDB = 10
	// minAdviceRiseDB is how far over the design's own priority the search starts. As a rule the noise in band falls
	// more slowly than the priority rises, so a smaller rise would seldom gain minAdviceGainDB.
	minAdviceRiseDB = 15
	// minGainPerPriority is the gain in band, for each dB of priority added, under which the search ends. The bands
	// then hold nearly all of the noise already, or the noise in band can fall no further.
	minGainPerPriority = 0.1

	// maxStandInOrder is the order of the stand-in on which the search runs when the design's own order is higher. The
	// search makes up to a dozen solves, so each must be quick.
	maxStandInOrder = 96
	// maxSearchedOrder is the order above which the stand-in keeps what the design searched for, such as the warp λ,
	// since searching for that again would take many solves at each priority.
	maxSearchedOrder = 16
	// standInSlackDB is how much more the advice may cost on the real design than the stand-in was allowed.
	standInSlackDB = 0.5
)

// PriorityAdvice is a higher band priority at which about 1 dB of overall SNR buys over 10 dB in band. The band
// priority is the extra weight, in dB, that the solver gives to the noise inside the signal bands.
type PriorityAdvice struct {
	// PriorityDB is the priority to set. CostDB is the overall SNR that it costs, and GainDB is its gain in band.
	PriorityDB, CostDB, GainDB float64
	// Breaks is true if short runs of the tones or of the stress signals find the loop unstable at that priority.
	Breaks bool

	// design is the design at that priority.
	design *Design
}

func (a PriorityAdvice) String() string {
	text := fmt.Sprintf("a band priority of %g dB buys %.0f dB in band for %.1f dB overall",
		a.PriorityDB, a.GainDB, a.CostDB)
	if a.Breaks {
		text += ", but is unstable"
	}
	return text
}

func (a PriorityAdvice) worthwhile() bool {
	return a.CostDB <= maxAdviceCostDB && a.GainDB > minAdviceGainDB
}

// AdvisePriority returns the advice that gains most in band, or nil if no priority is worth advising.
func (d *Design) AdvisePriority(ctx context.Context) (*PriorityAdvice, error) {
	a, err := d.predictAdvice(ctx)
	if a == nil || err != nil {
		return nil, err
	}
	holds, err := a.design.holdsInShortRuns(ctx, d.Spec.Amplitude)
	a.Breaks = !holds
	return a, err
}

// adviceAt solves the design at another band priority, and returns what that would cost and gain.
func (d *Design) adviceAt(ctx context.Context, priorityDB float64) (PriorityAdvice, error) {
	other, err := d.solveAtPriority(ctx, priorityDB)
	if err != nil {
		return PriorityAdvice{}, err
	}
	return PriorityAdvice{
		design:     other,
		PriorityDB: priorityDB,
		CostDB:     max(si.DB(other.NoisePower/d.NoisePower), 0),
		GainDB:     si.DB(d.BandNoisePower / other.BandNoisePower),
	}, nil
}

// predictAdvice finds the advice by the linear model. Where a solve is slow, it searches on a quicker stand-in, and
// solves the real design only at the priority that the search found.
func (d *Design) predictAdvice(ctx context.Context) (*PriorityAdvice, error) {
	if !d.Method().Uses(method.BandPriority) {
		return nil, nil
	}
	quick := d.with(func(s *model.Spec) {
		s.Order = min(s.Order, maxStandInOrder)
		if s.Order > maxSearchedOrder {
			*s = method.Fixed(*s, d.NTF)
		}
	})
	if same.NTF(quick.Spec, d.Spec) {
		return d.searchAdvice(ctx)
	}
	if solver.Check(quick.Spec, quick.Weight) != nil { // A zero at DC may need more than the stand-in's order.
		return nil, nil
	}
	standIn, err := quick.solveAtPriority(ctx, d.Spec.BandPriorityDB)
	if err != nil {
		return nil, err
	}
	found, err := standIn.searchAdvice(ctx)
	if found == nil || err != nil {
		return nil, err
	}
	a, err := d.adviceAt(ctx, found.PriorityDB)
	if err != nil || a.CostDB > maxAdviceCostDB+standInSlackDB || a.GainDB <= minAdviceGainDB {
		return nil, err
	}
	return &a, nil
}

// searchAdvice raises the priority in steps until it costs too much or stops gaining, and then tries half a step back.
func (d *Design) searchAdvice(ctx context.Context) (best *PriorityAdvice, err error) {
	ownDB := d.Spec.BandPriorityDB
	try := func(priorityDB float64) (goHigher bool, err error) {
		a, err := d.adviceAt(ctx, priorityDB)
		if a.worthwhile() && (best == nil || a.GainDB > best.GainDB+minFurtherGainDB) {
			best = &a
		}
		return a.CostDB <= maxAdviceCostDB && a.GainDB > minGainPerPriority*(priorityDB-ownDB), err
	}
	firstDB := adviceStepDB * math.Ceil((ownDB+minAdviceRiseDB)/adviceStepDB)
	for priorityDB := firstDB; priorityDB <= MaxPriorityDB; priorityDB += adviceStepDB {
		goHigher, err := try(priorityDB)
		if err != nil {
			return nil, err
		}
		if !goHigher {
			_, err = try(priorityDB - adviceStepDB/2)
			return best, err
		}
	}
	return best, nil
}
