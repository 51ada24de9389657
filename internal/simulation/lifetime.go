package simulation

import (
	"cmp"
	"context"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/simulation/signal"
)

// A loop of high order has no sharp limit. It runs away at random, and the logarithm of the mean time to that falls
// nearly linearly with the input's peak. So the lifetime is found by accelerated life testing: runaways are provoked at
// high peaks (provoke.go), and a line through them is extended down to the peak that matters (hazard.go).

const (
	// LifetimeSamples is how long each signal is run to provoke runaways. The estimate was checked against brute force
	// at this length.
	LifetimeSamples = 1 << 25
	// MinLifetimeSamples is the shortest length that leaves the fit its minFittedRunaways.
	MinLifetimeSamples = 1 << 19
	// samplesPerCheckSample makes the runs at the peak itself, and with its headroom, an eighth of that length.
	samplesPerCheckSample = 8
	// maxMeasuredSamples is the mean time up to which runaways were seen at the peak or very near it, so that the time
	// is a measurement more than an extrapolation.
	maxMeasuredSamples = 1 << 27
	// MaxLifetimeSeconds caps a time, at some 30,000 years. The extended line can pass the range of a float64.
	MaxLifetimeSeconds = 1e12

	// TopProvokingPeak is the peak, in units of full scale, at which the search for runaways starts. Few loops that can
	// run away at all hold so far past full scale.
	TopProvokingPeak = 1.2
	// Headroom is the factor above its peak at which a loop must hold too. It is a margin of safety: near its highest
	// peak, a loop may hold in one run and fail in the next.
	Headroom = 1.05

	// tonesPerBand is how many single tones are tried, evenly spaced from one edge of a band to the other. With the
	// square and the design's own tones they fill two vectors.
	tonesPerBand = 6
	// TonesSignal is the name of the signal that is the test's own tones together.
	TonesSignal = "tones"
	// DCSignal is the name of the tone at 0 Hz.
	DCSignal = "dc"
)

// LifetimeTest describes an estimate of a loop's lifetime.
type LifetimeTest struct {
	// TonesHz are the exact frequencies of the design's own tones, which share the peak equally.
	TonesHz []float64
	// Peak is the input peak at which the lifetime is wanted.
	Peak float64
	// Samples is how long each signal is run. It is [LifetimeSamples], unless a rougher estimate will do.
	Samples  int
	Progress progress.Func
}

// Outlook is the kind of knowledge that there is of a loop's lifetime.
type Outlook int

// The outlooks are in order from the best to the worst.
const (
	// NeverOverloads means that the peak is within the loop's guaranteed amplitude, which is a proof.
	NeverOverloads Outlook = iota
	// NoRunaway means that none could be provoked, even at [TopProvokingPeak].
	NoRunaway
	// Extrapolated means that runaways were seen only well above the peak. The time is as a rule too short.
	Extrapolated
	// RanAwayWithHeadroom means that the time is extrapolated, but a short run at [Headroom] times the peak ran away.
	RanAwayWithHeadroom
	// Measured means that runaways were seen at the peak or very near it.
	Measured
)

// Survival is how long a loop lasts on one signal.
type Survival struct {
	// Signal is [TonesSignal], [DCSignal], "square", or a name such as "tone at 4 kHz". It is empty for the worst
	// signal of a loop that never ran away.
	Signal  string
	Outlook Outlook
	// Seconds is the mean time to a runaway, at most 1e12. It is +Inf if no runaway is possible, or too few could be
	// provoked to give a time.
	Seconds float64
}

// Lifetime is the mean time to a runaway at one input peak.
type Lifetime struct {
	Peak float64
	// Tones is for the test's own tones. Worst has the signal with the shortest time, and the worst outlook of any.
	Tones, Worst Survival
	// RanAwayInCheck is true if a signal ran away in the short runs at the peak and with its headroom.
	RanAwayInCheck bool

	sampleRateHz float64
	// lines has the fitted line of each signal that ran away often enough.
	lines []hazardLine
}

// Lasts reports whether the worst signal's mean time is at least that long, and no short run ran away.
func (l Lifetime) Lasts(seconds float64) bool { return !l.RanAwayInCheck && l.Worst.Seconds >= seconds }

// PeakThatLasts returns the input peak at which the fitted lines give every signal a mean time of that many seconds. It
// is +Inf for a loop that never ran away, and 0 if the lines give no such peak.
func (l Lifetime) PeakThatLasts(seconds float64) float64 {
	peak := math.Inf(1)
	for _, line := range l.lines {
		peak = min(peak, line.peakAt(math.Log(seconds*l.sampleRateHz)))
	}
	return peak
}

// Lifetime estimates the mean time to a runaway, on the test's tones and on steady signals across each signal band.
// The seeds are fixed, and the result depends neither on the number of cores nor on the vector code.
func (s *Setup) Lifetime(ctx context.Context, t LifetimeTest) (Lifetime, error) {
	if t.Samples < MinLifetimeSamples || t.Samples > LifetimeSamples {
		return Lifetime{}, invalid.Key("samples", "%d is out of range for a lifetime; use %s to %s",
			t.Samples, si.Count(MinLifetimeSamples), si.Count(LifetimeSamples))
	}
	maxPeak := limits.MaxAmplitude * float64(max(len(t.TonesHz), 1))
	if err := invalid.Range("amplitude", t.Peak, 0, maxPeak); err != nil {
		return Lifetime{}, err
	}
	never := Survival{Seconds: math.Inf(1)}
	found := Lifetime{Peak: t.Peak, Tones: never, Worst: never, sampleRateHz: s.SampleRateHz()}
	found.Tones.Signal = TonesSignal
	if s.NewLoop == nil { // The guarantee is about the floating-point loop alone.
		if guaranteed, exists := s.GuaranteedAmplitude(); exists && t.Peak <= guaranteed {
			t.Progress.Report(1)
			return found, nil
		}
	}

	signals := s.steadySignals(t.TonesHz)
	var descents, checks []*lifeTrial
	for _, steady := range signals {
		descents = append(descents, newDescent(steady.input, t.Peak, t.Samples))
		checks = append(checks, newCheck(steady.input, t.Peak), newCheck(steady.input, Headroom*t.Peak))
	}
	const descentShare = samplesPerCheckSample / (samplesPerCheckSample + 2.0)
	if err := s.provoke(ctx, descents, t.Samples, t.Progress.Between(0, descentShare)); err != nil {
		return Lifetime{}, err
	}
	if err := s.provoke(ctx, checks, t.Samples/samplesPerCheckSample, t.Progress.Between(descentShare, 1)); err != nil {
		return Lifetime{}, err
	}
	for i, steady := range signals {
		found.add(steady.name, descents[i], checks[2*i], checks[2*i+1])
	}
	return found, nil
}

// add takes in one signal's trials: its descent, and its short runs at the peak and with headroom. The short runs are
// needed because a loop can lock into a stable cycle at a high peak, which ends the descent, and yet fail at a lower.
func (l *Lifetime) add(name string, descent, atPeak, withHeadroom *lifeTrial) {
	logSamples := math.Inf(1)
	if line, ok := fitHazard(descent.latestRuns()); ok {
		l.lines = append(l.lines, line)
		// If the descent reached the peak, what it saw there is a floor under the line. That matters just under a sharp
		// limit, where the line is too flat.
		samples, runaways := descent.atLowestPeak()
		logSamples = max(line.logSamplesAt(l.Peak), math.Log(samples/float64(runaways+1)))
	}
	// One runaway in a short run is no surprise if the line already gives a short time, and the line rests on more.
	samples, runaways := atPeak.atLowestPeak()
	if runaways > 1 || runaways == 1 && logSamples >= math.Log(maxMeasuredSamples) {
		logSamples = min(logSamples, math.Log(samples/float64(runaways)))
	}
	_, runawaysWithHeadroom := withHeadroom.atLowestPeak()
	l.RanAwayInCheck = l.RanAwayInCheck || runaways+runawaysWithHeadroom > 0

	survival := Survival{Signal: name, Outlook: NoRunaway, Seconds: math.Inf(1)}
	if !math.IsInf(logSamples, 1) {
		survival.Outlook = Extrapolated
		survival.Seconds = min(math.Exp(logSamples-math.Log(l.sampleRateHz)), MaxLifetimeSeconds)
	}
	if logSamples < math.Log(maxMeasuredSamples) {
		survival.Outlook = Measured
	} else if runawaysWithHeadroom > 0 {
		survival.Outlook = RanAwayWithHeadroom
	}
	if name == TonesSignal {
		l.Tones = survival
	}
	l.Worst.Outlook = max(l.Worst.Outlook, survival.Outlook)
	if survival.Seconds < l.Worst.Seconds {
		l.Worst.Signal = name
		l.Worst.Seconds = survival.Seconds
	}
	if survival.Outlook == RanAwayWithHeadroom {
		l.Worst.Signal = cmp.Or(l.Worst.Signal, name)
	}
}

// steadySignal is an input with a peak of 1 whose character does not change, so that its hazard is constant.
type steadySignal struct {
	name  string
	input input
}

// steadySignals returns the given tones together, and for each signal band its single tones and its square.
func (s *Setup) steadySignals(tonesHz []float64) []steadySignal {
	const nameDigits = 4 // This many tell the tones of a narrow band apart.
	fs := s.SampleRateHz()
	own := input{source: signal.NewTones(tonesHz, fs), gain: 1 / float64(max(len(tonesHz), 1))}
	signals := []steadySignal{{name: TonesSignal, input: own}}
	for _, band := range s.BandsHz {
		lo := band[0] / fs
		hi := band[1] / fs
		for k := range tonesPerBand {
			frequency := lo + (hi-lo)*float64(k)/(tonesPerBand-1)
			name := DCSignal
			if frequency > 0 {
				name = "tone at " + si.Hz(si.Round(frequency*fs, nameDigits))
			}
			tone := input{source: signal.BandTone(lo, hi, frequency), gain: 1}
			signals = append(signals, steadySignal{name: name, input: tone})
		}
		square, peak := signal.Square(lo, hi)
		signals = append(signals, steadySignal{name: "square", input: input{source: square, gain: 1 / peak}})
	}
	return signals
}
