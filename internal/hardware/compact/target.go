package compact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
)

// What all the rounding of coefficients may cost, at a slack of 1.
const (
	noiseSlackDB = 0.1
	bandSlackDB  = 0.3
	peakSlack    = 0.015
)

// target is the NTF that a chain is fitted to, on a grid. It is not safe for concurrent use.
type target struct {
	*verify.Reference
	*grid
	slack float64
	// h is the NTF at each point, and overPoles is 1 over its denominator.
	h, overPoles []complex128
	// noises has the power that may not be passed by more than the slack, for each row of the masses.
	// It includes that of the input's rounding, which is in inputNoises.
	noises, inputNoises []float64
	// peak is the highest gain, and peakInput the highest quantizer input that the words are sized for.
	peak, peakInput float64
	// mostRadius keeps a pole from creeping up to the circle, to cancel a zero that rounding put there.
	mostRadius float64
	// exactMean tells that the chain must start with an integrator, whose input and feedback are equal.
	exactMean bool

	solver leastSquares
	// paths has G for each point in turn, and powers |NTF|², of the chain that was last fitted.
	paths  []complex128
	powers []float64
}

func newTarget(r *verify.Reference, s start, slack float64) *target {
	const widestMargin, marginShare = 0.08, 8
	t := &target{Reference: r, grid: newGrid(r, s.ntf.Poles), slack: slack, peakInput: s.peakInput}
	t.mostRadius = 1 - min(widestMargin, 1-poly.Radius(s.ntf.Poles))/marginShare
	t.exactMean = slices.Contains(s.ntf.Zeros, 1) && (r.DCZero || r.PassesDC())
	for _, z := range t.z {
		h, overPoles := complex(1, 0), complex(1, 0)
		for i, p := range s.ntf.Poles {
			h *= z - s.ntf.Zeros[i]
			overPoles /= z - p
		}
		t.h = append(t.h, h*overPoles)
		t.overPoles = append(t.overPoles, overPoles)
		t.powers = append(t.powers, poly.Power(h*overPoles))
	}
	t.peak = math.Sqrt(slices.Max(t.powers))
	for k, masses := range t.masses {
		spareDB := s.spareDB
		if k == inBand {
			spareDB = s.spareBandDB
		}
		t.inputNoises = append(t.inputNoises, r.InputNoise()*floats.Sum(masses))
		t.noises = append(t.noises, t.noise(k)*math.Pow(10, spareDB/10))
	}
	return t
}

// fork returns a copy that another goroutine can use.
func (t *target) fork() *target {
	forked := *t
	forked.solver = leastSquares{}
	forked.paths = nil
	forked.powers = slices.Clone(t.powers)
	return &forked
}

func (t *target) noise(row int) float64 {
	return t.QuantizerNoise*floats.Dot(t.masses[row], t.powers) + t.inputNoises[row]
}

// take makes a chain the one that is fitted.
func (t *target) take(c chain) {
	n := c.order()
	t.paths = slices.Grow(t.paths[:0], n*len(t.z))[:n*len(t.z)]
	for i, z := range t.z {
		c.paths(t.pathsAt(i, n), z)
	}
}

func (t *target) pathsAt(point, order int) []complex128 { return t.paths[point*order:][:order] }

// refit changes all but the first few of a, so that the NTF comes nearest to h. The error h − NTF is
// NTF·(h·(1 + Σ a·G) − 1), which is linear in a once the NTF before it is taken from the last pass.
// The first pass takes the chain's zeros over the target's poles.
func (t *target) refit(a []float64, fixed, passes int) {
	n := len(a)
	for pass := 0; pass < passes && fixed < n; pass++ {
		t.solver.start(len(t.z), n-fixed)
		for i, h := range t.h {
			g := t.pathsAt(i, n)
			ntf := t.overPoles[i] * reciprocal(g[0])
			if pass > 0 {
				ntf = reciprocal(1 + weighted(a, g))
			}
			ntf *= complex(math.Sqrt(t.widths[i]), 0)
			t.solver.set(i, ntf*h, g[fixed:], ntf*(1-h*(1+weighted(a[:fixed], g))))
		}
		t.solver.solve(a[fixed:])
	}
}

// score is at most 1 if the NTF is acceptable, but for its stability. It is the worst share of its slack that a
// noise or the peak gain uses, and to break ties a little of them all.
func (t *target) score(a []float64) float64 {
	for i := range t.powers {
		t.powers[i] = 1 / poly.Power(1+weighted(a, t.pathsAt(i, len(a))))
	}
	worst := (math.Sqrt(slices.Max(t.powers))/t.peak - 1) / peakSlack
	all := max(worst, -2)
	for k, noise := range t.noises {
		share := si.DB(t.noise(k)/noise) / noiseSlackDB
		if k == inBand {
			share *= noiseSlackDB / bandSlackDB
		}
		worst = max(worst, share)
		all += max(share, -2)
	}
	if math.IsNaN(all) {
		return math.Inf(1)
	}
	return (worst + 0.01*all) / t.slack
}

func (t *target) isStable(c chain, a []float64) bool {
	poles := c.ntf(a).Poles
	return poles != nil && poly.Radius(poles) < t.mostRadius
}

// fitted is a chain with the feedback that suits it best.
type fitted struct {
	chain
	a     []float64
	score float64
}

func (t *target) fit(c chain, passes int) fitted {
	f := fitted{chain: c, a: make([]float64, c.order())}
	t.take(c)
	t.refit(f.a, 0, passes)
	f.score = t.score(f.a)
	return f
}
