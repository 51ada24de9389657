// Package method says what a way of designing an NTF can do. Package solver registers its methods here, and
// the rest of the program asks for a capability, never for a name.
package method

import (
	"context"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

// The keys of a design file's [ntf] table that a method may heed, besides order.
const (
	Gamma         = "gamma"
	Warp          = "warp"
	ZeroPlacement = "zero_placement"
	BandPriority  = "band_priority"
	DCZero        = "dc_zero"
	Peak          = "peak"
	// OwnNTF stands for all the keys of a [model.Given].
	OwnNTF = "taps"
)

// Method is a way to design an NTF.
type Method struct {
	Name, Summary string
	// ShortName stands in for a Name that is too long for a narrow table.
	ShortName string
	// Keys are those that it heeds. Each becomes a knob.
	Keys   []string
	Orders Orders
	// Placements are the values of [ZeroPlacement] that it tells apart. It takes any other for the default.
	Placements []string

	// ReadsWeight and ReadsBands say what its [Problem] holds, and so which changes make its result stale.
	ReadsWeight, ReadsBands bool
	Minimises               Objective
	// Certified tells that it solves a convex program, and so has a duality gap. Local tells that it
	// searches, and has no proof that its optimum is the only one.
	Certified, Local bool
	// HasTaps is the form of its NTFs, and says nothing else about it.
	HasTaps bool
	// Ceiling, if set, returns the gain that its NTFs stay under, in place of γ. It gets no weight.
	Ceiling func(Problem) float64
	// Baseline, if set, returns the design whose sweep is drawn beside this one's. It takes the Ceiling for γ.
	Baseline func(model.Spec) model.Spec

	Design Designer
	// Check, if set, returns the error that Design would for bad input. It is quick, and gets no weight.
	Check func(Problem) error
	// Sweep, if set, designs at all the orders, and shares work among them.
	Sweep func(ctx context.Context, p Problem, orders []int, found Found) error
	// Follow, if set, moves the NTF of a nearby problem toward this one's, far more quickly than Design.
	Follow func(ctx context.Context, p Problem, from model.NTF) (found Solution, ok bool)
	// Fix, if set, writes into s what Design searched for, so that s gives this NTF again.
	Fix func(s *model.Spec, found model.NTF)
}

// Designer solves a problem.
type Designer func(context.Context, Problem) (Solution, error)

// Found takes one solution of a sweep. It is safe for concurrent use.
type Found func(order int, s Solution) error

// Orders is a family of orders, which several methods may have in common.
type Orders struct {
	// Label names the order's knob.
	Label        string
	Max, Default int
	// FileDefault, if set, is for a design file that names the method and no order.
	FileDefault int
	// Swept is the highest of the default sweep, unless the design's own is higher.
	Swept int
	// Family, if set, names a family whose order can be set apart from the design's own in a comparison.
	Family string
	// Shared tells that a switch between two methods that both have it keeps the order.
	Shared bool
	// Of is set where the order is no key of its own, and returns the one that the others give.
	Of func(model.Spec) int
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

// Uses reports whether a key has an effect on the method.
func (m Method) Uses(key string) bool { return slices.Contains(m.Keys, key) }

// SharesOrder reports whether an order that suits one method suits the other.
func (m Method) SharesOrder(other Method) bool {
	return m.Name == other.Name || m.Orders.Shared && other.Orders.Shared
}

// Fixed returns s with what its method searched for set to what it found.
func Fixed(s model.Spec, found model.NTF) model.Spec {
	if fix := Of(s).Fix; fix != nil {
		fix(&s, found)
	}
	return s
}

// CheckOrder refuses an order that the method of s does not have.
func CheckOrder(s model.Spec, order int) error {
	m, err := Lookup(s.Method)
	switch {
	case err != nil:
		return err
	case m.Orders.Of != nil && order != m.Orders.Of(s):
		return invalid.Key("ntf.order", "%d is not the order of this NTF, which is %d; use that", order, m.Orders.Of(s))
	case m.Orders.Of == nil && (order < 1 || order > m.Orders.Max):
		return invalid.Key("ntf.order", "%d is out of range; use 1 to %d for %s", order, m.Orders.Max, m.Name)
	}
	return nil
}

// OrderOf returns the order of s, which for some methods follows from its other keys.
func OrderOf(s model.Spec) int {
	if of := Of(s).Orders.Of; of != nil {
		return of(s)
	}
	return s.Order
}

// Switch returns s under another method: at the same order if the two share it, and else at the method's default.
func Switch(s model.Spec, name string) (model.Spec, error) {
	to, err := Lookup(name)
	if err != nil {
		return s, err
	}
	return to.ApplyTo(s), nil
}

// ApplyTo is [Switch] for a method that is at hand.
func (m Method) ApplyTo(s model.Spec) model.Spec {
	if !Of(s).SharesOrder(m) {
		s.Order = m.Orders.Default
	}
	s.Method = m.Name
	s.Order = OrderOf(s)
	return s
}
