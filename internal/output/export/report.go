package export

import (
	"cmp"
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/study"
)

// bandSlackDB is the loss in band that is worth a warning.
// A narrow band's figure scatters by a decibel from run to run.
const bandSlackDB = 3

func ditherWarning(d, undithered *study.Design) []string {
	if d.Spec.Dither == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the design's dither = %g is not in this modulator, nor in its figures; "+
		"without it, expect idle tones and a dead zone of about %.2g", d.Spec.Dither, undithered.DeadZone)}
}

func fixedWarnings(d *study.Design, f *feedback.Fitted) (warnings []string) {
	if !f.Faithful() {
		noise := fmt.Sprintf("%+.2f dB", f.NoiseChangeDB)
		if f.BandChangeDB != 0 {
			noise += fmt.Sprintf(" (%+.2f dB in band)", f.BandChangeDB)
		}
		warnings = append(warnings,
			fmt.Sprintf("%d-bit coefficients move the noise by %s and the peak gain by %+.1f%%; use more bits",
				f.CoefBits, noise, 100*f.PeakChange))
	}
	const moreBits = "use more input or coefficient bits"
	loss := f.LossDB(measure.Run.SINADDB)
	bandLoss := f.LossDB(measure.Run.BandSINADDB)
	switch {
	case !f.Run.Stable && !f.Ideal.Stable:
		warnings = append(warnings,
			fmt.Sprintf("the modulator is unstable at amplitude %g, in floating point too; try %s, or tune it",
				f.Run.Amplitude, study.Remedy(d.Spec)))
	case !f.Run.Stable:
		warnings = append(warnings, fmt.Sprintf(
			"the fixed-point modulator is unstable at amplitude %g, or far noisier than the design; %s, or %s",
			f.Run.Amplitude, moreBits, study.Remedy(d.Spec)))
	case loss > feedback.SimulatedSlackDB:
		warnings = append(warnings, fmt.Sprintf("fixed point costs %.1f dB of SINAD; %s", loss, moreBits))
	case bandLoss > bandSlackDB:
		warnings = append(warnings, fmt.Sprintf("fixed point costs %.1f dB of SINAD in band; %s", bandLoss, moreBits))
	}
	return append(warnings, d.RunWarnings(study.DefaultSamples, f.Run)...)
}

// Simulated says how the integer loop compares with the ideal one.
func Simulated(f *feedback.Fitted) string {
	sinad := func(run measure.Run) string {
		db, ok := run.SINADDB()
		if !ok {
			return cmp.Or(run.Failure(), "none")
		}
		if inBand, ok := run.BandSINADDB(); ok {
			return fmt.Sprintf("%.2f dB (%.2f in band)", db, inBand)
		}
		return fmt.Sprintf("%.2f dB", db)
	}
	return fmt.Sprintf("SINAD in fixed point: %s; ideal: %s; at amplitude %g over %s samples",
		sinad(f.Run), sinad(f.Ideal), f.Run.Amplitude, si.Count(study.DefaultSamples))
}
