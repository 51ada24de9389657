package simulation

// These are the rules by which a run counts as unstable. There are three, since a loop can fail in three ways.

const (
	// runawayLevel is the size of the quantizer's input y, in units of full scale, past which the loop has run away.
	// The states of an unstable loop grow without bound and soon pass it, while in a stable loop y is as a rule within
	// a few times full scale.
	runawayLevel = 50
	// maxExcessNoise is the factor (25 dB) by which the noise may pass the linear model's. It catches a loop that
	// oscillates with bounded states. It leaves room for a stable loop, whose real noise can differ from that model by
	// 10 dB or more.
	maxExcessNoise = 316.2277660168379
	// maxToneError is the share of an input's amplitude by which the output may differ from it. Past that, a tone is
	// lost. An input that is beyond full scale and lost in this way counts as clipped.
	maxToneError = 0.5
)

// ranAway reports whether the quantizer's input passed the runaway level, or is no longer a number.
func ranAway(peakInput float64) bool { return !(peakInput <= runawayLevel) }

// hasExcessNoise reports whether a measured noise power is too far over the predicted power.
func hasExcessNoise(measured, predicted float64) bool { return !(measured <= maxExcessNoise*predicted) }

// isClipped reports whether the output misses much of an input because the input's peak is beyond full scale. The test
// of excess noise cannot see that: a sine fit counts a smaller tone as no noise at all.
func isClipped(inputPeak float64, inputLost bool) bool { return inputPeak > 1 && inputLost }
