package export

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
)

const (
	// roundingShare is the part of the NTF's magnitude in band that rounding its polynomials may change.
	roundingShare = 0.01
	// realizableOrder is the highest at which realizeNTF's fit of a circuit to the NTF can be relied on.
	realizableOrder = 6
)

var toolboxNotes = []string{
	"",
	"The Delta Sigma Toolbox, PyDSM and python-deltasigma take full scale as +-(levels - 1):",
	"give their simulateDSM the input u * (levels - 1), and divide its output by levels - 1.",
	"It takes ntf, or ntf_abcd, which is the same loop in state space and loses less to rounding.",
}

// circuitNotes says which of the toolbox's forms can hold these zeros.
func circuitNotes(zeros []complex128) (notes []string) {
	angles, distance, held := toolbox.OntoCircle(zeros)
	switch {
	case !held || distance > toolbox.CircleTolerance:
		return []string{
			"Do not use realizeNTF: its circuits cannot hold these zeros, so it would give another NTF.",
			"They, and ntflab export --form, need pairs on the unit circle, and at an odd order one zero at z = 1.",
		}
	case angles.AtDC():
		notes = []string{
			"ntflab export --form cifb, crfb, ciff or crff gives a circuit with these zeros, and scales it.",
		}
	default:
		notes = []string{
			"ntflab export --form crfb or crff gives a circuit with these zeros, and scales it. CIFB and CIFF move",
			"their real parts to 1, which is another NTF, and a close one only for a narrow low-pass band.",
		}
	}
	if len(zeros) > realizableOrder {
		notes = append(notes, "Prefer that at this order, where realizeNTF loses digits.")
	}
	return notes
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
