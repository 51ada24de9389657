package stage

import (
	"math/rand/v2"

	"ntflab/internal/numeric/pulse"
	"ntflab/internal/numeric/quantizer"
)

// Effect is one cause of the noise and distortion at the output.
type Effect int

const (
	// ShapedNoise is the loop's own quantization noise, which the stage only passes on.
	ShapedNoise Effect = iota
	// PulseShape is what a perfect pulse differs by from a level that is held for the whole frame.
	PulseShape
	Skew
	Jitter
	Imbalance
	DeadTime
	// Effects is their number.
	Effects
)

const (
	// MaxChunk is the most frames that [Run.Next] returns at once.
	MaxChunk = 512
	// maxEdgesPerFrame is a rise and a fall on each leg of a bridge.
	maxEdgesPerFrame = 4
	// jitterSeed chooses the jitter's draws. It is fixed, so that a run can be repeated.
	jitterSeed = 1
)

// Has reports whether the stage adds an error for that effect.
func (c Config) Has(e Effect) bool {
	return [Effects]bool{
		PulseShape: c.Pulse.Shape != pulse.NRZ,
		Skew:       c.SkewS != 0,
		Jitter:     c.JitterS != 0,
		Imbalance:  c.ImbalanceOhm != 0,
		DeadTime:   c.DeadTimeS != 0,
	}[e]
}

// restLevel returns the output while every pin is low.
func (c Config) restLevel() float64 {
	if c.Pulse.Bridge {
		return 0
	}
	return -1
}

// NominalOffset returns the mean output of perfect pins for an input of 0. It is −1/2 for RZ without a bridge, since
// the pins are low for half of the time whatever the code, and otherwise 0.
func (c Config) NominalOffset() float64 { return c.restLevel() * (1 - c.Pulse.Gain()) }

// Stage has the tables of an output stage. Any number of runs may share one.
type Stage struct {
	Config
	// ticks holds the taps of an edge of unit height, for each tick from the frame's start to its end.
	ticks []tickTaps
	// inductor and resistor are nil unless the stage has dead time or imbalance.
	inductor *inductor
	resistor *resistor
}

// tickTaps are the errors that each effect makes of an edge. Where there are two, the index is the edge's direction.
type tickTaps struct {
	// shape is the pulse from the frame's start that the edge cuts off, and jitter is the error of one standard
	// deviation.
	shape, jitter  taps
	skew, deadTime [2]taps
}

// New computes the tables of a stage.
func New(c Config) *Stage {
	ticksPerFrame := c.Pulse.TicksPerFrame()
	s := &Stage{Config: c, ticks: make([]tickTaps, ticksPerFrame+1)}
	halfSkew := c.SkewS * c.FrameRateHz / 2
	for tick := range s.ticks {
		at := float64(tick) / float64(ticksPerFrame)
		t := &s.ticks[tick]
		t.shape = delayError(0, at)
		impulse := impulseAt(at)
		impulse.addTo(t.jitter[:], -c.JitterS*c.FrameRateHz)
		for direction, skewed := range [...]float64{falling: at - halfSkew, rising: at + halfSkew} {
			t.skew[direction] = delayError(at, skewed)
			t.deadTime[direction] = delayError(skewed, skewed+c.DeadTimeS*c.FrameRateHz)
		}
	}
	if c.Has(DeadTime) {
		s.inductor = newInductor(c)
	}
	if c.Has(Imbalance) {
		s.resistor = newResistor(c)
	}
	return s
}

// Errors holds a sample for each frame, for each effect that the stage has. With v the levels of the codes, the real
// output is Gain·v + NominalOffset + the sum of these errors.
type Errors [Effects][]float64

// Run takes one sequence of codes through a stage.
type Run struct {
	*Stage
	// codes are those that have not been taken yet, and previous is the last that has.
	codes    []int32
	previous int32
	edges    []edge
	// sums has the errors of the latest chunk, and after them the part that the chunk's edges add to later frames.
	sums [Effects][]float64
	// returned is how many of those the latest call of Next returned.
	returned int

	random  *rand.Rand
	current inductorState
	charges resistorState
}

// Start begins a run on codes that the format allows, of which there must be more than two.
func (s *Stage) Start(codes []int32) *Run {
	r := &Run{
		Stage:    s,
		codes:    codes,
		previous: codes[0],
		edges:    make([]edge, 0, maxEdgesPerFrame*MaxChunk),
		random:   rand.New(rand.NewPCG(jitterSeed, 0)),
	}
	for effect := range Effects {
		if s.Has(effect) {
			r.sums[effect] = make([]float64, MaxChunk+2*ReachFrames)
		}
	}
	r.startCircuits()
	// A frame is complete only once the two after it are known, so the run reads that far ahead.
	r.Next(ReachFrames)
	return r
}

// Next returns the errors of the next count frames, which are valid until the next call. The last two frames of the
// codes lack what later frames would add to them.
func (r *Run) Next(count int) (errors Errors) {
	for effect, sum := range r.sums {
		if sum != nil {
			carried := copy(sum, sum[r.returned:][:2*ReachFrames])
			clear(sum[carried:])
			errors[effect] = sum[:count]
		}
	}
	r.returned = count
	codes := r.codes[:min(count, len(r.codes))]
	r.codes = r.codes[len(codes):]
	if len(codes) == 0 {
		return errors
	}
	r.edges = appendEdges(r.edges[:0], r.Pulse, r.previous, codes)
	r.previous = codes[len(codes)-1]
	if sum := r.sums[PulseShape]; sum != nil {
		r.addPulseShape(sum, codes)
	}
	if sum := r.sums[Skew]; sum != nil {
		for _, e := range r.edges {
			r.ticks[e.tick].skew[e.direction].addTo(sum[e.frame:], e.height)
		}
	}
	if sum := r.sums[Jitter]; sum != nil {
		r.addJitter(sum)
	}
	if sum := r.sums[Imbalance]; sum != nil {
		r.addImbalance(sum[ReachFrames:][:len(codes)])
	}
	if sum := r.sums[DeadTime]; sum != nil {
		r.addDeadTime(sum, len(codes))
	}
	return errors
}

// addPulseShape adds the pulses, less the levels that they stand for. A pulse's area is its level's, so what is left
// has no area.
func (r *Run) addPulseShape(sum []float64, codes []int32) {
	for _, e := range r.edges {
		r.ticks[e.tick].shape.addTo(sum[e.frame:], e.height)
	}
	gain := r.Pulse.Gain()
	rest := r.restLevel()
	for n, code := range codes {
		sum[n+ReachFrames] -= gain * (r.Pulse.Level(int(code)) - rest)
	}
}

// addJitter moves each edge by a normal draw. Edges on the same tick come from the same edge of the clock, and share
// it.
func (r *Run) addJitter(sum []float64) {
	var draw float64
	before := edge{frame: -1}
	for _, e := range r.edges {
		if e.frame != before.frame || e.tick != before.tick {
			draw = r.random.NormFloat64()
		}
		before = e
		r.ticks[e.tick].jitter.addTo(sum[e.frame:], e.height*draw)
	}
}

// LevelsLess replaces each sample of u by the level of the code with the same index less that sample, times the gain of
// the pulses.
func (s *Stage) LevelsLess(u []float64, codes []int32) {
	q := quantizer.New(s.Pulse.Steps + 1)
	gain := s.Pulse.Gain()
	for n, code := range codes[:len(u)] {
		u[n] = gain * (q.Level(float64(code)) - u[n])
	}
}
