package measure

import (
	"cmp"
	"math"

	"ntflab/internal/simulation/lanes"
	"ntflab/model"
)

// The lengths of a segment, in samples. A segment is as short as will do, because a short one stays in the cache.
const (
	// minSegment is the shortest that the FFT takes.
	minSegment = 64
	// usualSegment serves unless the bands or the filter need more. Its samples in four channels take 256 kB, and its
	// FFT as much again, which a second-level cache can usually hold.
	usualSegment = 1 << 13
	// unknownShapeSegment replaces usualSegment when the shape of the noise is not known. The window's bias cannot be
	// predicted then, so the resolution is eight times as fine to be safe.
	unknownShapeSegment = 1 << 16
	// maxWantedSegment is the longest that is chosen only for accuracy's sake. Longer ones slow the FFT noticeably.
	maxWantedSegment = 1 << 18
	// maxForcedSegment is the longest for which a signal is lengthened. An analyser of this size holds over 100 MB.
	maxForcedSegment = 1 << 20
	// maxSegment is the longest of all, which takes four times that memory. Only a signal that is long enough already
	// gets it.
	maxSegment = 1 << 22
)

const (
	// wantedBandBins is how many bins the narrowest band gets if the signal is long enough.
	wantedBandBins = 32
	// minBandBins is how many it must get to be measured at all. The window's main lobe is 6 bins wide, so fewer would
	// leave little of the band clear of its edges.
	minBandBins = 16
	// filterMemories is how many times the filter's memory a segment should last, so that the bins follow the filter's
	// narrowest features. The memory is the degree of an FIR stage, or the time constant of a pole.
	filterMemories = 16
	// maxWindowBias is the factor (0.13 dB) by which the window may raise the expected noise. It does that by spreading
	// strong noise from outside the filter's pass band into it.
	maxWindowBias = 1.03
	// runPerSegment is how many times as long as a wanted segment the signal must be, so that 7 segments are averaged.
	runPerSegment = 4
	// runPerFineSegment is the same for a narrow band whose edges are to be resolved. That averages 31 segments, and a
	// longer signal gets longer segments instead of more of them.
	runPerFineSegment = 16
	// refinement is the factor by which Finer lengthens the segment. It takes a spur that is 1 bin from an edge to 4
	// bins, which is clear of the main lobe.
	refinement = 4
)

// Config says what an analyser is to measure.
type Config struct {
	// Weight is the filter after which the powers are taken. It also gives the sample rate.
	Weight *model.Weight
	// BandsHz are the signal bands. If there are none, nothing is measured in band.
	BandsHz [][2]float64
	// TonesHz are the exact frequencies of the tones that count as signal.
	TonesHz []float64
	// FitsOffset fits a constant beside the tones, which then counts as neither signal nor noise.
	FitsOffset bool
	// NoiseShape is the expected shape of the noise, or empty if that is not known. It only helps to choose the
	// resolution, and no reading is compared with it.
	NoiseShape model.NTF

	// Skip is how many samples pass before the measurement starts. Samples is how many are then measured, at the least.
	Skip, Samples int
	// ResolveEdges asks for an accurate in-band noise even if a spur lies near a band's edge. The resolution of a
	// narrow band then grows with Samples, and each measurement reports its [EdgeLeak].
	ResolveEdges bool

	// UsualSegment, unless it is 0, is the length of a segment where nothing needs a longer one. MaxSegment, unless it
	// is 0, is the longest that may be chosen. Both must be powers of two.
	UsualSegment, MaxSegment int
	// MinSegmentLengths, if it is over 2, is how many times as long as a segment the measured samples must be.
	MinSegmentLengths int
}

// Plan says how a signal is cut into segments, and what each bin counts for. Any number of analysers may share one.
type Plan struct {
	config Config
	layout
	// weights holds, for each bin, the integral of the filter's power gain over it, scaled so that the dot product with
	// a spectrum is a power. bandWeights is the same within the bands, and is nil if no segment resolves them.
	weights, bandWeights []float64
	windowBias           float64
	sines                *sineModel
}

// layout places the segments in the signal. All its lengths are in samples, and are multiples of [lanes.Block].
type layout struct {
	// The first skip samples are not measured, and the next samples are.
	skip, samples int
	// There are count segments of the given size, and each starts hop after the one before.
	size, hop, count int
}

// NewPlan chooses the resolution. If the signal is too short for the segment that the bands and the filter need, the
// plan asks for more samples: see [Plan.Samples].
func NewPlan(c Config) *Plan {
	c.MaxSegment = cmp.Or(c.MaxSegment, longestSegmentFor(c.Samples))
	size := c.wantedSegment()
	bias := c.windowBias(c.Weight, size)
	for bias > maxWindowBias && size < c.MaxSegment {
		size *= 2
		bias = c.windowBias(c.Weight, size)
	}
	for bandSize := size; bandSize <= c.MaxSegment && len(c.BandsHz) > 0; bandSize *= 2 {
		hasBins := c.narrowestBand()*float64(bandSize) >= minBandBins
		if hasBins && c.windowBias(c.bandWeight(), bandSize) <= maxWindowBias {
			return c.plan(bandSize, bias, c.bandWeight().Bins(bandSize))
		}
	}
	var noBandWeights []float64 // There are no bands, or no segment resolves them.
	return c.plan(size, bias, noBandWeights)
}

// longestSegmentFor returns the limit on the segments of a signal of that length.
func longestSegmentFor(samples int) int {
	size := maxForcedSegment
	for size < maxSegment && 2*size <= samples/runPerSegment {
		size *= 2
	}
	return size
}

// CanBeFiner reports whether the plan measures in band, and has segments that are not yet the longest.
func (p *Plan) CanBeFiner() bool { return p.bandWeights != nil && p.size < p.config.MaxSegment }

// Finer returns a plan with longer segments, for the samples that follow this plan's. It skips no samples.
func (p *Plan) Finer() *Plan {
	c := p.config
	c.Skip = 0
	size := p.finerSegment()
	return c.plan(size, c.windowBias(c.Weight, size), c.bandWeight().Bins(size))
}

// FinerSamples returns how many samples [Plan.Finer] would ask for, without the cost of making that plan.
func (p *Plan) FinerSamples() int { return wholeBlocks(p.config.samplesFor(p.finerSegment())) }

func (p *Plan) finerSegment() int { return min(refinement*p.size, p.config.MaxSegment) }

// samplesFor returns how many samples are measured with segments of that size.
func (c Config) samplesFor(size int) int { return max(c.Samples, max(c.MinSegmentLengths, 2)*size) }

func (c Config) plan(size int, windowBias float64, bandWeights []float64) *Plan {
	p := &Plan{config: c, weights: c.filterWeights(size), bandWeights: bandWeights, windowBias: windowBias}
	p.layout = newLayout(c.Skip, c.samplesFor(size), size)
	p.sines = newSineModel(p)
	return p
}

// newLayout overlaps the segments by half, or by a little more where that makes the last one reach the end.
func newLayout(skip, samples, size int) layout {
	l := layout{skip: wholeBlocks(skip), samples: wholeBlocks(samples), size: size}
	hops := (2*l.samples - size - 1) / size
	l.count = hops + 1
	l.hop = (l.samples - size) / hops / lanes.Block * lanes.Block
	return l
}

// wholeBlocks rounds a number of samples up to a multiple of [lanes.Block].
func wholeBlocks(samples int) int { return (samples + lanes.Block - 1) / lanes.Block * lanes.Block }

// Skip returns how many samples pass before the measurement starts.
func (p *Plan) Skip() int { return p.skip }

// Samples returns how many samples are measured, which can be more than the Config asked for.
func (p *Plan) Samples() int { return p.samples }

// Segment returns the length of a segment, in samples. A spectrum has half as many bins, and one more.
func (p *Plan) Segment() int { return p.size }

// BandWeights returns the weights whose dot product with a spectrum is its in-band power after the filter, or nil if
// the plan cannot resolve the bands. The caller must not change them.
func (p *Plan) BandWeights() []float64 { return p.bandWeights }

// WindowBias returns the factor by which the window is expected to raise noise of the Config's NoiseShape.
func (p *Plan) WindowBias() float64 { return p.windowBias }

func (c Config) sampleRateHz() float64 { return c.Weight.Filter().SampleRateHz() }

// bandWeight returns the filter's weight inside the signal bands, and 0 outside them.
func (c Config) bandWeight() *model.Weight { return c.Weight.Scaled(c.BandsHz, 1, 0) }

// filterWeights returns the filter's weight in each bin. A model.Weight includes a tiny constant, [model.Weight.Floor],
// that keeps the solver's problem well conditioned. The real filter has no such constant, so it is taken out.
func (c Config) filterWeights(size int) []float64 {
	bins := c.Weight.Bins(size)
	for k, weight := range bins {
		floor := c.Weight.Floor() / float64(size/2)
		if k == 0 || k == size/2 {
			floor /= 2 // The bins at DC and at fs/2 are half as wide.
		}
		bins[k] = max(weight-floor, 0)
	}
	return bins
}

// narrowestBand returns the width of the narrowest band, in cycles per sample. With no bands it is 0.5.
func (c Config) narrowestBand() float64 {
	narrowest := 0.5
	for _, b := range c.BandsHz {
		narrowest = min(narrowest, (b[1]-b[0])/c.sampleRateHz())
	}
	return narrowest
}

// wantedSegment returns the length that resolves the bands and the filter well, as far as the signal's length allows.
func (c Config) wantedSegment() int {
	size := cmp.Or(c.UsualSegment, usualSegment)
	if c.NoiseShape.Order() == 0 {
		size = unknownShapeSegment
	}
	wanted := wantedBandBins / c.narrowestBand()
	if c.ResolveEdges && wanted > usualSegment {
		wanted = max(wanted, float64(c.Samples/runPerFineSegment))
	}
	degree, _, poles := c.Weight.Filter().Features()
	wanted = max(wanted, filterMemories*float64(degree))
	for _, pole := range poles {
		// A pole is a complex frequency. Its real part is its angle, and its imaginary part is about its distance from
		// the unit circle, so 1/imag is its time constant in samples.
		wanted = max(wanted, filterMemories/imag(pole))
	}
	for float64(size) < wanted && size < maxWantedSegment {
		size *= 2
	}
	for size > minSegment && size > c.Samples/runPerSegment {
		size /= 2
	}
	return size
}

// windowBias returns the power of the expected noise under a weight as a segment of that size would read it, over its
// true power. The window mixes each frequency with the frequencies up to two bins away.
func (c Config) windowBias(w *model.Weight, size int) float64 {
	// minQuadratureOrder gives an NTF of low order enough nodes for the shifted copies of its response too.
	const minQuadratureOrder = 16
	ntf := c.NoiseShape
	if ntf.Order() == 0 {
		return 1
	}
	var read, actual float64
	shares := lanes.WindowSpread()
	warped := ntf.Warp != 0
	// The mean of any power response under the weight is the sum of its values at omega, each times its mass.
	omega, mass := w.Nodes(max(ntf.Order(), minQuadratureOrder), warped)
	for i := range omega {
		for k, share := range shares {
			binsAway := k - len(shares)/2
			power := mass[i] * ntf.Power(omega[i]+2*math.Pi*float64(binsAway)/float64(size))
			read += share * power
			if binsAway == 0 {
				actual += power
			}
		}
	}
	if !(actual > 0) {
		return 1
	}
	return read / actual
}
