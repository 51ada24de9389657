// Package method says what a way of designing an NTF can do. Package solver registers its methods here, and
// the rest of the program asks for a capability, never for a name.
package method

import (
	"context"
	"slices"

	"ntflab/model"
)

// The keys of a design file's [ntf] table that a method may heed, besides order.
const (
	Gamma         = "gamma"
	Warp          = "warp"
	ZeroPlacement = "zero_placement"
	BandPriority  = "band_priority"
)

// Method is a way to design an NTF.
type Method struct {
	Name, Summary string
	// ShortName stands in for a Name that is too long for a narrow table.
	ShortName string
	// Keys are those that it heeds. Each becomes a knob.
	Keys   []string
	Orders Orders

	// ReadsWeight and ReadsBands say what its [Problem] holds, and so which changes make its result stale.
	ReadsWeight, ReadsBands bool
	Minimises               Objective
	// Certified tells that it solves a semidefinite program, and so has a duality gap.
	Certified bool
	// HasTaps is the form of its NTFs, and says nothing else about it.
	HasTaps bool
	// Baseline names a method whose sweep is drawn beside this one's, if any is.
	Baseline string

	Design func(context.Context, Problem) (Solution, error)
	// Check, if set, returns the error that Design would for bad input. It is quick, and gets no weight.
	Check func(Problem) error
	// Sweep, if set, returns a Design for any of the orders, which shares work among them.
	Sweep func(p Problem, orders []int) func(context.Context, Problem) (Solution, error)
	// Freeze, if set, writes into s what Design searched for, so that s gives this NTF again.
	Freeze func(s *model.Spec, found model.NTF)
}

// Orders is a family of orders, which several methods may have in common.
type Orders struct {
	// Label names the order's knob.
	Label        string
	Max, Default int
	// Swept is the highest of the default sweep, unless the design's own is higher.
	Swept int
	// Flag, if set, is the one that gives the order in a comparison.
	Flag string
	// Shared tells that a switch between two methods of the family keeps the order.
	Shared bool
}

// Objective is what a method minimises.
type Objective int

const (
	// Nothing is the objective of a closed form.
	Nothing Objective = iota
	// Noise is the mean of |NTF|² times the problem's weight.
	Noise
	// BandPeak is the highest |NTF|² in the signal bands.
	BandPeak
)

// Problem is what a method is given. Its Spec is valid, and its order is in range.
type Problem struct {
	model.Spec
	// Weight is set for a method that reads it. It includes the band priority, if the method heeds that.
	Weight *model.Weight
	// Bands are set for a method that reads them: the edges of each signal band, in radians a sample.
	Bands [][2]float64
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
}

// Heeds reports whether a key has an effect on the method.
func (m Method) Heeds(key string) bool { return slices.Contains(m.Keys, key) }

// SharesOrder reports whether an order that suits one method suits the other.
func (m Method) SharesOrder(other Method) bool {
	return m.Name == other.Name || m.Orders.Shared && m.Orders == other.Orders
}

// PriorityDB returns the band priority that is in effect in s.
func PriorityDB(s model.Spec) float64 {
	if !Of(s).Heeds(BandPriority) {
		return 0
	}
	return s.BandPriorityDB
}

// Frozen returns s with what its method searched for set to what it found.
func Frozen(s model.Spec, found model.NTF) model.Spec {
	if freeze := Of(s).Freeze; freeze != nil {
		freeze(&s, found)
	}
	return s
}

// Switch returns s under another method: at the same order if the two share it, and else at the method's default.
func Switch(s model.Spec, name string) (model.Spec, error) {
	to, err := Lookup(name)
	if err != nil {
		return s, err
	}
	return to.Applied(s), nil
}

// Applied is [Switch] for a method that is at hand.
func (m Method) Applied(s model.Spec) model.Spec {
	if !Of(s).SharesOrder(m) {
		s.Order = m.Orders.Default
	}
	s.Method = m.Name
	return s
}
