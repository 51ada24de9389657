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
)

// price is what the search minimises. It is the cells, and a share more for each of a slow path, a bad start after an
// overload, and a peak in the signal's gain, which lets what the input holds out of band overload the loop.
func (p *plan) price() float64 {
	const aimNS, sharePerNS, sharePerDB, shareForStep = 7.5, 0.08, 0.025, 1.5
	slow := sharePerNS * max(p.cost.PathNS-aimNS, 0)
	peaked := sharePerDB * max(p.peakDB-mildPeakDB, 0)
	return float64(p.cost.Cells) * (1 + slow + peaked + shareForStep*(1-p.stepShare))
}

func byPrice(a, b *plan) int { return cmp.Compare(a.price(), b.price()) }

// plans returns those of some starts, the cheapest first.
func (s *search) plans(ctx context.Context, starts []start, slack float64) ([]*plan, error) {
	type zeros struct {
		target *target
		chain  chain
	}
	var exact []zeros
	for _, from := range starts {
		t := newTarget(s.Reference, from, slack)
		for _, reach := range []float64{1, 0.1} {
			c := chainOf(from.ntf.Zeros, reach)
			if len(exact) == 0 || !slices.Equal(c, exact[len(exact)-1].chain) {
				exact = append(exact, zeros{target: t, chain: c})
			}
		}
	}
	found := make([][]*plan, len(exact))
	err := parallel.Each(ctx, len(exact), func(ctx context.Context, i int) (err error) {
		t := exact[i].target
		for _, rounded := range t.fork().roundZeros(ctx, exact[i].chain) {
			// Where no gain is flat over so wide a band, one more delay lets it be just that delay.
			for _, c := range []chain{rounded, append(slices.Clip(rounded), section{})} {
				if len(found[i]) == 0 && err == nil {
					found[i], err = s.arranged(ctx, t, c)
				}
			}
		}
		return err
	})
	all := slices.Concat(found...)
	slices.SortStableFunc(all, byPrice)
	return all, err
}

// arranged returns a plan for each order of the sections that has one.
func (s *search) arranged(ctx context.Context, t *target, c chain) ([]*plan, error) {
	orders := t.orders(c)
	plans := make([]*plan, len(orders))
	err := parallel.Each(ctx, len(orders), func(_ context.Context, i int) error {
		plans[i] = s.cheapest(t.fork(), orders[i])
		return nil
	})
	return slices.DeleteFunc(plans, func(p *plan) bool { return p == nil }), err
}

// cheapest tries a few ways to bring the input into one chain.
func (s *search) cheapest(t *target, c chain) (best *plan) {
	r := t.newRounding(t.fit(c, 3))
	if !t.isStable(c, r.a) || t.exactMean && t.Levels > 2 && !r.roundFirst() {
		return nil
	}
	for _, in := range t.findInputs(r.a) {
		if p := r.newPlan(in, s.probes); p != nil && (best == nil || p.price() < best.price()) {
			best = p
		}
	}
	return best
}

// orders returns all those of a few sections. Of more, it returns them by their zeros' distance from the bands'
// side of the circle and from the circle, each way round, and some at random.
func (t *target) orders(c chain) (orders []chain) {
	const fewSections, shuffles = 4, 6
	var first chain
	if t.exactMean {
		at := slices.IndexFunc(c, section.isIntegrator)
		first = chain{c[at]}
		c = slices.Delete(slices.Clone(c), at, at+1)
	}
	add := func(rest chain) {
		order := slices.Concat(first, rest)
		if !slices.ContainsFunc(orders, func(other chain) bool { return slices.Equal(other, order) }) {
			orders = append(orders, order)
		}
	}
	add(c)
	if len(c) > 1 && len(c) <= fewSections {
		for _, permutation := range combin.Permutations(len(c), len(c)) {
			rest := make(chain, len(c))
			for i, from := range permutation {
				rest[i] = c[from]
			}
			add(rest)
		}
		return orders
	}
	for _, distance := range []func(complex128) float64{
		func(r complex128) float64 { return cmplx.Abs(r - t.z[t.signal[0]]) },
		func(r complex128) float64 { return math.Abs(1 - cmplx.Abs(r)) },
	} {
		rest := slices.Clone(c)
		slices.SortStableFunc(rest, func(a, b section) int {
			return cmp.Compare(distance(a.roots()[0]), distance(b.roots()[0]))
		})
		add(rest)
		slices.Reverse(rest)
		add(rest)
	}
	random := rand.New(rand.NewPCG(7, 8))
	for range shuffles {
		rest := slices.Clone(c)
		random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
		add(rest)
	}
	return orders
}
