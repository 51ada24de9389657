package source

import (
	"fmt"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/model"
)

// Fit moves the values that the change from was to s has made invalid, where one answer is obvious, and says what it
// moved. A value that the change itself set is left to be refused.
func Fit(s, was model.Spec) (fitted model.Spec, moves []string) {
	s = s.Clone()
	if s.SampleRateHz < was.SampleRateHz {
		moves = slices.Concat(clipBands(&s, was), lowerTones(&s, was))
	}
	orders := method.Of(s).Orders
	if s.Method != was.Method && s.Order == was.Order && orders.Of == nil && s.Order > orders.Max {
		s.Order = orders.Default
		moves = append(moves, fmt.Sprintf("%s has no order %d, so the order is now %d", s.Method, was.Order, s.Order))
	}
	return s, moves
}

// clipBands ends at fs/2 the signal bands that pass it. One that lies wholly above has no obvious place.
func clipBands(s *model.Spec, was model.Spec) (moves []string) {
	top := s.SampleRateHz / 2
	for i, band := range s.BandsHz {
		if band[0] < top && band[1] > top && slices.Contains(was.BandsHz, band) {
			s.BandsHz[i][1] = top
			moves = append(moves,
				fmt.Sprintf("the signal band now ends at fs/2 = %s, not at %s", si.Hz(top), si.Hz(band[1])))
		}
	}
	return moves
}

// lowerTones takes a tone from above fs/2 to its place between the edges of its band, as that has been clipped.
func lowerTones(s *model.Spec, was model.Spec) (moves []string) {
	top := s.SampleRateHz / 2
	for i, hz := range s.TonesHz {
		at := slices.IndexFunc(was.BandsHz, func(b [2]float64) bool { return b[0] < top && hz <= b[1] })
		if hz < top || at < 0 || !slices.Contains(was.TonesHz, hz) {
			continue
		}
		const highest = 0.99 // no tone can lie at fs/2 itself
		band := was.BandsHz[at]
		s.TonesHz[i] = samePlace(hz, band, [2]float64{band[0], band[0] + highest*(top-band[0])})
		moves = append(moves, toneMoved(hz, s.TonesHz[i]))
	}
	return moves
}

// samePlace returns the frequency that lies between the edges of a band as another does between those of its own.
func samePlace(hz float64, from, to [2]float64) float64 {
	return si.Round(to[0]+(hz-from[0])/(from[1]-from[0])*(to[1]-to[0]), 9)
}

func toneMoved(fromHz, toHz float64) string {
	return fmt.Sprintf("moved the %s tone to %s, to keep it in the band", si.Hz(fromHz), si.Hz(toHz))
}

// TonesMoved says which tones [WithOSR] has moved.
func TonesMoved(s, was model.Spec) (moves []string) {
	for i, hz := range s.TonesHz {
		if hz != was.TonesHz[i] {
			moves = append(moves, toneMoved(was.TonesHz[i], hz))
		}
	}
	return moves
}
