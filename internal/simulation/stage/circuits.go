package stage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/numeric/pulse"
	"ntflab/model/filter"
)

// This file has the two effects that depend on the circuit which the pins drive. Each follows that circuit from edge to
// edge of the perfect waveform, by the exact solution for a constant drive.

// firstStage returns the filter's first stage of a type. A valid design has one.
func (c Config) firstStage(typeName string) filter.Stage {
	return c.Filter[slices.IndexFunc(c.Filter, func(s filter.Stage) bool { return s.Type == typeName })]
}

// startCircuits puts the circuits in the state that the mean of the codes would hold them in, so that a slow one has
// no long transient.
func (r *Run) startCircuits() {
	if r.inductor == nil && r.resistor == nil {
		return
	}
	var means [2]float64
	for _, code := range r.codes {
		for pin, level := range r.meanPinLevels(code) {
			means[pin] += level / float64(len(r.codes))
		}
	}
	// Before its first edge a pin is low, unless it holds the first code.
	levels := [2]float64{-1, -1}
	if r.Pulse.Shape == pulse.NRZ {
		levels = r.meanPinLevels(r.previous)
	}
	r.charges = resistorState{levels: levels, voltages: means}
	r.current = inductorState{level: r.output(levels), scaledCurrent: r.output(means), voltage: r.output(means)}
}

// meanPinLevels returns the mean level, from −1 to +1, of each leg of a bridge in a frame. Without a bridge, the first
// is that of all the pins together.
func (c Config) meanPinLevels(code int32) (levels [2]float64) {
	if !c.Pulse.Bridge {
		return [2]float64{c.Pulse.Gain()*c.Pulse.Level(int(code)) + c.NominalOffset()}
	}
	for pin := range levels {
		rise, fall := c.Pulse.Span(int(code), pin)
		levels[pin] = 2*float64(fall-rise)/float64(c.Pulse.TicksPerFrame()) - 1
	}
	return levels
}

// pinWeights returns what the level of each pin counts for in the output.
func (c Config) pinWeights() []float64 {
	if c.Pulse.Bridge {
		return []float64{0.5, -0.5}
	}
	return []float64{1}
}

// output returns the output for the pins' levels.
func (c Config) output(levels [2]float64) (sum float64) {
	for pin, weight := range c.pinWeights() {
		sum += weight * levels[pin]
	}
	return sum
}

// inductor is a series inductor L that feeds a capacitor C beside a load R. Its states are R·i and the load's voltage,
// which both settle at the level that drives it.
type inductor struct {
	// transitions has the state transition matrix, by rows, for each number of ticks up to a frame.
	transitions [][4]float64
}

type inductorState struct{ level, scaledCurrent, voltage float64 }

func newInductor(c Config) *inductor {
	lc := c.firstStage("lc")
	currentRate := lc.ResistanceOhm / lc.InductanceH / c.TickHz()
	voltageRate := 1 / (lc.ResistanceOhm * lc.CapacitanceF) / c.TickHz()
	var oneTick mat.Dense
	oneTick.Exp(mat.NewDense(2, 2, []float64{0, -currentRate, voltageRate, -voltageRate}))
	transition := mat.NewDense(2, 2, []float64{1, 0, 0, 1})
	l := &inductor{}
	for range c.Pulse.TicksPerFrame() + 1 {
		l.transitions = append(l.transitions, [4]float64(transition.RawMatrix().Data))
		transition.Mul(transition, &oneTick)
	}
	return l
}

func (l *inductor) advance(s *inductorState, ticks int32) {
	m := &l.transitions[ticks]
	current := s.scaledCurrent - s.level
	voltage := s.voltage - s.level
	s.scaledCurrent = s.level + m[0]*current + m[1]*voltage
	s.voltage = s.level + m[2]*current + m[3]*voltage
}

// addDeadTime delays each edge that the inductor's current opposes. While both switches of a leg are off, that current
// flows through a diode, which holds the leg where it was if the step would drive more current the same way.
func (r *Run) addDeadTime(sum []float64, frames int) {
	edges := r.edges
	for frame := range int32(frames) {
		var tick int32
		for ; len(edges) > 0 && edges[0].frame == frame; edges = edges[1:] {
			e := edges[0]
			r.inductor.advance(&r.current, e.tick-tick)
			tick = e.tick
			if e.height*r.current.scaledCurrent > 0 {
				r.ticks[tick].deadTime[e.direction].addTo(sum[frame:], e.height)
			}
			r.current.level += e.height
		}
		r.inductor.advance(&r.current, int32(r.Pulse.TicksPerFrame())-tick)
	}
}

// resistor is a pin that charges a capacitor C through R + ΔR/2 while it is high, and R − ΔR/2 while it is low. With
// its level p, the capacitor's voltage v and ε = −ΔR/2R, that is a perfect pin whose level has the error ε·(1 − p·v).
// For a slow signal u the output is then (u + ε)/(1 + ε·u). Each leg of a bridge has such a circuit of its own.
type resistor struct {
	epsilon float64
	// spans has an entry for each number of ticks up to a frame.
	spans []resistorSpan
}

// resistorSpan says how much of the capacitor's distance from its drive is left at the end of a span of time, and how
// much on average over it. The span is that many frames long.
type resistorSpan struct{ frames, leftAtEnd, leftOnAverage float64 }

type resistorState struct{ levels, voltages [2]float64 }

func newResistor(c Config) *resistor {
	rc := c.firstStage("rc")
	r := &resistor{epsilon: -c.ImbalanceOhm / (2 * rc.ResistanceOhm), spans: []resistorSpan{{leftAtEnd: 1}}}
	for ticks := 1; ticks <= c.Pulse.TicksPerFrame(); ticks++ {
		timeConstants := float64(ticks) / c.TickHz() / (rc.ResistanceOhm * rc.CapacitanceF)
		r.spans = append(r.spans, resistorSpan{
			frames:        float64(ticks) / float64(c.Pulse.TicksPerFrame()),
			leftAtEnd:     math.Exp(-timeConstants),
			leftOnAverage: -math.Expm1(-timeConstants) / timeConstants,
		})
	}
	return r
}

// advance takes one pin's capacitor through some ticks, and returns the area of the pin's error in them.
func (r *resistor) advance(s *resistorState, pin int, ticks int32) float64 {
	span := &r.spans[ticks]
	level := s.levels[pin]
	// The error depends on the capacitor's mean voltage, which depends on the error. This solves for both.
	followed := 1 - span.leftOnAverage
	levelError := r.epsilon * (1 - level*(followed*level+span.leftOnAverage*s.voltages[pin])) /
		(1 + r.epsilon*level*followed)
	drive := level + levelError
	s.voltages[pin] = drive + span.leftAtEnd*(s.voltages[pin]-drive)
	return levelError * span.frames
}

// addImbalance adds the error of the pins' unequal resistances to each frame.
func (r *Run) addImbalance(sum []float64) {
	for pin, weight := range r.pinWeights() {
		edges := r.edges
		for frame := range sum {
			var tick int32
			var area float64
			for ; len(edges) > 0 && int(edges[0].frame) == frame; edges = edges[1:] {
				if e := edges[0]; int(e.pin) == pin {
					area += r.resistor.advance(&r.charges, pin, e.tick-tick)
					tick = e.tick
					r.charges.levels[pin] += e.height / weight
				}
			}
			sum[frame] += weight * (area + r.resistor.advance(&r.charges, pin, int32(r.Pulse.TicksPerFrame())-tick))
		}
	}
}
