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

// Change adds a part to a design, or takes one away.
type Change struct {
	Title string
	// Key is that of a knob of the new part, or the start of the keys of the one that goes.
	Key  string
	Spec model.Spec
}

// Additions returns the design with each kind of part added. Some may be past a limit.
func Additions(s model.Spec, derived Derived) (all []Change) {
	key := fmt.Sprintf("filter.%d.type", len(s.Filter)+1)
	if longer, err := designfile.Set(s, key, "butterworth"); err == nil {
		all = append(all, Change{Title: "a filter stage", Key: key, Spec: longer})
	}
	for i, stage := range s.Filter {
		if !slices.Contains(designfile.StageKeys(stage.Type), "bands") {
			continue
		}
		wider, _ := designfile.Set(s, fmt.Sprintf("filter.%d.pass", i+1), "band") // the type has this key
		if len(stage.Bands) > 0 {
			addBand(&wider, &wider.Filter[i])
		}
		key := fmt.Sprintf("filter.%d.bands.%d.center", i+1, len(wider.Filter[i].Bands))
		all = append(all, Change{Title: fmt.Sprint("a pass band, in filter stage ", i+1), Key: key, Spec: wider})
	}
	more := s.Clone()
	band := derived.BandsHz[len(derived.BandsHz)-1]
	more.TonesHz = append(slices.Clone(derived.TonesHz), si.Round((slices.Max(derived.TonesHz)+band[1])/2, 3))
	all = append(all, Change{Title: "a tone", Key: fmt.Sprint("signal.tones.", len(more.TonesHz)), Spec: more})
	more = s.Clone()
	top := min(3*band[1], s.SampleRateHz/2)
	more.BandsHz = append(slices.Clone(derived.BandsHz), [2]float64{si.Round(top*0.8, 3), top})
	return append(all, Change{
		Title: "a signal band",
		Key:   fmt.Sprintf("signal.bands.%d.low", len(more.BandsHz)),
		Spec:  more,
	})
}

// addBand puts a band above the others, or below them if there is no room, with a signal band and a tone of its own.
func addBand(s *model.Spec, stage *filter.Stage) {
	var centers []float64
	for _, b := range stage.Bands {
		centers = append(centers, b.CenterHz)
	}
	center := si.Round(3*slices.Max(centers), 2)
	if center > s.SampleRateHz/3 {
		center = si.Round(slices.Min(centers)/3, 2)
	}
	stage.Bands = append(stage.Bands, filter.Band{CenterHz: center, WidthHz: si.Round(center/5, 2)})
	designfile.FitOrder(stage)
	if len(s.BandsHz) > 0 {
		s.BandsHz = append(s.BandsHz, [2]float64{si.Round(0.9*center, 4), si.Round(1.1*center, 4)})
	}
	if len(s.TonesHz) > 0 {
		s.TonesHz = append(s.TonesHz, center)
	}
}

// Removals returns the design without each part that it can do without.
func Removals(s model.Spec) (all []Change) {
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

// removeBand takes a pass band away, with the signal bands and the tones in it.
func removeBand(s *model.Spec, stage *filter.Stage, i int) {
	low, high := stage.Bands[i].Edges()
	stage.Bands = slices.Delete(stage.Bands, i, i+1)
	designfile.FitOrder(stage)
	s.BandsHz = slices.DeleteFunc(s.BandsHz, func(b [2]float64) bool { return b[0]+b[1] > 2*low && b[0]+b[1] < 2*high })
	s.TonesHz = slices.DeleteFunc(s.TonesHz, func(hz float64) bool { return hz >= low && hz <= high })
}
