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

const (
	// maxOSR is far above any practical oversampling ratio, and still gives a band wide enough for an ideal filter.
	maxOSR = 1e6
	// bandwidthDigits is how many significant digits the bandwidth fs/(2·OSR) keeps. It drops only the rounding error
	// of the division, so that the OSR can be recovered from the band.
	bandwidthDigits = 14
	// edgeDigits is how many significant digits a sum or a difference of frequencies keeps. It is fewer, since their
	// rounding error can be relatively larger.
	edgeDigits = 12
)

// applyOSR applies the --osr flag.
func (e *Edited) applyOSR(typed string) (err error) {
	old := e.Current
	e.Current, err = WithOSR(old, typed)
	e.flagOfKey["signal.bands"] = "osr"
	for i, stage := range old.Filter {
		if stage.Type == "ideal" {
			e.flagOfKey[fmt.Sprint("filter.", i+1)] = "osr"
		}
	}
	for _, message := range TonesMoved(e.Current, old) {
		e.Warnings = append(e.Warnings, "--osr "+message)
	}
	return err
}

// WithOSR returns s with its signal band resized to a width of fs/(2·OSR), for the typed oversampling ratio. The design
// must have exactly one band. A tone that falls out of the band moves to the same relative position in the new band,
// and any ideal stage of the filter is changed to pass the new band.
func WithOSR(s model.Spec, typed string) (model.Spec, error) {
	osr, err := si.Parse(typed, "")
	err = cmp.Or(err, invalid.Range("", osr, 1, maxOSR))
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
	oldBand := bands[0]
	nyquistHz := s.SampleRateHz / 2
	band := resizeBand(oldBand, min(si.Round(nyquistHz/osr, bandwidthDigits), nyquistHz), nyquistHz)
	if band[0] < 0 || band[1] > nyquistHz {
		middleHz := (oldBand[0] + oldBand[1]) / 2
		minOSR := math.Ceil(nyquistHz / (2 * min(middleHz, nyquistHz-middleHz)))
		return s, invalid.Input("around %s, a band of %s does not fit between 0 Hz and fs/2; use %g or more",
			si.Hz(middleHz), si.Hz(nyquistHz/osr), minOSR)
	}
	for i, hz := range s.TonesHz {
		if hz >= oldBand[0] && hz <= oldBand[1] && (hz < band[0] || hz > band[1]) {
			s.TonesHz[i] = mapBetweenBands(hz, oldBand, band)
		}
	}
	for i, stage := range s.Filter {
		if stage.Type == "ideal" {
			s.Filter[i] = IdealStageFor(band, nyquistHz)
			s.Filter[i].RateDivider = stage.RateDivider
		}
	}
	// A design that takes its band from a lone ideal filter gets the new band from that filter, and need not state it.
	bandFollowsFilter := len(s.BandsHz) == 0 && len(s.Filter) == 1 && s.Filter[0].Type == "ideal"
	if !bandFollowsFilter {
		s.BandsHz = [][2]float64{band}
	}
	return s, nil
}

// signalBands returns the signal bands that s states, or else the pass bands of its filter. To find those it may have
// to read the filter's files, and it leaves their contents in s.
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

// resizeBand returns a band with a new width. A low-pass band keeps its edge at 0 Hz, a high-pass band keeps its edge
// at fs/2, and any other band keeps its middle.
func resizeBand(bandHz [2]float64, widthHz, nyquistHz float64) [2]float64 {
	switch {
	case bandHz[0] == 0:
		return [2]float64{0, widthHz}
	case bandHz[1] == nyquistHz:
		return [2]float64{nyquistHz - widthHz, nyquistHz}
	}
	middleHz := (bandHz[0] + bandHz[1]) / 2
	return [2]float64{si.Round(middleHz-widthHz/2, edgeDigits), si.Round(middleHz+widthHz/2, edgeDigits)}
}

// IdealStageFor returns the ideal low-pass, high-pass or band-pass stage that passes exactly the given band.
func IdealStageFor(bandHz [2]float64, nyquistHz float64) filter.Stage {
	lowHz := bandHz[0]
	highHz := bandHz[1]
	switch {
	case lowHz == 0:
		return filter.Stage{Type: "ideal", CutoffHz: highHz}
	case highHz == nyquistHz:
		return filter.Stage{Type: "ideal", CutoffHz: lowHz, HighPass: true}
	}
	// The center of a filter's band is the geometric mean of its edges.
	pass := filter.Band{CenterHz: math.Sqrt(lowHz * highHz), WidthHz: si.Round(highHz-lowHz, edgeDigits)}
	return filter.Stage{Type: "ideal", Bands: []filter.Band{pass}}
}
