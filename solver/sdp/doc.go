// Package sdp solves one family of semidefinite programs, in O(P³) a step:
//
//	minimise    Σ_j mass_j·|A(ω_j)|²   (or the largest |A(ω_j)|²)
//	subject to  v·a = 1,  |A(ω)| ≤ γ at every ω,
//
// over the n = P + 1 real coefficients a of A(ω) = Σ a_k·e^−jkω.
//
// # Symbols
//
// The coefficients split into an even and an odd half x_b, counted from the
// middle outward, so that |A|² = Σ_b (φ_b·x_b)² with φ_b a row of cosines or
// sines. A sum over b runs over the two halves.
//
//	R    the triangular square root of the objective, Σ ‖R_b x_b‖²
//	B    the rows φ_b at the n nodes π(i + ½)/n
//	X    the primal matrices: γ² − |A|² = Σ φ_bᵀ X_b φ_b with X_b ⪰ 0
//	z    the dual variables, one for each node
//	T    the dual matrices B_bᵀ diag(z) B_b ⪰ 0; L is their Cholesky factor, Z their inverse
//	U    the QR factor of R stacked on L; w = U⁻ᵀv; t = 1/Σ‖w_b‖²
//	ν, s for the min-max objective, a multiplier and a slack for each ω_j
//	𝒜    the map from matrices to their values at the nodes, Σ diag(B_b M_b B_bᵀ)
//
// The dual is to maximise t − γ²Σz. Any z with T ⪰ 0 proves that value to be a
// lower bound, and gives the coefficients x_b = t·U_b⁻¹w_b. RᵀR is never formed:
// that would lose half the digits, and steep filters need them.
package sdp
