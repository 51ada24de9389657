// Package iir designs an NTF whose poles are as free as its zeros:
//
//	minimise    the mean of |NTF|²·W
//	subject to  |NTF| ≤ γ at every ω, and a first sample of 1.
//
// Every NTF of order N that keeps under γ can be written as
//
//	|NTF|² = γ²·P/(P + R),  with P = |B|² and R = e^κ·|C|²,
//
// for some monic real polynomials B and C of degree N, and every such ratio keeps under γ. The zeros are
// those of B, and the poles are the stable roots of P + R. The first sample is 1 when h = 0, which
// fixes κ. So no constraint is left, and damped Newton steps move the 2N numbers of B and C.
//
// The problem is not convex. Each order descends from several starts, most of them a lower order's best with
// one section more, and nothing proves the result to be the optimum. Only [model.Weight.Limit] bounds it.
//
// # Symbols
//
// B and C stay products of sections of order 1 or 2. Multiplied out, they would lose a narrow band to rounding.
//
//	x, y     sin²(ω/2) and cos²(ω/2)
//	s        (1 − z)/(1 + z), which is stable if Re s > 0
//	t        −s², which on the unit circle is x/y
//	m, c, b  a section, with m + c = 1: c·s − m for a single, and c·s² − b·s + m for a pair
//	f        (m·y − c·x)² + b²·x·y: the power of a single, with b = 1, or (1 + b)² times that of a pair
//	ℓ        the logarithm of a section's power
//	S, T     P/(P + R) and R/(P + R)
//	F        Σ mass·S over a rule: the noise gain, over γ² and the mean of W
//	h        the mean of ln(P + R), less 2 ln γ; Bode's integral makes it 0
//	ν        the Lagrange multiplier of h = 0
//	μ, Λ     the damping of a step, and the diagonal matrix that it multiplies
//	ε        the weight of the barrier −κ, which keeps the roots of C off the unit circle
//
// h is exact whatever the poles. F is summed over a mesh, and a descent would soon learn to put narrow notches on
// its nodes. So the mesh is refined around the poles of each step before the step is believed.
package iir
