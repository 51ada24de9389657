package compact

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// The density of the grid. Every fit takes time in proportion to the number of points, so they are few, and are put
// where an NTF changes fastest.
const (
	// bandPoints is the number of evenly spaced points that the signal bands share.
	bandPoints = 40
	// minPointsPerBand keeps each of many bands resolved.
	minPointsPerBand = 9
	// axisPoints is the number of evenly spaced points from 0 to π.
	axisPoints = 40
	// edgeStepsPerBand sets the distance of the first point outside a band's edge, as the band's width over this
	// number. That is about the spacing within the band.
	edgeStepsPerBand = 30
	// edgeGrowth is the ratio of each further point's distance from the edge to the distance of the point before it. It
	// gives nine points a decade, over which the NTF rises like a power of the distance.
	edgeGrowth = 1.3
	// sharpPoleRadius is the radius above which a pole gets points of its own. Its resonance is then within about 0.1
	// rad of its angle, and could fall between two of the axis points.
	sharpPoleRadius = 0.9
	// shiftPerBandWidth is how far every point is moved, as a share of the narrowest band's width. Zeros often lie
	// exactly at 0, at π or in the middle of a band, and the path gains are infinite at a zero.
	shiftPerBandWidth = 1e-5
	// quadratureOrder is the NTF order for which a weight's quadrature rule is requested. It is well above MaxOrder.
	quadratureOrder = 32
)

// sharpPoleOffsets places points around a sharp pole's angle, in units of its distance from the unit circle, which is
// the half-width of its resonance. The middle point is off the angle, where a zero may lie too.
var sharpPoleOffsets = []float64{-3, -1, 0.1, 1, 3}

// grid holds the frequencies at which a chain is fitted and checked, with quadrature weights for its noise integrals.
type grid struct {
	// omega holds the frequencies in radians per sample, rising from just over 0 to just under π.
	omega []float64
	// z holds e^(jω) for each frequency.
	z []complex128
	// trapezoid holds the weights of the trapezoidal rule for the mean over frequency. They sum to 1.
	trapezoid []float64
	// noiseWeights has one row for each noise figure that must be kept. Σ row[i]·|NTF(z[i])|² is that figure's noise
	// gain.
	noiseWeights [][]float64
	// signalPoints holds the indices of the points at which |STF| must be 1: every second point of each band, and then
	// the test tones.
	signalPoints []int
}

// bandNoiseRow is the row of noiseWeights for the noise in the signal bands. Row 0 is for all the noise after the
// filter. A design that is averaged over the filter's corners (its other states, such as other loads) has a third row,
// for that average.
const bandNoiseRow = 1

// newGrid returns the grid for an NTF with the given poles. Its points are evenly spaced within each band and over the
// whole axis, geometrically spaced away from each band edge, and clustered around each sharp pole.
func newGrid(r *verify.Reference, poles []complex128) *grid {
	radiansPerHz := 2 * math.Pi / r.SampleRateHz()
	var omega, signalOmega []float64
	narrowestBand := math.Pi
	// Every band adds points outside its edges, so with more bands those points are spread more thinly.
	growth := math.Pow(edgeGrowth, math.Sqrt(float64(len(r.BandsHz))))
	// The count is odd, so that taking every second point includes both edges.
	pointsPerBand := max(bandPoints/len(r.BandsHz), minPointsPerBand) | 1
	for _, band := range r.BandsHz {
		low := band[0] * radiansPerHz
		high := band[1] * radiansPerHz
		narrowestBand = min(narrowestBand, high-low)
		inBand := floats.Span(make([]float64, pointsPerBand), low, high)
		omega = append(omega, inBand...)
		for i := 0; i < len(inBand); i += 2 {
			signalOmega = append(signalOmega, inBand[i])
		}
		for distance := (high - low) / edgeStepsPerBand; distance < math.Pi/2; distance *= growth {
			omega = append(omega, low-distance, high+distance)
		}
	}
	for _, hz := range r.Test.TonesHz {
		signalOmega = append(signalOmega, hz*radiansPerHz)
	}
	for k := range axisPoints {
		// The golden ratio keeps these points off the simple fractions of π, where rounded zeros may lie.
		omega = append(omega, math.Pi*(float64(k)+math.Phi-1)/axisPoints)
	}
	for _, pole := range poles {
		if imag(pole) >= 0 && cmplx.Abs(pole) > sharpPoleRadius {
			for _, offset := range sharpPoleOffsets {
				omega = append(omega, cmplx.Phase(pole)+offset*(1-cmplx.Abs(pole)))
			}
		}
	}
	g := gridAt(omega, signalOmega, shiftPerBandWidth*narrowestBand)
	g.noiseWeights = [][]float64{g.quadratureOf(r.Weight), g.quadratureOf(r.BandWeight())}
	if r.CornerWeight != nil {
		g.noiseWeights = append(g.noiseWeights, g.quadratureOf(r.CornerWeight))
	}
	return g
}

// gridAt returns a grid, without its noise weights, that has points at 0, at π, and at all the given frequencies.
// Each point is moved up by shift, and kept at least that far from both ends of the axis.
func gridAt(omega, signalOmega []float64, shift float64) *grid {
	shifted := func(w float64) float64 { return min(max(w, 0)+shift, math.Pi-shift) }
	g := &grid{}
	for _, w := range slices.Concat(omega, signalOmega, []float64{0, math.Pi}) {
		g.omega = append(g.omega, shifted(w))
	}
	slices.Sort(g.omega)
	g.omega = slices.Compact(g.omega)
	for _, w := range signalOmega {
		point, _ := slices.BinarySearch(g.omega, shifted(w))
		g.signalPoints = append(g.signalPoints, point)
	}
	for i, w := range g.omega {
		g.z = append(g.z, poly.Unit(w))
		g.trapezoid = append(g.trapezoid, (g.omega[min(i+1, len(g.omega)-1)]-g.omega[max(i-1, 0)])/2/math.Pi)
	}
	return g
}

// quadratureOf moves a weight's own quadrature rule onto the grid. The rule is a set of frequencies (nodes), each with
// a factor (its mass). The mass of each node is split between the two grid points around it, which amounts to
// interpolating |NTF|² linearly. Merely sampling the weight at the grid's points could miss a narrow peak of the
// filter.
func (g *grid) quadratureOf(w *model.Weight) []float64 {
	weights := make([]float64, len(g.omega))
	const warped = true // The rule then also suits an NTF whose detail crowds near DC or fs/2.
	nodes, masses := w.Nodes(quadratureOrder, warped)
	for i, node := range nodes {
		above, _ := slices.BinarySearch(g.omega, node)
		above = min(max(above, 1), len(g.omega)-1)
		shareAbove := min(max((node-g.omega[above-1])/(g.omega[above]-g.omega[above-1]), 0), 1)
		weights[above] += shareAbove * masses[i]
		weights[above-1] += (1 - shareAbove) * masses[i]
	}
	return weights
}
