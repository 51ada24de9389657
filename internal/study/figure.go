package study

import (
	"cmp"
	"fmt"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/simulation"
)

// The units that a figure can have. A figure with no unit is a ratio, or an amplitude in units of full scale.
const (
	unitNone    = ""
	unitDB      = "dB"
	unitDBFS    = "dBFS"
	unitSeconds = "s"
	unitHz      = "Hz"
)

// Figure is one result as people are shown it. The text reports, the workbench, the charts and the headers of exports
// all take their figures from the functions in this file, so that a figure has one name, one unit, and one rule for
// when it exists. Each of them chooses only the number of decimals and the layout.
type Figure struct {
	// Label is its name, and ShortLabel is the name for a column or a narrow screen.
	Label, ShortLabel string
	// Value has a meaning only if Exists is true.
	Value  float64
	Unit   string
	Exists bool
	// Absence is the word that is shown in place of a figure that does not exist. If it is empty, the word is "none".
	Absence string
	// Phrase, if set, is shown in place of the number and its unit, for a value that is too rough for digits.
	Phrase string
}

// Number returns the value with that many decimals and no unit, or else the word for its absence.
func (f Figure) Number(decimals int) string {
	if !f.Exists {
		return cmp.Or(f.Absence, "none")
	}
	return cmp.Or(f.Phrase, fmt.Sprintf("%.*f", decimals, f.Value))
}

// Text is [Figure.Number] followed by the unit.
func (f Figure) Text(decimals int) string {
	if !f.Exists || f.Unit == unitNone || f.Phrase != "" {
		return f.Number(decimals)
	}
	return f.Number(decimals) + " " + f.Unit
}

// Significant is [Figure.Number] for an amplitude. It rounds to that many significant digits, and drops trailing zeros.
func (f Figure) Significant(digits int) string {
	return f.with(si.Round(f.Value, digits), f.Exists).Exact()
}

// Exact is [Figure.Number] with all the digits of a value that has been rounded already.
func (f Figure) Exact() string {
	if !f.Exists {
		return f.Number(0)
	}
	return si.Exact(f.Value)
}

// BandFigure is a figure that is taken twice: with all the noise after the filter, and with only the noise in the
// signal bands. The overall figure carries the name of both.
type BandFigure struct{ Overall, InBand Figure }

// Text returns both values in one phrase, such as "74.41 dB overall, 80.02 dB in band".
func (f BandFigure) Text(decimals int) string {
	if !f.Overall.Exists {
		return f.Overall.Text(decimals)
	}
	return f.Overall.Text(decimals) + " overall, " + f.InBand.Text(decimals) + " " + f.InBand.Label
}

// Brief is a shorter phrase that leaves out a missing in-band value, such as "74.41 dB (80.02 in band)".
func (f BandFigure) Brief(decimals int) string {
	if !f.Overall.Exists || !f.InBand.Exists {
		return f.Overall.Text(decimals)
	}
	return fmt.Sprintf("%s (%s %s)", f.Overall.Text(decimals), f.InBand.Number(decimals), f.InBand.Label)
}

// named returns a figure that has no value yet.
func named(label, shortLabel, unit string) Figure {
	return Figure{Label: label, ShortLabel: shortLabel, Unit: unit}
}

// with returns the figure with a value, which may not exist.
func (f Figure) with(value float64, exists bool) Figure {
	f.Value = value
	f.Exists = exists
	return f
}

// inBand returns the in-band twin of a figure, with no value yet.
func (f Figure) inBand() Figure {
	return Figure{Label: "in band", ShortLabel: "in band", Unit: f.Unit, Absence: f.Absence}
}

// Noise is the linear model's RMS noise σ_H, in dB against an RMS of 1, after the corner's filter.
func (c Corner) Noise() BandFigure {
	f := named("noise σ_H", "σ_H", unitDB)
	return BandFigure{
		Overall: f.with(si.DB(c.NoisePower), c.NoisePower > 0),
		InBand:  f.inBand().with(si.DB(c.BandNoisePower), c.BandNoisePower > 0),
	}
}

// SNR is the linear model's signal-to-noise ratio after the corner's filter. It exists if any tone passes the filter.
func (c Corner) SNR() BandFigure {
	f := named("predicted SNR", "SNR", unitDB)
	return BandFigure{Overall: f.with(c.SNRDB()), InBand: f.inBand().with(c.BandSNRDB())}
}

// PredictedSNR is the linear model's signal-to-noise ratio at the amplitude of a run.
func (d *Design) PredictedSNR(r simulation.Run) BandFigure {
	return Corner{SignalPower: r.InputPower, NoisePower: d.NoisePower, BandNoisePower: d.BandNoisePower}.SNR()
}

// SINAD is the measured ratio of a run's tones to all the rest of its output. A run that is unstable or mute shows
// that word instead.
func SINAD(r simulation.Run) BandFigure {
	f := named("SINAD", "SINAD", unitDB)
	f.Absence = r.Failure()
	return BandFigure{Overall: f.with(r.SINADDB()), InBand: f.inBand().with(r.BandSINADDB())}
}

// PeakSINAD is the highest SINAD of the curve's runs.
func (c Curve) PeakSINAD() Figure {
	return named("peak SINAD", "peak SINAD", unitDB).with(c.PeakSINADDB, c.Holds)
}

// MaxAmplitudeFigure is a maximum amplitude, as [simulation.Peak] defines it. An amplitude of 0 stands for none.
func MaxAmplitudeFigure(amplitude float64) Figure {
	return named("maximum amplitude", "max amplitude", unitNone).with(amplitude, amplitude > 0)
}

// PeakGainFigure is the highest gain of an NTF at any frequency.
func PeakGainFigure(gain float64) Figure {
	return named("peak gain", "peak gain", unitNone).with(gain, true)
}

// DistanceToLimit is how far a design's weighted noise lies over the theoretical limit for an NTF of any order.
func DistanceToLimit(db float64) Figure {
	return named("to limit", "to limit", unitDB).with(db, true)
}

// Guaranteed is the input peak that can never overload the quantizer. It is rounded down to that many decimals,
// so that the guarantee stays true.
func (d *Design) Guaranteed(decimals int) Figure {
	f := Figure{Label: "guaranteed", ShortLabel: "guaranteed"}
	return f.with(si.Floor(d.GuaranteedPeak, decimals), d.GuaranteedPeak > 0)
}

// deadZone is the level under which a loop ignores a tone. An amplitude of 0 stands for no dead zone.
func deadZone(amplitude float64) Figure {
	return named("dead zone", "dead zone", unitDBFS).with(si.AmplitudeDB(amplitude), amplitude > 0)
}

// EstimatedDeadZone is the dead zone by formula. It returns false if that is not to be shown: with an even number of
// levels the formula can be tens of dB too high, and only [Stress.MeasuredDeadZone] is worth reading.
func (d *Design) EstimatedDeadZone() (Figure, bool) {
	return deadZone(d.DeadZoneEstimate), quantizer.New(d.Spec.Levels).HasZeroLevel()
}

// MeasuredDeadZone is the dead zone by simulation.
func (s Stress) MeasuredDeadZone() Figure { return s.unlessBroken(deadZone(s.DeadZone)) }

// IdleToneLevel is the level of the strongest idle tone.
func (s Stress) IdleToneLevel() Figure {
	f := named("idle tone", "idle tone", unitDBFS)
	if s.IdleTone != nil {
		f = f.with(s.IdleTone.DBFS(), true)
	}
	return s.unlessBroken(f)
}

// unlessBroken marks a figure as unknown if some stress signal makes the loop unstable however small that signal is.
// The dead zone and the idle tones of such a loop mean nothing.
func (s Stress) unlessBroken(f Figure) Figure {
	if s.BreaksAtEveryPeak() {
		f.Exists = false
		f.Absence = "unknown"
	}
	return f
}
