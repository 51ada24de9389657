package designfile

import (
	"cmp"
	"math"
	"slices"

	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/model"
	"ntflab/model/filter"
)

// A stage that changes its type needs values for the keys that it did not have. These are ordinary values that give a
// valid filter, as a starting point for the user.
const (
	// defaultOrder is the lowest order that a low-pass, a high-pass and a band-pass can all have.
	defaultOrder = 2
	// defaultRippleDB is a common pass-band ripple for Chebyshev and elliptic filters.
	defaultRippleDB = 1
	// defaultStopDB is a common stop-band attenuation.
	defaultStopDB = 60
	// loudspeakerOhm is the load of an LC filter.
	loudspeakerOhm = 8
	// rcResistorOhm is the resistor of an RC filter, a load that a logic pin can drive.
	rcResistorOhm = 1000

	// cutoffOverSignal is the cut-off over the signal's highest frequency. An octave of margin keeps the droop small.
	cutoffOverSignal = 2
	// fallbackRateOverCutoff is the sample rate over the cut-off if there are no signal bands. It means an OSR of 32.
	fallbackRateOverCutoff = 64
	// minRateOverCutoff keeps the cut-off at or under fs/4, well away from its limit of fs/2.
	minRateOverCutoff = 4

	// sincNullOverCutoff puts the first null of a sinc filter, at fs/length, this many times above the cut-off, where a
	// sinc filter of order 2 is about 2 dB down. The length is then rounded to a power of two, which moves the null by
	// up to half an octave.
	sincNullOverCutoff = 4
	// minSincLength is the shortest sinc filter, in samples, that filters at all.
	minSincLength = 2
	// maxSincLength, in samples, keeps the filter within a cascade's limit of 2^18 taps at any order.
	maxSincLength = 4096
)

// The computed values are rounded to these numbers of significant digits, so that they read well in a design file.
const (
	// nominalDigits is for cut-offs, inductors and capacitors. It is as many as a standard component's value has.
	nominalDigits = 2
	// angularFrequencyDigits is for the pole of an analog stage, in rad/s.
	angularFrequencyDigits = 3
	// digitalPoleDigits is large because the pole lies near 1, and the cut-off depends on its distance from 1.
	digitalPoleDigits = 9
	// digitalGainDigits keeps the gain at DC within a few millionths of 1.
	digitalGainDigits = 6
)

// convertStage returns a stage of the given type that resembles the old stage. It keeps the order, the cut-off or the
// bands, the ripple, the stop-band attenuation and the rate divider, where both types have them. The other keys get
// values that pass the signal of s.
func convertStage(old filter.Stage, typeName string, s model.Spec) filter.Stage {
	if old.Type == typeName {
		return old
	}
	// Copying through the bindings takes exactly the fields that the new type has keys for.
	template := stageTemplate(old, typeName, s)
	templateFields := stageFields(&template)
	stage := filter.Stage{Type: typeName}
	for i, f := range stageFields(&stage) {
		if write := templateFields[i].value.write; write != nil {
			if value, ok := parseValue(write()); ok {
				_ = f.value.read(value) // A binding can always read what it has written.
			}
		}
	}
	FitOrder(&stage)
	return stage
}

// stageTemplate returns a stage with a value in the fields of every type, all for about the same cut-off.
func stageTemplate(old filter.Stage, typeName string, s model.Spec) filter.Stage {
	rateHz := s.SampleRateHz / float64(max(old.RateDivider, 1))
	cutoffHz := old.CutoffHz
	if cutoffHz == 0 {
		cutoffHz = defaultCutoffHz(s.BandsHz, rateHz)
	}
	omega := 2 * math.Pi * cutoffHz // in rad/s
	pole := si.Round(math.Exp(-omega/rateHz), digitalPoleDigits)
	sincLength := math.Exp2(math.Round(math.Log2(rateHz / cutoffHz / sincNullOverCutoff)))
	template := filter.Stage{
		Type:        typeName,
		Order:       cmp.Or(old.Order, defaultOrder),
		CutoffHz:    cutoffHz,
		HighPass:    old.HighPass,
		Bands:       old.Bands,
		RippleDB:    cmp.Or(old.RippleDB, defaultRippleDB),
		StopDB:      cmp.Or(old.StopDB, defaultStopDB),
		RateDivider: old.RateDivider,
		Length:      int(min(max(sincLength, minSincLength), maxSincLength)),
		Curve:       "A",
		// A digital stage is the one-pole low-pass (1 − p) / (1 − p·z⁻¹), with p = exp(−ω/rateHz). B and A are in
		// rising powers of z⁻¹.
		B: []float64{si.Round(1-pole, digitalGainDigits)},
		A: []float64{1, -pole},
		// An analog stage is ω / (s + ω). Num and Den are in falling powers of s.
		Num: []float64{si.Round(omega, angularFrequencyDigits)},
		Den: []float64{1, si.Round(omega, angularFrequencyDigits)},
		// An LC stage is a second-order Butterworth low-pass into its load: L = √2·R/ω and C = 1/(√2·R·ω).
		ResistanceOhm: loudspeakerOhm,
		InductanceH:   si.Round(loudspeakerOhm*math.Sqrt2/omega, nominalDigits),
		CapacitanceF:  si.Round(1/(loudspeakerOhm*math.Sqrt2*omega), nominalDigits),
	}
	if typeName == "rc" {
		template.ResistanceOhm = rcResistorOhm
		template.CapacitanceF = si.Round(1/(rcResistorOhm*omega), nominalDigits)
	}
	return template
}

// defaultCutoffHz returns a cut-off above all the signal bands, for a stage that runs at rateHz.
func defaultCutoffHz(bandsHz [][2]float64, rateHz float64) float64 {
	cutoffHz := 0.0
	for _, band := range bandsHz {
		cutoffHz = max(cutoffHz, cutoffOverSignal*band[1])
	}
	cutoffHz = cmp.Or(cutoffHz, rateHz/fallbackRateOverCutoff)
	return si.Round(min(cutoffHz, rateHz/minRateOverCutoff), nominalDigits)
}

// setBandPass switches a stage between a cut-off and bands. A cut-off becomes one band, whose center and width are both
// half of it. Bands become the cut-off of a low-pass or a high-pass that covers them.
func setBandPass(s *filter.Stage, bandPass bool) {
	switch {
	case bandPass && len(s.Bands) == 0:
		s.Bands = []filter.Band{{CenterHz: s.CutoffHz / 2, WidthHz: s.CutoffHz / 2}}
		s.CutoffHz = 0
		FitOrder(s)
	case !bandPass && len(s.Bands) > 0:
		_, edgeHz := s.Bands[len(s.Bands)-1].Edges()
		if s.HighPass {
			edgeHz, _ = s.Bands[0].Edges()
		}
		s.Bands = nil
		s.CutoffHz = si.Round(edgeHz, nominalDigits)
	}
}

// FitOrder rounds a band-pass stage's order, which counts all its poles, to the nearest valid one. Each band takes an
// equal and even share of the poles, so the order must be a multiple of twice the number of bands. Any other stage is
// left alone.
func FitOrder(s *filter.Stage) {
	step := 2 * len(s.Bands)
	if step > 0 && slices.Contains(StageKeys(s.Type), "order") {
		nearestMultiple := (s.Order + step/2) / step
		s.Order = step * max(1, min(nearestMultiple, limits.MaxFilterOrder/step))
	}
}
