package stage

// An edge can lie anywhere in its frame, so the waveform cannot be sampled. Its spectrum at low frequencies, though,
// depends only on the moments of each frame's pulses. Five samples, n−2 to n+2, whose weights cᵢ have the moments
// mⱼ = Σ cᵢ·iʲ for j = 0 to 4, therefore stand for a frame of the waveform in the signal band.
//
// The filter's weight already has the droop of a zero-order hold, so the moments are taken with that droop divided
// out. That replaces each power of the time by its Bernoulli polynomial Bⱼ. A pulse that fills its frame is then
// exactly one sample, and a perfect NRZ pin gives the same figures as no stage at all.

// ReachFrames is how many frames on each side of its own an edge reaches.
const ReachFrames = 2

// taps are the weights of the samples n−2 to n+2.
type taps [2*ReachFrames + 1]float64

// spread returns the taps that have the moments m0 to m4.
func spread(m0, m1, m2, m3, m4 float64) taps {
	evenNear := (4*m2 - m4) / 6
	oddNear := (4*m1 - m3) / 6
	evenFar := (m4 - m2) / 24
	oddFar := (m3 - m1) / 12
	return taps{evenFar - oddFar, evenNear - oddNear, m0 - 2*(evenNear+evenFar), evenNear + oddNear, evenFar + oddFar}
}

// impulseAt returns the taps of an impulse of unit area at the time x, in frames from the frame's start.
func impulseAt(x float64) taps {
	p := x * (x - 1)
	return spread(1, x-0.5, p+1.0/6, p*(x-0.5), p*p-1.0/30)
}

// pulseUntil returns the taps of a pulse of unit height from the frame's start to the time x. It is the integral of
// impulseAt.
func pulseUntil(x float64) taps {
	p := x * (x - 1)
	return spread(x, p/2, p*(x-0.5)/3, p*p/4, p*(x-0.5)*(p-1.0/3)/5)
}

// delayError returns the taps of the error that a step of unit height makes by coming at the time to and not from.
func delayError(from, to float64) taps {
	difference := pulseUntil(from)
	for i, tap := range pulseUntil(to) {
		difference[i] -= tap
	}
	return difference
}

// addTo adds the taps times a factor to the first five samples of x.
func (t *taps) addTo(x []float64, factor float64) {
	window := (*taps)(x)
	window[0] += factor * t[0]
	window[1] += factor * t[1]
	window[2] += factor * t[2]
	window[3] += factor * t[3]
	window[4] += factor * t[4]
}
