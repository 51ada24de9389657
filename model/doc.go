// Package model says what a design is: its specification, its noise transfer
// function (NTF), and the noise that the NTF leaves after the output filter.
//
// # Conventions
//
// Full scale is ±1, so a quantizer of L levels has the step Δ = 2/(L − 1).
// Frequencies called omega are in radians a sample, from 0 to π. Powers are
// linear. With W the filter's weight, the noise after the filter is
//
//	σ²_H = (Δ²/12) · (1/π) ∫₀^π |NTF(ω)|²·W(ω) dω
//
// and Lee's criterion asks that |NTF| ≤ γ at every frequency. With dither,
// [Spec.QuantizerNoise] stands for Δ²/12.
package model
