package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/simulation"
	"ntflab/model"
)

// These steer the choice of a first design for a driver.
const (
	// screenOrder is the order at which pulses are compared. It is enough for the edges to set most results.
	screenOrder = 4
	// maxDrivenOrder is the highest order that the chosen pulse may get. More is seldom heard through real edges.
	maxDrivenOrder = 6
	// enoughRealSINADDB is the in-band SINAD past which more counts for nothing: 18 bits, which is more than a board's
	// supply and layout allow. Faster frames, which leave less ripple, and smaller loops then decide.
	enoughRealSINADDB = 110
	// pcmWorthDB is how much SINAD is given up for an fs that is a multiple of the PCM's rate. Any other fs needs a
	// resampler in front of the modulator.
	pcmWorthDB = 3
	// nearlyAsGoodDB is how much is given up for faster frames, a lower order or a lower γ. It is about the least that
	// could be measured on a board.
	nearlyAsGoodDB = 0.5

	// maxFinalists is how many pulses are given a loop that lasts, which takes several times as long as the screening.
	maxFinalists = 3

	// pwmPeakShare is the share of PWM's range of codes that the signal may take. The shaped noise needs the rest.
	pwmPeakShare = 0.86
	// maxPWMPeak is the highest peak that PWM gets. More would gain under 2 dB, and distort more.
	maxPWMPeak = 0.8
	// peakStep makes that peak a round number.
	peakStep = 0.05
)

// quieterShares are the shares of the usual amplitude that are tried in turn, for as long as the higher γ that each
// allows gains more than the signal loses.
var quieterShares = []float64{1, 0.87, 0.75, 0.6}

// roundGammas are the values of γ that are tried for PWM, from the highest down.
var roundGammas = []float64{maxFirstGamma, 6, 4, 3, 2.5, 2, 1.75, 1.5, 1.4, 1.3, 1.2}

// suitableAmplitude returns the amplitude of each tone that the problem's levels and pulses usually take.
func (p *Problem) suitableAmplitude() float64 {
	const digits = 2
	peak := firstAmplitude
	if format := p.Stage.Pulse; format.Shape.IsPWM() {
		peak = min(peakStep*max(math.Floor(pwmPeakShare*format.Level(format.MaxCode())/peakStep), 1), maxPWMPeak)
	}
	return si.Round(peak/float64(len(p.TonesHz)), digits)
}

// scoreDB returns the trial's real SINAD in band, or −∞ if it has none.
func (t Trial) scoreDB() float64 {
	if db, exists := t.Run.BandSINADDB(); exists && t.Run.LostHz == 0 {
		return db
	}
	return math.Inf(-1)
}

// stabilityTest reports whether a design is stable enough.
type stabilityTest func(*Design, context.Context) (bool, error)

// holdsWithHeadroom is the quick stabilityTest: short runs a little over the design's amplitude.
func (d *Design) holdsWithHeadroom(ctx context.Context) (bool, error) {
	return d.holdsInShortRuns(ctx, d.Spec.Amplitude*headroom)
}

// probablyLasts is the stricter stabilityTest: by the roughest estimate, the loop lasts as long as the tuner asks. That
// estimate is as a rule shorter than the full one.
func (d *Design) probablyLasts(ctx context.Context) (bool, error) {
	if holds, err := d.holdsWithHeadroom(ctx); !holds || err != nil {
		return false, err
	}
	test := d.LifetimeTest(noProgress)
	test.Samples = simulation.MinLifetimeSamples
	lifetime, err := d.Setup().Lifetime(ctx, test)
	return err == nil && d.Lasts(lifetime), err
}

// highestGamma returns the design at the first of some falling values of γ that passes a test, or nil if none does. It
// tries the highest, and then bisects.
func (p *Problem) highestGamma(ctx context.Context, gammas []float64, passes stabilityTest) (best *Design, err error) {
	for from, to, at := 0, len(gammas), 0; from < to; at = (from + to) / 2 {
		d, err := p.with(func(s *model.Spec) { s.Gamma = gammas[at] }).solve(ctx)
		if err != nil {
			return nil, err
		}
		passed, err := passes(d, ctx)
		switch {
		case err != nil:
			return nil, err
		case passed:
			best = d
			to = at
		default:
			from = at + 1
		}
	}
	return best, nil
}

// driveSearch is the search for a first design for a driver.
type driveSearch struct {
	Drive
	fixed Fixed
	// signalHz is the highest frequency of the signal.
	signalHz float64
}

// FirstDriven chooses a design for a driver, and for the signal bands and the filter of s, which must state its bands.
// It takes the pulse, the N and the amplitude that give the best real SINAD in band on a hard tone, with a loop that
// probably lasts. Of the orders and the values of γ that give nearly as much, it takes the lowest.
func (c *Cache) FirstDriven(ctx context.Context, s model.Spec, drive Drive, fixed Fixed) (*Design, error) {
	s = FreePoles().ApplyTo(s)
	s.Order = cmp.Or(fixed.Order, screenOrder)
	s.BandPriorityDB = maxFirstPriorityDB
	s.Output = drive.Output
	search := driveSearch{Drive: drive, fixed: fixed, signalHz: source.HighestHz(s.BandsHz, s.TonesHz)}
	screened, err := search.screen(ctx, s)
	if err != nil {
		return nil, err
	}
	best, err := search.bestLasting(ctx, screened)
	if err == nil && fixed.Order == 0 {
		best, err = search.lowestGoodOrder(ctx, best)
	}
	if err == nil {
		best, err = search.lowestGoodGamma(ctx, best)
	}
	if err != nil {
		return nil, err
	}
	chosen := best.Design.Spec
	chosen.TonesHz = s.TonesHz
	p, err := c.Prepare(chosen)
	if err != nil {
		return nil, err
	}
	return p.SolveAfter(ctx, best.Design)
}

// gammasUpTo returns the values of γ to try, from the highest down.
func (s driveSearch) gammasUpTo(highest float64) []float64 {
	if s.fixed.Gamma != 0 {
		return []float64{s.fixed.Gamma}
	}
	return slices.DeleteFunc(slices.Clone(roundGammas), func(gamma float64) bool { return gamma > highest })
}

// try returns the trial at the highest γ that passes a test. The trial is empty if none does.
func (s driveSearch) try(ctx context.Context, p *Problem, passes stabilityTest) (Trial, error) {
	highest := firstGammas(p.Spec.Levels, s.fixed.Gamma)[0]
	d, err := p.highestGamma(ctx, s.gammasUpTo(highest), passes)
	if d == nil {
		return Trial{}, err
	}
	return Trial{}.redo(ctx, d, tickSamples)
}

// usefulDB returns a trial's SINAD, as far as it counts.
func (t Trial) usefulDB() float64 { return min(t.scoreDB(), enoughRealSINADDB) }

// candidates returns the design with each pulse and number of levels that is to be tried.
func (s driveSearch) candidates(spec model.Spec) (all []model.Spec) {
	for _, shape := range s.shapes {
		for _, levels := range s.levelsToTry(spec, shape, s.signalHz) {
			all = append(all, source.AtTickClock(spec, shape, levels, s.ClockHz))
		}
	}
	return all
}

// tryCandidate is try for a design that has not been checked, at the amplitude that suits it and on a hard tone.
func (s driveSearch) tryCandidate(ctx context.Context, spec model.Spec) (Trial, error) {
	var cache Cache
	p, err := cache.Prepare(spec)
	if err != nil {
		return Trial{}, err
	}
	hard := p.withHardTone()
	hard.Amplitude = p.suitableAmplitude()
	if p, err = cache.Prepare(hard); err != nil {
		return Trial{}, err
	}
	return s.try(ctx, p, (*Design).holdsWithHeadroom)
}

// worthDB is what a trial is ranked by.
func (s driveSearch) worthDB(t Trial) float64 {
	if t.Design != nil && s.IsAudio && PCMRateHz(t.Design.Spec.SampleRateHz, s.signalHz) != 0 {
		return t.usefulDB() + pcmWorthDB
	}
	return t.usefulDB()
}

// takeBest removes the best trial from a list, which must not be empty. Of those that are nearly as good, it takes the
// one with the fastest frames.
func (s driveSearch) takeBest(trials []Trial) (best Trial, rest []Trial) {
	bestDB := math.Inf(-1)
	for _, t := range trials {
		bestDB = max(bestDB, s.worthDB(t))
	}
	for _, t := range trials {
		isFaster := best.Design == nil || t.Design.Spec.SampleRateHz > best.Design.Spec.SampleRateHz
		if s.worthDB(t) >= bestDB-nearlyAsGoodDB && isFaster {
			best = t
		}
	}
	return best, slices.DeleteFunc(trials, func(t Trial) bool { return t.Design == best.Design })
}

// hasNoSINAD reports whether a trial is empty, unstable or without its tone.
func hasNoSINAD(t Trial) bool { return math.IsInf(t.scoreDB(), -1) }

// screen returns the trials of the candidates that have a SINAD.
func (s driveSearch) screen(ctx context.Context, spec model.Spec) ([]Trial, error) {
	candidates := s.candidates(spec)
	if len(candidates) == 0 {
		return nil, invalid.Input("a %s at %s has an fs of at most %s, and no pulse then carries a band up to %s; "+
			"give a faster clock, a higher limit on fs, or a lower band",
			s.Name, si.Hz(s.ClockHz), si.Hz(s.FrameLimitHz()), si.Hz(s.signalHz))
	}
	trials := make([]Trial, len(candidates))
	refusals := make([]error, len(candidates))
	err := parallel.Each(ctx, len(candidates), func(ctx context.Context, i int) error {
		trials[i], refusals[i] = s.tryCandidate(ctx, candidates[i])
		return unlessInvalid(refusals[i])
	})
	if err == nil && !slices.Contains(refusals, nil) {
		err = refusals[0]
	}
	return slices.DeleteFunc(trials, hasNoSINAD), err
}

// bestLasting gives the best few of the screened trials a loop that lasts, and returns the best of those.
func (s driveSearch) bestLasting(ctx context.Context, screened []Trial) (Trial, error) {
	var finalists []Trial
	bestDB := math.Inf(-1)
	for len(screened) > 0 && len(finalists) < maxFinalists {
		var next Trial
		if next, screened = s.takeBest(screened); s.worthDB(next) <= bestDB+nearlyAsGoodDB {
			break
		}
		lasting, err := s.lasting(ctx, next.Design.Problem)
		if err != nil {
			return Trial{}, err
		}
		if !hasNoSINAD(lasting) {
			finalists = append(finalists, lasting)
			bestDB = max(bestDB, s.worthDB(lasting))
		}
	}
	if finalists == nil {
		return Trial{}, invalid.Input("no pulse gives a loop that stays stable and has its tone at the output; " +
			"leave the order and γ on auto, and give a filter that passes the band")
	}
	best, _ := s.takeBest(finalists)
	return best, nil
}

// lasting returns the trial at the amplitude and the γ that give most with a loop that probably lasts.
func (s driveSearch) lasting(ctx context.Context, p *Problem) (best Trial, err error) {
	const digits = 2
	for _, share := range quieterShares {
		quieter := p.with(func(s *model.Spec) { s.Amplitude = si.Round(share*s.Amplitude, digits) })
		t, err := s.try(ctx, quieter, (*Design).probablyLasts)
		if err != nil || !hasNoSINAD(best) && t.usefulDB() < best.usefulDB()+nearlyAsGoodDB {
			return best, err
		}
		best = t
	}
	return best, nil
}

// lowestGoodOrder returns the trial of the lowest order that is worth its hardware. A higher order than the screened
// trial's must gain minOrderGainDB, and a lower one must be nearly as good.
func (s driveSearch) lowestGoodOrder(ctx context.Context, screened Trial) (Trial, error) {
	trials := make([]Trial, maxDrivenOrder+1)
	err := parallel.Each(ctx, len(trials), func(ctx context.Context, order int) (err error) {
		if order >= minFirstOrder && order != screenOrder {
			p := screened.Design.with(func(s *model.Spec) { s.Order = order })
			trials[order], err = s.try(ctx, p, (*Design).probablyLasts)
		}
		return err
	})
	best := screened
	for _, t := range trials[screenOrder+1:] {
		if t.usefulDB() >= best.usefulDB()+minOrderGainDB {
			best = t
		}
	}
	for _, t := range trials[:screenOrder] {
		if t.usefulDB() >= best.usefulDB()-nearlyAsGoodDB {
			return t, err
		}
	}
	return best, err
}

// lowestGoodGamma lowers γ for as long as that costs next to nothing, since the loop then takes louder input.
func (s driveSearch) lowestGoodGamma(ctx context.Context, best Trial) (Trial, error) {
	bestDB := best.usefulDB()
	for _, gamma := range s.gammasUpTo(best.Design.Spec.Gamma)[1:] {
		d, err := best.Design.with(func(s *model.Spec) { s.Gamma = gamma }).solve(ctx)
		if err != nil {
			return best, err
		}
		lower, err := Trial{}.redo(ctx, d, tickSamples)
		if err != nil || lower.usefulDB() < bestDB-nearlyAsGoodDB {
			return best, err
		}
		best = lower
		bestDB = max(bestDB, lower.usefulDB())
	}
	return best, nil
}
