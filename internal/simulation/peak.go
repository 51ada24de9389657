package simulation

import "gonum.org/v1/gonum/floats"

// MaxFallDB is how far under its peak the SINAD may fall before the modulator counts as overloaded. It is one bit.
const MaxFallDB = 6

// Peak reads one figure, such as [Run.SINADDB], from runs of rising amplitude, up to the first run that is unstable.
// It returns the figure's peak and the maximum amplitude. That is the highest amplitude up to which no run past the
// peak is more than MaxFallDB under it. Runs that lack the figure, or that lost a tone, are passed over, and ok is
// false if no run is left.
func Peak(runs []Run, figure func(Run) (float64, bool)) (peakDB, maxAmplitude float64, ok bool) {
	var figures, amplitudes []float64
	for _, r := range runs {
		if !r.Stable {
			break
		}
		db, exists := figure(r)
		if exists && r.LostHz == 0 {
			figures = append(figures, db)
			amplitudes = append(amplitudes, r.Amplitude)
		}
	}
	if len(figures) == 0 {
		return 0, 0, false
	}
	last := floats.MaxIdx(figures)
	peakDB = figures[last]
	for last+1 < len(figures) && figures[last+1] >= peakDB-MaxFallDB {
		last++
	}
	return peakDB, amplitudes[last], true
}
