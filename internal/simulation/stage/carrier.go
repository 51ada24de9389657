package stage

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/lanes"
	"ntflab/model/filter"
)

// RZ and PWM pulses put most of their power at the carrier fs and its harmonics, which one sample for each frame cannot
// hold. That power is measured on short pieces of the waveform, drawn on a finer grid.
const (
	// gridPerFrame is how many points a frame has. It reaches the eighth harmonic, past which a first-order filter
	// passes under 0.1% of the carrier's power.
	gridPerFrame = 16
	// maxPieceFrames gives bins that are fs/256 wide, which resolve a trap at the carrier.
	maxPieceFrames = 256
	// pieces is how many are averaged. The carrier varies with the signal, so they are spread over the whole run.
	pieces = 32
)

// Carrier measures the power that a stage's pulses put out above fs/2.
type Carrier struct {
	config      Config
	pieceFrames int
	// weights has the filter's power gain in each bin of a piece's spectrum, scaled to give a power. It is 0 up to
	// fs/2.
	weights []float64
}

// NewCarrier prepares for runs of at least that many frames. It returns nil if the stage has no carrier that counts.
func NewCarrier(c Config, frames int) (*Carrier, error) {
	if c.Pulse.Shape == pulse.NRZ || !c.CountsCarrier {
		return nil, nil
	}
	const hold = false // The waveform has its own shape.
	bare, err := filter.New(c.Filter, c.FrameRateHz, hold)
	if err != nil {
		return nil, err
	}
	carrier := &Carrier{config: c, pieceFrames: maxPieceFrames}
	for carrier.pieceFrames > frames {
		carrier.pieceFrames /= 2
	}
	size := carrier.pieceFrames * gridPerFrame
	carrier.weights = make([]float64, size/2+1)
	for k := carrier.pieceFrames/2 + 1; k < size/2; k++ {
		// A point is the waveform's mean over its cell of the grid, which droops like a hold. That is divided out.
		droop := pulse.Sinc(float64(k) / float64(size))
		gain := bare.Gain(float64(k) / float64(carrier.pieceFrames) * c.FrameRateHz)
		carrier.weights[k] = gain / (droop * droop) / float64(size/2)
	}
	return carrier, nil
}

// ExtraPower returns the power above fs/2, after the filter, that the pulses of the codes have over a staircase of
// their levels. The filter's weight counts the staircase's own images already.
func (c *Carrier) ExtraPower(codes []int32) float64 {
	const (
		pulsesLane = iota
		staircaseLane
		usedLanes
	)
	format := c.config.Pulse
	size := c.pieceFrames * gridPerFrame
	periodogram := lanes.NewPeriodogram(size, usedLanes)
	defer periodogram.Release()
	var edges []edge
	for piece := range pieces {
		// Multiples of the golden ratio spread the pieces evenly over the phases of any tone.
		_, place := math.Modf(float64(piece) * math.Phi)
		part := codes[int(place*float64(len(codes)-c.pieceFrames)):][:c.pieceFrames]
		// The grid is first filled with the waveform's steps from each point to the next, and then summed.
		grid := periodogram.Reserve(size)
		clear(grid)
		const noPreviousCode = 0 // RZ and PWM frames start low.
		edges = appendEdges(edges[:0], format, noPreviousCode, part)
		for _, e := range edges {
			cell, late := math.Modf(gridPerFrame * (float64(e.frame) + float64(e.tick)/float64(format.TicksPerFrame())))
			for i, share := range [...]float64{1 - late, late} {
				if point := int(cell) + i; point < size {
					grid[point][pulsesLane] += e.height * share
				}
			}
		}
		var level float64
		for n := range grid {
			level += grid[n][pulsesLane]
			grid[n][pulsesLane] = level
			grid[n][staircaseLane] = format.Gain() * format.Level(int(part[n/gridPerFrame]))
		}
		var noBinNumbers []int
		var noBins []lanes.Bin
		periodogram.AddSegment(noBinNumbers, noBins)
	}
	return floats.Dot(c.weights, periodogram.Density(pulsesLane)) -
		floats.Dot(c.weights, periodogram.Density(staircaseLane))
}
