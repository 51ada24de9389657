// Package compact is a modulator with no multipliers: a chain of delaying accumulators, with the output fed back
// to each. One of the NTF's real zeros takes one state, and a pair two:
//
//	real:  s[i]′   = own·s[i] + s[i−1] + b[i]·u − a[i]·v
//	pair:  s[i]′   = center·s[i] + s[i−1] − loop·s[i+1] + b[i]·u − a[i]·v
//	       s[i+1]′ = own·s[i+1] + s[i] + b[i+1]·u − a[i+1]·v
//
// The output v is the level nearest to the last state. So a·v is a constant that the level picks, and only own, loop
// and b cost adders: one for each signed digit. With G[i] the transfer from the adder of state i to the last state,
//
//	NTF = 1/(1 + Σ a·G),  STF = Σ b·G·NTF
//
// [Fit] rounds the zeros to few digits, and refits a so that the poles make up for it. For each of several orders
// of the sections it then finds b, rounds a and sizes the words. Simulation judges the smallest results.
package compact

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// section holds the roots of z − own, or if it is a pair of (z − center)(z − own) + loop. The center is −1, 0 or 1.
type section struct {
	pair              bool
	center, own, loop float64
}

func (s section) size() int {
	if s.pair {
		return 2
	}
	return 1
}

func (s section) at(z complex128) complex128 {
	value := z - complex(s.own, 0)
	if s.pair {
		value = value*(z-complex(s.center, 0)) + complex(s.loop, 0)
	}
	return value
}

func (s section) roots() []complex128 {
	if !s.pair {
		return []complex128{complex(s.own, 0)}
	}
	half := complex((s.own-s.center)/2, 0)
	apart := cmplx.Sqrt(half*half - complex(s.loop, 0))
	return []complex128{complex(s.center, 0) + half + apart, complex(s.center, 0) + half - apart}
}

// isIntegrator reports whether its zero is at z = 1.
func (s section) isIntegrator() bool { return !s.pair && s.own == 1 }

// chain is the sections from the input's end to the quantizer's.
type chain []section

// chainOf centers each pair of zeros on −1, 0 or 1, whichever is nearest. A pair that is centered on 0 needs an
// adder less, and on the circle no digits for its loop, but it takes longer words. So does any that is over
// reach from ±1.
func chainOf(zeros []complex128, reach float64) (c chain) {
	for _, r := range zeros {
		center := min(max(math.Round(real(r)), -1), 1)
		if imag(r) != 0 && cmplx.Abs(r-complex(center, 0)) > reach {
			center = 0
		}
		if imag(r) == 0 {
			c = append(c, section{center: center, own: real(r)})
		} else if imag(r) > 0 {
			loop := poly.Power(r - complex(center, 0))
			c = append(c, section{pair: true, center: center, own: 2*real(r) - center, loop: loop})
		}
	}
	return c
}

func (c chain) order() (order int) {
	for _, s := range c {
		order += s.size()
	}
	return order
}

func reciprocal(z complex128) complex128 {
	inverse := 1 / poly.Power(z)
	return complex(real(z)*inverse, -imag(z)*inverse)
}

// paths writes G at z.
func (c chain) paths(g []complex128, z complex128) {
	i := len(g)
	through := complex(1, 0)
	for k := len(c) - 1; k >= 0; k-- {
		through *= reciprocal(c[k].at(z))
		i -= c[k].size()
		g[i] = through
		if c[k].pair {
			g[i+1] = through * (z - complex(c[k].center, 0))
		}
	}
}

// weighted returns Σ weights·values.
func weighted(weights []float64, values []complex128) complex128 {
	var re, im float64
	for i, w := range weights {
		re += w * real(values[i])
		im += w * imag(values[i])
	}
	return complex(re, im)
}

// row is what a state takes from the one before it, from itself and from the one after it.
type row struct{ before, own, after float64 }

func (c chain) rows() (rows []row) {
	for _, s := range c {
		if s.pair {
			rows = append(rows, row{before: 1, own: s.center, after: -s.loop})
		}
		rows = append(rows, row{before: 1, own: s.own})
	}
	rows[0].before = 0
	return rows
}

// ntf returns that of the chain under the feedback a. It has no poles if they cannot be found.
func (c chain) ntf(a []float64) (ntf model.NTF) {
	n := len(a)
	closed := mat.NewDense(n, n, nil)
	for i, r := range c.rows() {
		if math.IsNaN(a[i] - a[i]) {
			return ntf
		}
		for k, value := range []float64{r.before, r.own, r.after} {
			if value != 0 {
				closed.Set(i, i+k-1, value)
			}
		}
		closed.Set(i, n-1, closed.At(i, n-1)-a[i])
	}
	var eigen mat.Eigen
	if eigen.Factorize(closed, mat.EigenNone) {
		ntf.Poles = eigen.Values(nil)
	}
	for _, s := range c {
		ntf.Zeros = append(ntf.Zeros, s.roots()...)
	}
	return ntf
}
