package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// testdata/measured.json comes from the solver of reference.json and a separate modulator, over 2^18 samples.
// Its toolbox rows are the Delta Sigma Toolbox's simulateSNR over 8,192 samples, as
// python-deltasigma's tests record it.
type measuredValues struct {
	SINAD []struct {
		Preset, Method string
		Order          int
		SINAD          float64  `json:"sinad_db"`
		BandNoise      float64  `json:"band_noise_power"`
		BandSINAD      *float64 `json:"band_sinad_db"`
	}
	Priority []struct {
		Preset    string
		Priority  float64 `json:"band_priority"`
		Noise     float64 `json:"noise_power"`
		BandNoise float64 `json:"band_noise_power"`
	} `json:"band_priority"`
	Dither []struct {
		Preset            string
		Dither, Amplitude float64
		SINAD             float64 `json:"sinad_db"`
	}
	Toolbox []struct {
		Order           int
		Gamma, FS, Tone float64
		Band            [2]float64
		Placement       string    `json:"zero_placement"`
		Levels          []float64 `json:"amplitude_db"`
		SNR             []float64 `json:"snr_db"`
	}
}

func measured(t *testing.T) (m measuredValues) {
	t.Parallel()
	if err := json.Unmarshal(testkit.Must(os.ReadFile("testdata/measured.json")), &m); err != nil {
		t.Fatal(err)
	}
	if len(m.SINAD)*len(m.Priority)*len(m.Dither)*len(m.Toolbox) == 0 {
		t.Fatal("the measured values are incomplete")
	}
	return m
}

func solved(t *testing.T, name string, change func(*model.Spec)) *Design {
	return testkit.Must(preset(name, change).Solve(t.Context()))
}

func runOwn(t *testing.T, d *Design) simulation.Run {
	return testkit.Must(d.Run(t.Context(), d.Test(DefaultSamples, d.Spec.Amplitude)))
}

// mustExist returns the value of a figure, and panics if the figure does not exist.
func mustExist(db float64, ok bool) float64 {
	if !ok {
		panic("there is no such figure")
	}
	return db
}

func TestReferenceSINAD(t *testing.T) {
	for _, want := range measured(t).SINAD {
		d := solved(t, want.Preset, func(s *model.Spec) { s.Method, s.Order = want.Method, want.Order })
		name := want.Preset + " " + d.Label()
		run := runOwn(t, d)
		testkit.Near(t, name+": SINAD", mustExist(run.SINADDB()), want.SINAD, 0.6)
		if want.BandNoise > 0 {
			testkit.Near(t, name+": the noise in band", si.DB(d.BandNoisePower), si.DB(want.BandNoise), 0.02)
		}
		if want.BandSINAD != nil {
			testkit.Near(t, name+": SINAD in band", mustExist(run.BandSINADDB()), *want.BandSINAD, 1.5)
		}
	}
}

func TestReferenceBandPriority(t *testing.T) {
	for _, want := range measured(t).Priority {
		d := solved(t, want.Preset, func(s *model.Spec) { s.BandPriorityDB = want.Priority })
		name := fmt.Sprint(want.Preset, " at ", want.Priority, " dB")
		testkit.Near(t, name+": the noise", si.DB(d.NoisePower), si.DB(want.Noise), 0.02)
		testkit.Near(t, name+": the noise in band", si.DB(d.BandNoisePower), si.DB(want.BandNoise), 0.02)
	}
}

func TestReferenceDither(t *testing.T) {
	for _, want := range measured(t).Dither {
		d := solved(t, want.Preset, func(s *model.Spec) {
			s.Dither = want.Dither
			s.Amplitude = want.Amplitude
		})
		testkit.Near(t, want.Preset+": SINAD", mustExist(runOwn(t, d).SINADDB()), want.SINAD, 0.6)
	}
}

func TestInBandSINADIsTheToolboxsSNR(t *testing.T) {
	for _, want := range measured(t).Toolbox {
		s := model.NewSpec()
		s.SampleRateHz = want.FS
		s.Levels = 2
		s.Method = "maxflat"
		s.Order = want.Order
		s.Gamma = want.Gamma
		s.ZeroPlacement = want.Placement
		s.BandsHz = [][2]float64{want.Band}
		s.TonesHz = []float64{want.Tone}
		s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: want.Band[1]}}
		low := want.Band[0]
		high := want.Band[1]
		if low > 0 {
			s.Filter = []filter.Stage{
				{Type: "ideal", Bands: []filter.Band{{CenterHz: math.Sqrt(low * high), WidthHz: high - low}}},
			}
		}
		d := testkit.Must(testkit.Must(Prepare(s)).Solve(t.Context()))
		var amplitudes, theirs []float64
		for i, level := range want.Levels {
			if level >= -40 && level <= -3 {
				amplitudes = append(amplitudes, si.FromDB(level))
				theirs = append(theirs, want.SNR[i])
			}
		}
		setup := d.Setup()
		if low == 0 {
			// On a low-pass, simulateSNR counts the bins 2 to 15 of a band that is 16 bins wide. That leaves out DC,
			// and the tone's second harmonic, which is in bin 16.
			setup.BandsHz = [][2]float64{{1.5 / 16 * high, 15.5 / 16 * high}}
		}
		var mean, meanSize float64
		for i, run := range testkit.Must(setup.Run(t.Context(), d.Test(DefaultSamples, amplitudes...))) {
			difference := mustExist(run.BandSINADDB()) - theirs[i]
			mean += difference / float64(len(theirs))
			meanSize += math.Abs(difference) / float64(len(theirs))
		}
		t.Logf("order %d: the mean difference is %.2f dB, and %.2f dB in size", want.Order, mean, meanSize)
		testkit.Near(t, "the mean size of the difference", meanSize, 0, 3)
	}
}
