package modulator

import "ntflab/internal/simulation"

// Recording is the first stretch of a run after start-up.
type Recording struct{ recording *simulation.Recording }

// Spectrum returns the power density of the output v, in bins evenly spaced
// from 0 to fs/2. White noise of power σ² reads σ², so the linear model reads (Δ²/12)·|NTF|².
func (r *Recording) Spectrum() []float64 { return r.recording.Spectrum() }

// Waveforms returns the input and the output after the filter, for the middle half of the recording. The filter is
// applied with zero phase, since a measured response may have no phase on file.
func (r *Recording) Waveforms() (input, output []float64) { return r.recording.Waveforms() }
