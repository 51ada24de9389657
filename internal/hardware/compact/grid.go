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

// grid is the frequencies at which loops are fitted and judged.
type grid struct {
	omega []float64
	z     []complex128
	// widths sum to 1.
	widths []float64
	// masses has a row for each noise that counts: after the filter, in band, and over any corners.
	masses [][]float64
	// signal lists the points at which the signal's gain must be 1. It is few, for speed.
	signal []int
}

// The rows of a grid's masses.
const (
	overall = iota
	inBand
)

// newGrid is even within the bands and over the whole axis, and geometric away from each edge and each sharp pole.
func newGrid(r *verify.Reference, poles []complex128) *grid {
	const bandPoints, leastBandPoints, evenPoints, ratio, sharp = 40, 9, 40, 1.3, 0.9
	toOmega := 2 * math.Pi / r.SampleRateHz()
	var omega, signal []float64
	narrowest := math.Pi
	count := float64(len(r.BandsHz))
	for _, band := range r.BandsHz {
		low, high := band[0]*toOmega, band[1]*toOmega
		narrowest = min(narrowest, high-low)
		within := floats.Span(make([]float64, max(bandPoints/len(r.BandsHz), leastBandPoints)|1), low, high)
		omega = append(omega, within...)
		for i := 0; i < len(within); i += 2 {
			signal = append(signal, within[i])
		}
		for away := (high - low) / 30; away < math.Pi/2; away *= math.Pow(ratio, math.Sqrt(count)) {
			omega = append(omega, low-away, high+away)
		}
	}
	for _, hz := range r.Test.TonesHz {
		signal = append(signal, hz*toOmega)
	}
	for k := range evenPoints {
		omega = append(omega, math.Pi*(float64(k)+math.Phi-1)/evenPoints) // no zero is at just such an angle
	}
	for _, p := range poles {
		if imag(p) >= 0 && cmplx.Abs(p) > sharp {
			for _, widths := range []float64{-3, -1, 0.1, 1, 3} {
				omega = append(omega, cmplx.Phase(p)+widths*(1-cmplx.Abs(p)))
			}
		}
	}
	// Zeros lie at 0 and π, and at the middle of a band, so every point moves a little.
	shift := 1e-5 * narrowest
	moved := func(w float64) float64 { return min(max(w, 0)+shift, math.Pi-shift) }
	g := &grid{}
	for _, w := range slices.Concat(omega, signal, []float64{0, math.Pi}) {
		g.omega = append(g.omega, moved(w))
	}
	slices.Sort(g.omega)
	g.omega = slices.Compact(g.omega)
	for _, w := range signal {
		at, _ := slices.BinarySearch(g.omega, moved(w))
		g.signal = append(g.signal, at)
	}
	for i, w := range g.omega {
		g.z = append(g.z, poly.Unit(w))
		g.widths = append(g.widths, (g.omega[min(i+1, len(g.omega)-1)]-g.omega[max(i-1, 0)])/2/math.Pi)
	}
	g.masses = [][]float64{g.lump(r.Weight), g.lump(r.BandWeight())}
	if r.Averaged != nil {
		g.masses = append(g.masses, g.lump(r.Averaged))
	}
	return g
}

// lump shares each of a weight's own nodes between the two points around it, so that no narrow peak is missed.
func (g *grid) lump(w *model.Weight) []float64 {
	const resolution = 32
	masses := make([]float64, len(g.omega))
	omega, mass := w.Nodes(resolution, true)
	for i, at := range omega {
		above, _ := slices.BinarySearch(g.omega, at)
		above = min(max(above, 1), len(g.omega)-1)
		share := min(max((at-g.omega[above-1])/(g.omega[above]-g.omega[above-1]), 0), 1)
		masses[above] += share * mass[i]
		masses[above-1] += (1 - share) * mass[i]
	}
	return masses
}
