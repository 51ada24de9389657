// Package iir designs an NTF whose poles are as free as its zeros:
//
//	minimise    the mean over frequency of |NTF|²·W, where W is the weight
//	subject to  |NTF| ≤ γ at every ω (Lee's criterion), and an impulse response that starts with 1.
//
// # Algorithm
//
// Every NTF of order N whose gain stays under γ can be written as
//
//	|NTF|² = γ²·P/(P + R),  with P = |B|² and R = e^κ·|C|²,
//
// for some monic real polynomials B and C of degree N, and every such ratio stays under γ. The NTF's zeros are the
// roots of B, and its poles are the stable roots of P + R. The roots of B and C are kept on or inside the unit circle.
// That loses nothing, since reflecting a zero to the inside lowers the gain at every frequency.
//
// With no zero outside the circle, Bode's sensitivity integral says that the impulse response starts with 1 when the
// mean of ln|NTF|² is 0. The mean of ln P is then 0 by Jensen's formula, which leaves the equation h = 0 below. It
// fixes κ. So no constraint is left, and Newton's method with Levenberg-Marquardt damping moves the 2N parameters of B
// and C.
//
// The problem is not convex, so the search is a multi-start, order by order. Most of the starts are the best design
// of a lower order with one more section. Nothing proves the result to be the optimum; only [model.Weight.Limit]
// bounds how much better another NTF could be. That bound is the theoretical limit.
//
// h is computed exactly, whatever the poles. The noise F is a sum over the nodes of a mesh. Each node is a frequency
// with a mass, which is the part of the integral of W that the node stands for. On a fixed mesh a descent would soon
// learn to put narrow notches on the nodes, which lower the sum but not the true noise. A notch can be narrow only if a
// pole lies close to the circle beside its zero. So the mesh is refined around the poles of each step before the step
// is accepted.
//
// # Symbols
//
// B and C are kept as products of sections of order 1 or 2. Multiplied out, they would lose a narrow band to rounding.
//
//	x, y     sin²(ω/2) and cos²(ω/2)
//	s        (1 − z)/(1 + z), the bilinear transform of z; a pole is stable if Re s > 0
//	t        −s², which on the unit circle is x/y = tan²(ω/2)
//	m, c, b  the coefficients of a section, with m + c = 1: c·s − m at order 1, and c·s² − b·s + m at order 2
//	f        (m·y − c·x)² + b²·x·y; with b = 1 it is the power gain of a monic section of order 1, over 4,
//	         and f/(1 + b)² is the power gain of a monic section of order 2, over 16
//	ℓ        the logarithm of a section's power gain
//	S, T     P/(P + R) and R/(P + R), so that |NTF|² = γ²·S and S + T = 1
//	F        Σ mass·S over the nodes of a quadrature rule: the noise gain, divided by γ² and by the mean of W
//	h        the mean of ln(P + R), less 2 ln γ
//	ν        the Lagrange multiplier of h = 0
//	μ, Λ     the damping of a step, and the diagonal matrix that it multiplies
//	ε        the weight of the barrier −κ
//
// A descent minimises ln F − εκ. By Jensen's formula κ is the mean of ln R, so where h = 0, −κ is a constant plus the
// mean of −ln(1 − |NTF|²/γ²): the logarithmic barrier of Lee's criterion. The gain touches γ where C has a root on the
// unit circle. F has no slope across the circle, so such a root could never leave it again. But κ rises as the root
// moves inward, so the barrier holds the root a little inside.
package iir
