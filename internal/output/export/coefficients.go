package export

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/internal/study"
)

// vector is a named list of coefficients.
type vector struct {
	name   string
	values []float64
}

// coefficients are a design's numbers, with the words that say how to read them.
type coefficients struct {
	study.Roots
	vectors     []vector
	scalars     []vector
	conventions []string
}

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
		poly.ZeroSum(num)
	}
	if illConditioned(d, num, den, c.Poles) {
		c.conventions = append(c.conventions,
			"Warning: double precision is too coarse for this NTF's polynomials. Do not run the _num and _den",
			"vectors, nor give the zeros and poles to a function that multiplies them out, as simulateDSM does.",
			"The Python and MATLAB exports have ntf_abcd for that.")
	}
	ef := floats.SubTo(make([]float64, len(num)), num, den)
	fb := floats.SubTo(make([]float64, len(num)), den, num)
	c.vectors = append(c.vectors, vector{name: "ntf_num", values: num}, vector{name: "ntf_den", values: den},
		vector{name: "ef_num", values: ef}, vector{name: "ef_den", values: den},
		vector{name: "ff_num", values: den}, vector{name: "ff_den", values: num},
		vector{name: "fb_num", values: fb}, vector{name: "fb_den", values: den})
	return c, nil
}

// expandWarped returns the numerator Σ c_k·(z⁻¹ − λ)ᵏ·(1 − λz⁻¹)^(P−k), by Horner's rule.
func expandWarped(taps []float64, warp float64) []float64 {
	num := []float64{taps[len(taps)-1]}
	power := []float64{1}
	for _, c := range slices.Backward(taps[:len(taps)-1]) {
		num = poly.Multiply(num, []float64{-warp, 1})
		power = poly.Multiply(power, []float64{1, -warp})
		floats.AddScaled(num, c, power)
	}
	num[0] = 1 // as it is but for rounding
	return num
}

func (c coefficients) header(mark string, d *study.Design, r *Realisation) string {
	title := fmt.Sprintf("A noise transfer function (NTF) of order %d, by the method %s, "+
		"for a delta-sigma modulator. Written by ntflab.", d.Spec.Order, d.Spec.Method)
	circuits := circuitNotes(c.Zeros)
	if r != nil {
		circuits = append([]string{""}, r.conventions()...)
	}
	return comment(mark, slices.Concat([]string{title, ""}, c.conventions, toolboxNotes, circuits, recorded(d)))
}

// number writes all of a value's digits, and no negative zero.
func number(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

func list[T float64 | complex128](values []T, separator string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = strings.Trim(strings.ReplaceAll(fmt.Sprint(v+0), "i", "j"), "()") + separator
	}
	return text.Fill("    ", items)
}

func pythonVector(v vector) string {
	return fmt.Sprintf("%s = np.array([\n%s\n], dtype=float)\n", v.name, list(v.values, ","))
}

func matlabVector(v vector) string {
	return fmt.Sprintf("%s = [\n%s\n].';\n", v.name, list(v.values, ";"))
}

const loopComment = "The loop filter: ntf_abcd takes the column (state, u, v) to (next state, y)."

func python(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	out := c.header("#", d, r) + "\nimport numpy as np\n\n"
	for _, s := range c.scalars {
		out += fmt.Sprintf("%s = %s\n", s.name, si.Exact(s.values[0]))
	}
	out += fmt.Sprintf("ntf_zeros = np.array([\n%s\n])\nntf_poles = np.array([\n%s\n])\n",
		list(c.Zeros, ","), list(c.Poles, ","))
	out += "\n# As PyDSM and python-deltasigma take it.\nntf = (ntf_zeros, ntf_poles, ntf_gain)\n\n"
	for _, v := range c.vectors {
		out += pythonVector(v)
	}
	out += fmt.Sprintf("\n# %s\nntf_abcd = np.eye(%d, %d, -1)\n", loopComment, len(c.Poles)+1, len(c.Poles)+2)
	for _, row := range loopRows(d.NTF, c.Zeros, c.Poles) {
		out += fmt.Sprintf("ntf_abcd[%d] = [\n%s\n]\n", row.index, list(row.values, ","))
	}
	if r != nil {
		out += r.python()
	}
	return out, nil
}

func matlab(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	out := c.header("%", d, r) + "\n"
	for _, s := range c.scalars {
		out += fmt.Sprintf("%s = %s;\n", s.name, si.Exact(s.values[0]))
	}
	out += fmt.Sprintf("ntf_zeros = [\n%s\n];\nntf_poles = [\n%s\n];\n", list(c.Zeros, ";"), list(c.Poles, ";"))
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
	for _, row := range loopRows(d.NTF, c.Zeros, c.Poles) {
		out += fmt.Sprintf("ntf_abcd(%d, :) = [\n%s\n].';\n", row.index+1, list(row.values, ";"))
	}
	if r != nil {
		out += r.matlab()
	}
	return out, nil
}

// table has a row for each power of z⁻¹. Its last column holds the conventions, and under them the design.
func table(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	columns := c.vectors
	for i, roots := range [][]complex128{c.Zeros, c.Poles} {
		name := []string{"ntf_zeros", "ntf_poles"}[i]
		re := vector{name: name + "_re"}
		im := vector{name: name + "_im"}
		for _, z := range roots {
			re.values = append(re.values, real(z))
			im.values = append(im.values, imag(z))
		}
		columns = append(columns, re, im)
	}
	columns = append(columns, c.scalars...)
	if r != nil {
		columns = append(columns, r.columns()...)
		c.conventions = slices.Concat(c.conventions, r.conventions(), []string{matrixColumns})
	}
	design := slices.DeleteFunc(record(d), func(line string) bool { return line == "" })
	notes := []string{strings.Join(c.conventions, " "), "Design: " + strings.Join(design, " | ")}
	rows := [][]string{{"k"}}
	for k := range d.Spec.Order + 1 {
		rows = append(rows, []string{strconv.Itoa(k)})
	}
	for _, column := range columns {
		rows[0] = append(rows[0], column.name)
		for k := range rows[1:] {
			cell := ""
			if k < len(column.values) {
				cell = number(column.values[k])
			}
			rows[k+1] = append(rows[k+1], cell)
		}
	}
	for i, note := range slices.Concat([]string{"note"}, notes, make([]string, d.Spec.Order-1)) {
		rows[i] = append(rows[i], note)
	}
	var out strings.Builder
	err = csv.NewWriter(&out).WriteAll(rows)
	return out.String(), err
}
