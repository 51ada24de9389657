package study

import (
	"context"
	"fmt"
	"math"

	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/model"
)

// Bargain is a higher band priority at which about 1 dB overall buys over 10 dB in band.
type Bargain struct {
	PriorityDB, CostDB, GainDB float64
	// Breaks tells that short runs of the tones or the stress signals break the loop there.
	Breaks bool

	design *Design
}

func (b Bargain) String() string {
	text := fmt.Sprintf("a band priority of %g dB buys %.0f dB in band for %.1f dB overall", b.PriorityDB, b.GainDB, b.CostDB)
	if b.Breaks {
		text += ", but is unstable"
	}
	return text
}

// A bargain costs at most mostCostDB overall, and buys over leastGainDB in band.
const mostCostDB, leastGainDB = 1.25, 10

// offer returns what another band priority would cost and buy.
func (d *Design) offer(ctx context.Context, priorityDB float64) (Bargain, error) {
	other, err := d.solveAtPriority(ctx, priorityDB)
	if err != nil {
		return Bargain{}, err
	}
	return Bargain{
		design:     other,
		PriorityDB: priorityDB,
		CostDB:     max(si.DB(other.NoisePower/d.NoisePower), 0),
		GainDB:     si.DB(d.BandNoisePower / other.BandNoisePower),
	}, nil
}

func (b Bargain) worthwhile() bool { return b.CostDB <= mostCostDB && b.GainDB > leastGainDB }

// Bargain returns the one that buys most, or nil if there is none.
func (d *Design) Bargain(ctx context.Context) (*Bargain, error) {
	b, err := d.predictBargain(ctx)
	if b == nil || err != nil {
		return nil, err
	}
	run, err := b.design.Run(ctx, d.Test(screenSamples, d.Spec.Amplitude))
	if err != nil {
		return nil, err
	}
	stress, err := b.design.Setup().Stress(ctx, d.stressSignals(screenSamples))
	if err != nil {
		return nil, err
	}
	holds, err := stress.Holds(ctx, d.peakAt(d.Spec.Amplitude), nil)
	b.Breaks = !holds || !run.Stable
	return b, err
}

// predictBargain searches on a quicker design where a solve is slow, and solves only what it finds as the design itself would be.
func (d *Design) predictBargain(ctx context.Context) (*Bargain, error) {
	const quickOrder, quickSearchOrder, spareDB = 96, 16, 0.5
	if !d.Method().Heeds(method.BandPriority) {
		return nil, nil
	}
	quick := d.with(func(s *model.Spec) {
		s.Order = min(s.Order, quickOrder)
		if s.Order > quickSearchOrder {
			*s = method.Frozen(*s, d.NTF)
		}
	})
	if same.NTF(quick.Spec, d.Spec) {
		return d.searchBargain(ctx)
	}
	standIn, err := quick.solveAtPriority(ctx, d.Spec.BandPriorityDB)
	if err != nil {
		return nil, err
	}
	found, err := standIn.searchBargain(ctx)
	if found == nil || err != nil {
		return nil, err
	}
	b, err := d.offer(ctx, found.PriorityDB)
	if err != nil || b.CostDB > mostCostDB+spareDB || b.GainDB <= leastGainDB {
		return nil, err
	}
	return &b, nil
}

func (d *Design) searchBargain(ctx context.Context) (best *Bargain, err error) {
	// No step under the least could buy enough, as the noise in band falls more slowly than the priority rises.
	const leastStepDB, stepDB = 15, 10
	own := d.Spec.BandPriorityDB
	affords := func(priorityDB float64) (bool, error) {
		b, err := d.offer(ctx, priorityDB)
		if b.worthwhile() && (best == nil || b.GainDB > best.GainDB+1) {
			best = &b
		}
		// Where the bands hold nearly all of the noise, or can go no deeper, more priority changes nothing.
		return b.CostDB <= mostCostDB && b.GainDB > (priorityDB-own)/10, err
	}
	for priorityDB := stepDB * math.Ceil((own+leastStepDB)/stepDB); priorityDB <= MostPriorityDB; priorityDB += stepDB {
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
