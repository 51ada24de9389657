package measure

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
)

// The sines are fitted by linear least squares on the spectra R of all the segments at once, in a single pass.
//
// A sine Re(c·e^(jωn)) is the sum of two phasors: one at +ω with the amplitude c/2, and one at −ω with c*/2. In a
// segment that starts at sample n₀, a phasor of amplitude α gives α·e^(jωn₀)·T[k] in bin k, where T is the window's
// transform, centred on the phasor's frequency. Let M be the sum of these over all phasors. Under any weight on the
// bins, and averaged over the segments, the residual of the fit is
//
//	‖R − M‖² = ‖R‖² − 2·Re⟨R, M⟩ + ‖M‖²
//
// The periodogram is the first term. The unknowns x are Re c and Im c of each sine in turn, so the last term is xᵀ·G·x
// with a Gram matrix G that is known in closed form; this file computes it. The middle term is 2·bᵀ·x, for which only
// the sums of R·e^(−jωn₀) in the bins near each phasor need be kept; sinefit.go gathers those. The fit solves the
// normal equations G·x = b.

// ridgeShare of the Gram matrix's trace is added to its diagonal (Tikhonov regularization). That keeps the normal
// equations solvable when two tones are too close to tell apart. It makes the fitted amplitude of a distinct tone too
// small by about 2e-12 times the number of tones.
const ridgeShare = 1e-12

// phasor is one of the two complex exponentials of a sine.
type phasor struct {
	cyclesPerSample float64
	// response is T in the bins from firstBin on, as far as the window's leakage reaches.
	firstBin int
	response []complex128
}

func newPhasor(cyclesPerSample float64, size int) phasor {
	// The phasor is placed at its alias between −fs/4 and 3fs/4, which is the one nearest to the measured bins.
	centre := (cyclesPerSample - math.Floor(cyclesPerSample+0.25)) * float64(size)
	p := phasor{cyclesPerSample: cyclesPerSample, firstBin: max(int(centre)-lanes.WindowReach, 0)}
	for k := p.firstBin; k <= min(int(centre)+lanes.WindowReach+1, size/2); k++ {
		p.response = append(p.response, lanes.WindowTransform(size, float64(k)-centre))
	}
	return p
}

// endBin returns the number of the bin after the last one that the phasor reaches.
func (p phasor) endBin() int { return p.firstBin + len(p.response) }

// sineModel is the part of the fit that does not depend on the samples.
type sineModel struct {
	*Plan
	// phasors has, for each tone, the phasor at +ω and then the phasor at −ω. A fitted offset comes last.
	phasors []phasor
	// binNumbers lists the bins that the fit reads, in rising order. Bin 0 is always first, for the mean.
	binNumbers []int
	// flatWeights counts all frequencies alike. The fit is made under it, so that it does not depend on the filter.
	flatWeights []float64
	// normal is the factored Gram matrix under flatWeights.
	normal mat.Cholesky
	// gram and bandGram are the Gram matrices under the plan's weights and its band weights.
	gram, bandGram *mat.SymDense
}

func newSineModel(p *Plan) *sineModel {
	m := &sineModel{Plan: p, binNumbers: []int{0}}
	for _, hz := range p.config.TonesHz {
		cyclesPerSample := hz / p.config.sampleRateHz()
		m.phasors = append(m.phasors, newPhasor(cyclesPerSample, p.size), newPhasor(-cyclesPerSample, p.size))
	}
	if p.config.FitsOffset {
		// A constant is a cosine of 0 Hz. Its sine is 0 throughout, and the ridge keeps that unknown at 0.
		m.phasors = append(m.phasors, newPhasor(0, p.size), newPhasor(0, p.size))
	}
	if len(m.phasors) == 0 {
		return m
	}
	for _, each := range m.phasors {
		for k := each.firstBin; k < each.endBin(); k++ {
			m.binNumbers = append(m.binNumbers, k)
		}
	}
	slices.Sort(m.binNumbers)
	m.binNumbers = slices.Compact(m.binNumbers)
	m.flatWeights = slices.Repeat([]float64{1}, p.size/2+1)
	// The bins at DC and at fs/2 are half as wide.
	m.flatWeights[0] = 0.5
	m.flatWeights[p.size/2] = 0.5
	m.factorize(m.gramUnder(m.flatWeights))
	m.gram = m.gramUnder(p.weights)
	if p.bandWeights != nil {
		m.bandGram = m.gramUnder(p.bandWeights)
	}
	return m
}

// factorize adds the ridge to a Gram matrix, and keeps its Cholesky factorization as normal.
//
// The phases in the matrix have rounding errors that grow with the signal's length. If tones coincide, those errors can
// outweigh the ridge and leave the matrix indefinite. More is then added, until the factorization succeeds.
func (m *sineModel) factorize(gram *mat.SymDense) {
	// ridgeGrowth is the factor from each addition to the next. It keeps the ridge within a decade of what is needed.
	const ridgeGrowth = 10
	trace := gram.Trace()
	for share := ridgeShare; share < 1; share *= ridgeGrowth {
		ridge := share * trace
		for i := range m.phasors {
			gram.SetSym(i, i, gram.At(i, i)+ridge)
		}
		if m.normal.Factorize(gram) {
			return
		}
	}
}

// unknownsOf says how the amplitude of the phasor with index i depends on the unknowns: it is
// factors[0]·x[first] + factors[1]·x[first+1].
func unknownsOf(i int) (first int, factors [2]complex128) {
	if i%2 == 0 {
		return i, [2]complex128{0.5, 0.5i}
	}
	return i - 1, [2]complex128{0.5, -0.5i}
}

// meanOverSegments returns the mean of e^(2πj·cyclesPerSample·n₀) over the segments' starts n₀. They are evenly spaced,
// so this is a geometric series, whose size is the Dirichlet kernel.
func (m *sineModel) meanOverSegments(cyclesPerSample float64) complex128 {
	turnPerHop := cmplx.Phase(lanes.PhasorAt(cyclesPerSample, m.hop))
	count := float64(m.count)
	dirichlet := 1.0
	if turnPerHop != 0 {
		dirichlet = math.Sin(count*turnPerHop/2) / (count * math.Sin(turnPerHop/2))
	}
	return complex(dirichlet, 0) * poly.Unit((count-1)*turnPerHop/2) * lanes.PhasorAt(cyclesPerSample, m.skip)
}

// gramUnder returns the matrix G for which ‖M‖² = xᵀ·G·x under a weight on the bins.
func (m *sineModel) gramUnder(weights []float64) *mat.SymDense {
	g := mat.NewSymDense(len(m.phasors), nil)
	for i, p := range m.phasors {
		for j, q := range m.phasors {
			var product complex128
			for k := max(p.firstBin, q.firstBin); k < min(p.endBin(), q.endBin()); k++ {
				product += complex(weights[k], 0) * p.response[k-p.firstBin] * cmplx.Conj(q.response[k-q.firstBin])
			}
			if product != 0 {
				addToGram(g, i, j, product*m.meanOverSegments(p.cyclesPerSample-q.cyclesPerSample))
			}
		}
	}
	return g
}

// addToGram adds what the inner product of the phasors i and j contributes to the upper triangle of g.
func addToGram(g *mat.SymDense, i, j int, product complex128) {
	firstRow, rowFactors := unknownsOf(i)
	firstColumn, columnFactors := unknownsOf(j)
	for down, a := range rowFactors {
		for across, b := range columnFactors {
			row := firstRow + down
			column := firstColumn + across
			if row <= column {
				g.SetSym(row, column, g.At(row, column)+real(a*cmplx.Conj(b)*product))
			}
		}
	}
}
