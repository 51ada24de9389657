// Package same reports whether two designs give the same result, so that the result need not be computed again after
// a change that cannot affect it.
//
// The results form a chain: the noise weight (the filter's power gain against frequency, see [model.Weight]), the sweep
// of NTFs over orders, the NTF at the chosen order, the curve of SINAD against amplitude, and the simulation at the
// chosen amplitude. Each field of [model.Spec] has an "affects" tag that names the first result which depends on it. A
// change to the field makes that result and all later ones stale. A field with no tag affects every result, so a
// forgotten tag may waste a solve, but never shows a stale result.
package same

import (
	"reflect"
	"slices"

	"ntflab/internal/method"
	"ntflab/internal/simulation/pulseformat"
	"ntflab/model"
)

// result is a position in the chain of results.
type result int

const (
	weightResult result = iota
	sweepResult
	ntfResult
	curveResult
	runResult
)

// tagValues holds the value of the tag for each result. "nothing" comes after them all, and so affects none of them.
var tagValues = []string{"weight", "sweep", "ntf", "curve", "run", "nothing"}

// firstAffected holds, by the index of each field of a Spec, the first result that the field affects.
var firstAffected = readAffectsTags(reflect.TypeFor[model.Spec]())

// readAffectsTags returns the result that each field's tag names. A missing or unknown tag counts as the first result.
func readAffectsTags(structType reflect.Type) []result {
	results := make([]result, structType.NumField())
	for i := range results {
		tag := structType.Field(i).Tag.Get("affects")
		results[i] = max(result(slices.Index(tagValues, tag)), weightResult)
	}
	return results
}

// sameInputs reports whether a and b are equal in every field that affects the result r or an earlier one.
func sameInputs(r result, a, b *model.Spec) bool {
	fieldsOfA := reflect.ValueOf(a).Elem()
	fieldsOfB := reflect.ValueOf(b).Elem()
	for i, first := range firstAffected {
		if first <= r && !equalFields(fieldsOfA.Field(i), fieldsOfB.Field(i)) {
			return false
		}
	}
	return true
}

// equalFields is [reflect.DeepEqual], except that an empty slice equals a nil one, and that scalars take a quick path.
func equalFields(a, b reflect.Value) bool {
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

// sameInputPeak covers a dependency that the tags cannot express. Some methods design for the peak of the input, which
// by default is the number of tones times their amplitude, with one tone for each band if none are given. For a method
// that does not, the answer is true.
func sameInputPeak(a, b model.Spec) bool {
	return !method.Of(a).ReadsTones(a) ||
		a.Amplitude == b.Amplitude && len(a.TonesHz) == len(b.TonesHz) && len(a.BandsHz) == len(b.BandsHz)
}

// sameSolverInputs is [sameInputs] for a result of the solver, which depends on the signal bands and on the tones only
// if the method uses them. A method that designs for the input's peak also allows for what PWM adds to that.
func sameSolverInputs(r result, a, b model.Spec) bool {
	if !sameInputPeak(a, b) || method.Of(a).Uses(method.Peak) && !samePulses(a, b) {
		return false
	}
	if usesBands := method.Of(a).ReadsBands || method.PriorityDB(a) != 0; !usesBands {
		a.BandsHz = b.BandsHz
	}
	return sameInputs(r, &a, &b)
}

// Weight reports whether two designs have the same noise weight, which follows from the filter and the clock.
func Weight(a, b model.Spec) bool { return sameInputs(weightResult, &a, &b) }

// Sweep reports whether two designs would have the same NTF at every order. Their own orders may differ.
func Sweep(a, b model.Spec) bool { return sameSolverInputs(sweepResult, a, b) }

// NTF reports whether two designs have the same NTF.
func NTF(a, b model.Spec) bool { return sameSolverInputs(ntfResult, a, b) }

// Curve reports whether two designs have the same curve of SINAD against amplitude.
func Curve(a, b model.Spec) bool { return sameInputPeak(a, b) && sameInputs(curveResult, &a, &b) }

// Run reports whether two designs give the same simulation. They may differ only in name and description.
func Run(a, b model.Spec) bool { return sameInputs(runResult, &a, &b) }

// Tradeoff reports whether two designs give the same sweep over band priorities, which weight the noise in the signal
// bands more. That is [Loop], except that their own band priorities may differ.
func Tradeoff(a, b model.Spec) bool {
	a.BandPriorityDB = b.BandPriorityDB
	return Loop(a, b)
}

// Loop reports whether the loops of two designs put out the same codes in a run. That is [Run], except that their
// output stages may differ in ways that the loop does not see, such as the skew and the jitter. Their stress results
// and their lifetimes are then the same too.
func Loop(a, b model.Spec) bool {
	if !samePulses(a, b) {
		return false
	}
	a.Output = b.Output
	return Run(a, b)
}

// LoopOfCurve is [Loop] for the runs of the [Curve].
func LoopOfCurve(a, b model.Spec) bool {
	if !samePulses(a, b) {
		return false
	}
	a.Output = b.Output
	return Curve(a, b)
}

// samePulses reports whether the outputs of two designs leave their loops the same codes, and the same correction. Only
// PWM does either.
func samePulses(a, b model.Spec) bool {
	formatOfA := pulseformat.Of(a, a.BandsHz)
	formatOfB := pulseformat.Of(b, b.BandsHz)
	if !formatOfA.Shape.IsPWM() && !formatOfB.Shape.IsPWM() {
		return true
	}
	return formatOfA == formatOfB && a.Output.Uncorrected == b.Output.Uncorrected
}
