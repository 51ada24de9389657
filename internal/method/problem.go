package method

import (
	"math"

	"ntflab/model"
)

// Problem is what a method is given to solve. Its Spec is valid, and its order is in range.
type Problem struct {
	model.Spec
	// Weight is the [ObjectiveWeight]. It is set only if the method has ReadsWeight.
	Weight *model.Weight
	// Bands holds the edges of each signal band, in radians per sample. It is set only if the method has ReadsBands.
	Bands [][2]float64
	// InputPeak is the Spec's Peak, or else the sum of the amplitudes of its tones. It is set only if the method uses
	// the key [Peak].
	InputPeak float64
}

// Solution is what a method finds. The method need not validate its NTF, since package solver does.
type Solution struct {
	NTF      model.NTF
	PeakGain float64
	// Objective is the value of what the method minimises. For [Noise] it is a gain, which package solver multiplies by
	// the quantizer's noise power.
	Objective float64
	// Bound, Gap and Iterations are set by a Certified method. No feasible NTF of this order has an Objective under
	// Bound, and Gap is the relative duality gap, 1 − Bound/Objective.
	Bound, Gap float64
	Iterations int
	// Reason says why a Certified method stopped at this Gap, as a clause that can follow "because". Package solver
	// reads it only if the Gap is too large to count as optimal.
	Reason string
	// LowestOrder is the lowest order that does about as well as this one, or 0 if that is not known.
	LowestOrder int
	// Warnings are remarks about the NTF, for the user to read.
	Warnings []string
}

// Problem returns the problem for s, holding only what the method declares that it reads. The weight w is the nominal
// weight of s, before [ObjectiveWeight] changes it.
func (m Method) Problem(s model.Spec, w *model.Weight) Problem {
	p := m.Unweighted(s, w)
	if m.ReadsWeight {
		p.Weight = ObjectiveWeight(s, w)
	}
	return p
}

// Unweighted is [Method.Problem] with the Weight left nil. The argument w may be nil too, unless [Method.DerivesSignal]
// is true.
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

// inputPeak returns the value of [Problem.InputPeak].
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

// ReadsTones reports whether the method's result depends on the tones of s and on their amplitude.
func (m Method) ReadsTones(s model.Spec) bool { return m.Uses(Peak) && s.Peak == nil }

// DerivesSignal reports whether the method needs bands or tones that s does not state, so that they must be derived
// from the filter's pass band.
func (m Method) DerivesSignal(s model.Spec) bool {
	return len(s.BandsHz) == 0 && (m.ReadsBands || m.ReadsTones(s) && len(s.TonesHz) == 0)
}

// PriorityDB returns the band priority of s: the dB by which the solver raises the weight inside the signal bands. It
// is 0 if the method does not use one.
func PriorityDB(s model.Spec) float64 {
	if !Of(s).Uses(BandPriority) {
		return 0
	}
	return s.BandPriorityDB
}

// HasDCZero reports whether s asks for a zero at DC, and its method uses that key.
func HasDCZero(s model.Spec) bool { return s.DCZero && Of(s).Uses(DCZero) }

// AveragesCorners reports whether s has corners (see [model.Corner]), and its method minimises the mean of the noise
// over them.
func AveragesCorners(s model.Spec) bool { return len(s.Corners) > 0 && Of(s).Minimises == Noise }

// Reweighted reports whether a band priority or corners make the method of s minimise something other than the noise
// after the nominal filter.
func Reweighted(s model.Spec) bool { return PriorityDB(s) > 0 || AveragesCorners(s) }

// ObjectiveWeight returns the weight under which the method of s minimises the noise. That is the nominal weight w,
// averaged over any corners, and raised in the signal bands by any band priority.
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
	inside := math.Pow(10, priorityDB/10)
	const outside = 1
	return objective.Scaled(bandsHz, inside, outside)
}
