package tui

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/output/knobs"
	"ntflab/model"
)

// bigStep is how many small steps make a big one.
const bigStep = 8

// shown returns the derived values as the design on show has them.
func (w *workbench) shown() knobs.Derived {
	if w.design == nil {
		return knobs.Derived{}
	}
	return knobs.Derived{BandsHz: w.design.BandsHz, TonesHz: w.design.TonesHz, Warp: w.design.NTF.Warp}
}

// derived returns them as the knobs' own design has them, which may mean integrating its filter now.
func (w *workbench) derived() knobs.Derived {
	d := w.shown()
	if p, err := w.cache.Prepare(w.spec); err == nil {
		d.BandsHz, d.TonesHz = p.BandsHz, p.TonesHz
	}
	return d
}

// selected returns the knobs, and which is chosen. If that one is gone, it is the nearest in its group.
func (w *workbench) selected(derived knobs.Derived) (all []knobs.Knob, at int) {
	all = knobs.List(w.spec, derived)
	for key := w.knob; ; key = key[:max(strings.LastIndexByte(key, '.'), 0)] {
		if at = slices.IndexFunc(all, func(k knobs.Knob) bool { return strings.HasPrefix(k.Key+".", key+".") || key == "" }); at >= 0 {
			return all, at
		}
	}
}

func (w *workbench) chosen() (knobs.Knob, knobs.Derived) {
	derived := w.shown()
	if strings.HasPrefix(w.knob, "signal.") {
		derived = w.derived()
	}
	all, at := w.selected(derived)
	return all[at], derived
}

func (w *workbench) choose(direction int) {
	if w.cursor.steered {
		w.cursor.steered = false
		return
	}
	all, at := w.selected(w.derived())
	w.knob = all[(at+direction+len(all))%len(all)].Key
}

// otherOrders returns the orders that the other methods were left at. One that was
// never given an order of its own follows the method that it shares its order with.
func (w *workbench) otherOrders() map[string]int {
	orders := maps.Clone(w.orders)
	for _, name := range designfile.MethodNames() {
		for left, order := range w.orders {
			if _, own := w.orders[name]; !own && method.Of(model.Spec{Method: left}).SharesOrder(method.Of(model.Spec{Method: name})) && !method.Of(w.spec).SharesOrder(method.Of(model.Spec{Method: name})) {
				orders[name] = order
			}
		}
	}
	delete(orders, w.spec.Method)
	return orders
}

// set moves a knob to a typed value.
func (w *workbench) set(k knobs.Knob, derived knobs.Derived, typed string) (err error) {
	was, passed := w.spec, w.passed
	next, revisited := passed[[2]string{k.Key, typed}]
	switch {
	case revisited:
	case k.Key == "ntf.method":
		if next, err = method.Switch(was, typed); err == nil {
			next.Order = cmp.Or(w.otherOrders()[next.Method], next.Order)
		}
	default:
		next, err = k.Set(was, derived, typed)
	}
	if err != nil {
		return err
	}
	if i := missingResponse(next); i >= 0 {
		w.askStageFile(next, fmt.Sprintf("filter.%d.file", i+1))
		return nil
	} else if err := w.edit(next); err != nil {
		if bad, ok := errors.AsType[*invalid.Error](err); ok && bad.Key != k.Key && !strings.HasSuffix(bad.Key, ".file") {
			return invalid.Key(k.Key, "%s will not do, because of %s", text.Quote(typed), w.worded(err))
		}
		return err
	}
	if k.Key == "ntf.method" {
		if _, own := w.orders[was.Method]; own || was.Order != w.landedOn {
			w.orders[was.Method] = was.Order
		}
		w.landedOn = w.spec.Order
	} else if k.Choices != nil {
		if w.passed = passed; passed == nil {
			w.passed = map[[2]string]model.Spec{}
		}
		maps.DeleteFunc(w.passed, func(key [2]string, _ model.Spec) bool { return key[0] != k.Key })
		w.passed[[2]string{k.Key, k.Value}] = was
	}
	return nil
}

// missingResponse returns the stage that is a response with no file yet, or −1.
func missingResponse(s model.Spec) int {
	for i, stage := range s.Filter {
		if stage.Type == "response" && stage.File == "" {
			return i
		}
	}
	return -1
}

// turn moves the chosen knob. It goes as far as it can toward the step that is
// asked for, or else past the values that the design cannot take, and says why.
func (w *workbench) turn(direction, steps int) {
	if w.cursor.steered {
		w.moveCursor(direction * steps)
		return
	}
	k, derived := w.chosen()
	beyond := 1 // an odd order, where only even ones will do
	if k.Choices != nil {
		steps, beyond = 1, len(k.Choices)
	}
	values := k.Ahead(direction, steps+beyond, w.origin.Spec)
	if len(values) == 0 && k.Choices != nil {
		w.say(fmt.Sprintf("%s: %s is the end; the choices are %s", k.Label, k.Value, text.List(k.Choices, "and")))
		return
	} else if len(values) == 0 {
		w.say(k.Label + " does not turn; press enter to type it")
		return
	}
	slices.Reverse(values[:steps])
	var refusal error
	for i, value := range values {
		err := w.set(k, derived, value)
		if err == nil && (i == 0 || k.Choices == nil && i >= steps) {
			return
		} else if err == nil {
			break
		} else if i < steps {
			refusal = err
		}
	}
	w.complain(refusal)
}

func (w *workbench) askValue() {
	w.cursor.steered = false
	k, derived := w.chosen()
	if strings.HasSuffix(k.Key, ".file") {
		w.askStageFile(w.spec, k.Key)
		return
	}
	p := &prompt{label: k.Label, hint: k.Value, accept: func(w *workbench, typed string) error { return w.set(k, derived, typed) }}
	const longestEdit = 2000
	if whole := designfile.Get(w.spec, k.Key); k.Choices != nil {
		p.complete = func(typed string) []string { return startingWith(typed, k.Choices) }
	} else if len(whole) < longestEdit {
		p.complete = func(typed string) []string { return startingWith(typed, []string{whole}) }
	}
	w.ask(p)
}

// offer lists changes to the design's parts, starting on the part that the chosen knob belongs to.
func (w *workbench) offer(title string, changes []knobs.Change) *menu {
	m := &menu{title: title}
	for i, c := range changes {
		if strings.HasPrefix(w.knob+".", c.Key+".") {
			m.at = i
		}
		m.items = append(m.items, item{label: c.Title, choose: func(w *workbench) error {
			err := w.edit(c.Spec)
			if err == nil {
				w.knob, w.cursor.steered = c.Key, false
			}
			return err
		}})
	}
	return m
}

func (w *workbench) askRemoval() {
	m := w.offer("Remove", knobs.Removals(w.spec))
	for _, p := range w.pins {
		m.items = append(m.items, item{label: p.name(), choose: func(w *workbench) error { w.unpin(p); return nil }})
	}
	if w.dialog = m; len(m.items) == 0 {
		w.dialog = nil
		w.say("nothing to remove: the design has only one of each part")
	}
}

// worded returns an error's text, under its knob's name where it has one.
func (w *workbench) worded(err error) string {
	if bad, ok := errors.AsType[*invalid.Error](err); ok && w.origin != nil && bad.Error() == err.Error() {
		all := knobs.List(w.spec, w.shown())
		if i := slices.IndexFunc(all, func(k knobs.Knob) bool { return k.Key == bad.Key }); i >= 0 {
			return text.Clean(all[i].Label + ": " + bad.Problem)
		}
	}
	return text.Clean(err.Error())
}

// complain shows an error, if there is one.
func (w *workbench) complain(err error) {
	if err != nil {
		w.notice = notice{w.worded(err), true}
	}
}
