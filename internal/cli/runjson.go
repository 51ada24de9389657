package cli

import (
	"slices"

	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// simulateJSON is the output of the simulate command.
type simulateJSON struct {
	Corners []cornerRunJSON `json:"corners,omitempty"`
	Samples int             `json:"samples"`
	Runs    []runJSON       `json:"runs"`
	// The fields of curveJSON appear only with --amplitudes, and the fields of stressJSON only with --stress.
	*curveJSON
	*stressJSON
	Warnings []string `json:"warnings"`
	// Notes say what a real pin would cost a design with no [output].
	Notes []string `json:"notes"`
}

func newSimulateJSON(d *study.Design, f simulateFlags, result simulateResult) simulateJSON {
	out := simulateJSON{
		Samples:  reportedSamples(f.samples, result.curve.Runs),
		Corners:  newCornerRunsJSON(d, result.cornerRuns),
		Warnings: nonNil(slices.Concat(d.Warnings, result.warnings)),
		Notes:    nonNil(result.notes),
	}
	for _, r := range result.curve.Runs {
		out.Runs = append(out.Runs, newRunJSON(r))
	}
	if f.amplitudes != nil {
		out.curveJSON = newCurveJSON(result.curve)
	}
	if result.stress != nil {
		out.stressJSON = newStressJSON(result.stress, result.lifetime)
	}
	return out
}

// runJSON is one simulated run of the modulator. Its powers are linear, and are taken after the filter.
type runJSON struct {
	Amplitude float64 `json:"amplitude"`
	// DC is the constant input of a run that has no tones.
	DC nullableFloat `json:"dc,omitempty"`
	// TonesHz holds the frequencies that were run, which are slightly detuned from the design's tones.
	TonesHz []float64 `json:"tones"`
	Samples int       `json:"samples"`
	Stable  bool      `json:"stable"`
	// Mute is true if the loop was stable, but nothing of its tones came out.
	Mute         bool          `json:"mute"`
	SINADDB      nullableFloat `json:"sinad_db"`
	BandSINADDB  nullableFloat `json:"band_sinad_db"`
	SignalGainDB nullableFloat `json:"signal_gain_db"`
	// ErrorPower is the power of the output minus the input, and SNRDB is the input's power over it. Unlike SINAD, they
	// count an error in a tone's gain or phase as noise.
	ErrorPower nullableFloat `json:"noise_power"`
	SNRDB      nullableFloat `json:"snr_db"`
	// BandNoisePower is the noise that BandSINADDB counts. It exists even for a run with no tones.
	BandNoisePower nullableFloat `json:"band_noise_power"`
	// Mean is the mean of the output, and PeakInput is the peak magnitude of the quantizer's input.
	Mean      nullableFloat `json:"mean"`
	PeakInput nullableFloat `json:"peak_input"`
	// SwitchingHz is the on-off cycles a second of each pin.
	SwitchingHz nullableFloat `json:"switching_hz"`
	// Offset is the error of the output's mean. It is null for a design with no [output], whose budget has only its
	// shaped noise.
	Offset   nullableFloat `json:"offset"`
	BudgetDB budgetJSON    `json:"budget_db"`
}

func newRunJSON(r simulation.Run) runJSON {
	offset := study.Offset(r)
	return runJSON{
		Amplitude:      r.Amplitude,
		DC:             floatIf(r.DC, r.TonesHz == nil),
		TonesHz:        nonNil(r.TonesHz),
		Samples:        r.Samples,
		Stable:         r.Stable,
		Mute:           r.Mute(),
		SINADDB:        floatIf(r.SINADDB()),
		BandSINADDB:    floatIf(r.BandSINADDB()),
		SignalGainDB:   floatIf(r.GainDB()),
		ErrorPower:     floatIf(r.ErrorPower, !r.RanAway),
		SNRDB:          floatIf(r.SNRDB()),
		BandNoisePower: floatIf(r.BandNoisePower, r.InBand),
		Mean:           floatIf(r.Mean, !r.RanAway),
		PeakInput:      floatIfFinite(r.PeakInput),
		SwitchingHz:    floatIf(r.SwitchingHz, !r.RanAway),
		Offset:         floatIf(offset.Value, offset.Exists),
		BudgetDB:       newBudgetJSON(r),
	}
}

// curveJSON sums up runs of rising amplitude. [simulation.Peak] defines its figures.
type curveJSON struct {
	PeakSINADDB  nullableFloat `json:"peak_sinad_db"`
	PeakSNRDB    nullableFloat `json:"peak_snr_db"`
	MaxAmplitude nullableFloat `json:"max_amplitude"`
}

func newCurveJSON(c *study.Curve) *curveJSON {
	return &curveJSON{
		PeakSINADDB:  floatIf(c.PeakSINADDB, c.Holds),
		PeakSNRDB:    floatIf(c.PeakSNRDB, c.Holds),
		MaxAmplitude: floatIf(c.MaxAmplitude, c.Holds),
	}
}

// stressJSON holds the results of --stress.
type stressJSON struct {
	Verdicts []verdictJSON `json:"stress"`
	Lifetime lifetimeJSON  `json:"lifetime"`
	// DeadZone is the measured amplitude under which a tone is lost. It is null if some stress signal makes the loop
	// unstable at every input peak.
	DeadZone nullableFloat `json:"dead_zone"`
	// These are the level and frequency of the worst idle tone, and the constant input that causes it. They are null if
	// no idle tone stands out.
	IdleToneDBFS nullableFloat `json:"idle_tone_dbfs"`
	IdleToneHz   nullableFloat `json:"idle_tone_hz"`
	IdleToneDC   nullableFloat `json:"idle_tone_dc"`
}

// verdictJSON says whether the loop stays stable on one stress signal, whose peak is the sum of the design's tones.
// MaxPeak is the highest peak of that signal at which the loop is stable.
type verdictJSON struct {
	Signal  string  `json:"signal"`
	Holds   bool    `json:"holds"`
	MaxPeak float64 `json:"max_peak"`
}

func newStressJSON(s *study.Stress, lifetime simulation.Lifetime) *stressJSON {
	out := &stressJSON{Lifetime: newLifetimeJSON(lifetime), DeadZone: floatIf(s.DeadZone, !s.BreaksAtEveryPeak())}
	for _, v := range s.Verdicts {
		out.Verdicts = append(out.Verdicts, verdictJSON(v))
	}
	if tone := s.IdleTone; tone != nil {
		out.IdleToneDBFS = new(tone.DBFS())
		out.IdleToneHz = &tone.Hz
		out.IdleToneDC = &tone.DC
	}
	return out
}
