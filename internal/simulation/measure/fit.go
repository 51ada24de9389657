package measure

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
)

// The tones are fitted to v − u over the whole run, by least squares on the segments' spectra R.
// A tone Re(c·e^(jωn)) is two phasors, of sizes c/2 and c*/2. In a segment that starts at n₀,
// a phasor of size α gives α·e^(jωn₀)·T[k], where T is the window's transform about its frequency.
// With M the sum of those, what the fit leaves under any weight on the bins is
//
//	‖R − M‖² = ‖R‖² − 2·Re⟨R, M⟩ + ‖M‖²
//
// The periodogram has the first term, and the last is known in closed form. So only the
// sums of R·e^(−jωn₀) in the bins near each phasor need be kept, and no second pass is made.

// ridge is the share of its diagonal that is added to the normal equations, for tones too close to tell apart.
const ridge = 1e-12

// phasor is one half of a tone.
type phasor struct {
	cycles float64
	// shape is T in the bins from first on, as far as the window reaches.
	first int
	shape []complex128
}

func newPhasor(cycles float64, size int) phasor {
	own := cycles * float64(size)
	if own < -float64(size)/4 {
		own += float64(size) // the half at −ω is as near to fs/2 from above
	}
	p := phasor{cycles: cycles, first: max(int(own)-lanes.WindowReach, 0)}
	for k := p.first; k <= min(int(own)+lanes.WindowReach+1, size/2); k++ {
		p.shape = append(p.shape, lanes.WindowTransform(size, float64(k)-own))
	}
	return p
}

// toneModel is all of a fit that does not depend on the run.
type toneModel struct {
	plan
	// phasors has the half at +ω and then the one at −ω of each tone.
	phasors []phasor
	// watched are the numbers of the bins that the fit needs, rising from 0.
	watched []int
	// even counts all frequencies alike, for the fit itself.
	even   []float64
	normal mat.Cholesky
	// overlaps are, under the weights and the band weights, the matrices of ‖M‖².
	overlaps, bandOverlaps *mat.SymDense
}

func newToneModel(p plan, t *tones) *toneModel {
	m := &toneModel{plan: p, watched: []int{0}}
	for _, s := range t.sines {
		m.phasors = append(m.phasors, newPhasor(s.cycles, p.size), newPhasor(-s.cycles, p.size))
	}
	if len(m.phasors) == 0 {
		return m
	}
	for _, each := range m.phasors {
		for i := range each.shape {
			m.watched = append(m.watched, each.first+i)
		}
	}
	slices.Sort(m.watched)
	m.watched = slices.Compact(m.watched)
	m.even = slices.Repeat([]float64{1}, p.size/2+1)
	m.even[0], m.even[p.size/2] = 0.5, 0.5
	normal := m.overlapsUnder(m.even)
	extra := ridge * normal.Trace()
	for i := range m.phasors {
		normal.SetSym(i, i, normal.At(i, i)+extra)
	}
	m.normal.Factorize(normal) // the ridge makes it positive definite
	m.overlaps = m.overlapsUnder(p.weights)
	if p.bandWeights != nil {
		m.bandOverlaps = m.overlapsUnder(p.bandWeights)
	}
	return m
}

// The unknowns x are Re c and Im c of each tone in turn. shares returns, for the phasor at
// a place, the place of its tone's Re c, and what that and Im c each add to its size.
func shares(place int) (first int, of [2]complex128) {
	if place%2 == 0 {
		return place, [2]complex128{0.5, 0.5i}
	}
	return place - 1, [2]complex128{0.5, -0.5i}
}

// meanOverSegments returns the mean of e^(2πj·cycles·n₀), which is a geometric series.
func (m *toneModel) meanOverSegments(cycles float64) complex128 {
	step := cmplx.Phase(phasorAt(cycles, m.hop))
	count := float64(m.count)
	size := 1.0
	if step != 0 {
		size = math.Sin(count*step/2) / (count * math.Sin(step/2))
	}
	return complex(size, 0) * poly.Unit((count-1)*step/2) * phasorAt(cycles, m.settle)
}

// overlapsUnder returns the matrix G for which ‖M‖² = xᵀ·G·x.
func (m *toneModel) overlapsUnder(weights []float64) *mat.SymDense {
	g := mat.NewSymDense(len(m.phasors), nil)
	for i, p := range m.phasors {
		for j, q := range m.phasors {
			var sum complex128
			for k := max(p.first, q.first); k < min(p.first+len(p.shape), q.first+len(q.shape)); k++ {
				sum += complex(weights[k], 0) * p.shape[k-p.first] * cmplx.Conj(q.shape[k-q.first])
			}
			if sum != 0 {
				addOverlap(g, i, j, sum*m.meanOverSegments(p.cycles-q.cycles))
			}
		}
	}
	return g
}

// addOverlap adds the overlap of two phasors to the upper half of g.
func addOverlap(g *mat.SymDense, i, j int, overlap complex128) {
	top, rowShares := shares(i)
	left, columnShares := shares(j)
	for down, a := range rowShares {
		for across, b := range columnShares {
			row, column := top+down, left+across
			if row <= column {
				g.SetSym(row, column, g.At(row, column)+real(a*cmplx.Conj(b)*overlap))
			}
		}
	}
}

// toneFit gathers what one stream adds to a model.
type toneFit struct {
	*toneModel
	// bins are the watched ones of the last segment.
	bins []lanes.Bin
	// sums holds, for each phasor, the mean of R·e^(−jωn₀) in its bins. dc is the mean of R[0].
	sums [][]lanes.Bin
	dc   lanes.Bin
}

func (m *toneModel) newFit() *toneFit {
	f := &toneFit{toneModel: m, bins: make([]lanes.Bin, len(m.watched))}
	for _, p := range m.phasors {
		f.sums = append(f.sums, make([]lanes.Bin, len(p.shape)))
	}
	return f
}

// add takes in the bins of a segment that starts at a sample number.
func (f *toneFit) add(start int) {
	share := complex(1/float64(f.count), 0)
	for lane, x := range f.bins[0] {
		f.dc[lane] += share * x
	}
	for i, p := range f.phasors {
		turn := share * phasorAt(-p.cycles, start)
		from, _ := slices.BinarySearch(f.watched, p.first)
		for k := range f.sums[i] {
			sum := &f.sums[i][k]
			for lane, x := range &f.bins[from+k] {
				sum[lane] += turn * x
			}
		}
	}
}

// projection returns the vector b for which Re⟨R, M⟩ = bᵀ·x.
func (f *toneFit) projection(lane int, weights []float64) *mat.VecDense {
	b := make([]float64, len(f.phasors))
	for i, p := range f.phasors {
		var sum complex128
		for k, shape := range p.shape {
			sum += complex(weights[p.first+k], 0) * f.sums[i][k][lane] * cmplx.Conj(shape)
		}
		first, of := shares(i)
		b[first] += real(cmplx.Conj(of[0]) * sum)
		b[first+1] += real(cmplx.Conj(of[1]) * sum)
	}
	return mat.NewVecDense(len(b), b)
}

// fitted is what a fit finds in one lane's v − u.
type fitted struct {
	// tones are the c of each tone.
	tones []complex128
	// power and bandPower are what the tones account for, under the weights and the band weights.
	power, bandPower float64
	// mean is that of what is left.
	mean float64
}

func (f *toneFit) solve(lane int) fitted {
	var found fitted
	dc := f.dc[lane]
	if len(f.phasors) > 0 {
		var x mat.VecDense
		// Its only error is a poor condition, which the ridge bounds.
		f.normal.SolveVecTo(&x, f.projection(lane, f.even))
		for i, p := range f.phasors {
			first, of := shares(i)
			size := of[0]*complex(x.AtVec(first), 0) + of[1]*complex(x.AtVec(first+1), 0)
			if i == first {
				found.tones = append(found.tones, 2*size)
			}
			if p.first == 0 && len(p.shape) > 0 {
				dc -= size * p.shape[0] * f.meanOverSegments(p.cycles)
			}
		}
		found.power = 2*mat.Dot(&x, f.projection(lane, f.weights)) - mat.Inner(&x, f.overlaps, &x)
		if f.bandWeights != nil {
			found.bandPower = 2*mat.Dot(&x, f.projection(lane, f.bandWeights)) - mat.Inner(&x, f.bandOverlaps, &x)
		}
	}
	found.mean = real(dc / lanes.WindowTransform(f.size, 0))
	return found
}
