package signal

import "math"

const (
	// Detuning is the factor by which a test tone is moved off its nominal frequency: 1 − (√5 − 1)/2000, or about 0.06%
	// down. A tone that divides fs can lock the loop into a short limit cycle. The factor is irrational, so a round
	// frequency times it is no simple fraction of fs.
	Detuning = 1 - (math.Phi-1)/1000
	// maxShiftShare is the share of its band's width by which a tone may move, so that it stays where it was put in a
	// narrow band. It is just under 5%, and like Detuning it is no round number.
	maxShiftShare = 0.05 * Detuning
)

// Detune returns the frequencies at which test tones are run. Each tone moves a little down, or up where moving down
// would take it out of the narrowest band that holds it.
func Detune(tonesHz []float64, bandsHz [][2]float64) []float64 {
	detuned := make([]float64, len(tonesHz))
	for i, hz := range tonesHz {
		narrowest := [2]float64{0, math.Inf(1)}
		for _, b := range bandsHz {
			if hz >= b[0] && hz <= b[1] && b[1]-b[0] < narrowest[1]-narrowest[0] {
				narrowest = b
			}
		}
		detuned[i] = detuneWithin(hz, narrowest)
	}
	return detuned
}

// detuneWithin detunes one frequency within a band. The two may be in any one unit.
func detuneWithin(frequency float64, band [2]float64) float64 {
	maxShift := maxShiftShare * (band[1] - band[0])
	lower := max(frequency*Detuning, frequency-maxShift)
	if lower >= band[0] {
		return lower
	}
	return min(frequency/Detuning, frequency+maxShift)
}
