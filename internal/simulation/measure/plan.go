package measure

import (
	"math"

	"ntflab/internal/simulation/lanes"
	"ntflab/model"
)

const (
	// A segment is as short as will do, since a short one stays in the cache, and many scatter less than few.
	shortestSegment = 64
	usualSegment    = 1 << 13
	longSegment     = 1 << 18
	longestSegment  = 1 << 20
	// blindSegment is the usual one where there is no NTF to tell how long it must be.
	blindSegment = 1 << 16

	// The narrowest band gets wantedBins if the run is long enough, and never under neededBins.
	wantedBins = 32
	neededBins = 16
	// memories is how many times the filter's memory a segment should last.
	memories = 16
	// mostSmear is the factor by which the window may raise the noise, by spreading it into the filter's pass band.
	mostSmear = 1.03
)

// plan says how a run is cut into segments, and how their bins count.
type plan struct {
	// settle samples pass before the samples that are measured. Both are whole blocks.
	settle, samples int
	// count segments of a size start a hop apart.
	size, hop, count int
	// weights and bandWeights hold the filter's mass in each bin. The second is nil if no segment resolves the bands.
	weights, bandWeights []float64
	// smear is the factor by which the window raises the linear model's noise.
	smear float64
}

// plan lays out a run. One that is too short for the segment it needs, of at most the longest, grows to two segments.
func (s *Setup) plan(settle, samples, usual, longest int) plan {
	p := plan{settle: wholeBlocks(settle), size: s.wantedSegment(samples, usual)}
	p.smear = s.smear(s.Weight, p.size)
	for p.smear > mostSmear && p.size < longest {
		p.size *= 2
		p.smear = s.smear(s.Weight, p.size)
	}
	for size := p.size; size <= longest && len(s.BandsHz) > 0; size *= 2 {
		if s.narrowestBand()*float64(size) >= neededBins && s.smear(s.BandWeight(), size) <= mostSmear {
			p.size = size
			p.bandWeights = s.BandWeight().Bins(size)
			break
		}
	}
	p.weights = s.filterBins(p.size)
	return p.lasting(max(samples, 2*p.size))
}

// filterBins returns the filter's mass in each bin. The solver's floor is taken out, as no instrument has one.
func (s *Setup) filterBins(size int) []float64 {
	bins := s.Weight.Bins(size)
	for k, mass := range bins {
		floor := s.Weight.Floor() / float64(size/2)
		if k == 0 || k == size/2 {
			floor /= 2 // these two bins are half as wide
		}
		bins[k] = max(mass-floor, 0)
	}
	return bins
}

// lasting returns the plan for so many samples. Its segments overlap by half, or by a little more to reach the end.
func (p plan) lasting(samples int) plan {
	p.samples = wholeBlocks(samples)
	hops := (2*p.samples - p.size - 1) / p.size
	p.count = hops + 1
	p.hop = (p.samples - p.size) / hops / lanes.Block * lanes.Block
	return p
}

func wholeBlocks(samples int) int { return (samples + lanes.Block - 1) / lanes.Block * lanes.Block }

// narrowestBand returns its width as a share of fs.
func (s *Setup) narrowestBand() float64 {
	narrowest := 0.5
	for _, b := range s.BandsHz {
		narrowest = min(narrowest, (b[1]-b[0])/s.SampleRateHz())
	}
	return narrowest
}

// wantedSegment returns the size that resolves the bands and the filter, as far as a quarter of the run allows.
func (s *Setup) wantedSegment(samples, usual int) int {
	degree, _, poles := s.Weight.Filter().Features()
	wanted := max(wantedBins/s.narrowestBand(), memories*float64(degree))
	for _, p := range poles {
		wanted = max(wanted, memories/imag(p))
	}
	size := usual
	if s.NTF.Order() == 0 {
		size = blindSegment
	}
	for float64(size) < wanted && size < longSegment {
		size *= 2
	}
	for size > shortestSegment && size > samples/4 {
		size /= 2
	}
	return size
}

// smear returns the linear model's noise as the window sees it, over the true one.
func (s *Setup) smear(w *model.Weight, size int) float64 {
	const leastOrder = 16
	if s.NTF.Order() == 0 {
		return 1
	}
	var seen, actual float64
	shares := lanes.WindowSpread()
	omega, mass := w.Nodes(max(s.NTF.Order(), leastOrder), s.NTF.Warp != 0)
	for i := range omega {
		for k, share := range shares {
			away := k - len(shares)/2
			power := mass[i] * s.NTF.Power(omega[i]+2*math.Pi*float64(away)/float64(size))
			seen += share * power
			if away == 0 {
				actual += power
			}
		}
	}
	if !(actual > 0) {
		return 1
	}
	return seen / actual
}
