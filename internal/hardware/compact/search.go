package compact

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/si"
)

// The surcharges in a candidate's price, as shares of its logic cells. They are judgements of how many cells it is
// worth spending to avoid each fault.
const (
	// freePathNS is the longest path through the adders that has no surcharge. It is a clock of 133 MHz on an iCE40.
	freePathNS = 7.5
	// surchargePerNS is for each nanosecond over that, which lowers the clock by about 12%.
	surchargePerNS = 0.08
	// surchargePerPeakDB is for each decibel by which the STF peaks over mildPeakDB. A peak of highPeakDB costs 15%.
	surchargePerPeakDB = 0.025
	// stepSurcharge is for the share of the design's amplitude that the loop cannot take as a step from rest. It is
	// high, because such a loop may overload again after each reset.
	stepSurcharge = 1.5
	// surchargePerGainDB is for each decibel by which a built-in gain is under 1. Where jitter sets the noise, that is
	// a decibel of SINAD.
	surchargePerGainDB = 0.08
)

// price is what the search minimises: the estimated logic cells, with surcharges.
func (c *candidate) price() float64 {
	forSlowPath := surchargePerNS * max(c.cost.PathNS-freePathNS, 0)
	forPeak := surchargePerPeakDB * max(c.input.peakDB-mildPeakDB, 0)
	cells := float64(c.cost.Cells)
	if c.hasRoundedTables() {
		cells += c.loop.TableCells()
	}
	if c.input.gain != 0 {
		cells *= math.Pow(1+surchargePerGainDB, -si.AmplitudeDB(c.input.gain))
	}
	return cells * (1 + forSlowPath + forPeak + stepSurcharge*(1-c.stepScale))
}

// maxCenterDistances are the arguments of [newChain] that are tried. The first centers every resonator on the nearest
// of −1, 0 and 1. The second keeps ±1 only for zeros that are very near it, where the center 0 would take the longest
// words.
var maxCenterDistances = []float64{1, 0.1}

// candidates returns all the candidates of a pass, the cheapest first.
func (s *search) candidates(ctx context.Context, p pass) ([]*candidate, error) {
	type exactChain struct {
		target *target
		chain  chain
	}
	var exact []exactChain
	for _, prototype := range p.prototypes {
		t := s.newTarget(prototype, p.toleranceScale)
		for _, distance := range maxCenterDistances {
			c := newChain(prototype.ntf.Zeros, distance)
			if t.hasRoundedTables() {
				c = c.withoutRoundingErrors()
			}
			if len(exact) == 0 || !slices.Equal(c, exact[len(exact)-1].chain) {
				exact = append(exact, exactChain{target: t, chain: c})
			}
		}
	}
	found := make([][]*candidate, len(exact))
	err := parallel.Each(ctx, len(exact), func(ctx context.Context, i int) (err error) {
		found[i], err = s.roundedCandidates(ctx, exact[i].target, exact[i].chain)
		return err
	})
	all := slices.Concat(found...)
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(a.price(), b.price()) })
	return all, err
}

// roundedCandidates rounds a chain's zeros, and returns the candidates of the first rounding that has any. If the gain
// is built in it returns those of every rounding, since a digit less in the zeros may cost several in the input.
//
// A rounding with no candidates is retried with a plain delay as one more section. Over a wide band the chain may have
// no flat STF, and the further input coefficient lets the STF be exactly a delay.
func (s *search) roundedCandidates(ctx context.Context, t *target, exact chain) (all []*candidate, err error) {
	for _, rounded := range t.fork().roundZeros(ctx, exact) {
		found, err := s.orderedCandidates(ctx, t, rounded)
		if len(found) == 0 && err == nil {
			found, err = s.orderedCandidates(ctx, t, append(slices.Clip(rounded), section{}))
		}
		all = append(all, found...)
		if err != nil || len(all) > 0 && s.gains == nil {
			return all, err
		}
	}
	return all, nil
}

// orderedCandidates returns the cheapest candidate for each ordering of a chain's sections that has one, or a few
// if the gain is built in. The ordering does not change the NTF's zeros, but it changes the other coefficients and the
// word lengths.
func (s *search) orderedCandidates(ctx context.Context, t *target, c chain) ([]*candidate, error) {
	orderings := t.orderings(c)
	candidates := make([][]*candidate, len(orderings))
	err := parallel.Each(ctx, len(orderings), func(_ context.Context, i int) error {
		if s.gains != nil {
			candidates[i] = s.candidatesWithGain(t.fork(), orderings[i])
		} else if cheapest := s.cheapestCandidate(t.fork(), orderings[i]); cheapest != nil {
			candidates[i] = []*candidate{cheapest}
		}
		return nil
	})
	return slices.Concat(candidates...), err
}

// finalFitIterations is for the fit that gives the coefficients to be built. It is more than in the fits that only rank
// roundings.
const finalFitIterations = 3

// fitFeedbackOf makes c the current chain, and returns a rounder with its fitted feedback. It returns nil if that
// feedback is unstable, or cannot give the exact mean that is wanted.
func (t *target) fitFeedbackOf(c chain) *feedbackRounder {
	rounder := t.newFeedbackRounder(t.fit(c, finalFitIterations))
	if !t.isStable(c, rounder.a) || t.exactMean && t.Levels > 2 && !rounder.roundFirstToDigits() {
		return nil
	}
	return rounder
}

// cheapestCandidate completes one chain with each of a few sets of input gains. It returns the cheapest result, or nil.
func (s *search) cheapestCandidate(t *target, c chain) (cheapest *candidate) {
	rounder := t.fitFeedbackOf(c)
	if rounder == nil {
		return nil
	}
	for _, in := range t.findInputGains(rounder.a) {
		next := rounder.newCandidate(in, s.stimuli)
		if next != nil && (cheapest == nil || next.price() < cheapest.price()) {
			cheapest = next
		}
	}
	return cheapest
}

// orderings returns the distinct orderings of a chain's sections that are worth trying. If the mean must be exact, an
// integrator stays first in all of them.
func (t *target) orderings(c chain) (orderings []chain) {
	// maxPermutedSections is the most sections that are tried in every order. Four have 24 permutations, and five 120.
	const maxPermutedSections = 4
	var first chain
	if t.exactMean {
		at := slices.IndexFunc(c, section.isIntegrator)
		first = chain{c[at]}
		c = slices.Delete(slices.Clone(c), at, at+1)
	}
	var others []chain
	if len(c) > maxPermutedSections {
		others = t.sampledOrderings(c)
	} else if len(c) > 1 {
		others = permutations(c)
	}
	for _, rest := range append([]chain{c}, others...) {
		ordering := slices.Concat(first, rest)
		if !slices.ContainsFunc(orderings, func(other chain) bool { return slices.Equal(other, ordering) }) {
			orderings = append(orderings, ordering)
		}
	}
	return orderings
}

// permutations returns every ordering of a chain's sections.
func permutations(c chain) (orderings []chain) {
	for _, permutation := range combin.Permutations(len(c), len(c)) {
		ordering := make(chain, len(c))
		for i, from := range permutation {
			ordering[i] = c[from]
		}
		orderings = append(orderings, ordering)
	}
	return orderings
}

// sampledOrderings returns some orderings of a chain that has too many sections to permute. It sorts the sections, up
// and down, by their zeros' distance from the lower edge of the first band, and by their distance from the unit circle.
// It then adds some random orderings.
func (t *target) sampledOrderings(c chain) (orderings []chain) {
	const (
		// shuffles brings the number of orderings to about half of what four sections have.
		shuffles = 6
		// The two words of the seed are arbitrary. They are fixed so that a design always gives the same loop.
		seedHigh = 7
		seedLow  = 8
	)
	fromBandEdge := func(zero complex128) float64 { return cmplx.Abs(zero - t.z[t.signalPoints[0]]) }
	fromUnitCircle := func(zero complex128) float64 { return math.Abs(1 - cmplx.Abs(zero)) }
	for _, distance := range []func(complex128) float64{fromBandEdge, fromUnitCircle} {
		rising := slices.Clone(c)
		slices.SortStableFunc(rising, func(a, b section) int {
			return cmp.Compare(distance(a.zeros()[0]), distance(b.zeros()[0]))
		})
		falling := slices.Clone(rising)
		slices.Reverse(falling)
		orderings = append(orderings, rising, falling)
	}
	random := rand.New(rand.NewPCG(seedHigh, seedLow))
	for range shuffles {
		shuffled := slices.Clone(c)
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		orderings = append(orderings, shuffled)
	}
	return orderings
}
