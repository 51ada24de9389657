package simulation

import (
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/signal"
)

// input is what drives one run: a source times a gain.
type input struct {
	source signal.Source
	gain   float64
}

// atGains returns one source at each of the gains.
func atGains(source signal.Source, gains []float64) []input {
	inputs := make([]input, len(gains))
	for i, gain := range gains {
		inputs[i] = input{source: source, gain: gain}
	}
	return inputs
}

// mixer puts up to [lanes.Width] inputs into the lanes of a vector, a chunk at a time. Neighbouring lanes that have the
// same source share its samples, so a sweep of amplitudes computes its tones only once.
type mixer struct {
	// sources are the distinct sources, and buffers has the latest chunk of each.
	sources []signal.Source
	buffers [][]float64
	// laneBuffers points each lane to the buffer of its source.
	laneBuffers [lanes.Width][]float64
	gains       lanes.Vector
	// mixed is a slice and not an array in this struct, so that the allocator aligns it to a vector.
	mixed []lanes.Vector
}

func newMixer(inputs []input) *mixer {
	m := &mixer{mixed: make([]lanes.Vector, signal.ChunkSamples)}
	for lane := range lanes.Width {
		// A spare lane repeats the last input, which costs no further source.
		in := inputs[min(lane, len(inputs)-1)]
		if len(m.sources) == 0 || in.source != m.sources[len(m.sources)-1] {
			m.sources = append(m.sources, in.source)
			m.buffers = append(m.buffers, make([]float64, signal.ChunkSamples))
		}
		m.laneBuffers[lane] = m.buffers[len(m.buffers)-1]
		m.gains[lane] = in.gain
	}
	return m
}

// mix returns count samples of all lanes, from the sample number from on. They are valid until the next call.
func (m *mixer) mix(from, count int) []lanes.Vector {
	for i, source := range m.sources {
		source.Fill(m.buffers[i][:count], from)
	}
	lanes.Mix(m.mixed[:count], &m.laneBuffers, &m.gains)
	return m.mixed[:count]
}
