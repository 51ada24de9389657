// Package method describes the ways of designing an NTF by what each can do. Package solver registers its methods here.
// The rest of the program asks whether a method has a capability, and never tests for a method's name.
package method

import (
	"context"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/model"
)

// These are the keys of a design file's [ntf] table that a method may use, besides order.
// Gamma is γ, the limit of Lee's criterion on the NTF's peak gain.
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

// Method is a way to design an NTF. Its Name, Summary, Orders and Design are required, and the rest is optional.
type Method struct {
	// Name is the value of the key ntf.method, and Summary describes the method in one line.
	Name, Summary string
	// ShortName stands in for a Name that is too long for a narrow table.
	ShortName string
	// Keys are the keys of the [ntf] table that the method uses. Each becomes a knob in the workbench.
	Keys   []string
	Orders Orders
	// Placements are the values of [ZeroPlacement] that the method distinguishes.
	// It treats a value that only another method knows as the default.
	Placements []string

	// ReadsWeight and ReadsBands say whether the method's [Problem] holds the weight (the output filter's
	// power gain, a [model.Weight]) and the signal bands.
	// So they also say which changes to a design make its result stale.
	ReadsWeight, ReadsBands bool
	Minimises               Objective
	// Certified is set if the method solves a convex program, so that its solution has a duality gap.
	Certified bool
	// Local is set if the method is a local search, with no proof that a better optimum does not exist.
	Local bool
	// HasTaps is set if the method's NTFs are taps, and not zeros and poles.
	HasTaps bool
	// Ceiling is set by a method that has no γ but still bounds the gain. It returns the bound on the NTF's peak gain,
	// which then takes the place of γ in limits and plots. Its Problem has no Weight.
	Ceiling func(Problem) float64
	// Baseline returns another design, whose sweep of orders is drawn beside this method's for comparison.
	// If the method has a Ceiling, the caller uses that as the baseline's γ.
	Baseline func(model.Spec) model.Spec

	Design Designer
	// Check returns the error that Design would return for bad input. It is quick, and its Problem has no Weight.
	Check func(Problem) error
	// Sweep designs at each of the orders, and shares work among them. Without it, each order is designed alone.
	Sweep func(ctx context.Context, p Problem, orders []int, found Found) error
	// Follow is a warm start. It adapts the NTF of a slightly different problem to p, far more quickly than Design.
	Follow func(ctx context.Context, p Problem, from model.NTF) (found Solution, ok bool)
	// Fix writes into s the parameters that Design searched for, such as the warp λ, so that s gives that NTF with no
	// search.
	Fix func(s *model.Spec, found model.NTF)
}

// Designer solves a problem at the problem's own order.
type Designer func(context.Context, Problem) (Solution, error)

// Found receives the solution at one order of a sweep. It is safe for concurrent use. An error ends the sweep.
type Found func(order int, s Solution) error

// Orders describes the orders that a method takes. Several methods may have the same Orders.
type Orders struct {
	// Label names the order's knob in the workbench.
	Label string
	// Max is the highest order. Default is the order after a switch to the method, and in a comparison.
	Max, Default int
	// FileDefault is the order for a design file that names the method and no order.
	// If it is 0, such a file gets the order of a new Spec.
	FileDefault int
	// MaxSwept is the highest order of the default sweep, unless the design's own order is higher.
	MaxSwept int
	// Family, if set, is a name under which a comparison lets the user set the order of these methods.
	Family string
	// Shared is set if the order is kept on a switch to another method whose Orders are Shared too.
	Shared bool
	// Of is set if the order is not the user's to choose, but follows from the other keys. It returns that order.
	Of func(model.Spec) int
}

// Objective is what a method minimises.
type Objective int

const (
	// Nothing is the objective of a closed form, and of a given NTF.
	Nothing Objective = iota
	// Noise is the mean of |NTF|² times the problem's weight.
	Noise
	// BandPeak is the highest |NTF|² in the signal bands.
	BandPeak
)

// Uses reports whether a key has an effect on the method.
func (m Method) Uses(key string) bool { return slices.Contains(m.Keys, key) }

// HasGamma reports whether γ is the limit on the method's peak gain. Any other method has a Ceiling in its place.
func (m Method) HasGamma() bool { return m.Ceiling == nil }

// HasFixedOrder reports whether the order follows from the rest of the Spec, and so cannot be chosen.
func (m Method) HasFixedOrder() bool { return m.Orders.Of != nil }

// SharesOrder reports whether a design keeps its order when it switches between the two methods.
func (m Method) SharesOrder(other Method) bool {
	return m.Name == other.Name || m.Orders.Shared && other.Orders.Shared
}

// Fixed returns s with the parameters that its method searched for set to their values in the NTF found.
func Fixed(s model.Spec, found model.NTF) model.Spec {
	if fix := Of(s).Fix; fix != nil {
		fix(&s, found)
	}
	return s
}

// CheckOrder returns an error if the method of s is unknown, or does not take that order.
func CheckOrder(s model.Spec, order int) error {
	m, err := Lookup(s.Method)
	switch {
	case err != nil:
		return err
	case m.HasFixedOrder() && order != m.Orders.Of(s):
		return invalid.Key("ntf.order", "%d is not the order of this NTF, which is %d; use that", order, m.Orders.Of(s))
	case !m.HasFixedOrder() && (order < 1 || order > m.Orders.Max):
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

// Switch returns s with its method changed to the named one. The order is kept if the two methods share it, and
// otherwise becomes the new method's default.
func Switch(s model.Spec, name string) (model.Spec, error) {
	to, err := Lookup(name)
	if err != nil {
		return s, err
	}
	return to.ApplyTo(s), nil
}

// ApplyTo returns s with its method changed to m, as [Switch] does for a name.
func (m Method) ApplyTo(s model.Spec) model.Spec {
	if !Of(s).SharesOrder(m) {
		s.Order = m.Orders.Default
	}
	s.Method = m.Name
	s.Order = OrderOf(s)
	return s
}
