package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quadrature"
)

const (
	// gridDegree gives 768 nodes where W has no features.
	gridDegree = 144
	// A jump is a break at which W changes by more than jumpRatio, between points that are
	// jumpProbe of its frequency to either side. Only the mostJumps largest are resolved.
	jumpRatio = 1.25
	jumpProbe = 1e-13
	mostJumps = 64
	// jumpDetail is how much finer than the band beside it a jump is resolved.
	jumpDetail = 256
	// massParts is the number of equal parts of W's mass, each of which is resolved however narrow it is.
	massParts = 8

	// A grid of more than mostGridNodes is lumped, into cells of cellNodes each. A cell is
	// no wider than widestCell, nor than cellShare of its distance from a feature.
	mostGridNodes = 3000
	cellNodes     = 8
	widestCell    = math.Pi / 96
	cellShare     = 1.0 / 3
)

// grid is the result of [Weight.Grid].
type grid struct{ omega, width, mass []float64 }

// Grid returns a rule for NTFs whose poles are not yet known: Σ mass·|NTF(omega)|² is near the noise
// gain while no pole is nearer to the unit circle than the nodes at its angle are to each other.
// The frequencies rise, and crowd where W is steep. Each stands for a width, and the widths sum to 1.
// There are a few thousand, however long the filter or its table. The caller must not change them.
func (w *Weight) Grid() (omega, width, mass []float64) {
	g := w.grid()
	return g.omega, g.width, g.mass
}

func (w *Weight) newGrid() grid {
	features := slices.Concat(w.jumps(), w.massCenters())
	rule := w.base.Refine(w.value, quadrature.Shape{Degree: gridDegree, Poles: features})
	floats.AddConst(w.floor, rule.Value)
	floats.Mul(rule.Value, rule.Width)
	g := grid{omega: rule.Omega, width: rule.Width, mass: rule.Value}
	if len(g.omega) <= mostGridNodes {
		return g
	}
	return g.lump(slices.Concat(features, w.poles))
}

// jumps returns a pole beside each jump of W, since the best NTF puts its own there.
func (w *Weight) jumps() []complex128 {
	type jump struct{ omega, ratio float64 }
	ratio := func(a, b float64) float64 { return (max(a, b) + w.floor) / (min(a, b) + w.floor) }
	var found []jump
	for _, omega := range slices.Compact(slices.Sorted(slices.Values(w.breaks))) {
		// The nodes to either side clear most points of a table, at no cost.
		i, _ := slices.BinarySearch(w.base.Omega, omega)
		if i == 0 || i == len(w.base.Omega) || !(ratio(w.base.Value[i-1], w.base.Value[i]) > jumpRatio) {
			continue
		}
		size := ratio(w.value(omega*(1-jumpProbe)), w.value(omega*(1+jumpProbe)))
		if size > jumpRatio {
			found = append(found, jump{omega: omega, ratio: size})
		}
	}
	slices.SortStableFunc(found, func(a, b jump) int { return cmp.Compare(b.ratio, a.ratio) })
	edges := []float64{0, math.Pi}
	for _, j := range found[:min(len(found), mostJumps)] {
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

// massCenters returns a pole over each part of W's mass, as far off as the part is wide.
// They mark what has no poles to show for it: the main lobe of a long FIR, or a peak in a table.
func (w *Weight) massCenters() []complex128 {
	var poles []complex128
	var sum, low float64
	for i, omega := range w.base.Omega {
		sum += w.base.Width[i] * w.base.Value[i]
		if sum >= w.mean*(float64(len(poles))+0.5)/massParts {
			poles = append(poles, complex(omega, max(omega-low, math.Pi*w.base.Width[i])))
			low = omega
		}
	}
	// A part that follows a gap is no wider than the way to the next.
	for i := 1; i < len(poles); i++ {
		poles[i-1] = complex(real(poles[i-1]), min(imag(poles[i-1]), imag(poles[i])))
	}
	return poles
}

// lump returns a grid in which each cell is replaced by the Gauss rule of its own masses.
func (g grid) lump(features []complex128) grid {
	var few grid
	var low float64
	for first := 0; first < len(g.omega); {
		squared := math.Inf(1)
		for _, f := range features {
			squared = min(squared, poly.Power(f-complex(g.omega[first], 0)))
		}
		end, _ := slices.BinarySearch(g.omega, g.omega[first]+min(widestCell, cellShare*math.Sqrt(squared)))
		end = max(end, first+1)
		high := low + math.Pi*floats.Sum(g.width[first:end])
		few.addCell(grid{omega: g.omega[first:end], width: g.width[first:end], mass: g.mass[first:end]}, low, high)
		first = end
		low = high
	}
	return few
}

// addCell appends the Gauss rule of a cell from low to high. Each node's width reaches half way to its neighbours.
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
	// Rounding can leave a node with nothing, where the masses span all the digits that there are.
	if len(omega) < len(cell.omega) && floats.Min(width) > 0 && floats.Min(mass) > 0 {
		cell = grid{omega: omega, width: width, mass: mass}
	}
	g.omega = append(g.omega, cell.omega...)
	g.width = append(g.width, cell.width...)
	g.mass = append(g.mass, cell.mass...)
}
