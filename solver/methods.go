package solver

import (
	"slices"

	"ntflab/internal/method"
)

// The methods are listed and compared in this order. A new method goes last, since scripts may rely on the order.
func init() {
	method.Register(fir, warped, minmax, maxflat, chebyshev, differentiator, iirMethod, guaranteed, given)
}

// Method describes a way to design an NTF.
type Method struct {
	// Name is the value for [model.Spec.Method], and Summary describes the method in one line.
	Name, Summary          string
	MaxOrder, DefaultOrder int
	// Keys are the keys of a design file's [ntf] table that the method uses, besides order.
	Keys []string
	// HasTaps reports whether its NTFs are given as taps, and not as zeros and poles.
	HasTaps bool
}

// describe returns the public description of a registered method.
func describe(m method.Method) Method {
	return Method{
		Name:         m.Name,
		Summary:      m.Summary,
		MaxOrder:     m.Orders.Max,
		DefaultOrder: m.Orders.Default,
		Keys:         slices.Clone(m.Keys),
		HasTaps:      m.HasTaps,
	}
}

// Methods returns every method.
func Methods() []Method {
	var all []Method
	for _, m := range method.All() {
		all = append(all, describe(m))
	}
	return all
}

// Lookup returns the method of that name, in any letter case.
func Lookup(name string) (Method, error) {
	m, err := method.Lookup(name)
	return describe(m), err
}
