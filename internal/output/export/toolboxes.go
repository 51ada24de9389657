package export

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
)

const (
	// zeroTolerance is how far a zero may lie from where a circuit would put it.
	zeroTolerance = 1e-9
	// roundingShare is the part of the NTF's magnitude in band that rounding its polynomials may change.
	roundingShare = 0.01
	// realizableOrder is the highest at which realizeNTF's fit of a circuit to the NTF can be relied on.
	realizableOrder = 6
)

// toolboxNotes says what the delta-sigma toolboxes can and cannot do with a design, whose zeros are arranged.
func toolboxNotes(zeros []complex128) []string {
	notes := []string{
		"",
		"The Delta Sigma Toolbox, PyDSM and python-deltasigma take full scale as +-(levels - 1):",
		"give their simulateDSM the input u * (levels - 1), and divide its output by levels - 1.",
		"It takes ntf, or ntf_abcd, which is the same loop in state space and loses less to rounding.",
	}
	switch {
	case !fitsResonators(zeros):
		return append(notes,
			"Do not use realizeNTF: its circuits cannot hold these zeros, so it would give another NTF.",
			"They need pairs on the unit circle, and at an odd order one zero at z = 1.")
	case fitsIntegrators(zeros):
		notes = append(notes, "realizeNTF can hold these zeros in the forms CRFB, CRFF, CIFB and CIFF.")
	default:
		notes = append(notes,
			"realizeNTF can hold these zeros in the forms CRFB and CRFF. CIFB and CIFF move their real parts",
			"to 1, which is another NTF, and a close one only for a narrow low-pass band.")
	}
	if len(zeros) > realizableOrder {
		notes = append(notes, "Its fit loses digits at this order, so check the circuit with calculateTF.")
	}
	return notes
}

// fitsResonators reports whether arranged zeros are those of resonators, after one integrator if the order is odd.
func fitsResonators(zeros []complex128) bool {
	odd := len(zeros) % 2
	for i := odd; i < len(zeros); i += 2 {
		if math.Abs(cmplx.Abs(zeros[i])-1) > zeroTolerance || cmplx.Abs(zeros[i]*zeros[i+1]-1) > 2*zeroTolerance {
			return false
		}
	}
	return fitsIntegrators(zeros[:odd])
}

// fitsIntegrators reports whether every zero is at z = 1.
func fitsIntegrators(zeros []complex128) bool {
	for _, z := range zeros {
		if cmplx.Abs(z-1) > zeroTolerance {
			return false
		}
	}
	return true
}

// illConditioned reports whether rounding num and den to float64 can spoil the NTF in band. The error is
// greatest where the denominator is least, which is close to the angle of one of the poles.
func illConditioned(d *study.Design, num, den []float64, poles []complex128) bool {
	least := math.Inf(1)
	for _, near := range poles {
		z := poly.Unit(cmplx.Phase(near))
		magnitude := 1.0
		for _, p := range poles {
			magnitude *= cmplx.Abs(z - p)
		}
		least = min(least, magnitude)
	}
	rounding := 0x1p-53 * (floats.Norm(num, 1) + floats.Norm(den, 1)) / least
	band := d.BandWeight()
	return rounding > roundingShare*math.Sqrt(band.NoiseGain(d.NTF)/band.Mean())
}
