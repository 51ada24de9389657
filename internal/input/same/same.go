// Package same tells which results a change to a design leaves alone, so that work need not be done again.
//
// Each field of [model.Spec] names, in its tag, the first result that it affects. That makes all later ones stale
// too. A field with no tag affects them all, so a new key may cost a solve too many, but never shows a stale result.
package same

import (
	"reflect"
	"slices"

	"ntflab/internal/method"
	"ntflab/model"
)

// results are the values of the tag, in the order in which they are computed. No result depends on the last.
var results = []string{"weight", "sweep", "ntf", "curve", "run", "nothing"}

const (
	weight = iota
	sweep
	ntf
	curve
	run
)

// firstAffected holds a result for each field of a Spec.
var firstAffected = firstAffectedBy(reflect.TypeFor[model.Spec]())

func firstAffectedBy(spec reflect.Type) []int {
	first := make([]int, spec.NumField())
	for i := range first {
		first[i] = max(slices.Index(results, spec.Field(i).Tag.Get("affects")), weight)
	}
	return first
}

// upTo reports whether a and b agree in every field that affects a result.
func upTo(result int, a, b *model.Spec) bool {
	fieldsOfA := reflect.ValueOf(a).Elem()
	fieldsOfB := reflect.ValueOf(b).Elem()
	for i, first := range firstAffected {
		if first <= result && !equal(fieldsOfA.Field(i), fieldsOfB.Field(i)) {
			return false
		}
	}
	return true
}

// equal compares by content. An empty list is the same as none.
func equal(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Bool, reflect.Int, reflect.Float64, reflect.String:
		return a.Equal(b)
	case reflect.Slice:
		if a.Len() == 0 && b.Len() == 0 {
			return true
		}
	}
	return reflect.DeepEqual(a.Interface(), b.Interface())
}

// sameTones reports whether the tones leave the NTF alone: they are the same, or the method does not read them.
func sameTones(a, b model.Spec) bool {
	return !method.Of(a).ReadsTones(a) ||
		a.Amplitude == b.Amplitude && len(a.TonesHz) == len(b.TonesHz) && len(a.BandsHz) == len(b.BandsHz)
}

// solved is upTo for a result of the solver, which the signal reaches only if the method looks at it.
func solved(result int, a, b model.Spec) bool {
	if !sameTones(a, b) {
		return false
	}
	if !method.Of(a).ReadsBands && method.PriorityDB(a) == 0 {
		a.BandsHz = b.BandsHz
	}
	return upTo(result, &a, &b)
}

// Weight reports whether two designs have the same weight.
func Weight(a, b model.Spec) bool { return upTo(weight, &a, &b) }

// Sweep reports whether they have the same NTF at each order.
func Sweep(a, b model.Spec) bool { return solved(sweep, a, b) }

// NTF reports whether they have the same NTF.
func NTF(a, b model.Spec) bool { return solved(ntf, a, b) }

// Curve reports whether they have the same SINAD against amplitude.
func Curve(a, b model.Spec) bool { return sameTones(a, b) && upTo(curve, &a, &b) }

// Run reports whether they agree in all but their words.
func Run(a, b model.Spec) bool { return upTo(run, &a, &b) }

// Tradeoff reports whether they agree in all but their words and their band priority.
func Tradeoff(a, b model.Spec) bool {
	a.BandPriorityDB = b.BandPriorityDB
	return Run(a, b)
}
