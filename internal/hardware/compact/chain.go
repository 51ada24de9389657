package compact

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/csd"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// section realises one real zero of the NTF, or as a resonator two zeros. Its equations, and the symbols of this file,
// are in doc.go. The zero value is a plain delay.
type section struct {
	isResonator bool
	// center is c in the package's equations. A real section has no such gain, and keeps here the nearest of −1, 0 and
	// 1 to its zero, as the point from which the zero's distance is measured.
	center float64
	// selfGain is d in the package's equations.
	selfGain float64
	// resonatorGain is g in the package's equations.
	resonatorGain float64
}

// order returns the number of the section's states.
func (s section) order() int {
	if s.isResonator {
		return 2
	}
	return 1
}

// polynomialAt evaluates the polynomial whose roots are the section's zeros: z − d, or (z − c)(z − d) + g.
func (s section) polynomialAt(z complex128) complex128 {
	value := z - complex(s.selfGain, 0)
	if s.isResonator {
		value = value*(z-complex(s.center, 0)) + complex(s.resonatorGain, 0)
	}
	return value
}

// zeros returns the NTF's zeros that the section realises. For a resonator they are c + h ± √(h² − g), with
// h = (d − c)/2.
func (s section) zeros() []complex128 {
	if !s.isResonator {
		return []complex128{complex(s.selfGain, 0)}
	}
	h := complex((s.selfGain-s.center)/2, 0)
	root := cmplx.Sqrt(h*h - complex(s.resonatorGain, 0))
	return []complex128{complex(s.center, 0) + h + root, complex(s.center, 0) + h - root}
}

// isIntegrator reports whether the section is a single state with its zero at z = 1.
func (s section) isIntegrator() bool { return !s.isResonator && s.selfGain == 1 }

// chain is a cascade of sections. The last section drives the quantizer.
type chain []section

// newChain returns the chain that has exactly the given zeros, which must be real or in conjugate pairs.
//
// A resonator is centered on ±1 if that is the nearest center and its zeros lie within maxCenterDistance of it.
// Otherwise it is centered on 0. The center 0 saves an adder, and makes g = 1 for zeros on the unit circle, but it
// takes longer words.
func newChain(zeros []complex128, maxCenterDistance float64) (c chain) {
	for _, zero := range zeros {
		center := min(max(math.Round(real(zero)), -1), 1)
		if imag(zero) != 0 && cmplx.Abs(zero-complex(center, 0)) > maxCenterDistance {
			center = 0
		}
		if imag(zero) == 0 {
			c = append(c, section{center: center, selfGain: real(zero)})
		} else if imag(zero) > 0 {
			c = append(c, section{
				isResonator:   true,
				center:        center,
				selfGain:      2*real(zero) - center,
				resonatorGain: poly.Power(zero - complex(center, 0)),
			})
		}
	}
	return c
}

// withoutRoundingErrors returns the chain with each resonator gain rounded to far more bits than any loop has. A gain
// that is 1 but for the errors of floating point would otherwise get a second digit.
func (c chain) withoutRoundingErrors() chain {
	const significantBits = 40
	c = slices.Clone(c)
	for i := range c {
		if c[i].isResonator {
			c[i].resonatorGain = csd.Significant(c[i].resonatorGain, significantBits)
		}
	}
	return c
}

// order returns the number of the chain's states.
func (c chain) order() (order int) {
	for _, s := range c {
		order += s.order()
	}
	return order
}

// reciprocal returns 1/z. It is faster than Go's complex division, which guards against overflow.
func reciprocal(z complex128) complex128 {
	inverse := 1 / poly.Power(z)
	return complex(real(z)*inverse, -imag(z)*inverse)
}

// pathGains writes the path gain G[i](z) of every state i into gains, whose length must be the chain's order.
func (c chain) pathGains(gains []complex128, z complex128) {
	i := len(gains)
	toLastState := complex(1, 0)
	for k := len(c) - 1; k >= 0; k-- {
		toLastState *= reciprocal(c[k].polynomialAt(z))
		i -= c[k].order()
		gains[i] = toLastState
		if c[k].isResonator {
			gains[i+1] = toLastState * (z - complex(c[k].center, 0))
		}
	}
}

// dot returns Σ weights[i]·values[i]. Any values beyond the length of weights are left out.
func dot(weights []float64, values []complex128) complex128 {
	var re, im float64
	for i, w := range weights {
		re += w * real(values[i])
		im += w * imag(values[i])
	}
	return complex(re, im)
}

// stateRow is one row of the chain's state matrix, which is tridiagonal: the gains with which a state takes the
// previous state of the cascade, itself, and the following state.
type stateRow struct{ previous, self, following float64 }

// stateRows returns the open-loop state matrix.
func (c chain) stateRows() (rows []stateRow) {
	for _, s := range c {
		if s.isResonator {
			rows = append(rows, stateRow{previous: 1, self: s.center, following: -s.resonatorGain})
		}
		rows = append(rows, stateRow{previous: 1, self: s.selfGain})
	}
	rows[0].previous = 0
	return rows
}

// advance returns the states of the next sample in the open loop, with no input and no feedback.
func (c chain) advance(states []float64) (next []float64) {
	padded := slices.Concat([]float64{0}, states, []float64{0})
	for k, row := range c.stateRows() {
		next = append(next, row.previous*padded[k]+row.self*padded[k+1]+row.following*padded[k+2])
	}
	return next
}

// ntf returns the NTF of the chain with the feedback coefficients a. Its poles are the eigenvalues of the closed-loop
// state matrix. They are nil if a coefficient is not finite, or if the eigenvalues cannot be found.
func (c chain) ntf(a []float64) (ntf model.NTF) {
	n := len(a)
	closedLoop := mat.NewDense(n, n, nil)
	for i, row := range c.stateRows() {
		if math.IsNaN(a[i]) || math.IsInf(a[i], 0) {
			return ntf
		}
		for k, gain := range []float64{row.previous, row.self, row.following} {
			if gain != 0 {
				closedLoop.Set(i, i+k-1, gain)
			}
		}
		closedLoop.Set(i, n-1, closedLoop.At(i, n-1)-a[i])
	}
	var eigen mat.Eigen
	if eigen.Factorize(closedLoop, mat.EigenNone) {
		ntf.Poles = eigen.Values(nil)
	}
	for _, s := range c {
		ntf.Zeros = append(ntf.Zeros, s.zeros()...)
	}
	return ntf
}
