// Package sdp solves one family of semidefinite programs, at a cost of O(P³) for each step at order P:
//
//	minimise    Σ_j mass_j·|A(ω_j)|²   (or, for the min-max objective, the largest |A(ω_j)|²)
//	subject to  v·a = 1,  |A(ω)| ≤ γ at every ω,
//
// over the n = P + 1 real coefficients a of A(ω) = Σ a_k·e^−jkω. When A is a noise transfer function, v·a = 1 makes
// its first sample 1, and the limit γ is Lee's criterion for a stable loop. The frequencies ω_j and their positive
// factors mass_j are then a quadrature rule for the noise, as [ntflab/model.Weight.Nodes] gives.
//
// # Algorithm
//
// The limit |A| ≤ γ holds at every ω exactly when γ² − |A|² is a sum of squares (the Fejér-Riesz theorem). Two cosine
// polynomials of degree P are equal if they agree at n nodes, so the dual program has only one unknown for each node.
// It is solved by a primal-dual interior-point method, with Mehrotra's predictor-corrector and the HKM search
// direction (Helmberg-Rendl-Vanderbei-Wolkowicz, Kojima-Shindoh-Hara and Monteiro). The coefficients are eliminated
// in closed form, which makes the dual objective concave and not linear, so each dual step has a line search.
//
// # Symbols
//
// The coefficients split into an even and an odd half x_b, counted from the middle outward, so that
// |A|² = Σ_b (φ_b·x_b)², with φ_b a row of cosines or sines. A sum over b runs over the two halves.
//
//	ω_i  the n "nodes" π(i + ½)/n, at which the sum of squares is matched to γ² − |A|²
//	ω_j  the "points" of a min-max objective; a sum-of-squares objective has none, since R stands for its ω_j
//	R    the triangular square root of the objective, which is Σ ‖R_b x_b‖²
//	B    the matrix whose rows are φ_b at the nodes
//	X    the primal matrices: γ² − |A|² = Σ φ_bᵀ X_b φ_b with X_b ⪰ 0
//	z    the dual variables, one for each node
//	ν, s a multiplier and a slack for each point; the ν sum to 1
//	y    all the dual variables: z followed by ν
//	T    the dual matrices B_bᵀ diag(z) B_b ⪰ 0
//	L, Z the upper triangular Cholesky factor of T, so that T = LᵀL, and the inverse of T
//	U    the triangular QR factor of R stacked on L, and on a row √ν_j·φ_b(ω_j) for each point
//	w, t w_b = U_b⁻ᵀ v_b, and t = 1/Σ‖w_b‖², which is the minimum of Σ ‖U_b x_b‖² subject to v·a = 1
//	μ    the mean complementarity: Σ tr(X_b T_b) + ν·s, divided by the length of y
//	σ    the centring parameter: a step aims at the point of the central path whose complementarity is σμ
//	M    the matrix of the Newton system for the step in y (the Schur complement)
//	𝒜    the map from a pair of matrices N_b to their values at the nodes, Σ diag(B_b N_b B_bᵀ)
//
// The dual program is to maximise t − γ²Σz. Any z with T ⪰ 0 proves that value to be a lower bound on the optimum,
// and gives the coefficients x_b = t·U_b⁻¹w_b. RᵀR is never formed: that would lose half the digits, and steep
// filters need them.
package sdp
