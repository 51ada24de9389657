package solver

import (
	"slices"

	"ntflab/internal/method"
)

// This is the order in which the methods are listed and compared. A new one goes last, as scripts may count on that.
func init() {
	method.Register(fir, warped, minmax, maxflat, chebyshev, differentiator, iirMethod, guaranteed, given)
}

// Method is a way to design an NTF.
type Method struct {
	Name, Summary          string
	MaxOrder, DefaultOrder int
	// Keys are the keys of a design file's [ntf] table that the method heeds, besides order.
	Keys []string
	// HasTaps tells whether its NTFs are taps, not zeros and poles.
	HasTaps bool
}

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
