package method

import (
	"math"

	"ntflab/model"
)

// Problem is what a method is given. Its Spec is valid, and its order is in range.
type Problem struct {
	model.Spec
	// Weight is set for a method that reads it. It is the [ObjectiveWeight].
	Weight *model.Weight
	// Bands are set for a method that reads them: the edges of each signal band, in radians a sample.
	Bands [][2]float64
	// InputPeak is set for a method that heeds [Peak]: that of the Spec, or else the sum of its tones.
	InputPeak float64
}

// Solution is what a method finds. The solver checks its NTF.
type Solution struct {
	NTF      model.NTF
	PeakGain float64
	// Objective is the value of what the method minimises.
	Objective float64
	// Bound, Gap and Iterations are a certified method's. No NTF of this order has an Objective under Bound.
	Bound, Gap float64
	Iterations int
	// Reason says why a certified method got no smaller a Gap, as a clause that can follow "because". The solver
	// reads it only if the Gap is too large to count as optimal.
	Reason string
	// LowestOrder, if it is known, is the lowest that does as well.
	LowestOrder int
	Warnings    []string
}

// Problem gives the method what it says that it reads, and no more. The weight is the nominal one of s.
func (m Method) Problem(s model.Spec, w *model.Weight) Problem {
	p := m.Unweighted(s, w)
	if m.ReadsWeight {
		p.Weight = ObjectiveWeight(s, w)
	}
	return p
}

// Unweighted is [Method.Problem] without its weight. It needs one only if [Method.DerivesSignal].
func (m Method) Unweighted(s model.Spec, w *model.Weight) Problem {
	p := Problem{Spec: s}
	if m.ReadsBands {
		bandsHz, _ := w.Signal(s)
		for _, b := range bandsHz {
			p.Bands = append(p.Bands, [2]float64{
				2 * math.Pi * b[0] / s.SampleRateHz,
				2 * math.Pi * b[1] / s.SampleRateHz,
			})
		}
	}
	if m.Uses(Peak) {
		p.InputPeak = inputPeak(s, w)
	}
	return p
}

func inputPeak(s model.Spec, w *model.Weight) float64 {
	if s.Peak != nil {
		return *s.Peak
	}
	tonesHz := s.TonesHz
	if len(tonesHz) == 0 {
		_, tonesHz = w.Signal(s)
	}
	return s.Amplitude * float64(len(tonesHz))
}

// ReadsTones reports whether the tones of s, and their amplitude, reach the method.
func (m Method) ReadsTones(s model.Spec) bool { return m.Uses(Peak) && s.Peak == nil }

// DerivesSignal reports whether the method reads bands or tones that s leaves to the filter.
func (m Method) DerivesSignal(s model.Spec) bool {
	return len(s.BandsHz) == 0 && (m.ReadsBands || m.ReadsTones(s) && len(s.TonesHz) == 0)
}

// PriorityDB returns the band priority that is in effect in s.
func PriorityDB(s model.Spec) float64 {
	if !Of(s).Uses(BandPriority) {
		return 0
	}
	return s.BandPriorityDB
}

// HasDCZero reports whether a zero at DC is in effect in s.
func HasDCZero(s model.Spec) bool { return s.DCZero && Of(s).Uses(DCZero) }

// AveragesCorners reports whether the method of s designs for the mean of its corners.
func AveragesCorners(s model.Spec) bool { return len(s.Corners) > 0 && Of(s).Minimises == Noise }

// Reweighted reports whether the method of s minimises another noise than the nominal filter's.
func Reweighted(s model.Spec) bool { return PriorityDB(s) > 0 || AveragesCorners(s) }

// ObjectiveWeight returns the nominal weight of s under the corners and the band priority that are in effect.
func ObjectiveWeight(s model.Spec, w *model.Weight) *model.Weight {
	objective := w
	if AveragesCorners(s) {
		objective = w.Averaged()
	}
	priorityDB := PriorityDB(s)
	if priorityDB == 0 {
		return objective
	}
	bandsHz, _ := w.Signal(s)
	return objective.Scaled(bandsHz, math.Pow(10, priorityDB/10), 1)
}
