package stage

import (
	"ntflab/internal/numeric/pulse"
)

// The directions of a pin's edge.
const (
	falling = iota
	rising
)

// edge is one step of the output, where a perfect pin would make it. Unit elements that switch together make one edge.
type edge struct {
	// frame counts from the start of the chunk, and tick from the start of the frame.
	frame, tick int32
	// pin is 1 for the second leg of a bridge, and otherwise 0.
	pin       uint8
	direction uint8
	// height is the step of the output, in units of full scale. For the second leg of a bridge, a rise is a step down.
	height float64
}

// appendEdges appends the edges of a chunk of codes, in the order of their times. The code before them was previous.
func appendEdges(edges []edge, f pulse.Format, previous int32, codes []int32) []edge {
	step := 2 / float64(f.Steps)
	switch {
	case f.Bridge:
		return appendBridgeEdges(edges, f, previous, codes)
	case f.Shape == pulse.NRZ:
		return appendLevelChanges(edges, step, previous, codes)
	}
	for n, code := range codes {
		rise, fall := f.Span(int(code), 0)
		height := 2.0
		if f.Shape == pulse.RZ {
			height = step * float64(code)
		}
		if rise < fall {
			edges = append(edges,
				edge{frame: int32(n), tick: int32(rise), direction: rising, height: height},
				edge{frame: int32(n), tick: int32(fall), direction: falling, height: -height})
		}
	}
	return edges
}

// appendLevelChanges is appendEdges for NRZ on unit elements. It has no branch on the codes, which are too random to
// predict: it writes an edge for every frame, and keeps it only if the code has changed.
func appendLevelChanges(edges []edge, step float64, previous int32, codes []int32) []edge {
	count := len(edges)
	edges = edges[:count+len(codes)]
	for n, code := range codes {
		change := code - previous
		previous = code
		edges[count] = edge{frame: int32(n), direction: uint8(uint32(-change) >> 31), height: step * float64(change)}
		count += int(uint32(change|-change) >> 31)
	}
	return edges[:count]
}

// appendBridgeEdges is appendEdges for two pins.
func appendBridgeEdges(edges []edge, f pulse.Format, previous int32, codes []int32) []edge {
	for n, code := range codes {
		first := len(edges)
		for pin, weight := range [...]float64{1, -1} {
			rise, fall := f.Span(int(code), pin)
			up := edge{frame: int32(n), tick: int32(rise), pin: uint8(pin), direction: rising, height: weight}
			down := edge{frame: int32(n), tick: int32(fall), pin: uint8(pin), direction: falling, height: -weight}
			if f.Shape != pulse.NRZ {
				if rise < fall {
					edges = append(edges, up, down)
				}
				continue
			}
			// NRZ pulses that touch have no edge between them, so a pulse ends at the start of the next frame.
			if _, fallBefore := f.Span(int(previous), pin); fall > fallBefore {
				edges = append(edges, up)
			} else if fall < fallBefore {
				edges = append(edges, down)
			}
		}
		sortByTick(edges[first:])
		previous = code
	}
	return edges
}

// sortByTick is an insertion sort, which for the four edges of a frame is several times quicker than the library's.
func sortByTick(edges []edge) {
	for i := 1; i < len(edges); i++ {
		for j := i; j > 0 && edges[j].tick < edges[j-1].tick; j-- {
			edges[j], edges[j-1] = edges[j-1], edges[j]
		}
	}
}

// ReturnToZeroSwitchingHz returns how many pulses a second each pin of an RZ stage makes for the codes.
func (c Config) ReturnToZeroSwitchingHz(codes []int32) float64 {
	var pulses int
	for _, code := range codes {
		if !c.Pulse.Bridge {
			pulses += int(code)
		} else if code == 0 || int(code) == c.Pulse.Steps {
			pulses++
		}
	}
	return c.FrameRateHz * float64(pulses) / float64(len(codes)) / float64(c.Pulse.Pins())
}
