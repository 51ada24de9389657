package toolbox

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/poly"
)

// mostError is the relative error in the NTF, about 0.001 dB, from which a circuit is refused.
const mostError = 1e-4

// verify refuses a circuit whose matrix does not give its NTF.
func (c Circuit) verify() error {
	if c.ntfError() <= mostError {
		return nil
	}
	remedy := "a lower order"
	if !c.Form.Resonates() {
		remedy = "crfb, crff or a lower order"
	}
	return invalid.Key("form", "double precision is too coarse for this NTF as %s: rounding the coefficients "+
		"changes it by over %g%%; use %s", c.Form, 100*mostError, remedy)
}

// ntfError returns the largest relative error of the matrix's NTF, at the angle of each root and between them.
// It looks just outside the unit circle, since a relative error has no meaning at a zero.
func (c Circuit) ntfError() (worst float64) {
	const steps = 61
	margin := min(1e-4, 1-poly.Radius(c.NTF.Poles))
	var angles []float64
	for _, root := range slices.Concat(c.NTF.Zeros, c.NTF.Poles) {
		angles = append(angles, cmplx.Phase(root))
	}
	for k := range steps + 1 {
		angles = append(angles, math.Pi*float64(k)/steps)
	}
	abcd := c.ABCD()
	for _, angle := range angles {
		z := cmplx.Rect(1+margin, angle)
		ratio := 1 - c.loopGain(abcd, z)
		for i, pole := range c.NTF.Poles {
			ratio *= (z - c.NTF.Zeros[i]) / (z - pole)
		}
		worst = max(worst, cmplx.Abs(ratio-1))
	}
	return worst
}

// loopGain returns the transfer from v to y at z. No section feeds an earlier one, so they are solved in turn.
func (c Circuit) loopGain(abcd [][]float64, z complex128) complex128 {
	order := c.order()
	column := make([]complex128, order+2)
	column[order+1] = 1
	entry := func(i, j int) complex128 { return complex(abcd[i][j], 0) }
	known := func(i int) (total complex128) {
		for j, value := range column {
			total += entry(i, j) * value
		}
		return total
	}
	if order%2 == 1 {
		column[0] = known(0) / (z - entry(0, 0))
	}
	for pair := range c.G {
		i := c.pairAt(pair)
		j := i + 1
		first := known(i)
		second := known(j)
		determinant := (z-entry(i, i))*(z-entry(j, j)) - entry(i, j)*entry(j, i)
		column[i] = (first*(z-entry(j, j)) + second*entry(i, j)) / determinant
		column[j] = (second*(z-entry(i, i)) + first*entry(j, i)) / determinant
	}
	return known(order)
}
