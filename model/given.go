package model

// Given is an NTF as its user states it, in one of four ways: Taps; Num and Den; Zeros and Poles; or File.
// The solver scales it to start with 1.
type Given struct {
	// Taps and Warp are as in [NTF].
	Taps []float64
	Warp float64
	// Num and Den are in powers of z⁻¹.
	Num, Den []float64
	// Poles that are lacking lie at 0. Gain, unless it is 0, is the first sample.
	Zeros, Poles []complex128
	Gain         float64
	// File and Column say where Contents come from. Those are in one of the other three ways.
	File, Column string
	Contents     *Given
}
