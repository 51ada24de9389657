package toolbox

import (
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/poly"
)

// maxNTFError is the relative error in the NTF above which a circuit is refused. It is about 0.001 dB, which is far
// under what any capacitor ratio can hold.
const maxNTFError = 1e-4

// checkNTF returns an error if the circuit's ABCD matrix does not give the NTF that the circuit claims.
func (c Circuit) checkNTF() error {
	if c.ntfError() <= maxNTFError {
		return nil
	}
	remedy := "a lower order"
	if !c.Form.Resonates() {
		remedy = "crfb, crff or a lower order"
	}
	return invalid.Key("form", "double precision is too coarse for this NTF as %s: rounding the coefficients "+
		"changes it by over %g%%; use %s", c.Form, 100*maxNTFError, remedy)
}

// ntfError returns the largest relative error of the matrix's NTF, which is 1/(1 − loop gain), against the circuit's
// NTF. It looks at the angle of each root, and at a uniform grid from 0 to fs/2. The points lie just outside the unit
// circle, since a relative error has no meaning at a zero.
func (c Circuit) ntfError() (worst float64) {
	const (
		// steps can be coarse, since the error changes quickly only near the roots, which are checked anyway.
		steps = 61
		// maxMargin is how far outside the circle the points lie, unless a pole is nearer to the circle than that.
		// A larger margin would hide an error in a narrow band, and a smaller one would magnify harmless rounding.
		maxMargin = 1e-4
	)
	margin := min(maxMargin, 1-poly.Radius(c.NTF.Poles))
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

// loopGain returns the transfer function from v to y at z, with u = 0. No section feeds an earlier one, so it solves
// (zI − A)·x = B·v by block forward substitution, with Cramer's rule for each pair.
func (c Circuit) loopGain(abcd [][]float64, z complex128) complex128 {
	order := c.order()
	column := make([]complex128, order+2)
	column[order+1] = 1
	entry := func(i, j int) complex128 { return complex(abcd[i][j], 0) }
	// known returns the product of row i with the column so far, in which the states that are not yet solved are 0.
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
		i := c.firstStateOf(pair)
		j := i + 1
		first := known(i)
		second := known(j)
		determinant := (z-entry(i, i))*(z-entry(j, j)) - entry(i, j)*entry(j, i)
		column[i] = (first*(z-entry(j, j)) + second*entry(i, j)) / determinant
		column[j] = (second*(z-entry(i, i)) + first*entry(j, i)) / determinant
	}
	return known(order)
}
