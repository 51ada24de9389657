package cli

import (
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// These are the JSON of simulations. As in json.go, add names and rename none.

type runJSON struct {
	Amplitude    float64   `json:"amplitude"`
	DC           number    `json:"dc,omitempty"`
	Tones        []float64 `json:"tones"`
	Samples      int       `json:"samples"`
	Stable       bool      `json:"stable"`
	Mute         bool      `json:"mute"`
	SINADDB      number    `json:"sinad_db"`
	BandSINADDB  number    `json:"band_sinad_db"`
	SignalGainDB number    `json:"signal_gain_db"`
	// NoisePower and SNRDB count all of v − u.
	NoisePower number `json:"noise_power"`
	SNRDB      number `json:"snr_db"`
	// BandNoisePower is the noise of the in-band SINAD, which a run with no tones has too.
	BandNoisePower number `json:"band_noise_power"`
	Mean           number `json:"mean"`
	PeakInput      number `json:"peak_input"`
}

func runOf(r simulation.Run) runJSON {
	return runJSON{
		Amplitude:      r.Amplitude,
		DC:             exists(r.DC, r.TonesHz == nil),
		Tones:          append([]float64{}, r.TonesHz...),
		Samples:        r.Samples,
		Stable:         r.Stable,
		Mute:           r.Mute(),
		SINADDB:        exists(r.SINADDB()),
		BandSINADDB:    exists(r.BandSINADDB()),
		SignalGainDB:   exists(r.GainDB()),
		NoisePower:     exists(r.ErrorPower, !r.RanAway),
		SNRDB:          exists(r.SNRDB()),
		BandNoisePower: exists(r.BandNoisePower, r.InBand),
		Mean:           exists(r.Mean, !r.RanAway),
		PeakInput:      exists(r.PeakInput, true),
	}
}

type curveJSON struct {
	PeakSINADDB  number `json:"peak_sinad_db"`
	PeakSNRDB    number `json:"peak_snr_db"`
	MaxAmplitude number `json:"max_amplitude"`
}

func curveOf(c *study.Curve) *curveJSON {
	return &curveJSON{
		PeakSINADDB:  exists(c.PeakSINADDB, c.Holds),
		PeakSNRDB:    exists(c.PeakSNRDB, c.Holds),
		MaxAmplitude: exists(c.MaxAmplitude, c.Holds),
	}
}

type stressJSON struct {
	Stress       []verdictJSON `json:"stress"`
	DeadZone     number        `json:"dead_zone"`
	IdleToneDBFS number        `json:"idle_tone_dbfs"`
	IdleToneHz   number        `json:"idle_tone_hz"`
	IdleToneDC   number        `json:"idle_tone_dc"`
}

type verdictJSON struct {
	Signal  string  `json:"signal"`
	Holds   bool    `json:"holds"`
	MaxPeak float64 `json:"max_peak"`
}

func stressOf(s *study.Stress) *stressJSON {
	out := &stressJSON{DeadZone: exists(s.DeadZone, !s.BreaksAtEveryPeak())}
	for _, v := range s.Verdicts {
		out.Stress = append(out.Stress, verdictJSON(v))
	}
	if tone := s.IdleTone; tone != nil {
		out.IdleToneDBFS = new(tone.DBFS())
		out.IdleToneHz = &tone.Hz
		out.IdleToneDC = &tone.DC
	}
	return out
}

type simulateJSON struct {
	Corners []cornerRunJSON `json:"corners,omitempty"`
	Samples int             `json:"samples"`
	Runs    []runJSON       `json:"runs"`
	*curveJSON
	*stressJSON
	Warnings []string `json:"warnings"`
}
