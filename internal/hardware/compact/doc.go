// Package compact builds a modulator that has no multipliers. Its topology is a cascade of integrators with distributed
// feedback (CIFB): every state is a delaying accumulator, the output is fed back to each of them, and local feedback
// around a pair of states makes a resonator. Unlike in the textbook CIFB, the gain of a state to itself need not be 1,
// so the NTF's zeros can lie anywhere. The input has no direct path to the quantizer.
//
// # The loop
//
// The cascade is called a chain. A real zero of the NTF takes a section of one state, and a conjugate pair of zeros
// takes a resonator of two states. With the input u, the output v, and ′ for the value at the next sample:
//
//	real zero:  s[i]′   = d·s[i]   + s[i−1]            + b[i]·u   − a[i]·v
//	resonator:  s[i]′   = c·s[i]   + s[i−1] − g·s[i+1] + b[i]·u   − a[i]·v
//	            s[i+1]′ = d·s[i+1] + s[i]              + b[i+1]·u − a[i+1]·v
//	quantizer:  v       = the level nearest to the last state plus the dither
//
//	a  the feedback coefficients, which set the NTF's poles
//	b  the input coefficients, which set the zeros of the signal transfer function (STF)
//	c  a resonator's center: −1, 0 or 1
//	d  the self gain, which is 1 for an integrator
//	g  the resonator gain
//
// A section's zeros are the roots of z − d, or of (z − c)(z − d) + g. The path gain G[i](z) is the open-loop transfer
// function from the adder of state i to the last state. In the linear model,
//
//	NTF = 1/(1 + Σ a[i]·G[i])
//	STF = NTF·Σ b[i]·G[i]
//
// The output has at most 33 levels, so a[i]·v is a constant that the level picks from a table. That table also holds
// any correction of PWM inside the loop (tables.go). The coefficients b, d and g are
// written in canonical signed digits (CSD, see package csd), and each non-zero digit costs one shift and one adder.
// In this package "digit" always means such a non-zero digit.
//
// # The search
//
// [Fit] looks for the cheapest integer loop that simulates as well as the design:
//
//  1. It chooses the prototypes, which are the NTFs to be rounded: the design's NTF, or IIR designs of lower order that
//     are as quiet (reduce.go).
//  2. It rounds d and g to few digits (zeros.go). After each change it refits a by least squares, so that the poles
//     make up for the moved zeros (target.go).
//  3. For several orderings of the sections (search.go) it finds b, with few digits and a flat STF (inputsearch.go),
//     and then rounds a to few bits (feedback.go).
//  4. It gives each state enough integer bits for its simulated peak (ranges.go), and enough fraction bits to keep the
//     truncation noise small (truncation.go). The result is a candidate (candidate.go, build.go).
//  5. It simulates the cheapest candidates in integers, and lengthens their words if they fall short (evaluate.go).
//  6. If the loop fails on PCM samples that are held for many clocks, it looks for one whose STF overshoots less
//     (held.go, overshoot.go).
//
// A low-pass with PWM has a known range of inputs and a known real output. Its steps 3 and 6 are one search, which can
// also choose the loop's gain, and its steps 2, 4 and 5 count the noise of that output (gain.go, gainfit.go).
//
// Steps 2 to 5 each have several limits to meet. They combine those limits into a ratio: the largest of the figures,
// each divided by its limit. A ratio of at most 1 passes, and a lower ratio is better.
//
// The constants that steer the search, such as how many alternatives it tries, are judgements that trade the time of
// the search against the size of the loop. They do not decide whether a loop is sound, since step 5 measures that.
package compact
