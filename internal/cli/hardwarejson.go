package cli

import (
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
)

// HardwareJSON is the part of an export's JSON that a modulator has. As in json.go, add names and rename none.
// Its name is exported so that it can be decoded where it is embedded.
type HardwareJSON struct {
	Structure    string `json:"structure"`
	AdderBits    int    `json:"adder_bits"`
	RegisterBits int    `json:"register_bits"`
	// Delay is in samples.
	Delay     float64   `json:"delay"`
	STFPeakDB float64   `json:"stf_peak_db"`
	Fixed     fixedJSON `json:"fixed_point"`
	Notes     []string  `json:"notes"`
}

type fixedJSON struct {
	Order           int     `json:"order"`
	InputBits       int     `json:"input_bits"`
	OutputBits      int     `json:"output_bits"`
	CoefBits        int     `json:"coef_bits"`
	CoefFraction    int     `json:"coef_fraction_bits"`
	StateBits       int     `json:"state_bits"`
	AccumulatorBits int     `json:"accumulator_bits"`
	NoiseChangeDB   number  `json:"noise_change_db"`
	PeakChange      number  `json:"peak_gain_change"`
	Simulated       runJSON `json:"simulated"`
	// Ideal is the floating-point loop on the exact input. The losses are against it on the rounded one.
	Ideal             runJSON `json:"ideal"`
	IdealRoundedInput runJSON `json:"ideal_rounded_input"`
	LossDB            number  `json:"loss_db"`
	BandLossDB        number  `json:"band_loss_db"`
	MaxAmplitude      number  `json:"max_amplitude"`
	IdealMaxAmplitude number  `json:"ideal_max_amplitude"`
	// Recovery is in samples.
	Recovery  int  `json:"recovery"`
	ExactMean bool `json:"exact_mean"`
	// MaxConstant is the size up to which the mean is exact.
	MaxConstant number `json:"max_constant"`
}

func hardwareOf(m *hardware.Modulator) *HardwareJSON {
	r := m.Reference
	lossDB, bandLossDB := verify.LossDB(r.Ideal, m.Run)
	_, compared := m.Run.SINADDB()
	compared = compared && r.Ideal.Stable
	return &HardwareJSON{
		Structure:    m.Kind,
		AdderBits:    m.Cost.AdderBits,
		RegisterBits: m.RegisterBits(),
		Delay:        m.Delay(),
		STFPeakDB:    m.PeakGainDB,
		Notes:        append([]string{}, m.Notes...),
		Fixed: fixedJSON{
			Order:             m.Order(),
			InputBits:         m.InputBits(),
			OutputBits:        m.OutputBits(),
			CoefBits:          m.CoefBits,
			CoefFraction:      m.CoefFraction,
			StateBits:         m.StateBits(),
			AccumulatorBits:   m.AccumulatorBits,
			NoiseChangeDB:     exists(m.Change.NoiseDB, true),
			PeakChange:        exists(m.Change.Peak, true),
			Simulated:         runOf(m.Run),
			Ideal:             runOf(r.Exact),
			IdealRoundedInput: runOf(r.Ideal),
			LossDB:            exists(lossDB, compared),
			BandLossDB:        exists(bandLossDB, compared && m.Run.InBand),
			MaxAmplitude:      exists(m.MaxAmplitude, m.MaxAmplitude > 0),
			IdealMaxAmplitude: exists(r.WithinFullScale(r.MaxAmplitude), r.MaxAmplitude > 0),
			Recovery:          m.Recovery,
			ExactMean:         m.ExactMean,
			MaxConstant:       exists(m.MaxConstant, m.ExactMean),
		},
	}
}
