package document

import (
	"ntflab/internal/method"
	"ntflab/model"
)

// Orders remembers the order that each method was left at, so that switching away and back loses nothing.
type Orders struct {
	left map[string]int
	// arrivedAt is the order that the last switch gave. A method that is left at it has no order of its own.
	arrivedAt int
}

// Switched notes a change of method.
func (o *Orders) Switched(was, now model.Spec) {
	_, own := o.left[was.Method]
	if own || was.Order != o.arrivedAt {
		if o.left == nil {
			o.left = map[string]int{}
		}
		o.left[was.Method] = was.Order
	}
	o.arrivedAt = now.Order
}

// Besides returns the orders of the methods other than that of s. One that was never given an order of its own
// follows a method that it shares its order with, and is left out if that is the method of s.
func (o *Orders) Besides(s model.Spec) map[string]int {
	present := method.Of(s)
	all := method.All()
	orders := map[string]int{}
	for _, m := range all {
		for _, other := range all {
			order, left := o.left[other.Name]
			if left && other.SharesOrder(m) && !present.SharesOrder(m) {
				orders[m.Name] = order
			}
		}
		if order, own := o.left[m.Name]; own {
			orders[m.Name] = order
		}
	}
	delete(orders, present.Name)
	return orders
}
