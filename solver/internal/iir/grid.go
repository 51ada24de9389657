package iir

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/model"
)

// The symbols in this file's comments are defined in doc.go.

// grid is the weight W at the nodes of [model.Weight.Grid], together with the theoretical limit for one γ, which this
// file calls "the limit". It is the water-filling solution S = min(1, level/W), which no NTF of any order can beat. The
// search uses it to decide where to put cells and new sections.
type grid struct {
	// Each node has a frequency, the share of the axis that it stands for, and a mass: the integral of W over that
	// share. The widths sum to 1, and W is scaled so that the masses do too.
	omega, width, mass []float64
	// Node i stands for the frequencies from edge[i] to edge[i+1].
	edge []float64
	// logW is ln W at each node, which is ln(mass/width).
	logW []float64
	// nodes holds the same frequencies and masses as a quadrature rule.
	nodes rule

	// level is the water level of the limit: the value at which S·W is flat, wherever S is under 1.
	level float64
	// limitNoise is the limit's mass·S at each node, and limit is their sum: the limit's F.
	limitNoise []float64
	limit      float64
	// cumulativeNoise is the running sum of limitNoise.
	cumulativeNoise cumulative
	// cumulativeAttenuation is the running sum of the limit's attenuation, width·ln(1/S).
	cumulativeAttenuation cumulative

	// cellShare is the share of a mesh's cells that each node is to get. The shares sum to 1.
	cellShare []float64
}

// newGrid tabulates a weight, and finds its limit for a γ.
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
	g.limitNoise = make([]float64, n)
	attenuation := make([]float64, n)
	skirt := make([]float64, n)
	for i, m := range g.mass {
		g.limitNoise[i] = min(m, g.level*width[i])
		attenuation[i] = width[i] * max(0, g.logW[i]-logLevel)
		skirt[i] = width[i] * math.Sqrt(math.Sqrt(g.limitNoise[i]/width[i]))
	}
	g.limit = floats.Sum(g.limitNoise)

	// A quarter of the cells goes by each of four measures: where the grid's nodes crowd, where the limit has its
	// noise, where the limit attenuates, and where the skirts of W lie. The last is the fourth root of the limit's
	// noise density, which still gives cells to frequencies at which W is far under its peak.
	const quarter = 0.25
	g.cellShare = slices.Repeat([]float64{quarter / float64(n)}, n)
	for _, density := range [][]float64{g.limitNoise, attenuation, skirt} {
		floats.AddScaled(g.cellShare, quarter/floats.Sum(density), density)
	}
	g.cumulativeNoise = floats.CumSum(skirt, g.limitNoise) // reuses the memory of skirt
	g.cumulativeAttenuation = floats.CumSum(attenuation, attenuation)
	return g
}

// waterLevel solves the water-filling problem. It returns the ln L at which Σ width·max(0, ln W − ln L) equals
// attenuation. Each pass solves for ln L over the nodes that lie above the last level. That raises the level, until no
// further node drops under it.
func waterLevel(logW, width []float64, attenuation float64) float64 {
	level := math.Inf(-1)
	for {
		var covered, total float64
		for i, l := range logW {
			if l > level {
				covered += width[i]
				total += width[i] * l
			}
		}
		next := (total - attenuation) / covered
		if !(next > level) {
			return level
		}
		level = next
	}
}

// cumulative is the running sum of a density over the nodes.
type cumulative []float64

// quantile returns the frequency at which a running sum reaches a share of its total.
func (g *grid) quantile(sums cumulative, share float64) float64 {
	i, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
	return g.omega[min(i, len(sums)-1)]
}

// density returns W at any frequency, by linear interpolation of its logarithm.
func (g *grid) density(omega float64) float64 {
	i, _ := slices.BinarySearch(g.omega, omega)
	if i == 0 || i == len(g.omega) {
		return math.Exp(g.logW[max(i-1, 0)])
	}
	share := (omega - g.omega[i-1]) / (g.omega[i] - g.omega[i-1])
	return math.Exp(g.logW[i-1] + share*(g.logW[i]-g.logW[i-1]))
}
