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

// PriorityAdvice is a higher band priority at which about 1 dB overall buys over 10 dB in band.
type PriorityAdvice struct {
	PriorityDB, CostDB, GainDB float64
	// Breaks tells that short runs of the tones or the stress signals break the loop there.
	Breaks bool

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

// A priority is advised if it costs at most mostCostDB overall, and buys over leastGainDB in band.
const mostCostDB, leastGainDB = 1.25, 10

// offer returns what another band priority would cost and buy.
func (d *Design) offer(ctx context.Context, priorityDB float64) (PriorityAdvice, error) {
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

func (a PriorityAdvice) worthwhile() bool { return a.CostDB <= mostCostDB && a.GainDB > leastGainDB }

// AdvisePriority returns the advice that buys most, or nil if there is none.
func (d *Design) AdvisePriority(ctx context.Context) (*PriorityAdvice, error) {
	a, err := d.predictAdvice(ctx)
	if a == nil || err != nil {
		return nil, err
	}
	holds, err := a.design.holdsBriefly(ctx, d.Spec.Amplitude)
	a.Breaks = !holds
	return a, err
}

// predictAdvice searches on a quicker design where a solve is slow, and solves only what
// it finds as the design itself would be.
func (d *Design) predictAdvice(ctx context.Context) (*PriorityAdvice, error) {
	const (
		quickOrder       = 96
		quickSearchOrder = 16
		spareDB          = 0.5
	)
	if !d.Method().Uses(method.BandPriority) {
		return nil, nil
	}
	quick := d.with(func(s *model.Spec) {
		s.Order = min(s.Order, quickOrder)
		if s.Order > quickSearchOrder {
			*s = method.Fixed(*s, d.NTF)
		}
	})
	if same.NTF(quick.Spec, d.Spec) {
		return d.searchAdvice(ctx)
	}
	if solver.Check(quick.Spec, quick.Weight) != nil { // a zero at DC may take the whole order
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
	a, err := d.offer(ctx, found.PriorityDB)
	if err != nil || a.CostDB > mostCostDB+spareDB || a.GainDB <= leastGainDB {
		return nil, err
	}
	return &a, nil
}

func (d *Design) searchAdvice(ctx context.Context) (best *PriorityAdvice, err error) {
	// No step under the least could buy enough, as the noise in band falls more slowly than the priority rises.
	const leastStepDB, stepDB = 15, 10
	own := d.Spec.BandPriorityDB
	affords := func(priorityDB float64) (bool, error) {
		a, err := d.offer(ctx, priorityDB)
		if a.worthwhile() && (best == nil || a.GainDB > best.GainDB+1) {
			best = &a
		}
		// Where the bands hold nearly all of the noise, or can go no deeper, more priority changes nothing.
		return a.CostDB <= mostCostDB && a.GainDB > (priorityDB-own)/10, err
	}
	for priorityDB := stepDB * math.Ceil((own+leastStepDB)/stepDB); priorityDB <= MaxPriorityDB; priorityDB += stepDB {
		goesOn, err := affords(priorityDB)
		if err != nil {
			return nil, err
		}
		if !goesOn {
			_, err = affords(priorityDB - stepDB/2)
			return best, err
		}
	}
	return best, nil
}
