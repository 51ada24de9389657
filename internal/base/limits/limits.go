// Package limits has the ranges of a design's values that several packages must agree on. A model.Spec is validated
// against them, and the forms, flags and searches that produce such a value keep within them.
package limits

const (
	// MinSampleRateHz and MaxSampleRateHz are wider apart than any practical clock, and catch a value in the wrong
	// unit.
	MinSampleRateHz = 1e-3
	MaxSampleRateHz = 1e13
	// MaxStages is the number of stages in a filter. It is a judgement, beyond any practical cascade.
	MaxStages = 16
	// MaxFilterOrder is the highest order of a classical, sinc or analog stage.
	MaxFilterOrder = 32
	// MaxCorners bounds the work, since every corner has its own weight to integrate. It allows every combination of
	// the two extremes of six parts.
	MaxCorners = 64
	// MaxLevels is the number of levels of a 24-bit quantizer.
	MaxLevels = 1 << 24
	// MinPWMLevels leaves PWM two codes, since it never uses the lowest and the highest.
	MinPWMLevels = 4
	// MaxPWMLevels is the number of levels of a 16-bit timer.
	MaxPWMLevels = 1<<16 + 1
	// MinGamma keeps γ, the limit on the NTF's gain, clear of 1, where the only NTF left is NTF = 1.
	MinGamma = 1.001
	// MaxGamma is a gain of 60 dB, which is more than any practical design has.
	MaxGamma = 1000
	// MinAmplitude, in units of full scale, is the smallest amplitude other than silence. It is −180 dBFS.
	MinAmplitude = 1e-9
	// MaxAmplitude is 20 dB above full scale, so that overload can be studied.
	MaxAmplitude = 10
	// MaxInputRateError is the share by which a clock may miss a whole multiple of the input's rate. It allows for a
	// clock or a rate that was typed with few digits.
	MaxInputRateError = 0.001
)
