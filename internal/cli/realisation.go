package cli

import (
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/output/export"
)

// realisationJSON is the output of export --form: the NTF as a switched-capacitor circuit, in one of the Delta Sigma
// Toolbox's forms (CIFB, CRFB, CIFF or CRFF).
type realisationJSON struct {
	Form string `json:"form"`
	// The embedded circuit is not scaled.
	circuitJSON
	// Scaled is null for a loop that is unstable at every amplitude.
	Scaled *scaledCircuitJSON `json:"scaled"`
	// A form cannot realise every NTF exactly. These compare the circuit's noise with the design's, and give the peak
	// gain of the circuit's NTF.
	NoiseChangeDB     float64  `json:"noise_change_db"`
	BandNoiseChangeDB float64  `json:"band_noise_change_db"`
	PeakGain          float64  `json:"peak_gain"`
	Notes             []string `json:"notes"`
}

// circuitJSON holds a circuit's coefficients and its state-space matrix, under the names that the toolbox gives them.
type circuitJSON struct {
	// A holds the feedback or feedforward gains, G the resonators' gains, B the input's gains, and C the gains between
	// the integrators.
	A    []float64   `json:"a"`
	G    []float64   `json:"g"`
	B    []float64   `json:"b"`
	C    []float64   `json:"c"`
	ABCD [][]float64 `json:"abcd"`
}

// scaledCircuitJSON is the circuit after dynamic-range scaling, which multiplies each state by one of the StateGains.
type scaledCircuitJSON struct {
	circuitJSON
	StateGains []float64 `json:"state_gains"`
	// MaxAmplitude is the highest input that held for a short run, as a fraction of full scale. Umax is the same input
	// in the toolbox's units, where full scale is the number of levels minus 1.
	MaxAmplitude float64 `json:"max_amplitude"`
	Umax         float64 `json:"umax"`
}

func newCircuitJSON(c toolbox.Circuit) circuitJSON {
	return circuitJSON{A: c.A, G: c.G, B: c.B, C: c.C, ABCD: c.ABCD()}
}

func newRealisationJSON(r *export.Realisation) *realisationJSON {
	out := &realisationJSON{
		Form:              string(r.Form),
		circuitJSON:       newCircuitJSON(r.Circuit),
		NoiseChangeDB:     r.Change.NoiseDB,
		BandNoiseChangeDB: r.Change.BandNoiseDB,
		PeakGain:          r.Change.PeakGain,
		Notes:             nonNil(r.Notes),
	}
	if scaled := r.Scaled; scaled != nil {
		out.Scaled = &scaledCircuitJSON{
			circuitJSON:  newCircuitJSON(scaled.Circuit),
			StateGains:   scaled.Gains,
			MaxAmplitude: scaled.Amplitude,
			Umax:         r.Umax,
		}
	}
	return out
}
