package cli

import (
	"slices"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/output/export"
)

// HardwareJSON holds the fields that an export has only if it is a modulator's code. Its name is exported because
// encoding/json cannot decode into an embedded pointer to an unexported type, and the tests decode it.
type HardwareJSON struct {
	Structure string `json:"structure"`
	// AdderBits and RegisterBits are the total widths of all the adders, and of all the registers.
	AdderBits    int `json:"adder_bits"`
	RegisterBits int `json:"register_bits"`
	// Gain multiplies the input. Limit is the highest level that the product can have, as a share of the output's full
	// scale. It is null if the loop needs no limit or the user turned it off, unless a gain over 1 clips.
	Limit nullableFloat `json:"limit"`
	Gain  float64       `json:"gain"`
	// DelaySamples is the signal's delay at the first tone.
	DelaySamples float64 `json:"delay"`
	// STFPeakDB is the peak gain of the signal transfer function.
	STFPeakDB  float64        `json:"stf_peak_db"`
	FixedPoint fixedPointJSON `json:"fixed_point"`
	Notes      []string       `json:"notes"`
	// IsProved is true if the loop is proved never to overload, whatever its input.
	IsProved bool `json:"proved"`
	// PinRuns are runs from the input's samples, through the interpolator and the integer loop, to the real pins. They
	// appear with a top module, and for a design with an [output] table.
	PinRuns []runJSON `json:"pin_runs,omitempty"`
}

// TopModuleJSON holds the fields that an export has only with a top module. Its name is exported for the same reason as
// that of [HardwareJSON].
type TopModuleJSON struct {
	TickHz float64 `json:"tick_hz"`
	// DroopDB and ImageDB are as in [export.Response]. Both are null if the input's rate can carry no part of the
	// signal bands, and ImageDB is null if the filter passes no image.
	DroopDB nullableFloat `json:"droop_db"`
	ImageDB nullableFloat `json:"image_db"`
}

func newTopModuleJSON(p *export.Pins) *TopModuleJSON {
	out := &TopModuleJSON{TickHz: p.TickHz}
	if response := p.Response; response != nil {
		out.DroopDB = floatIfFinite(response.DroopDB)
		out.ImageDB = floatIf(response.ImageDB, response.HasImage())
	}
	return out
}

// fixedPointJSON gives the word lengths of the integer loop, and compares it with the ideal floating-point loop.
type fixedPointJSON struct {
	Order            int `json:"order"`
	InputBits        int `json:"input_bits"`
	OutputBits       int `json:"output_bits"`
	CoefBits         int `json:"coef_bits"`
	CoefFractionBits int `json:"coef_fraction_bits"`
	StateBits        int `json:"state_bits"`
	AccumulatorBits  int `json:"accumulator_bits"`
	// NoiseChangeDB and PeakGainChange say how far the NTF with rounded coefficients is from the designed NTF.
	// PeakGainChange is relative, so that 0.01 is 1%.
	NoiseChangeDB  nullableFloat `json:"noise_change_db"`
	PeakGainChange nullableFloat `json:"peak_gain_change"`
	// Simulated is a run of the integer loop. Ideal is a run of the floating-point loop on the exact input, and
	// IdealRoundedInput is a run of the floating-point loop on the input as rounded to InputBits.
	Simulated         runJSON `json:"simulated"`
	Ideal             runJSON `json:"ideal"`
	IdealRoundedInput runJSON `json:"ideal_rounded_input"`
	// LossDB and BandLossDB are the SINAD that Simulated loses against IdealRoundedInput.
	LossDB     nullableFloat `json:"loss_db"`
	BandLossDB nullableFloat `json:"band_loss_db"`
	// MaxAmplitude and IdealMaxAmplitude are the highest amplitudes of each tone that the integer loop and the
	// floating-point loop can take with no limiter, as simulation.Peak defines them. Each is null if its loop takes
	// none of the amplitudes that were tried.
	MaxAmplitude      nullableFloat `json:"max_amplitude"`
	IdealMaxAmplitude nullableFloat `json:"ideal_max_amplitude"`
	// RecoverySamples is the time that the loop takes to recover from overload.
	RecoverySamples int `json:"recovery"`
	// ExactMean is true if the mean output equals a constant input exactly, for any magnitude up to MaxConstant.
	ExactMean   bool          `json:"exact_mean"`
	MaxConstant nullableFloat `json:"max_constant"`
}

func newHardwareJSON(r *export.Result) *HardwareJSON {
	m := r.Modulator
	reference := m.Reference
	lossDB, bandLossDB := verify.LossDB(reference.Ideal, m.Run)
	_, hasSINAD := m.Run.SINADDB()
	hasLoss := hasSINAD && reference.Ideal.Stable
	notes := m.Notes
	if m.Advice != "" {
		notes = slices.Concat([]string{m.Advice}, notes)
	}
	if r.PerfectPinNote != "" {
		notes = slices.Concat(notes, []string{r.PerfectPinNote})
	}
	var pinRuns []runJSON
	if r.Pins != nil {
		for _, run := range r.Pins.Runs {
			pinRuns = append(pinRuns, newRunJSON(run))
		}
	}
	return &HardwareJSON{
		Structure:    m.Kind,
		AdderBits:    m.Cost.AdderBits,
		RegisterBits: m.RegisterBits(),
		Limit:        floatIf(m.Input.Limit, m.Input.Limit < 1 || m.Input.Clips()),
		Gain:         m.Input.Gain,
		DelaySamples: m.Delay(),
		STFPeakDB:    m.PeakGainDB,
		Notes:        nonNil(notes),
		IsProved:     m.IsProved,
		PinRuns:      pinRuns,
		FixedPoint: fixedPointJSON{
			Order:             m.Order(),
			InputBits:         m.InputBits(),
			OutputBits:        m.OutputBits(),
			CoefBits:          m.CoefBits,
			CoefFractionBits:  m.CoefFraction,
			StateBits:         m.StateBits(),
			AccumulatorBits:   m.AccumulatorBits,
			NoiseChangeDB:     floatIfFinite(m.Change.NoiseDB),
			PeakGainChange:    floatIfFinite(m.Change.PeakGainShare),
			Simulated:         newRunJSON(m.Run),
			Ideal:             newRunJSON(reference.Exact),
			IdealRoundedInput: newRunJSON(reference.Ideal),
			LossDB:            floatIf(lossDB, hasLoss),
			BandLossDB:        floatIf(bandLossDB, hasLoss && m.Run.InBand),
			MaxAmplitude:      floatIf(m.MaxAmplitude, m.MaxAmplitude > 0),
			IdealMaxAmplitude: floatIf(reference.WithinFullScale(reference.MaxAmplitude), reference.MaxAmplitude > 0),
			RecoverySamples:   m.RecoverySamples,
			ExactMean:         m.ExactMean,
			MaxConstant:       floatIf(m.MaxConstant, m.ExactMean),
		},
	}
}
