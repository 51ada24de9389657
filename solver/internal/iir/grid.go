package iir

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/model"
)

// grid is the weight at the nodes of [model.Weight.Grid], with the water-filling limit for one γ.
type grid struct {
	// The masses sum to 1, as do the widths.
	omega, width, mass []float64
	// Node i stands for the frequencies from edge[i] to edge[i+1], and logW is ln(mass/width) there.
	edge, logW []float64
	// nodes holds the same frequencies and masses as a rule.
	nodes rule
	// The limit has S = min(1, level·width/mass). Its noise at each node is in best, and limit is their sum.
	level, limit float64
	best         []float64
	// noiseShare and depthShare are the running sums of the limit's noise, and of its width·ln(1/S).
	noiseShare, depthShare cumulative
	// size is each node's claim on the cells of a mesh. The sizes sum to 1.
	size []float64
}

func newGrid(w *model.Weight, gamma float64) *grid {
	omega, width, mass := w.Grid()
	n := len(omega)
	g := &grid{omega: omega, width: width, mass: make([]float64, n), nodes: newRule(n)}
	floats.ScaleTo(g.mass, 1/floats.Sum(mass), mass)
	g.edge = make([]float64, n+1)
	g.logW = make([]float64, n)
	g.nodes.extend(n)
	g.nodes.pad()
	for i, m := range g.mass {
		g.nodes.set(i, omega[i], m)
		g.edge[i+1] = g.edge[i] + math.Pi*width[i]
		g.logW[i] = math.Log(m / width[i])
	}

	logLevel := waterLevel(g.logW, width, 2*math.Log(gamma))
	g.level = math.Exp(logLevel)
	g.best = make([]float64, n)
	depth := make([]float64, n)
	skirt := make([]float64, n)
	for i, m := range g.mass {
		g.best[i] = min(m, g.level*width[i])
		depth[i] = width[i] * max(0, g.logW[i]-logLevel)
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

// density returns W at any frequency, by interpolating its logarithm.
func (g *grid) density(omega float64) float64 {
	i, _ := slices.BinarySearch(g.omega, omega)
	if i == 0 || i == len(g.omega) {
		return math.Exp(g.logW[max(i-1, 0)])
	}
	share := (omega - g.omega[i-1]) / (g.omega[i] - g.omega[i-1])
	return math.Exp(g.logW[i-1] + share*(g.logW[i]-g.logW[i-1]))
}
