package model

// Given is an NTF that the user supplies, for the method "given". It has one of four forms: Taps, Num and Den, Zeros
// and Poles, or File. The solver scales it so that its impulse response starts with 1.
type Given struct {
	// Taps and Warp have the same meaning as in [NTF].
	Taps []float64
	Warp float64
	// Num and Den are the numerator and the denominator, in rising powers of z⁻¹.
	Num, Den []float64
	// Zeros and Poles lie in the z-plane. If there are fewer poles than zeros, the missing poles lie at 0.
	Zeros, Poles []complex128
	// Gain is the first sample of the impulse response that goes with Zeros and Poles. The value 0 stands for 1.
	Gain float64
	// File names a file that holds the NTF. Neither this package nor the solver reads it. Call ReadFiles of package
	// ntflab/model/specfile first, or fill in Contents yourself. The solver refuses a File that has no Contents.
	File string
	// Column selects a column or a list in File, if File has several.
	Column string
	// Contents is the NTF that was read from File, in one of the other three forms.
	Contents *Given
}
