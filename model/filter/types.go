package filter

import "slices"

// Type is a kind of stage.
type Type struct {
	// Name is the value of [Stage.Type], and Summary describes the type in a few words.
	Name, Summary string
	// Keys are the design-file keys that a stage of this type takes.
	Keys []string
	// Analog is set for a continuous-time stage, which is driven by the modulator's staircase.
	Analog bool
	// build checks a stage of this type, and prepares it for a sample rate of fs in Hz.
	build func(s Stage, fs float64) (builtStage, error)
}

// builtStage is a stage that has been checked and is ready to be evaluated.
type builtStage struct {
	// power returns |H|² at a frequency in Hz.
	power func(hz float64) float64
	// polesHz holds one pole of each conjugate pair, and the real poles, for the quadrature. The real part is the
	// pole's frequency and the imaginary part is the half-width of its resonance, both in Hz.
	polesHz []complex128
	// breaksHz holds the frequencies at which the gain has a kink or a jump.
	breaksHz []float64
	// degree is the degree in z⁻¹ of the stage's FIR part, which sets how fast its gain can oscillate.
	degree int
	// bank holds the stage as parallel chains of second-order sections, whose outputs add. It is indexed
	// [chain][section], and a section is b0 b1 b2 1 a1 a2. It is nil if the stage has no such form.
	bank [][][6]float64
	// table is the measured response of a response stage, and nil for any other.
	table *Table
}

// poleFrequency returns the frequency of an element of builtStage.polesHz. Unlike in the s-plane, it is the real part.
func poleFrequency(pole complex128) float64 { return real(pole) }

// poleHalfWidth returns half the width of the resonance of an element of builtStage.polesHz.
func poleHalfWidth(pole complex128) float64 { return imag(pole) }

// Types returns every kind of stage.
func Types() []Type { return slices.Clone(types) }

// classicalKeys returns the keys that every classical prototype takes, with the extra keys of one prototype.
func classicalKeys(extra ...string) []string {
	return slices.Concat([]string{"order", "pass", "cutoff", "bands"}, extra, []string{"rate_divider"})
}

var types = []Type{
	{
		Name:    "butterworth",
		Summary: "maximally flat; 3 dB down at its edge",
		Keys:    classicalKeys(),
		build:   buildButterworth,
	},
	{
		Name:    "bessel",
		Summary: "flat group delay; 3 dB down at its edge",
		Keys:    classicalKeys(),
		build:   buildBessel,
	},
	{
		Name:    "chebyshev1",
		Summary: "ripples up to its edge",
		Keys:    classicalKeys("ripple_db"),
		build:   buildChebyshev1,
	},
	{
		Name:    "chebyshev2",
		Summary: "ripples in the stop band, which begins at its edge",
		Keys:    classicalKeys("stop_db"),
		build:   buildChebyshev2,
	},
	{
		Name:    "elliptic",
		Summary: "ripples in both bands; the steepest",
		Keys:    classicalKeys("ripple_db", "stop_db"),
		build:   buildElliptic,
	},
	{
		Name:    "ideal",
		Summary: "1 inside its edges and 0 outside",
		Keys:    []string{"pass", "cutoff", "bands", "rate_divider"},
		build:   buildIdeal,
	},
	{
		Name:    "sinc",
		Summary: "a CIC decimator with unit gain at DC",
		Keys:    []string{"order", "length", "rate_divider"},
		build:   buildSinc,
	},
	{
		Name:    "digital",
		Summary: "coefficients in powers of z^-1 or as sections, typed or from a file",
		Keys:    []string{"b", "a", "sos", "file", "column", "normalize", "rate_divider"},
		build:   buildDigital,
	},
	{
		Name:    "analog",
		Summary: "coefficients in falling powers of s",
		Keys:    []string{"num", "den"},
		Analog:  true,
		build:   buildAnalog,
	},
	{
		Name:    "rc",
		Summary: "a resistor in series, a capacitor to ground",
		Keys:    []string{"r", "c"},
		Analog:  true,
		build:   buildRC,
	},
	{
		Name:    "lc",
		Summary: "an inductor in series, a capacitor across the load",
		Keys:    []string{"l", "c", "r"},
		Analog:  true,
		build:   buildLC,
	},
	{
		Name:    "weighting",
		Summary: "a hearing curve, A or F",
		Keys:    []string{"curve"},
		Analog:  true,
		build:   buildWeighting,
	},
	{
		Name:    "response",
		Summary: "a measured or simulated response, from a file",
		Keys:    []string{"file", "column", "run", "unit", "extend"},
		Analog:  true,
		build:   buildResponse,
	},
}
