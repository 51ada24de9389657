package measure

import "gonum.org/v1/gonum/floats"

// FallDB is how far under its peak a figure may fall before the modulator counts as overloaded.
const FallDB = 6

// Peak reads a figure of runs that rise in amplitude, up to the first that is unstable. It returns the figure's
// peak, and the maximum amplitude: the highest up to which none, past the peak, is more than 6 dB under it.
// Runs with no figure, or with a lost tone, are passed over. It reports whether any run is left.
func Peak(runs []Run, figure func(Run) (float64, bool)) (peakDB, maxAmplitude float64, ok bool) {
	var figures, amplitudes []float64
	for _, r := range runs {
		if !r.Stable {
			break
		}
		db, has := figure(r)
		if has && r.LostHz == 0 {
			figures = append(figures, db)
			amplitudes = append(amplitudes, r.Amplitude)
		}
	}
	if len(figures) == 0 {
		return 0, 0, false
	}
	last := floats.MaxIdx(figures)
	peakDB = figures[last]
	for last+1 < len(figures) && figures[last+1] >= peakDB-FallDB {
		last++
	}
	return peakDB, amplitudes[last], true
}
