package export

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/study"
)

// vector is a list of numbers, with the variable name that it gets in a file.
type vector struct {
	name   string
	values []float64
}

// coefficients holds what the Python, MATLAB and CSV files all say about a design's NTF.
type coefficients struct {
	// Roots are in the order that [poly.Arrange] gives.
	study.Roots
	vectors []vector
	// scalars have one value each.
	scalars []vector
	// conventions are the lines of the header that say how to read the numbers.
	conventions []string
}

// coefficientsOf returns the design's NTF as roots and as polynomials, with the loop's filters that follow from it.
// Each polynomial is in rising powers of z⁻¹.
func coefficientsOf(d *study.Design) (c coefficients, err error) {
	c.Roots, err = d.Roots()
	if err != nil {
		return c, err
	}
	c.Zeros = poly.Arrange(c.Zeros)
	c.Poles = poly.Arrange(c.Poles)
	c.conventions = []string{
		"Polynomials are in rising powers of z^-1. Full scale is +-1.",
		"NTF = ntf_num / ntf_den = ntf_gain * prod(z - ntf_zeros) / prod(z - ntf_poles).",
		"Real roots come first, then conjugate pairs. Keep their order: it makes multiplying them out accurate.",
		"Error feedback: EF = ef_num / ef_den = NTF - 1. With the input u, the quantizer takes y = u + EF e",
		"and gives v, and the error is e = v - y (output minus input). Then v = u + NTF e.",
		"If your error is y - v, subtract EF e instead.",
		"As in Callegari and Bizzarri (2013), y = FF (u - FB v), where",
		"FF = ff_num / ff_den = 1 / NTF and FB = fb_num / fb_den = 1 - NTF.",
	}
	c.scalars = []vector{
		{name: "fs", values: []float64{d.Spec.SampleRateHz}},
		{name: "levels", values: []float64{float64(d.Spec.Levels)}},
		{name: "ntf_gain", values: []float64{1}},
	}
	if d.Spec.Dither > 0 {
		c.scalars = append(c.scalars, vector{name: "dither", values: []float64{d.Spec.Dither}})
		c.conventions = append(c.conventions,
			"The design has dither, which is yours to add: v = Q(y + d), with d = dither * step * (U1 - U2),",
			"U uniform on [0, 1) and step = 2 / (levels - 1). The error stays v - y, so that d is shaped too.")
	}
	c.conventions = append(c.conventions, pulseConventions(d.Stage.Pulse)...)
	num := d.NTF.Taps
	den := poly.FromRoots(c.Poles)
	if num == nil {
		num = poly.FromRoots(c.Zeros)
	} else {
		c.vectors = []vector{{name: "taps", values: num}}
	}
	if warp := d.NTF.Warp; warp != 0 {
		num = expandWarped(d.NTF.Taps, warp)
		c.scalars = append(c.scalars, vector{name: "warp", values: []float64{warp}})
		c.vectors = append(c.vectors, vector{name: "chain_gains", values: loopfilter.Of(d.NTF).Gains})
		c.conventions = append(c.conventions,
			"This NTF is warped: the sum of taps[k] A^k, with A = (z^-1 - warp) / (1 - warp z^-1).",
			"Its expanded polynomials are ill-conditioned, so use the taps or the zeros and poles. To run it,",
			"take EF e as the sum of chain_gains[k] s[k], then step s'[0] = e + warp s[0] and",
			"s'[k] = s[k-1] + warp (s[k] - s'[k-1]).")
	}
	if method.HasDCZero(d.Spec) {
		num = slices.Clone(num)
		poly.ZeroSum(num) // makes NTF(1) exactly 0, in spite of rounding
	}
	if illConditioned(d, num, den, c.Poles) {
		c.conventions = append(c.conventions,
			"Warning: double precision is too coarse for this NTF's polynomials. Do not run the _num and _den",
			"vectors, nor give the zeros and poles to a function that multiplies them out, as simulateDSM does.",
			"The Python and MATLAB exports have ntf_abcd for that.")
	}
	ef := floats.SubTo(make([]float64, len(num)), num, den) // the numerator of NTF − 1
	fb := floats.SubTo(make([]float64, len(num)), den, num) // the numerator of 1 − NTF
	c.vectors = append(c.vectors, vector{name: "ntf_num", values: num}, vector{name: "ntf_den", values: den},
		vector{name: "ef_num", values: ef}, vector{name: "ef_den", values: den},
		vector{name: "ff_num", values: den}, vector{name: "ff_den", values: num},
		vector{name: "fb_num", values: fb}, vector{name: "fb_den", values: den})
	return c, nil
}

// pulseConventions returns the header's lines on what a design's pulses need beyond its NTF. There are none for NRZ.
func pulseConventions(format pulse.Format) (lines []string) {
	switch {
	case format.Shape == pulse.RZ:
		lines = []string{"The design's output is return-to-zero, which is yours to make, and halves the signal."}
	case format.Shape.IsPWM():
		lines = []string{
			fmt.Sprintf("The design's output is %s PWM, which is yours to make: the level v is the code", format.Shape),
			fmt.Sprintf("k = (v + 1) * %d / 2. Keep k from %d to %d, so that every frame has both its edges.",
				format.Steps, format.MinCode(), format.MaxCode()),
		}
	}
	if format.Correction != pulse.Uncorrected {
		lines = append(lines,
			"The design also corrects PWM's own distortion. These numbers leave that correction out, and without it",
			"the pulses have a far lower SINAD. The C, Verilog and VHDL exports have it.")
	}
	return lines
}

// expandWarped returns the numerator of a warped NTF in powers of z⁻¹. In such an NTF an all-pass with the pole λ, the
// warp, replaces each delay. With P for the order, the numerator is Σ taps[k]·(z⁻¹ − λ)ᵏ·(1 − λz⁻¹)^(P−k). It is
// evaluated by Horner's rule.
func expandWarped(taps []float64, warp float64) []float64 {
	num := []float64{taps[len(taps)-1]}
	power := []float64{1}
	for _, c := range slices.Backward(taps[:len(taps)-1]) {
		num = poly.Multiply(num, []float64{-warp, 1})
		power = poly.Multiply(power, []float64{1, -warp})
		floats.AddScaled(num, c, power)
	}
	num[0] = 1 // an NTF's impulse response starts with 1, and the sum differs from that only by rounding
	return num
}

// header returns the comment at the top of a Python or MATLAB file. mark starts each line. r is the circuit in the
// file, or nil if it has none.
func (c coefficients) header(mark string, d *study.Design, r *Realisation) string {
	title := fmt.Sprintf("A noise transfer function (NTF) of order %d, by the method %s, "+
		"for a delta-sigma modulator. Written by ntflab.", d.Spec.Order, d.Spec.Method)
	circuits := circuitNotes(c.Zeros)
	if r != nil {
		circuits = append([]string{""}, r.conventions()...)
	}
	lines := slices.Concat([]string{title, ""}, c.conventions, toolboxNotes, circuits, designFileSection(d))
	return commentLines(mark, lines)
}

// formatNumber returns the shortest text that reads back as exactly v. Adding 0 turns −0 into 0.
func formatNumber(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

// formatList returns the values as indented, wrapped lines, with the separator after each value. A complex value is
// written as 1+2j, which both Python and MATLAB read.
func formatList[T float64 | complex128](values []T, separator string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = strings.Trim(strings.ReplaceAll(fmt.Sprint(v+0), "i", "j"), "()") + separator
	}
	return text.Fill("    ", items)
}

// pythonVector returns the statement that defines v as a NumPy array.
func pythonVector(v vector) string {
	return fmt.Sprintf("%s = np.array([\n%s\n], dtype=float)\n", v.name, formatList(v.values, ","))
}

// matlabVector returns the statement that defines v as a row vector. It is written as a transposed column, which may
// span lines with no continuation marks.
func matlabVector(v vector) string {
	return fmt.Sprintf("%s = [\n%s\n].';\n", v.name, formatList(v.values, ";"))
}

// loopComment goes above the ABCD matrix in the Python and MATLAB files.
const loopComment = "The loop filter: ntf_abcd takes the column (state, u, v) to (next state, y)."

// pythonFile returns a Python module that defines the design's coefficients, and the circuit r unless that is nil.
func pythonFile(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	out := c.header("#", d, r) + "\nimport numpy as np\n\n"
	for _, s := range c.scalars {
		out += fmt.Sprintf("%s = %s\n", s.name, si.Exact(s.values[0]))
	}
	out += fmt.Sprintf("ntf_zeros = np.array([\n%s\n])\nntf_poles = np.array([\n%s\n])\n",
		formatList(c.Zeros, ","), formatList(c.Poles, ","))
	out += "\n# As PyDSM and python-deltasigma take it.\nntf = (ntf_zeros, ntf_poles, ntf_gain)\n\n"
	for _, v := range c.vectors {
		out += pythonVector(v)
	}
	out += fmt.Sprintf("\n# %s\nntf_abcd = np.eye(%d, %d, -1)\n", loopComment, len(c.Poles)+1, len(c.Poles)+2)
	for _, row := range nonDelayRows(d.NTF, c.Zeros, c.Poles) {
		out += fmt.Sprintf("ntf_abcd[%d] = [\n%s\n]\n", row.index, formatList(row.values, ","))
	}
	if r != nil {
		out += r.python()
	}
	return out, nil
}

// matlabFile returns a MATLAB or Octave script that defines the design's coefficients, and the circuit r unless that is
// nil.
func matlabFile(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	out := c.header("%", d, r) + "\n"
	for _, s := range c.scalars {
		out += fmt.Sprintf("%s = %s;\n", s.name, si.Exact(s.values[0]))
	}
	out += fmt.Sprintf("ntf_zeros = [\n%s\n];\nntf_poles = [\n%s\n];\n",
		formatList(c.Zeros, ";"), formatList(c.Poles, ";"))
	out += `
% As the Delta Sigma Toolbox takes it: a zpk object, or a struct where there is no such class.
% Octave has none: the zpk of its control package returns a tf.
try
    ntf = zpk(ntf_zeros, ntf_poles, ntf_gain, 1);
catch
    ntf = [];
end
if ~isa(ntf, 'zpk')
    ntf = struct('zeros', ntf_zeros, 'poles', ntf_poles, 'k', ntf_gain);
    ntf.z = {ntf_zeros};
    ntf.p = {ntf_poles};
end

`
	for _, v := range c.vectors {
		out += matlabVector(v)
	}
	order := len(c.Poles)
	out += fmt.Sprintf("\n%% %s\nntf_abcd = [zeros(1, %d); eye(%d, %[2]d)];\n", loopComment, order+2, order)
	for _, row := range nonDelayRows(d.NTF, c.Zeros, c.Poles) {
		out += fmt.Sprintf("ntf_abcd(%d, :) = [\n%s\n].';\n", row.index+1, formatList(row.values, ";"))
	}
	if r != nil {
		out += r.matlab()
	}
	return out, nil
}
