package lanes

import (
	"math/bits"
	"sync"
)

// Bin is one bin of each lane's spectrum.
type Bin [Width]complex128

// Periodogram sums the power spectra of windowed segments.
type Periodogram struct {
	// ring holds the last segment's worth of samples, the oldest at next. Its length is a power of two, from 64 up.
	ring []Vector
	next int

	used, count int
	// power has a place for each bin from 0 to fs/2, in the order of the plan's pairs.
	power     []Vector
	plan      *plan
	transform transform
}

var periodograms [bits.UintSize]sync.Pool

// NewPeriodogram returns an empty one. Only the first so many lanes need work.
// Release it to spare the next caller the set-up.
func NewPeriodogram(size, used int) *Periodogram {
	p, ok := periodograms[bits.Len(uint(size))].Get().(*Periodogram)
	if !ok {
		p = newPeriodogram(size, useAVX2)
	}
	p.used = used
	return p
}

func newPeriodogram(size int, vector bool) *Periodogram {
	p := &Periodogram{ring: make([]Vector, size), used: Width, power: make([]Vector, size/2+2)}
	p.plan = planOf(size)
	if vector {
		p.transform = &vectorTransform{plan: p.plan, points: make([]point, size/2)}
	} else {
		p.transform = &plainTransform{plan: p.plan, points: make([]complex128, size/2)}
	}
	return p
}

// Release ends the use of p.
func (p *Periodogram) Release() {
	p.count, p.next = 0, 0
	clear(p.power)
	periodograms[bits.Len(uint(len(p.ring)))].Put(p)
}

// Reserve returns the place for the next samples: so many, or fewer where the ring ends. Keep them to whole blocks.
func (p *Periodogram) Reserve(count int) []Vector {
	room := p.ring[p.next:min(p.next+count, len(p.ring))]
	p.next = (p.next + len(room)) % len(p.ring)
	return room
}

// Add takes in the segment that ends with the last sample. It also sets bins[i] to bin number watched[i].
func (p *Periodogram) AddSegment(watched []int, bins []Bin) {
	p.count++
	p.transform.add(p, watched, bins)
}

// Density returns a lane's mean power spectrum, in bins from 0 to fs/2. White noise of power σ² reads σ².
func (p *Periodogram) Density(lane int) []float64 {
	density := make([]float64, len(p.ring)/2+1)
	p.plan.sort(density, p.power, lane, 1/float64(p.count))
	return density
}
