package source

import (
	"fmt"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/model"
)

const (
	// clippedBandShare is the share of a clipped band's width, from its low edge, that moved tones are spread over.
	// It is just under 1 because the band ends at fs/2, and a tone must lie below fs/2.
	clippedBandShare = 0.99
	// movedToneDigits is how many significant digits a moved tone keeps. It is few enough to hide rounding error.
	movedToneDigits = 9
)

// RepairAfterChange repairs the values that a change from old to s has made invalid as a side effect, where the repair
// is obvious. A lower clock clips the signal bands and lowers the tones, and a method that cannot have the old order
// gets its default order. It returns the repaired design and a message for each repair. It leaves alone any value that
// the change itself has set, so that validation refuses it.
func RepairAfterChange(s, old model.Spec) (fitted model.Spec, messages []string) {
	s = s.Clone()
	if s.SampleRateHz < old.SampleRateHz {
		messages = slices.Concat(clipBands(&s, old), lowerTones(&s, old))
	}
	m := method.Of(s)
	orders := m.Orders
	if s.Method != old.Method && s.Order == old.Order && !m.HasFixedOrder() && s.Order > orders.Max {
		s.Order = orders.Default
		messages = append(messages,
			fmt.Sprintf("%s has no order %d, so the order is now %d", s.Method, old.Order, s.Order))
	}
	return s, messages
}

// clipBands cuts off at fs/2 each unchanged signal band that crosses it. A band that lies wholly above fs/2 has no
// obvious new place, and is left alone.
func clipBands(s *model.Spec, old model.Spec) (messages []string) {
	nyquistHz := s.SampleRateHz / 2
	for i, band := range s.BandsHz {
		if band[0] < nyquistHz && band[1] > nyquistHz && slices.Contains(old.BandsHz, band) {
			s.BandsHz[i][1] = nyquistHz
			messages = append(messages,
				fmt.Sprintf("the signal band now ends at fs/2 = %s, not at %s", si.Hz(nyquistHz), si.Hz(band[1])))
		}
	}
	return messages
}

// lowerTones moves each unchanged tone at or above fs/2 into its clipped band, to the same relative position that it
// had in the old band.
func lowerTones(s *model.Spec, old model.Spec) (messages []string) {
	nyquistHz := s.SampleRateHz / 2
	for i, hz := range s.TonesHz {
		at := slices.IndexFunc(old.BandsHz, func(b [2]float64) bool { return b[0] < nyquistHz && hz <= b[1] })
		if hz < nyquistHz || at < 0 || !slices.Contains(old.TonesHz, hz) {
			continue
		}
		oldBand := old.BandsHz[at]
		newBand := [2]float64{oldBand[0], oldBand[0] + clippedBandShare*(nyquistHz-oldBand[0])}
		s.TonesHz[i] = mapBetweenBands(hz, oldBand, newBand)
		messages = append(messages, toneMovedMessage(hz, s.TonesHz[i]))
	}
	return messages
}

// mapBetweenBands applies to hz the linear map that takes the edges of one band to the edges of another.
func mapBetweenBands(hz float64, fromHz, toHz [2]float64) float64 {
	return si.Round(toHz[0]+(hz-fromHz[0])/(fromHz[1]-fromHz[0])*(toHz[1]-toHz[0]), movedToneDigits)
}

func toneMovedMessage(fromHz, toHz float64) string {
	return fmt.Sprintf("moved the %s tone to %s, to keep it in the band", si.Hz(fromHz), si.Hz(toHz))
}

// TonesMoved returns a message for each tone that [WithOSR] has moved in making s from old.
func TonesMoved(s, old model.Spec) (messages []string) {
	for i, hz := range s.TonesHz {
		if hz != old.TonesHz[i] {
			messages = append(messages, toneMovedMessage(old.TonesHz[i], hz))
		}
	}
	return messages
}
