package document

import (
	"ntflab/internal/method"
	"ntflab/model"
)

// Orders remembers the NTF order that each method had when the user switched away from it, so that switching back
// restores that order.
type Orders struct {
	// lastOrders maps a method's name to its remembered order.
	lastOrders map[string]int
	// orderAfterSwitch is the order that the design had just after the last switch. If the user leaves a method at this
	// order, the user never chose an order for it, so none is remembered.
	orderAfterSwitch int
}

// Switched records a change of method, given the designs before and after it.
func (o *Orders) Switched(before, after model.Spec) {
	_, remembered := o.lastOrders[before.Method]
	if remembered || before.Order != o.orderAfterSwitch {
		if o.lastOrders == nil {
			o.lastOrders = map[string]int{}
		}
		o.lastOrders[before.Method] = before.Order
	}
	o.orderAfterSwitch = after.Order
}

// ForOtherMethods returns, by name, the orders to use for the methods other than the method of s. A method gets its
// remembered order. If it has none, it borrows the remembered order of a method with comparable orders (see
// [method.Method.SharesOrder]), unless the method of s is such a method. A method that is missing from the map takes
// its order from s, as [method.Switch] decides.
func (o *Orders) ForOtherMethods(s model.Spec) map[string]int {
	current := method.Of(s)
	all := method.All()
	orders := map[string]int{}
	for _, m := range all {
		for _, other := range all {
			order, remembered := o.lastOrders[other.Name]
			if remembered && other.SharesOrder(m) && !current.SharesOrder(m) {
				orders[m.Name] = order
			}
		}
		if order, remembered := o.lastOrders[m.Name]; remembered {
			orders[m.Name] = order
		}
	}
	delete(orders, current.Name)
	return orders
}
