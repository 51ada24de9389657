package knobs

import (
	"fmt"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
)

// Change is an entry in the menu for adding a part to a design, or for removing one.
type Change struct {
	// Title names the part.
	Title string
	// For an addition, Key is the key of one of the new part's knobs. For a removal, it is the prefix of the removed
	// part's keys.
	Key string
	// Spec is the design after the change.
	Spec model.Spec
}

// These constants place a new band. They only have to give a plausible start, apart from the existing bands, for the
// user to turn from.
const (
	// newBandRatio is the ratio of frequencies between a new band and its neighbour.
	newBandRatio = 3
	// newSignalBandLow is the lower edge of a new signal band, as a share of its upper edge.
	newSignalBandLow = 0.8
	// newPassBandQ is the centre of a new pass band over its width.
	newPassBandQ = 5
	// A new pass band's centre is at most fs/maxCenterDivisor, which keeps its upper skirt clear of fs/2.
	maxCenterDivisor = 3
)

// Additions returns a Change for each kind of part that can be added: a filter stage, a pass band, a tone and a signal
// band. The changed designs have not been checked, so one may exceed a limit such as the number of tones.
func Additions(s model.Spec, derived Derived) (all []Change) {
	key := fmt.Sprintf("filter.%d.type", len(s.Filter)+1)
	if longer, err := designfile.Set(s, key, "butterworth"); err == nil {
		all = append(all, Change{Title: "a filter stage", Key: key, Spec: longer})
	}
	for i, stage := range s.Filter {
		if !slices.Contains(designfile.StageKeys(stage.Type), "bands") {
			continue
		}
		wider, _ := designfile.Set(s, fmt.Sprintf("filter.%d.pass", i+1), "band") // a type with bands has this key
		if len(stage.Bands) > 0 {
			addBand(&wider, &wider.Filter[i])
		}
		key := fmt.Sprintf("filter.%d.bands.%d.center", i+1, len(wider.Filter[i].Bands))
		all = append(all, Change{Title: fmt.Sprint("a pass band, in filter stage ", i+1), Key: key, Spec: wider})
	}
	lastEdgeHz := derived.BandsHz[len(derived.BandsHz)-1][1]

	// The new tone lies halfway between the highest tone and the top of the last signal band.
	withTone := s.Clone()
	withTone.TonesHz = append(slices.Clone(derived.TonesHz), si.Round((slices.Max(derived.TonesHz)+lastEdgeHz)/2, 3))

	withBand := s.Clone()
	topHz := min(newBandRatio*lastEdgeHz, s.SampleRateHz/2)
	withBand.BandsHz = append(slices.Clone(derived.BandsHz), [2]float64{si.Round(topHz*newSignalBandLow, 3), topHz})

	return append(all,
		Change{Title: "a tone", Key: fmt.Sprint("signal.tones.", len(withTone.TonesHz)), Spec: withTone},
		Change{Title: "a signal band", Key: fmt.Sprintf("signal.bands.%d.low", len(withBand.BandsHz)), Spec: withBand},
	)
}

// addBand adds a pass band to a stage of s, above its other bands, or below them if there is no room above. If s states
// its own signal bands or tones, the new pass band gets one of each too.
func addBand(s *model.Spec, stage *filter.Stage) {
	var centers []float64
	for _, b := range stage.Bands {
		centers = append(centers, b.CenterHz)
	}
	center := si.Round(newBandRatio*slices.Max(centers), 2)
	if center > s.SampleRateHz/maxCenterDivisor {
		center = si.Round(slices.Min(centers)/newBandRatio, 2)
	}
	stage.Bands = append(stage.Bands, filter.Band{CenterHz: center, WidthHz: si.Round(center/newPassBandQ, 2)})
	designfile.FitOrder(stage)
	if len(s.BandsHz) > 0 {
		const halfWidth = 0.5 / newPassBandQ // as a share of the centre
		band := [2]float64{si.Round((1-halfWidth)*center, 4), si.Round((1+halfWidth)*center, 4)}
		s.BandsHz = append(s.BandsHz, band)
	}
	if len(s.TonesHz) > 0 {
		s.TonesHz = append(s.TonesHz, center)
	}
}

// Removals returns a Change for each part that can be removed from the design.
func Removals(s model.Spec) (all []Change) {
	// add offers to remove one of count parts of the same kind, unless it is the only one.
	add := func(count int, title, key string, remove func(*model.Spec)) {
		if count > 1 {
			fewer := s.Clone()
			remove(&fewer)
			all = append(all, Change{Title: title, Key: key, Spec: fewer})
		}
	}
	for i, stage := range s.Filter {
		key := fmt.Sprint("filter.", i+1)
		remove := func(s *model.Spec) {
			s.Filter = slices.Delete(s.Filter, i, i+1)
			s.Corners = designfile.CornersWithout(*s, "filter", i)
		}
		add(len(s.Filter), fmt.Sprintf("filter stage %d, %s", i+1, stage.Type), key, remove)
		for b, band := range stage.Bands {
			remove := func(s *model.Spec) {
				removeBand(s, &s.Filter[i], b)
				s.Corners = designfile.CornersWithout(*s, key+".bands", b)
			}
			add(len(stage.Bands), "the pass band at "+si.Hz(band.CenterHz), fmt.Sprint(key, ".bands.", b+1), remove)
		}
	}
	for i, corner := range designfile.StatedCorners(s) {
		fewer := s.Clone()
		fewer.Corners = slices.Delete(fewer.Corners, i, i+1)
		title := "the corner " + text.Clean(designfile.CornerName(corner))
		all = append(all, Change{Title: title, Key: fmt.Sprint("corner.", i+1), Spec: fewer})
	}
	if !method.Of(s).Uses(method.OwnNTF) && method.GivenKeys(s.Given) != nil {
		without := s.Clone()
		without.Given = model.Given{}
		all = append(all, Change{Title: "your own NTF, from the comparison", Key: OwnFileKey, Spec: without})
	}
	for i, hz := range s.TonesHz {
		remove := func(s *model.Spec) { s.TonesHz = slices.Delete(s.TonesHz, i, i+1) }
		add(len(s.TonesHz), "the tone at "+si.Hz(hz), fmt.Sprint("signal.tones.", i+1), remove)
	}
	for i, band := range s.BandsHz {
		remove := func(s *model.Spec) { s.BandsHz = slices.Delete(s.BandsHz, i, i+1) }
		add(len(s.BandsHz), "the signal band up to "+si.Hz(band[1]), fmt.Sprint("signal.bands.", i+1), remove)
	}
	return all
}

// removeBand removes pass band i from a stage of s. It also removes the tones that lie in that pass band, and the
// signal bands whose centres do.
func removeBand(s *model.Spec, stage *filter.Stage, i int) {
	low, high := stage.Bands[i].Edges()
	stage.Bands = slices.Delete(stage.Bands, i, i+1)
	designfile.FitOrder(stage)
	s.BandsHz = slices.DeleteFunc(s.BandsHz, func(band [2]float64) bool {
		centerHz := (band[0] + band[1]) / 2
		return centerHz > low && centerHz < high
	})
	s.TonesHz = slices.DeleteFunc(s.TonesHz, func(hz float64) bool { return hz >= low && hz <= high })
}
