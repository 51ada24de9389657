package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
)

// The package comment defines the weight W, its floor and its breaks, and the mass of a node.
const (
	// gridDegree sets the grid's resolution where W has no features: 48 panels, or 768 nodes.
	gridDegree = 144
	// minJumpRatio is the factor, about 1 dB, by which W must change at a break for the break to count as a jump.
	minJumpRatio = 1.25
	// jumpProbe is how far to either side of a break W is compared, relative to the break's frequency.
	// It clears the rounding error of that frequency, and is too small for any continuous slope to show.
	jumpProbe = 1e-13
	// maxJumps is how many of the largest jumps are resolved. It covers both edges of 16 filter bands and 16 signal
	// bands.
	maxJumps = 64
	// jumpDetail sets the resolution at a jump: the distance to the nearest other jump, or to 0 or π, divided by
	// this number. More detail would let an NTF's pole come closer to the jump, at the cost of more nodes.
	jumpDetail = 256
	// massParts is the number of equal parts into which W's integral is divided. Each is resolved, however narrow it
	// is.
	massParts = 8
)

// A large grid is compressed by lumping its nodes into cells. These values trade the grid's resolution against the time
// of the search, which sums over the grid at every step.
const (
	// maxGridNodes is the size above which a grid is compressed.
	maxGridNodes = 3000
	// cellNodes is the number of nodes that a cell keeps.
	cellNodes = 8
	// maxCellWidth, in radians, gives the same 768 nodes as gridDegree where W has no features.
	maxCellWidth = math.Pi / 96
	// maxCellShare is the greatest width of a cell as a fraction of its distance from the nearest feature.
	maxCellShare = 1.0 / 3
)

// grid is the result of [Weight.Grid].
type grid struct{ omega, width, mass []float64 }

// Grid returns a quadrature rule for an NTF whose poles are not known yet. Σ mass[i]·|NTF(omega[i])|² is close to the
// noise gain, as long as no pole is nearer to the unit circle than the nodes at its angle are to each other.
//
// The frequencies rise, and are dense where W is steep. Node i stands for the fraction width[i] of the axis, and the
// widths sum to 1. Its mass is the integral of W, floor included, that it stands for. A long FIR filter or a long table
// still gives only a few thousand nodes, but each sharp pole of the filter adds some. The caller must not change the
// slices.
func (w *Weight) Grid() (omega, width, mass []float64) {
	g := w.grid()
	return g.omega, g.width, g.mass
}

func (w *Weight) newGrid() grid {
	features := slices.Concat(w.jumpPoles(), w.massPoles())
	rule := w.base.Refine(w.value, quadrature.Shape{Degree: gridDegree, Poles: features})
	floats.AddConst(w.floor, rule.Value)
	floats.Mul(rule.Value, rule.Width)
	g := grid{omega: rule.Omega, width: rule.Width, mass: rule.Value}
	if len(g.omega) <= maxGridNodes {
		return g
	}
	return g.lump(slices.Concat(features, w.poles))
}

// jumpPoles returns an artificial pole beside each jump of W, as complex(frequency, distance from the axis) like
// [quadrature.Shape.Poles]. They make the grid dense at the jumps, which is where the best NTF puts its own poles.
func (w *Weight) jumpPoles() []complex128 {
	type jump struct{ omega, ratio float64 }
	ratio := func(a, b float64) float64 { return (max(a, b) + w.floor) / (min(a, b) + w.floor) }
	var found []jump
	for _, omega := range slices.Compact(slices.Sorted(slices.Values(w.breaks))) {
		// The values at the nodes on either side are known already, and rule out most of a table's points without
		// evaluating W.
		i, _ := slices.BinarySearch(w.base.Omega, omega)
		if i == 0 || i == len(w.base.Omega) || !(ratio(w.base.Value[i-1], w.base.Value[i]) > minJumpRatio) {
			continue
		}
		size := ratio(w.value(omega*(1-jumpProbe)), w.value(omega*(1+jumpProbe)))
		if size > minJumpRatio {
			found = append(found, jump{omega: omega, ratio: size})
		}
	}
	slices.SortStableFunc(found, func(a, b jump) int { return cmp.Compare(b.ratio, a.ratio) })
	edges := []float64{0, math.Pi}
	for _, j := range found[:min(len(found), maxJumps)] {
		edges = append(edges, j.omega)
	}
	slices.Sort(edges)
	var poles []complex128
	for i := 1; i < len(edges)-1; i++ {
		band := min(edges[i]-edges[i-1], edges[i+1]-edges[i])
		poles = append(poles, complex(edges[i], band/jumpDetail))
	}
	return poles
}

// massPoles returns an artificial pole at the median of each of the massParts equal parts of W's integral. Each lies
// about as far from the axis as its part is wide. They make a rule dense at a peak of W that has no true pole to mark
// it, such as the main lobe of a long FIR filter or a peak in a table.
func (w *Weight) massPoles() []complex128 {
	var poles []complex128
	var sum, previousMedian float64
	for i, omega := range w.base.Omega {
		sum += w.base.Width[i] * w.base.Value[i]
		if sum >= w.mean*(float64(len(poles))+0.5)/massParts {
			poles = append(poles, complex(omega, max(omega-previousMedian, math.Pi*w.base.Width[i])))
			previousMedian = omega
		}
	}
	// The distance from the previous median overstates the width of a part that follows a gap, so each pole is also no
	// further from the axis than the next pole is.
	for i := 1; i < len(poles); i++ {
		poles[i-1] = complex(real(poles[i-1]), min(imag(poles[i-1]), imag(poles[i])))
	}
	return poles
}

// lump returns a smaller grid. The features are poles, true or artificial, in the form that [Weight.jumpPoles] gives.
// It divides the nodes into cells, which are narrow near the features, and replaces each cell with the Gauss rule of
// the cell's masses.
func (g grid) lump(features []complex128) grid {
	var lumped grid
	var low float64
	for first := 0; first < len(g.omega); {
		distanceSquared := math.Inf(1)
		for _, f := range features {
			distanceSquared = min(distanceSquared, poly.Power(f-complex(g.omega[first], 0)))
		}
		cellWidth := min(maxCellWidth, maxCellShare*math.Sqrt(distanceSquared))
		end, _ := slices.BinarySearch(g.omega, g.omega[first]+cellWidth)
		end = max(end, first+1)
		high := low + math.Pi*floats.Sum(g.width[first:end])
		lumped.addCell(grid{omega: g.omega[first:end], width: g.width[first:end], mass: g.mass[first:end]}, low, high)
		first = end
		low = high
	}
	return lumped
}

// addCell appends the Gauss rule of a cell that spans the frequencies from low to high. Each new node's width reaches
// half way to its neighbours.
func (g *grid) addCell(cell grid, low, high float64) {
	omega, mass := quadrature.Gauss(cell.omega, cell.mass, cellNodes)
	width := make([]float64, len(omega))
	for i := range omega {
		edge := high
		if i+1 < len(omega) {
			edge = (omega[i] + omega[i+1]) / 2
		}
		width[i] = (edge - low) / math.Pi
		low = edge
	}
	// If the masses span more than float64's precision, rounding can leave a node with no width or no mass. The cell
	// then keeps its original nodes.
	if len(omega) < len(cell.omega) && floats.Min(width) > 0 && floats.Min(mass) > 0 {
		cell = grid{omega: omega, width: width, mass: mass}
	}
	g.omega = append(g.omega, cell.omega...)
	g.width = append(g.width, cell.width...)
	g.mass = append(g.mass, cell.mass...)
}
