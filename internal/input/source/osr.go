package source

import (
	"cmp"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
	"ntflab/model"
	"ntflab/model/filter"
)

func (e *Edited) applyOSR(typed string) (err error) {
	was := e.Current
	e.Current, err = WithOSR(was, typed)
	e.setBy["signal.bands"] = "osr"
	for i, stage := range was.Filter {
		if stage.Type == "ideal" {
			e.setBy[fmt.Sprint("filter.", i+1)] = "osr"
		}
	}
	for _, move := range TonesMoved(e.Current, was) {
		e.Warnings = append(e.Warnings, "--osr "+move)
	}
	return err
}

// WithOSR returns s with its one signal band as wide as an oversampling ratio makes it.
// A tone that the band no longer holds keeps its place between the edges, and an ideal filter takes the new ones.
func WithOSR(s model.Spec, typed string) (model.Spec, error) {
	osr, err := si.Parse(typed, "")
	err = cmp.Or(err, invalid.Range("", osr, 1, 1e6))
	if err != nil {
		return s, err
	}
	s = s.Clone()
	bands, err := signalBands(&s)
	if err != nil {
		return s, err
	}
	if len(bands) != 1 {
		return s, invalid.Input(
			"this design has %d signal bands, and an OSR sets one; set their edges, signal.bands, instead",
			len(bands))
	}
	was, top := bands[0], s.SampleRateHz/2
	band := resized(was, min(si.Round(top/osr, 14), top), top)
	middle := (was[0] + was[1]) / 2
	if band[0] < 0 || band[1] > top {
		return s, invalid.Input("around %s, a band of %s does not fit between 0 Hz and fs/2; use %g or more",
			si.Hz(middle), si.Hz(top/osr), math.Ceil(top/(2*min(middle, top-middle))))
	}
	for i, hz := range s.TonesHz {
		if hz >= was[0] && hz <= was[1] && (hz < band[0] || hz > band[1]) {
			s.TonesHz[i] = samePlace(hz, was, band)
		}
	}
	for i, stage := range s.Filter {
		if stage.Type == "ideal" {
			s.Filter[i] = IdealOver(band, top)
			s.Filter[i].RateDivider = stage.RateDivider
		}
	}
	if len(s.BandsHz) > 0 || len(s.Filter) > 1 || s.Filter[0].Type != "ideal" {
		s.BandsHz = [][2]float64{band}
	}
	return s, nil
}

// signalBands returns those of s, or else those that its filter gives. Any file that it reads for that stays in s.
func signalBands(s *model.Spec) ([][2]float64, error) {
	if len(s.BandsHz) > 0 {
		return s.BandsHz, nil
	}
	if err := designfile.LoadFiles(s); err != nil {
		return nil, err
	}
	w, err := model.NewWeight(*s)
	if err != nil {
		return nil, err
	}
	bandsHz, _ := w.Signal(*s)
	return bandsHz, nil
}

// resized gives a band another width. It keeps an edge at 0 or at the top, and otherwise its middle.
func resized(band [2]float64, width, top float64) [2]float64 {
	switch middle := (band[0] + band[1]) / 2; {
	case band[0] == 0:
		return [2]float64{0, width}
	case band[1] == top:
		return [2]float64{top - width, top}
	default:
		return [2]float64{si.Round(middle-width/2, 12), si.Round(middle+width/2, 12)}
	}
}

// IdealOver returns the ideal filter that passes a band, under a top of fs/2.
func IdealOver(band [2]float64, top float64) filter.Stage {
	switch {
	case band[0] == 0:
		return filter.Stage{Type: "ideal", CutoffHz: band[1]}
	case band[1] == top:
		return filter.Stage{Type: "ideal", CutoffHz: band[0], HighPass: true}
	}
	pass := filter.Band{CenterHz: math.Sqrt(band[0] * band[1]), WidthHz: si.Round(band[1]-band[0], 12)}
	return filter.Stage{Type: "ideal", Bands: []filter.Band{pass}}
}
