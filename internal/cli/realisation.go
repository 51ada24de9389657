package cli

import (
	"github.com/spf13/cobra"

	"ntflab/internal/base/text"
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/output/export"
)

type circuitJSON struct {
	A    []float64   `json:"a"`
	G    []float64   `json:"g"`
	B    []float64   `json:"b"`
	C    []float64   `json:"c"`
	ABCD [][]float64 `json:"abcd"`
}

type realisationJSON struct {
	Form string `json:"form"`
	circuitJSON
	// Scaled is null for a loop that is unstable at every amplitude.
	Scaled            *scaledJSON `json:"scaled"`
	NoiseChangeDB     float64     `json:"noise_change_db"`
	BandNoiseChangeDB float64     `json:"band_noise_change_db"`
	PeakGain          float64     `json:"peak_gain"`
	Notes             []string    `json:"notes"`
}

type scaledJSON struct {
	circuitJSON
	StateGains []float64 `json:"state_gains"`
	// MaxAmplitude is a share of full scale, and Umax the same in the toolbox's units.
	MaxAmplitude float64 `json:"max_amplitude"`
	Umax         float64 `json:"umax"`
}

func formFlag(c *cobra.Command, form *string) {
	c.Flags().StringVar(form, "form", "",
		"add the Delta Sigma Toolbox's circuit `FORM` to python, matlab or csv: "+text.List(toolbox.Forms(), "or"))
	complete(c, "form", toolbox.Forms())
}

func circuitOf(c toolbox.Circuit) circuitJSON {
	return circuitJSON{A: c.A, G: c.G, B: c.B, C: c.C, ABCD: c.ABCD()}
}

// reportRealisation prints its notes, and returns its JSON. Nil stays nil.
func (a *app) reportRealisation(r *export.Realisation) *realisationJSON {
	if r == nil {
		return nil
	}
	for _, note := range r.Notes {
		a.note(note)
	}
	out := &realisationJSON{
		Form:              string(r.Form),
		circuitJSON:       circuitOf(r.Circuit),
		NoiseChangeDB:     r.Change.NoiseDB,
		BandNoiseChangeDB: r.Change.BandNoiseDB,
		PeakGain:          r.Change.PeakGain,
		Notes:             append([]string{}, r.Notes...),
	}
	if s := r.Scaled; s != nil {
		out.Scaled = &scaledJSON{
			circuitJSON:  circuitOf(s.Circuit),
			StateGains:   s.Gains,
			MaxAmplitude: s.Amplitude,
			Umax:         r.Umax,
		}
	}
	return out
}
