package study

import (
	"cmp"
	"context"
	"slices"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/internal/simulation"
	"ntflab/model"
	"ntflab/model/filter"
)

// Corner is what the linear model predicts for a design behind one state of the filter, such as one load.
type Corner struct {
	// Name is the user's own text.
	Name   string
	Weight *model.Weight
	// The powers are all taken after this filter.
	SignalPower, NoisePower, BandNoisePower float64
}

// SNRDB returns the linear model's SNR, and whether any tone passes the filter.
func (c Corner) SNRDB() (float64, bool) { return ratioDB(c.SignalPower, c.NoisePower) }

// BandSNRDB is SNRDB with only the noise in the signal bands.
func (c Corner) BandSNRDB() (float64, bool) { return ratioDB(c.SignalPower, c.BandNoisePower) }

// ratioDB returns the ratio of two powers in dB, and whether both are above 0.
func ratioDB(signal, noise float64) (float64, bool) {
	return si.DB(signal) - si.DB(noise), signal > 0 && noise > 0
}

// Nominal returns the prediction behind the specification's own filter. If that filter is the first run of a stepped
// SPICE analysis, it takes the name of that run.
func (d *Design) Nominal() Corner {
	c := Corner{
		Name:           "nominal",
		Weight:         d.Weight,
		SignalPower:    d.Weight.SignalPower(d.TonesHz, d.Spec.Amplitude),
		NoisePower:     d.NoisePower,
		BandNoisePower: d.BandNoisePower,
	}
	stepped := slices.IndexFunc(d.Spec.Filter, func(s filter.Stage) bool { return len(s.LaterRuns) > 0 })
	if stepped >= 0 {
		c.Name = d.Spec.Filter[stepped].Table.Step
	}
	return c
}

// predictCorners returns the nominal filter and then each corner, or nil if there are none.
func (d *Design) predictCorners() []Corner {
	if len(d.Spec.Corners) == 0 {
		return nil
	}
	all := []Corner{d.Nominal()}
	for i, w := range d.Weight.Corners() {
		all = append(all, Corner{
			Name:           designfile.CornerName(d.Spec.Corners[i]),
			Weight:         w,
			SignalPower:    w.SignalPower(d.TonesHz, d.Spec.Amplitude),
			NoisePower:     d.Spec.QuantizerNoise() * w.NoiseGain(d.NTF),
			BandNoisePower: d.Spec.QuantizerNoise() * inBands(w, d.BandsHz).NoiseGain(d.NTF),
		})
	}
	return all
}

// CornersOrNominal returns the Corners, or else the nominal filter alone.
func (d *Design) CornersOrNominal() []Corner {
	if d.Corners == nil {
		return []Corner{d.Nominal()}
	}
	return d.Corners
}

// WorstCorner returns the corner with the highest noise, which may be the nominal filter.
func (d *Design) WorstCorner() Corner {
	byNoise := func(a, b Corner) int { return cmp.Compare(a.NoisePower, b.NoisePower) }
	return slices.MaxFunc(d.CornersOrNominal(), byNoise)
}

// RunCorners measures the loop at the design's amplitude behind each of its Corners.
func (d *Design) RunCorners(ctx context.Context, samples int, report progress.Func) ([]simulation.Run, error) {
	runs := make([]simulation.Run, len(d.Corners))
	part := report.Shares(len(runs))
	err := parallel.Each(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		setup := d.Setup()
		setup.Weight = d.Corners[i].Weight
		if i > 0 {
			setup.Stage.Filter = d.Spec.Corners[i-1].Filter
		}
		setup.PredictedNoise = d.Corners[i].NoisePower
		setup.PredictedBandNoise = d.Corners[i].BandNoisePower
		test := d.Test(samples, d.Spec.Amplitude)
		test.Progress = part(i)
		runs[i], err = setup.RunOne(ctx, test)
		return err
	})
	return runs, err
}
