package study

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/numeric/quantizer"
	"ntflab/model"
)

// Fixed holds the values that the user has chosen for a first design. A value that is 0 is searched for.
type Fixed struct {
	Order int
	Gamma float64
}

// These steer the choice of a first design.
const (
	// enoughBandSNRDB is the in-band SNR to aim for: the 98 dB of 16 bits, and 6 dB for the ways in which the real loop
	// falls short of the linear model.
	enoughBandSNRDB = 104
	// firstAmplitude is the peak of the test tones together. It is −6 dBFS, at which modulators are usually quoted.
	firstAmplitude = 0.5

	// minFirstOrder is the lowest order that is tried. A first-order loop has strong idle tones.
	minFirstOrder = 2
	// maxFirstOrder is the highest, which keeps the search quick and the hardware small.
	maxFirstOrder = 8
	// minOrderGainDB is what a higher order must gain in band to be worth its hardware: half a bit.
	minOrderGainDB = 3
	// orderLookAhead is how many higher orders are tried before the search gives up. A band away from 0 Hz gains only
	// from a pair of zeros.
	orderLookAhead = 2

	// firstPriorityStepDB is the spacing of the band priorities that are tried, so that the design gets a round one.
	firstPriorityStepDB = 10
	// maxFirstPriorityDB is the highest of them. More priority costs stability, and seldom gains much.
	maxFirstPriorityDB = 80
	// nearlyBestDB is how far under the best in-band SNR a lower priority may stay, if no priority gives enough.
	nearlyBestDB = 1

	// maxFirstGamma is the highest γ, the limit on the NTF's gain, that is tried, however many levels there are. It
	// keeps the noise outside the band within 18 dB of the unshaped noise.
	maxFirstGamma = 8
	// minFirstGamma is the lowest. A loop under it shapes too little to be of use.
	minFirstGamma = 1.1
	// firstGammaRatio is the factor by which γ − 1 falls from one try to the next. After rounding, a one-bit loop gets
	// the five values from 1.5 down to 1.1.
	firstGammaRatio = 0.8
)

// fallbackAmplitudeShares are the shares of firstAmplitude that are tried in turn if no γ holds at all of it.
var fallbackAmplitudeShares = []float64{0.8, 0.6, 0.4, 0.2}

// FreePoles returns the method that places the NTF's poles as well as its zeros, and so needs the lowest order.
func FreePoles() method.Method {
	all := method.All()
	return all[slices.IndexFunc(all, func(m method.Method) bool { return m.Minimises == method.Noise && !m.HasTaps })]
}

// First chooses an NTF to start from, for the clock, the signal and the filter of s. It takes the highest of
// firstGammas at which the loop holds, that is, stays stable, in short runs of the tones and the stress signals. At
// that γ it takes the lowest order and band priority that give enough SNR in band, or nearly the best that there is. If
// no γ holds, it lowers the amplitude. If that fails too, it returns the last design that it tried, and holds is false.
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
		d, err = p.with(func(s *model.Spec) { s.Gamma = gamma }).lowestSufficientOrder(ctx, fixed.Order)
		if err == nil {
			holds, err = d.holdsInShortRuns(ctx, d.Spec.Amplitude*headroom)
		}
		if holds || err != nil {
			return d, holds, err
		}
	}
	for _, share := range fallbackAmplitudeShares {
		amplitude := si.Round(share*d.Spec.Amplitude, 2)
		holds, err = d.holdsInShortRuns(ctx, amplitude*headroom)
		if holds || err != nil {
			d, err = d.with(func(s *model.Spec) { s.Amplitude = amplitude }).SolveAfter(ctx, d)
			return d, holds, err
		}
	}
	return d, false, nil
}

// firstGammas returns the values of γ to try, from the highest down. The highest is 1 + 1/Δ, for the quantizer's step
// Δ, or maxFirstGamma if that is lower. For one bit that is the 1.5 of Lee's criterion, and a finer quantizer takes
// more.
func firstGammas(levels int, fixed float64) (gammas []float64) {
	if fixed != 0 {
		return []float64{fixed}
	}
	overOne := min(quantizer.New(levels).StepsPerUnit(), maxFirstGamma-1)
	for ; 1+overOne >= minFirstGamma; overOne *= firstGammaRatio {
		gammas = append(gammas, si.Round(1+overOne, 2))
	}
	return slices.Compact(gammas)
}

// bandSNR returns the predicted SNR in band, in dB, of a design whose filter is known to pass its tones.
func bandSNR(d *Design) float64 {
	db, _ := d.BandSNRDB()
	return db
}

// lowestSufficientOrder returns the design of the lowest order that gives enough SNR in band, or else of the order past
// which little is gained. If fixed is not 0, it is the only order that is tried.
func (p *Problem) lowestSufficientOrder(ctx context.Context, fixed int) (best *Design, err error) {
	last := cmp.Or(fixed, maxFirstOrder)
	for order := cmp.Or(fixed, minFirstOrder); order <= last; order++ {
		d, err := p.with(func(s *model.Spec) { s.Order = order }).firstPriority(ctx)
		switch {
		case err != nil:
			return nil, err
		case bandSNR(d) >= enoughBandSNRDB:
			return d, nil
		case best == nil || bandSNR(d) > bandSNR(best)+minOrderGainDB:
			best = d
		case order >= best.Spec.Order+orderLookAhead:
			return best, nil
		}
	}
	return best, nil
}

// firstPriority returns the design at the lowest round band priority that gives enough SNR in band, or else nearly as
// much as any priority does.
func (p *Problem) firstPriority(ctx context.Context) (*Design, error) {
	var tried []*Design
	var bestDB float64
	for db := 0.0; db <= maxFirstPriorityDB && bestDB < enoughBandSNRDB; db += firstPriorityStepDB {
		d, err := p.solveAtPriority(ctx, db)
		if err != nil {
			return nil, err
		}
		tried = append(tried, d)
		if db == 0 || bandSNR(d) > bestDB {
			bestDB = bandSNR(d)
		}
	}
	wantedDB := bestDB - nearlyBestDB
	if bestDB >= enoughBandSNRDB {
		wantedDB = enoughBandSNRDB
	}
	return tried[slices.IndexFunc(tried, func(d *Design) bool { return bandSNR(d) >= wantedDB })], nil
}
