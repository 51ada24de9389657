// Package model describes a ΔΣ modulator by its linear model: the specification ([Spec]), the noise transfer function
// ([NTF]), and the noise that the NTF leaves after the output filter ([Weight]). It reads no files.
//
// # Conventions
//
// Full scale is ±1, so a quantizer of L levels has the step Δ = 2/(L − 1). A frequency called omega (ω) is in radians
// per sample, from 0 to π. Powers and gains are linear unless their names end in DB.
//
// The weight W(ω) is the output filter's power gain for noise. The quantization error is taken to be white, so the
// power of the noise after the filter is
//
//	σ²_H = (Δ²/12) · (1/π) ∫₀^π |NTF(ω)|²·W(ω) dω
//
// The factor after Δ²/12 is called the noise gain. With dither, [Spec.QuantizerNoise] takes the place of Δ²/12.
// Every such integral adds a tiny constant, the floor, to W; see [Weight.Floor]. The integral is computed as a sum over
// nodes, which are frequencies. A node's mass is its quadrature weight times W + floor there, so the noise gain is Σ
// mass·|NTF|². A break is a frequency at which W has a kink or a jump.
//
// Lee's criterion is the rule of thumb that keeps the loop stable. It asks that |NTF| ≤ γ at every frequency.
package model
