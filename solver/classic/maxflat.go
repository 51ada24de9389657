package classic

import (
	"math"
	"math/cmplx"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
	"ntflab/model"
)

// alternations between the zeros and the poles settle both to rounding.
const alternations = 6

// MaxFlat returns the NTF of the Delta Sigma Toolbox's synthesizeNTF: zeros on
// the unit circle, and maximally flat poles that give the gain gamma far from
// the band. The zeros' placement is "center", "legendre" or "optimized".
func MaxFlat(order int, gamma float64, band [2]float64, placement string) (model.NTF, error) {
	return forBand("maxflat", order, band, func(band [2]float64) (model.NTF, error) {
		center := (band[0] + band[1]) / 2
		halfWidth := (band[1] - band[0]) / 2
		count := order / 2
		if band[0] == 0 {
			center = 0
			halfWidth = band[1]
			count = order
		}
		offsets := make([]float64, count)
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
		err := flatPoles(&n, center, gamma)
		for i := 0; err == nil && placement == "optimized" && i < alternations; i++ {
			n.Zeros = bestZeros(n.Poles, band)
			err = flatPoles(&n, center, gamma)
		}
		return n, err
	})
}

// flatPoles sets the poles to the stable roots of (z + 1/z)/2 = cos ω₀ ± ρ·e^{jπ(2k+1)/N},
// with ρ such that the gain at the far end of the axis is gamma.
func flatPoles(n *model.NTF, center, gamma float64) error {
	order := len(n.Zeros)
	n.Poles = make([]complex128, order)
	far, sign := math.Pi, 1.0
	if center > math.Pi/2 {
		far = 0
	} else if center == 0 {
		sign = -1
	}
	if math.Sqrt(n.Power(far)) <= gamma {
		return nil // even with every pole at 0 the gain stays under gamma
	}
	gain := func(logRho float64) float64 {
		for k := range (order + 1) / 2 {
			shift := cmplx.Rect(sign*math.Exp(logRho), math.Pi*float64(2*k+1)/float64(order))
			c := complex(math.Cos(center), 0) + shift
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
		return math.Sqrt(n.Power(far))
	}
	const leastLogRho = -25 // any nearer and the poles are on the unit circle
	if least := gain(leastLogRho); least > gamma {
		return invalid.Key("ntf.gamma", "maxflat cannot stay under %g on a band this wide; use at least %.4g",
			gamma, least*1.001)
	}
	gain(solveGain(gamma, leastLogRho, 40, gain))
	return nil
}

// bestZeros returns the zeros on the unit circle that give the least noise in
// the band, for these poles. The numerator's magnitude is a monic polynomial in
// x = sin²(ω/2), so the best one is orthogonal under 1/|denominator|², and its
// roots are that measure's Gauss nodes.
func bestZeros(poles []complex128, band [2]float64) []complex128 {
	var zeros []complex128
	if len(poles)%2 == 1 {
		zeros = append(zeros, 1)
	}
	x, mass := quadrature.Legendre(96)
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
