package lanes

import (
	"math/bits"
	"sync"
)

// Bin is one bin of each lane's spectrum.
type Bin [Width]complex128

// Periodogram is Welch's estimate of a power spectrum in each lane: the mean of |FFT|² over windowed segments.
// Its user decides where each segment ends, and so how far the segments overlap.
type Periodogram struct {
	// ring is a circular buffer of the latest samples, with the oldest at the index next. Its length is a segment's,
	// which is a power of two from 64 up.
	ring []Vector
	next int

	usedLanes, segments int
	// power has the running sum for each bin from 0 to fs/2, as two entries for each of the plan's pairs. The bin at
	// fs/4 pairs with itself and so is there twice.
	power     []Vector
	plan      *fftPlan
	transform transform
}

// periodograms keeps released periodograms for reuse, by the bit length of their size.
var periodograms [bits.UintSize]sync.Pool

// NewPeriodogram returns an empty periodogram for segments of that size. Lanes from the index used on may be left
// uncomputed. Release it afterwards, so that the next caller need not allocate its buffers.
func NewPeriodogram(size, used int) *Periodogram {
	p, ok := periodograms[bits.Len(uint(size))].Get().(*Periodogram)
	if !ok {
		p = newPeriodogram(size, useAVX2)
	}
	p.usedLanes = used
	return p
}

func newPeriodogram(size int, vector bool) *Periodogram {
	p := &Periodogram{ring: make([]Vector, size), usedLanes: Width, power: make([]Vector, size/2+2)}
	p.plan = planOf(size)
	if vector {
		p.transform = &vectorTransform{fftPlan: p.plan, points: make([]point, size/2)}
	} else {
		p.transform = &plainTransform{fftPlan: p.plan, points: make([]complex128, size/2)}
	}
	return p
}

// Release ends the use of p.
func (p *Periodogram) Release() {
	p.segments = 0
	p.next = 0
	clear(p.power)
	periodograms[bits.Len(uint(len(p.ring)))].Put(p)
}

// Reserve returns the memory into which the next samples must be written: count of them, or fewer where the ring ends.
func (p *Periodogram) Reserve(count int) []Vector {
	room := p.ring[p.next:min(p.next+count, len(p.ring))]
	p.next = (p.next + len(room)) % len(p.ring)
	return room
}

// AddSegment takes in the segment that ends with the latest sample, which must be the end of a whole [Block].
// It also sets bins[i] to that segment's bin number binNumbers[i].
func (p *Periodogram) AddSegment(binNumbers []int, bins []Bin) {
	p.segments++
	p.transform.addSegment(p, binNumbers, bins)
}

// Density returns a lane's mean power spectrum, in bins from 0 to fs/2. White noise of power σ² reads σ².
func (p *Periodogram) Density(lane int) []float64 {
	density := make([]float64, len(p.ring)/2+1)
	p.plan.unscramble(density, p.power, lane, 1/float64(p.segments))
	return density
}
