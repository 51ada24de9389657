package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/signal"
	"ntflab/model"
)

// DefaultSamples is the length of a run unless one is asked for.
const DefaultSamples = 1 << 18

// Setup returns the design's floating-point loop, ready to be measured.
func (d *Design) Setup() *simulation.Setup {
	return &simulation.Setup{
		Config:             loop.Config{NTF: d.NTF, Levels: d.Spec.Levels, Dither: d.Spec.Dither, Seed: signal.DefaultSeed},
		Weight:             d.Weight,
		BandsHz:            d.BandsHz,
		PredictedNoise:     d.NoisePower,
		PredictedBandNoise: d.BandNoisePower,
	}
}

// RunTonesHz returns the tones as they are run: a little off their own frequencies.
func (p *Problem) RunTonesHz() []float64 { return signal.Detune(p.TonesHz, p.BandsHz) }

// Test describes runs on the problem's tones.
func (p *Problem) Test(samples int, amplitudes ...float64) simulation.Test {
	return simulation.Test{TonesHz: p.RunTonesHz(), Amplitudes: amplitudes, Samples: samples}
}

// Run runs a test of one amplitude.
func (d *Design) Run(ctx context.Context, t simulation.Test) (simulation.Run, error) {
	return d.Setup().RunOne(ctx, t)
}

// Record runs the design at its own amplitude, and keeps what the spectrum and the waveforms need.
func (d *Design) Record(ctx context.Context, samples int, report progress.Func) (simulation.Run, error) {
	t := d.Test(samples, d.Spec.Amplitude)
	t.Record = true
	t.Progress = report
	return d.Run(ctx, t)
}

// Curve is runs of rising amplitude.
type Curve struct {
	Runs []simulation.Run
	// PeakSINADDB, PeakSNRDB and MaxAmplitude exist if the lowest runs are stable and
	// one has a SINAD, which Holds tells.
	PeakSINADDB, PeakSNRDB, MaxAmplitude float64
	Holds                                bool
}

// Curve runs the design at each amplitude.
func (d *Design) Curve(ctx context.Context, amplitudes []float64, samples int, report progress.Func) (*Curve, error) {
	t := d.Test(samples, slices.Compact(slices.Sorted(slices.Values(amplitudes)))...)
	t.Progress = report
	runs, err := d.Setup().Run(ctx, t)
	c := &Curve{Runs: runs}
	c.PeakSINADDB, c.MaxAmplitude, c.Holds = simulation.Peak(runs, simulation.Run.SINADDB)
	c.PeakSNRDB, _, _ = simulation.Peak(runs, simulation.Run.SNRDB)
	return c, err
}

// DefaultAmplitudes takes the sum of the tones from 0.05 to a little past full scale.
func (p *Problem) DefaultAmplitudes() []float64 {
	amplitudes := make([]float64, 22)
	for i := range amplitudes {
		amplitudes[i] = si.Round(0.05*float64(i+1)/float64(len(p.TonesHz)), 6)
	}
	return amplitudes
}

// LowestLevelDBFS is where the range of levels starts.
const LowestLevelDBFS = -120

// DefaultLevels returns the amplitudes from −120 dBFS to full scale: 10 dB apart, and closer toward the top.
func DefaultLevels() (amplitudes []float64) {
	for db := LowestLevelDBFS; db <= 0; db++ {
		if db%10 == 0 || db == -15 || db > -10 {
			amplitudes = append(amplitudes, si.FromDB(float64(db)))
		}
	}
	return amplitudes
}

// RunWarnings says what is amiss with runs of rising amplitude, whose length was to be so many samples.
func (d *Design) RunWarnings(samples int, runs ...simulation.Run) (warnings []string) {
	const leastCycles = 2
	var lost, finished *simulation.Run
	var spurHz float64
	for i, r := range runs {
		if r.Stable && r.LostHz > 0 {
			lost = &runs[i]
		}
		if !r.RanAway && (finished == nil || r.Samples >= finished.Samples) {
			finished = &runs[i]
		}
		if hz, unresolved := r.UnresolvedSpurHz(); unresolved {
			spurHz = hz
		}
	}
	if lost != nil {
		warnings = append(warnings, d.lostWarning(*lost))
	}
	if lost == nil && len(runs) == 1 && runs[0].Stable {
		warnings = append(warnings, d.levelWarnings(runs[0])...)
	}
	if finished == nil {
		return warnings
	}
	if !finished.InBand {
		warnings = append(warnings,
			"a signal band is too narrow to measure, so there is no in-band figure; widen it, or lower fs")
	}
	if Lengthened(*finished, samples) {
		warnings = append(warnings,
			fmt.Sprintf("%d samples are too few to resolve the signal band and the filter, so %d were run",
				samples, finished.Samples))
	}
	if spurHz > 0 {
		warnings = append(warnings, fmt.Sprintf("a spur at %s lies too near the edge of a signal band to tell on which "+
			"side, so the SINAD in band counts a part of it; move the tone or that edge a little",
			si.Hz(si.Round(spurHz, 7))))
	}
	for _, hz := range finished.TonesHz {
		if cycles := hz / d.Spec.SampleRateHz * float64(finished.Samples); cycles < leastCycles {
			return append(warnings,
				fmt.Sprintf("a run holds only %.2g cycles of the %s tone; use more samples", cycles, si.Hz(hz)))
		}
	}
	return warnings
}

// mostGainDB is the gain error that passes without a warning.
const mostGainDB = 0.5

// levelWarnings says why a stable loop's output is not at the level of its input.
func (d *Design) levelWarnings(r simulation.Run) []string {
	gain, _ := r.GainDB()
	switch peak := max(d.peakAt(r.Amplitude), math.Abs(r.DC)); {
	case peak > 1+1e-9:
		return []string{fmt.Sprintf("the input's peak of %.4g is past full scale, where the output clips", peak)}
	case math.Abs(gain) > mostGainDB:
		return []string{fmt.Sprintf("the tones come out with a gain of %+.1f dB, which SINAD does not count: "+
			"the loop is too weak at their frequency, or overloaded", gain)}
	case math.Abs(r.Mean) < math.Abs(r.DC)/2:
		return []string{
			fmt.Sprintf("the constant %g is lost in the dead zone; dither or band priority shrinks that", r.DC),
		}
	}
	return nil
}

// Lengthened reports whether a run that was to be so many samples long was made longer,
// to resolve the band and the filter.
func Lengthened(r simulation.Run, samples int) bool { return r.Samples > samples+samples/10 }

func (d *Design) lostWarning(r simulation.Run) string {
	what := fmt.Sprintf("the %s tone is lost at amplitude %g",
		si.Hz(d.TonesHz[slices.Index(r.TonesHz, r.LostHz)]), r.Amplitude)
	if r.Mute() {
		what += ", and the output is mute"
	}
	if r.Amplitude > 2*d.DeadZoneEstimate && !r.Mute() {
		return what + ": it is distorted, or under the noise"
	}
	if _, shown := d.EstimatedDeadZone(); !shown {
		return what + ": it is in the dead zone, or under the noise; dither or band priority helps"
	}
	return fmt.Sprintf("%s: the dead zone is about %.2g; dither or band priority shrinks it", what, d.DeadZoneEstimate)
}

// Remedy says what to turn down when the loop is unstable.
func Remedy(s model.Spec) string {
	knobs := []string{"γ", "amplitude"}
	if method.Of(s).Ceiling != nil {
		knobs = []string{"amplitude"}
	}
	if method.PriorityDB(s) > 0 {
		knobs = append(knobs, "band priority")
	}
	if s.Dither > 0 {
		knobs = append(knobs, "dither")
	}
	return "a lower " + text.List(knobs, "or")
}
