package designfile

import (
	"cmp"
	"math"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/model"
	"ntflab/model/filter"
)

// convert returns a stage of another type that is as like the old one as it can
// be: it keeps the keys that both have, and fills the rest to pass the signal.
func convert(old filter.Stage, typeName string, s model.Spec) filter.Stage {
	if old.Type == typeName {
		return old
	}
	fs := s.SampleRateHz / float64(max(old.RateDivider, 1))
	edge := old.CutoffHz
	if edge == 0 {
		for _, b := range s.BandsHz {
			edge = max(edge, 2*b[1])
		}
		edge = si.Round(min(cmp.Or(edge, fs/64), fs/4), 2)
	}
	omega := 2 * math.Pi * edge
	pole := si.Round(math.Exp(-omega/fs), 9)
	full := filter.Stage{
		Order: cmp.Or(old.Order, 2), CutoffHz: edge, HighPass: old.HighPass, Bands: old.Bands,
		RippleDB: cmp.Or(old.RippleDB, 1), StopDB: cmp.Or(old.StopDB, 60),
		Length: int(min(max(math.Exp2(math.Round(math.Log2(fs/edge/4))), 2), 4096)),
		B:      []float64{si.Round(1-pole, 6)}, A: []float64{1, -pole},
		Num: []float64{si.Round(omega, 3)}, Den: []float64{1, si.Round(omega, 3)},
		// A Butterworth response into a loudspeaker.
		ResistanceOhm: 8, InductanceH: si.Round(8*math.Sqrt2/omega, 2),
		CapacitanceF: si.Round(1/(8*math.Sqrt2*omega), 2),
		Curve:        "A", RateDivider: old.RateDivider,
	}
	if typeName == "rc" {
		full.ResistanceOhm = 1000
		full.CapacitanceF = si.Round(1/(full.ResistanceOhm*omega), 2)
	}
	full.Type = typeName
	stage := filter.Stage{Type: typeName}
	from := stageFields(&full)
	for i, f := range stageFields(&stage) {
		if write := from[i].value.write; write != nil {
			if tree, err := parseTree("v = " + write()); err == nil {
				_ = f.value.read(tree.items[0]) // what was just written reads back
			}
		}
	}
	FitOrder(&stage)
	return stage
}

// setPass turns a cut-off into a band around it, or bands into a cut-off beside them.
func setPass(s *filter.Stage, toBand bool) {
	switch {
	case toBand && len(s.Bands) == 0:
		s.Bands = []filter.Band{{CenterHz: s.CutoffHz / 2, WidthHz: s.CutoffHz / 2}}
		s.CutoffHz = 0
		FitOrder(s)
	case !toBand && len(s.Bands) > 0:
		low, _ := s.Bands[0].Edges()
		_, high := s.Bands[len(s.Bands)-1].Edges()
		s.Bands, s.CutoffHz = nil, si.Round(high, 2)
		if s.HighPass {
			s.CutoffHz = si.Round(low, 2)
		}
	}
}

// FitOrder moves a stage's order to the nearest that its bands can share.
func FitOrder(s *filter.Stage) {
	const most = 32
	if each := 2 * len(s.Bands); each > 0 && slices.Contains(StageKeys(s.Type), "order") {
		s.Order = each * max(1, min((s.Order+each/2)/each, most/each))
	}
}
