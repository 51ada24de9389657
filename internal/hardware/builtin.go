package hardware

import (
	"context"
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/structure"
)

// fitsGain reports whether the gain is to be such that nothing clips.
func (o InputOptions) fitsGain() bool { return o.FitGain || o.Gain == 0 && o.RateHz != 0 }

// buildInGain replaces a compact loop by one that has its gain built in, and so needs no input stage. It does so only
// if the user has left both the gain and the limit to the export, and reports whether it did.
func (m *Modulator) buildInGain(ctx context.Context, o InputOptions) (bool, error) {
	if m.Kind != Compact || !o.fitsGain() || o.Limit != 0 {
		return false, nil
	}
	r := m.Reference
	scaled, gain, err := compact.FitWithGain(ctx, r, m.NTF)
	if scaled == nil || err != nil {
		return false, err
	}
	const (
		// proved is 0 since the compact structure has no proof against overload.
		proved = 0
		// amplitudeDecimals is for the reports, which print an amplitude in full.
		amplitudeDecimals = 3
	)
	limit, err := r.CheckLimit(ctx, scaled.WithoutGain(gain), proved, gain)
	if err != nil || limit.MayReset(gain) {
		return false, err
	}
	scaled.Warnings = m.Warnings
	m.Modulator = scaled
	m.Limit = limit
	// No input reaches past the gain, so the words are not sized for more, and neither loop is credited with more.
	maxAmplitude := si.Floor(gain/float64(len(r.Test.TonesHz)), amplitudeDecimals)
	m.MaxAmplitude = min(m.MaxAmplitude, maxAmplitude)
	m.Reference = new(*r)
	m.Reference.MaxAmplitude = min(r.MaxAmplitude, maxAmplitude)
	m.Input = structure.InputStage{Bits: r.Bits.Input, Gain: gain, Limit: 1, IsBuiltIn: true}
	m.HasNoLimiter = o.NoLimiter
	m.Description = append([]string{fmt.Sprintf("The loop's own gain is %.4g, so that no input overloads it.", gain)},
		m.Description...)
	return true, nil
}
