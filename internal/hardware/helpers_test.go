package hardware_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// variant is a preset with some changes. A method, an order or a number of levels that is left at its zero value stays
// as the preset has it.
type variant struct {
	preset, method string
	order, levels  int
	// dither is the dither's peak, in quantizer steps.
	dither float64
	dcZero bool
	// change, if set, makes any further changes.
	change func(*model.Spec)
	// long marks a case that runs only under NTFLAB_LONG.
	long bool
}

// isSkipped reports whether this run of the tests leaves the variant out.
func (v variant) isSkipped() bool { return v.long && !testkit.Long() }

func (v variant) solve(t *testing.T) *study.Design {
	s := testkit.Must(presets.Load(v.preset))
	s = testkit.Must(method.Switch(s, cmp.Or(v.method, s.Method)))
	s.Order = cmp.Or(v.order, s.Order)
	s.Levels = cmp.Or(v.levels, s.Levels)
	s.Dither = v.dither
	s.DCZero = v.dcZero
	if v.change != nil {
		v.change(&s)
	}
	return testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
}

// build returns the modulator of a design. An empty kind selects the default structure. The quick tests halve its
// runs.
func build(t *testing.T, d *study.Design, kind string, bits verify.Bits) *hardware.Modulator {
	source := d.ForHardware()
	source.Test.Samples /= testkit.Count(2, 1)
	return testkit.Must(hardware.Build(t.Context(), source, hardware.Options{Structure: kind, Bits: bits}))
}

// roughSource returns a design with shorter runs, in the quick tests. It is for a test that does not depend on the last
// tenths of a dB in the modulator's own measurements.
func roughSource(d *study.Design) hardware.Source {
	source := d.ForHardware()
	source.Test.Samples = testkit.Count(1<<14, source.Test.Samples)
	source.LoudClocks /= testkit.Count(4, 1)
	return source
}

// buildRoughly is [build] with the runs of [roughSource].
func buildRoughly(t *testing.T, d *study.Design, kind string, bits verify.Bits) *hardware.Modulator {
	return testkit.Must(hardware.Build(t.Context(), roughSource(d), hardware.Options{Structure: kind, Bits: bits}))
}

// overload drives a modulator's model far past full scale, and checks that no signal outgrows its word. It returns the
// model in the state that this leaves.
func overload(t *testing.T, m *hardware.Modulator) *structure.Model {
	// Each burst is a tone at three times full scale, and then Gaussian noise.
	const (
		bursts       = 3
		burstSamples = 4000
		toneSamples  = 3000
	)
	loop := m.NewModel()
	dice := testkit.NewDice(1)
	omega := 2 * math.Pi * m.Reference.Test.TonesHz[0] / m.Reference.SampleRateHz()
	for i := range bursts * burstSamples {
		u := 3 * math.Sin(omega*float64(i))
		if i%burstSamples > toneSamples {
			u = dice.NormFloat64()
		}
		loop.Step(structure.Code(u, m.InputBits()))
		for signal, word := range m.Words {
			low, high := word.Range()
			if value := loop.Value(structure.Signal(signal)); value < low || value > high {
				t.Fatalf("%s is %d, which is wider than %d bits", word.Name, value, word.Bits)
			}
		}
	}
	return loop
}

// checkPromises checks the documented limits on the loss of SINAD, the signal's gain, the recovery and the maximum
// amplitude. It measures the loop after an overload, and on tones that it was not fitted on.
func checkPromises(t *testing.T, m *hardware.Modulator) {
	const (
		// maxRuns is how many runs the loss in band may be averaged over, since the noise in a narrow band scatters.
		maxRuns = 6
		// detuningPerRun is the share by which each run lowers the tones. It is irrational, so no two runs are alike.
		detuningPerRun = 1e-4 * math.Pi
		// gainToleranceDB is the documented 0.1 dB, and an allowance for the noise in the measurement.
		gainToleranceDB = 0.15
		// maxAmplitudeLoss is the documented 0.1 of full scale, and an allowance for rounding.
		maxAmplitudeLoss = 0.101
	)
	r := m.Reference
	var meanBandLossDB float64
	for k := 0; k == 0 || k < maxRuns && meanBandLossDB > verify.MaxBandLossDB; k++ {
		test := r.Test
		test.TonesHz = slices.Clone(test.TonesHz)
		for i := range test.TonesHz {
			test.TonesHz[i] *= 1 - detuningPerRun*float64(k+1)
		}
		ideal := testkit.Must(r.RunIdeal(t.Context(), test))
		run := testkit.Must(r.RunFrom(t.Context(), m.Loop, overload(t, m), test))
		lossDB, bandLossDB := verify.LossDB(ideal, run)
		if !run.Stable || run.LostHz > 0 || lossDB > verify.MaxLossDB {
			t.Errorf("stable: %v; %.2f dB are lost", run.Stable, lossDB)
		}
		meanBandLossDB += (bandLossDB - meanBandLossDB) / float64(k+1)
		gainDB, _ := run.GainDB()
		idealGainDB, _ := ideal.GainDB()
		testkit.Near(t, "the signal's gain in dB", gainDB, idealGainDB, gainToleranceDB)
	}
	if meanBandLossDB > verify.MaxBandLossDB {
		t.Errorf("%.2f dB are lost in band", meanBandLossDB)
	}
	if m.RecoverySamples > verify.MaxRecoverySamples || m.MaxAmplitude < min(r.MaxAmplitude, 1)-maxAmplitudeLoss {
		t.Errorf("it recovers in %d samples, and holds the amplitude %g where the design holds %g",
			m.RecoverySamples, m.MaxAmplitude, r.MaxAmplitude)
	}
}

// The quick tests search for a limit on short signals.
func init() { study.LifetimeSamples = testkit.Count(1<<19, study.LifetimeSamples) }
