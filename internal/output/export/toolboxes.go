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
	// unitRoundoff is the largest relative error of rounding a number to float64.
	unitRoundoff = 0x1p-53
	// maxRoundingShare is the largest error that rounding the NTF's polynomials may cause without a warning, as a share
	// of the NTF's RMS magnitude in band. An error of 1% is under 0.1 dB.
	maxRoundingShare = 0.01
	// maxRealizeNTFOrder is the highest order at which the toolbox's realizeNTF is reliable. That function fits the
	// circuit to the NTF at points in z, and the fit loses digits at higher orders.
	maxRealizeNTFOrder = 6
)

// toolboxNotes is the paragraph of a coefficient file's header that says how to simulate the NTF in other tools.
var toolboxNotes = []string{
	"",
	"The Delta Sigma Toolbox, PyDSM and python-deltasigma take full scale as +-(levels - 1):",
	"give their simulateDSM the input u * (levels - 1), and divide its output by levels - 1.",
	"It takes ntf, or ntf_abcd, which is the same loop in state space and loses less to rounding.",
}

// circuitNotes returns the header's advice on which of the toolbox's circuit forms can realise these zeros.
func circuitNotes(zeros []complex128) (notes []string) {
	angles, distance, realisable := toolbox.OntoCircle(zeros)
	switch {
	case !realisable || distance > toolbox.CircleTolerance:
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
	if len(zeros) > maxRealizeNTFOrder {
		notes = append(notes, "Prefer that at this order, where realizeNTF loses digits.")
	}
	return notes
}

// illConditioned reports whether rounding the coefficients of num and den to float64 can spoil the NTF in band. It
// estimates the error in the NTF as u·(‖num‖₁ + ‖den‖₁)/min|den(z)|, where u is the unit roundoff. The minimum over the
// unit circle lies close to the angle of a pole, so only those angles are tried.
func illConditioned(d *study.Design, num, den []float64, poles []complex128) bool {
	minDenominator := math.Inf(1)
	for _, nearbyPole := range poles {
		z := poly.Unit(cmplx.Phase(nearbyPole))
		denominator := 1.0
		for _, p := range poles {
			denominator *= cmplx.Abs(z - p)
		}
		minDenominator = min(minDenominator, denominator)
	}
	roundingError := unitRoundoff * (floats.Norm(num, 1) + floats.Norm(den, 1)) / minDenominator
	band := d.BandWeight()
	rmsInBand := math.Sqrt(band.NoiseGain(d.NTF) / band.Mean())
	return roundingError > maxRoundingShare*rmsInBand
}
