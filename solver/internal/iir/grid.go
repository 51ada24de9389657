package iir

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/model"
)

const (
	// The coarse rule of order n has leastCells + n·cellsAnOrder cells.
	leastCells   = 32
	cellsAnOrder = 6
	// A node that holds under negligibleMass of the limit's noise offers a notch nothing to gain, so a pole may be as
	// sharp there as it likes: at a null of W that is the optimum. The guard sets in over guardRamp nepers of mass.
	negligibleMass = 1e-5
	guardRamp      = 5
	// nearestPole is the distance from the unit circle at which rounding z still leaves five digits of the gain.
	nearestPole = 1e-11
)

// grid is the weight on its fine rule, with the water-filling limit for one γ.
type grid struct {
	// The masses sum to 1, as do the widths.
	omega, width, mass []float64
	fine               *rule
	// The limit has S = min(1, level·width/mass). Its noise at each node is in best, and limit is their sum.
	level, limit float64
	best         []float64
	// noiseShare and depthShare are the running sums of the limit's noise, and of its width·ln(1/S).
	noiseShare, depthShare cumulative
	// size is each node's claim on the cells of a coarse rule. The sizes sum to 1.
	size []float64
	// clearance is the least distance from the unit circle of a pole at each node.
	clearance []float64
}

func newGrid(w *model.Weight, gamma float64) *grid {
	omega, width, mass := w.Grid()
	n := len(omega)
	g := &grid{omega: omega, width: width, mass: make([]float64, n), fine: newRule(n)}
	floats.ScaleTo(g.mass, 1/floats.Sum(mass), mass)
	logW := make([]float64, n)
	for i, m := range g.mass {
		g.fine.addAt(omega[i], m)
		logW[i] = math.Log(m / width[i])
	}
	g.fine.pad()

	logLevel := waterLevel(logW, width, 2*math.Log(gamma))
	g.level = math.Exp(logLevel)
	g.best = make([]float64, n)
	depth := make([]float64, n)
	skirt := make([]float64, n)
	for i, m := range g.mass {
		g.best[i] = min(m, g.level*width[i])
		depth[i] = width[i] * max(0, logW[i]-logLevel)
		skirt[i] = width[i] * math.Sqrt(math.Sqrt(g.best[i]/width[i]))
	}
	g.limit = floats.Sum(g.best)

	// Cells go where the limit has its noise, where it is deep, down the skirts of W, and where the nodes crowd.
	g.size = slices.Repeat([]float64{0.25 / float64(n)}, n)
	for _, density := range [][]float64{g.best, depth, skirt} {
		floats.AddScaled(g.size, 0.25/floats.Sum(density), density)
	}
	g.noiseShare = floats.CumSum(skirt, g.best)
	g.depthShare = floats.CumSum(depth, depth)

	g.clearance = make([]float64, n)
	for i, m := range g.mass {
		share := min(1, math.Log(m/(negligibleMass*g.limit))/guardRamp)
		g.clearance[i] = max(nearestPole, share*math.Pi*width[i])
	}
	return g
}

// waterLevel returns the ln L at which Σ width·max(0, ln W − ln L) is the depth.
// Each pass drops the nodes that lie under the last level, and so raises it until none is left to drop.
func waterLevel(logW, width []float64, depth float64) float64 {
	level := math.Inf(-1)
	for {
		var covered, total float64
		for i, l := range logW {
			if l > level {
				covered += width[i]
				total += width[i] * l
			}
		}
		next := (total - depth) / covered
		if !(next > level) {
			return level
		}
		level = next
	}
}

// cumulative is the running sum of a density over the nodes.
type cumulative []float64

// quantile returns the frequency under which a density has a share of its sum.
func (g *grid) quantile(sums cumulative, share float64) float64 {
	i, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
	return g.omega[min(i, len(sums)-1)]
}

// coarse returns a rule that is just fine enough to find the way at an order.
func (g *grid) coarse(order int) *rule {
	cells := leastCells + cellsAnOrder*order
	r := newRule(2 * (cells + 1))
	first := 0
	var size float64
	for i := range g.omega {
		size += g.size[i]
		if size*float64(cells) >= 1 || i == len(g.omega)-1 {
			r.addCell(g.omega[first:i+1], g.mass[first:i+1])
			first = i + 1
			size = 0
		}
	}
	r.pad()
	return r
}

// sharpness returns the largest ratio of a pole's clearance to its distance. The fine rule is trusted up to 1.
func (g *grid) sharpness(p *point) float64 {
	var worst float64
	for _, s := range p.s[:p.order] {
		i, _ := slices.BinarySearch(g.omega, angle(s))
		worst = max(worst, g.clearance[min(i, len(g.omega)-1)]/distance(s))
	}
	return worst
}
