package study

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/model"
)

// Fixed holds the values that the user has chosen for a first design. Those that are 0 are searched.
type Fixed struct {
	Order int
	Gamma float64
}

const (
	// enoughBandSNRDB is 16 bits, with room for the ways in which the real loop falls short of the model.
	enoughBandSNRDB = 104
	// A first design has an order from leastFirstOrder to mostFirstOrder, and each must buy leastOrderGainDB in band.
	leastFirstOrder, mostFirstOrder = 2, 8
	leastOrderGainDB                = 3
	firstAmplitude                  = 0.5
)

// FreePoles returns the method that places poles too, and so needs the lowest order.
func FreePoles() method.Method {
	all := method.All()
	return all[slices.IndexFunc(all, func(m method.Method) bool { return m.Minimises == method.Noise && !m.HasTaps })]
}

// First chooses an NTF to start from, for the clock, the signal and the filter of s: the lowest order and band priority
// that give enough SNR in band, or nearly the most that there is, at the highest usual γ that holds under stress.
// If no γ does it lowers the amplitude, and failing that too it returns the last design that it tried.
func (c *Cache) First(ctx context.Context, s model.Spec, fixed Fixed) (d *Design, holds bool, err error) {
	s = FreePoles().ApplyTo(s)
	s.Order = cmp.Or(fixed.Order, s.Order)
	s.Gamma = cmp.Or(fixed.Gamma, s.Gamma)
	s.Amplitude = firstAmplitude
	p, err := c.Prepare(s)
	if err != nil {
		return nil, false, err
	}
	p.Spec.Amplitude = si.Round(firstAmplitude/float64(len(p.TonesHz)), 2)
	if p.Weight.SignalPower(p.TonesHz, 1) == 0 {
		return nil, false, invalid.Key("signal.bands", "the filter passes nothing at %s; give a band that it passes",
			si.Hz(p.TonesHz[0]))
	}
	for _, gamma := range firstGammas(s.Levels, fixed.Gamma) {
		d, err = p.with(func(s *model.Spec) { s.Gamma = gamma }).leastOrder(ctx, fixed.Order)
		if err == nil {
			holds, err = d.holdsBriefly(ctx, d.Spec.Amplitude*headroom)
		}
		if holds || err != nil {
			return d, holds, err
		}
	}
	for _, share := range []float64{0.8, 0.6, 0.4, 0.2} {
		amplitude := si.Round(share*d.Spec.Amplitude, 2)
		holds, err = d.holdsBriefly(ctx, amplitude*headroom)
		if holds || err != nil {
			d, err = d.with(func(s *model.Spec) { s.Amplitude = amplitude }).SolveAfter(ctx, d)
			return d, holds, err
		}
	}
	return d, false, nil
}

// firstGammas falls from the textbook's 1.5 for one bit, or from more for more levels.
func firstGammas(levels int, fixed float64) (gammas []float64) {
	const highest, lowest, share = 8, 1.1, 0.8
	if fixed != 0 {
		return []float64{fixed}
	}
	for excess := min(float64(levels-1)/2, highest-1); 1+excess >= lowest; excess *= share {
		gammas = append(gammas, si.Round(1+excess, 2))
	}
	return slices.Compact(gammas)
}

func bandSNR(d *Design) float64 {
	db, _ := d.BandSNRDB()
	return db
}

// leastOrder looks two orders ahead, since a band away from 0 Hz gains only from a pair.
func (p *Problem) leastOrder(ctx context.Context, fixed int) (best *Design, err error) {
	last := cmp.Or(fixed, mostFirstOrder)
	for order := cmp.Or(fixed, leastFirstOrder); order <= last; order++ {
		d, err := p.with(func(s *model.Spec) { s.Order = order }).firstPriority(ctx)
		switch {
		case err != nil:
			return nil, err
		case bandSNR(d) >= enoughBandSNRDB:
			return d, nil
		case best == nil || bandSNR(d) > bandSNR(best)+leastOrderGainDB:
			best = d
		case order >= best.Spec.Order+2:
			return best, nil
		}
	}
	return best, nil
}

// firstPriority returns the design at the least round priority that gives enough in band, or nearly all that any does.
func (p *Problem) firstPriority(ctx context.Context) (*Design, error) {
	const (
		stepDB, mostDB = 10, 80
		nearlyDB       = 1
	)
	var all []*Design
	var most float64
	for db := 0.0; db <= mostDB && most < enoughBandSNRDB; db += stepDB {
		d, err := p.solveAtPriority(ctx, db)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
		if db == 0 || bandSNR(d) > most {
			most = bandSNR(d)
		}
	}
	wanted := most - nearlyDB
	if most >= enoughBandSNRDB {
		wanted = enoughBandSNRDB
	}
	return all[slices.IndexFunc(all, func(d *Design) bool { return bandSNR(d) >= wanted })], nil
}
