package measure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/simulation/lanes"
)

// Spur is a narrow line that stands out of a spectrum's noise.
type Spur struct {
	// Centre is the centroid of its main lobe, in bins.
	Centre float64
	// Area is the sum of its main lobe's bins, less the noise under them. The spur's power is 2·Area divided by the
	// segment's length.
	Area float64
}

// SpurAt returns the spur whose highest bin is k, and whether there is one. That bin must be the highest of its main
// lobe, and at least prominence times the noise floor. The floor is the median of the bins within floorBins of k.
func SpurAt(density []float64, k int, prominence float64, floorBins int) (Spur, bool) {
	first := max(k-lanes.WindowLobe, 0)
	lobe := density[first:min(k+lanes.WindowLobe+1, len(density))]
	if density[k] < floats.Max(lobe) {
		return Spur{}, false
	}
	around := slices.Clone(density[max(k-floorBins, 0):min(k+floorBins+1, len(density))])
	slices.Sort(around)
	floor := around[len(around)/2]
	spur := Spur{Area: floats.Sum(lobe) - floor*float64(len(lobe))}
	if density[k] < prominence*floor || !(spur.Area > 0) {
		return Spur{}, false
	}
	var moment, area float64
	for i, d := range lobe {
		above := max(d-floor, 0)
		moment += above * float64(first+i)
		area += above
	}
	spur.Centre = moment / area
	return spur, true
}

const (
	// edgeSearchBins is how far from a band's edge a spur is looked for. From further off, under −120 dB of its power
	// leaks across.
	edgeSearchBins = 20
	// edgeFloorBins is how many bins on each side of a spur give its noise floor. The main lobe is then under a third
	// of them, so it does not move their median far.
	edgeFloorBins = 12
	// minEdgeProminence is the least factor by which a spur stands over its floor. A weaker spur moves only about 2
	// bins' worth of noise across the edge, even if it lies on that edge.
	minEdgeProminence = 3
	// edgeSigmas is how many standard deviations of a noise bin a spur must also stand over its floor, so that noise
	// rarely passes for a spur when few segments are averaged.
	edgeSigmas = 7
)

// EdgeLeak is the error that spurs near the bands' edges put into the in-band noise. The window widens each spur to
// several bins, so a part of a spur outside a band is counted in it, and a part of a spur inside is left out.
type EdgeLeak struct {
	// Share is all the power that crosses an edge in either direction, over the in-band noise power.
	Share float64
	// SpurHz is the frequency of the spur that leaks most.
	SpurHz float64
}

// edgeLeak finds the spurs near the edges. The function residual gives a range of bins of the spectrum without the
// tones.
func (p *Plan) edgeLeak(residual func(from, to int) []float64, bandNoisePower float64) EdgeLeak {
	const margin = edgeSearchBins + edgeFloorBins
	// A bin that is the mean of count segments scatters by about 1/√count of its level.
	prominence := max(minEdgeProminence, 1+edgeSigmas/math.Sqrt(float64(p.count)))
	var total, worst, worstBin float64
	for _, e := range p.edges() {
		nearest := int(math.Round(e.bin))
		from := max(nearest-margin, 0)
		density := residual(from, min(nearest+margin+1, p.size/2+1))
		for k := max(nearest-edgeSearchBins, 0); k <= min(nearest+edgeSearchBins, p.size/2); k++ {
			spur, found := SpurAt(density, k-from, prominence, edgeFloorBins)
			if !found {
				continue
			}
			centre := spur.Centre + float64(from)
			leak := e.weight * spur.Area * p.shareAcross(e.bin, centre)
			total += leak
			if leak > worst {
				worst = leak
				worstBin = centre
			}
		}
	}
	if total == 0 {
		return EdgeLeak{}
	}
	return EdgeLeak{Share: total / bandNoisePower, SpurHz: worstBin / float64(p.size) * p.config.sampleRateHz()}
}

// bandEdge is a boundary between a signal band and the frequencies outside all bands.
type bandEdge struct {
	// bin is its place in the spectrum, which is no whole number as a rule.
	bin float64
	// weight is the band weight of a bin just inside it.
	weight float64
}

// edges returns the bands' edges. DC and fs/2 do not count, and neither does an edge where another band goes on. An
// edge that several bands share is listed once.
func (p *Plan) edges() (edges []bandEdge) {
	bands := p.config.BandsHz
	binsPerHz := float64(p.size) / p.config.sampleRateHz()
	// inward is the step, in bins, from the edge into its band. A band has at least minBandBins, so that bin exists.
	add := func(hz float64, inward int) {
		bin := hz * binsPerHz
		edge := bandEdge{bin: bin, weight: p.bandWeights[int(math.Round(bin))+inward]}
		if !slices.Contains(edges, edge) {
			edges = append(edges, edge)
		}
	}
	for _, band := range bands {
		low := band[0]
		high := band[1]
		goesOnBelow := func(b [2]float64) bool { return b[0] < low && b[1] >= low }
		goesOnAbove := func(b [2]float64) bool { return b[0] <= high && b[1] > high }
		if low > 0 && !slices.ContainsFunc(bands, goesOnBelow) {
			add(low, +1)
		}
		if high < p.config.sampleRateHz()/2 && !slices.ContainsFunc(bands, goesOnAbove) {
			add(high, -1)
		}
	}
	return edges
}

// shareAcross returns the share of a spur's power that the window puts on the other side of an edge. Both places are in
// bins. The bin that holds the edge counts in proportion, as it does in the band weights.
func (p *Plan) shareAcross(edge, spur float64) (share float64) {
	outward := math.Copysign(1, edge-spur)
	for i := range edgeSearchBins {
		bin := math.Round(edge) + outward*float64(i)
		beyond := min(outward*(bin-edge)+0.5, 1)
		// By Parseval's theorem, the window's transform has the power p.size in all the bins together.
		share += beyond * poly.Power(lanes.WindowTransform(p.size, bin-spur)) / float64(p.size)
	}
	return share
}
