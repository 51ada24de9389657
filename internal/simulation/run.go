package simulation

import "ntflab/internal/simulation/measure"

// Run is what a test found at one amplitude. All powers are after the filter. With a real output stage, SignalPower,
// NoisePower and BandNoisePower are those of the real output, and so are the SINADs. All else is about the loop alone.
type Run struct {
	// The input was the tones at TonesHz, each with the Amplitude, or else the constant DC.
	TonesHz       []float64
	Amplitude, DC float64
	// Samples is how many were measured. It is more than the test asked for if the resolution needed more.
	Samples int

	// Stable is the verdict of the rules in stability.go. A loop near its edge can run for a million samples and then
	// fail, so it is evidence about this length of run, and not a proof.
	Stable bool
	// RanAway is true if the run ended early. It then has no powers.
	RanAway bool
	// PeakInput is the highest size of the quantizer's input y, up to where the run ended.
	PeakInput float64
	// Mean is the mean of the output.
	Mean float64

	// InputPower is the power of the input's tones, and ErrorPower is the power of the output less the input.
	InputPower, ErrorPower float64
	// SignalPower is the power of the tones fitted to the output, and NoisePower is the power of the rest of the
	// output.
	SignalPower, NoisePower float64
	// BandNoisePower is the part of NoisePower that lies in the signal bands. It exists only if InBand is true.
	BandNoisePower float64
	InBand         bool
	// edgeLeak is the error that spurs at the bands' edges leave in BandNoisePower.
	edgeLeak measure.EdgeLeak
	// Gain is the power of the output's tones over the power of the input's, before the filter.
	Gain float64
	// LostHz, unless it is 0, is a tone of the input that the output does not follow.
	LostHz float64

	// SwitchingHz is how many on-off cycles each pin makes in a second. It is 0 for a run that ran away.
	SwitchingHz float64
	// Real is nil unless the Setup has a real output stage and the loop did not run away.
	Real *RealOutput

	// Recording is nil unless the test asked for one and the loop did not run away.
	Recording *Recording
	// kept is nil unless the test kept the codes and the loop did not run away.
	kept *keptCodes
}

// ratioDB returns the ratio of two of the run's powers, and whether it exists. An unstable run has no ratios.
func (r Run) ratioDB(signal, noise float64) (float64, bool) {
	if !r.Stable {
		return 0, false
	}
	return measure.RatioDB(signal, noise)
}

// SNRDB returns the ratio of the input's tones to all of v − u, and whether the run has that figure.
func (r Run) SNRDB() (float64, bool) { return r.ratioDB(r.InputPower, r.ErrorPower) }

// SINADDB returns the ratio of the output's tones to the rest of the output, and whether the run has that figure.
func (r Run) SINADDB() (float64, bool) { return r.ratioDB(r.SignalPower, r.NoisePower) }

// BandSINADDB is [Run.SINADDB] with only the noise in the signal bands.
func (r Run) BandSINADDB() (float64, bool) { return r.ratioDB(r.SignalPower, r.BandNoisePower) }

// GainDB returns the gain from the input's tones to the output's, and whether the output has any tones.
func (r Run) GainDB() (float64, bool) { return r.ratioDB(r.Gain, 1) }

// UnresolvedSpurHz returns a spur that the finest resolution of this run cannot place on one side of a band's edge, and
// whether there is one that matters. The in-band SINAD then counts a part of it.
func (r Run) UnresolvedSpurHz() (float64, bool) { return r.edgeLeak.SpurHz, r.leaksOver(maxEdgeLeak) }

// leaksOver reports whether spurs at the bands' edges put more than that share of error into the in-band noise. It is
// false for a run that is unstable or lost a tone, whose in-band noise is of no use anyway.
func (r Run) leaksOver(share float64) bool {
	return r.Stable && r.LostHz == 0 && r.edgeLeak.Share > share
}

// Mute reports whether the loop was stable, and yet nothing of its tones came out.
func (r Run) Mute() bool { return r.Stable && r.LostHz > 0 && r.Gain == 0 }

// Failure returns "unstable" or "mute", to stand in place of the SINAD of such a run. For any other run it returns "".
func (r Run) Failure() string {
	switch {
	case !r.Stable:
		return "unstable"
	case r.Mute():
		return "mute"
	}
	return ""
}
