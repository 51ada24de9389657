package classic

import (
	"math"
	"math/cmplx"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
	"ntflab/model"
)

const (
	// alternations is how many times the placement "optimized" finds the zeros for the poles, and then the poles for
	// the zeros. Each depends only weakly on the other. On a narrow band this many settle both to within rounding. At
	// an oversampling ratio of 4, another round would still move a zero by up to about 1e-4 of the band.
	alternations = 6
	// minLogRho is the lowest ln ρ that [setFlatPoles] tries; its comment defines ρ. A smaller ρ would put the poles
	// all but on the unit circle.
	minLogRho = -25
	// maxLogRho is the highest ln ρ, which puts the poles within rounding of z = 0.
	maxLogRho = 40
	// offeredGammaRatio raises the lowest possible γ before an error message offers it, so that it still works once it
	// is rounded to four digits.
	offeredGammaRatio = 1.001
	// bandNodes is the number of Gauss-Legendre nodes for the noise in the band. They are exact to degree 191, far more
	// than the few zeros and the smooth denominator need.
	bandNodes = 96
)

// MaxFlat returns the NTF of the Delta Sigma Toolbox's synthesizeNTF: zeros on the unit circle, and maximally flat
// poles that give the gain gamma far from the band.
//
// The placement of the zeros is one of three. "center" puts them all at the centre of the band, which for a low-pass is
// DC. "legendre" spreads them as the roots of a Legendre polynomial, which gives the lowest noise in a narrow band.
// "optimized" gives the lowest noise in the band with the poles taken into account.
func MaxFlat(order int, gamma float64, band [2]float64, placement string) (model.NTF, error) {
	return designForBand("maxflat", order, band, func(band [2]float64) (model.NTF, error) {
		center := (band[0] + band[1]) / 2
		halfWidth := (band[1] - band[0]) / 2
		count := order / 2
		if band[0] == 0 {
			center = 0
			halfWidth = band[1]
			count = order
		}
		offsets := make([]float64, count) // from the centre of the band, in half widths
		switch placement {
		case "center":
		case "legendre", "optimized":
			offsets, _ = quadrature.Legendre(count)
		default:
			return model.NTF{}, invalid.Key("ntf.zero_placement", "%q is unknown; use center, legendre or optimized",
				placement)
		}
		var n model.NTF
		for _, offset := range offsets {
			z := poly.Unit(center + halfWidth*offset)
			n.Zeros = append(n.Zeros, z)
			if center != 0 {
				n.Zeros = append(n.Zeros, cmplx.Conj(z))
			}
		}
		err := setFlatPoles(&n, center, gamma)
		for i := 0; err == nil && placement == "optimized" && i < alternations; i++ {
			n.Zeros = optimalZeros(n.Poles, band)
			err = setFlatPoles(&n, center, gamma)
		}
		return n, err
	})
}

// setFlatPoles sets the N poles of n to the stable roots of
//
//	(z + 1/z)/2 = cos ω₀ ± ρ·e^{jπ(2k+1)/N},
//
// where ω₀ is center, and the sign is minus for a low-pass. It picks the ρ at which the gain is gamma at DC or at fs/2,
// whichever is further from the band.
func setFlatPoles(n *model.NTF, center, gamma float64) error {
	order := len(n.Zeros)
	n.Poles = make([]complex128, order)
	farOmega := math.Pi
	sign := 1.0
	if center > math.Pi/2 {
		farOmega = 0
	} else if center == 0 {
		sign = -1
	}
	if math.Sqrt(n.Power(farOmega)) <= gamma {
		return nil // even with every pole at 0 the gain stays under gamma
	}
	// gain sets the poles for a ρ, and returns the gain at farOmega.
	gain := func(logRho float64) float64 {
		for k := range (order + 1) / 2 {
			shift := cmplx.Rect(sign*math.Exp(logRho), math.Pi*float64(2*k+1)/float64(order))
			c := complex(math.Cos(center), 0) + shift
			// The two roots are c ± √(c² − 1), and each is the inverse of the other. Here c − 1 is written as
			// shift − 2·sin²(ω₀/2), and the stable root as the inverse of the outer root, to avoid cancellation.
			root := cmplx.Sqrt((shift - complex(2*math.Pow(math.Sin(center/2), 2), 0)) * (c + 1))
			outer := c + root
			if cmplx.Abs(c-root) > cmplx.Abs(outer) {
				outer = c - root
			}
			n.Poles[k] = 1 / outer
			n.Poles[order-1-k] = cmplx.Conj(1 / outer)
			if 2*k+1 == order {
				n.Poles[k] = complex(real(1/outer), 0)
			}
		}
		return math.Sqrt(n.Power(farOmega))
	}
	if minGain := gain(minLogRho); minGain > gamma {
		return invalid.Key("ntf.gamma", "maxflat cannot stay under %g on a band this wide; use at least %.4g",
			gamma, minGain*offeredGammaRatio)
	}
	gain(solveGain(gamma, minLogRho, maxLogRho, gain)) // leaves the solution in n
	return nil
}

// optimalZeros returns the zeros on the unit circle that give the lowest noise in the band, for these poles. An odd
// order has one zero fixed at z = 1. The magnitude of the rest of the numerator is a multiple of a monic polynomial in
// x = sin²(ω/2). The best such polynomial is the orthogonal polynomial for the weight |fixed zero|²/|denominator|², so
// its roots are the Gauss nodes of that weight.
func optimalZeros(poles []complex128, band [2]float64) []complex128 {
	var zeros []complex128
	if len(poles)%2 == 1 {
		zeros = append(zeros, 1)
	}
	x, mass := quadrature.Legendre(bandNodes)
	for i := range x {
		omega := band[0] + (band[1]-band[0])*(x[i]+1)/2
		z := poly.Unit(omega)
		for _, p := range poles {
			mass[i] /= poly.Power(z - p)
		}
		for _, fixed := range zeros {
			mass[i] *= poly.Power(z - fixed)
		}
		x[i] = math.Pow(math.Sin(omega/2), 2)
	}
	nodes, _ := quadrature.Gauss(x, mass, max(1, len(poles)/2))
	for _, node := range nodes[:len(poles)/2] {
		z := poly.Unit(2 * math.Asin(math.Sqrt(min(max(node, 0), 1))))
		zeros = append(zeros, z, cmplx.Conj(z))
	}
	return zeros
}
