package export

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
	"ntflab/model"
)

// The user's own NTF may have been typed with few digits, which leaves its zeros slightly off the unit circle. They are
// moved back onto the circle if all three of these limits are kept.
const (
	// maxSnapDistance is the farthest that a zero is moved. It allows for roots that were rounded to three decimals.
	maxSnapDistance = 2e-3
	// maxSnapNoiseDB is the largest change in the noise. The fixed-point exports allow their rounding as much.
	maxSnapNoiseDB = 0.1
	// maxSnapPeakShare is the largest relative change in the peak gain, also as for the fixed-point exports.
	maxSnapPeakShare = 0.01
)

// CIFB and CIFF move the zeros off the unit circle. Within both of these limits that gets a note, and past either it
// gets a warning. They are a judgement of what a designer would care about: five times the limits above.
const (
	maxFormNoiseDB   = 0.5
	maxFormPeakShare = 0.05
)

// cancelDistance is the distance in the z-plane within which a pole is taken to cancel a zero. It is about the square
// root of the float64 precision, so dropping such a pair changes the NTF only very near to its own frequency.
const cancelDistance = 1e-8

// safeShareOfUmax is the share of umax that a circuit can be trusted with. In the toolbox's own simulator 20 of 44
// scaled circuits ran away at umax, and none at this share of it.
const safeShareOfUmax = 0.9

// FormFormats returns the names of the formats that can hold a [Realisation].
func FormFormats() []string { return []string{"matlab", "python", "csv"} }

// Forms returns the names of the toolbox's circuit forms that can realise the design's NTF. The resonator forms (CRFB
// and CRFF) come first, because they keep the zeros where they are.
func Forms(d *study.Design) (names []string) {
	if d.NTF.Order() > toolbox.MaxOrder {
		return nil // no form would accept it, so the slow search for its roots is skipped
	}
	var integratorForms []string
	for _, name := range toolbox.Forms() {
		r, err := realise(d, name)
		if err == nil && r.Form.Resonates() {
			names = append(names, r.Form.String())
		} else if err == nil {
			integratorForms = append(integratorForms, r.Form.String())
		}
	}
	return append(names, integratorForms...)
}

// ZerosOnCircleHint returns a hint for the workbench: the knob settings that put an NTF's zeros on the unit circle, as
// the circuit forms need.
func ZerosOnCircleHint() string {
	return fmt.Sprintf("method %s, zeros %s", methodsWithZerosOnCircle(), circlePlacement)
}

// circlePlacement is the value of the key ntf.zero_placement that keeps the zeros on the unit circle.
const circlePlacement = "circle"

// methodsWithZerosOnCircle lists, as "a or b", the methods that offer circlePlacement.
func methodsWithZerosOnCircle() string {
	offersCircle := func(m method.Method) bool { return slices.Contains(m.Placements, circlePlacement) }
	return text.List(method.Names(offersCircle), "or")
}

// Realisation is a design as one of the Delta Sigma Toolbox's switched-capacitor circuits.
type Realisation struct {
	// Circuit has the unscaled coefficients, as the toolbox's realizeNTF gives them.
	toolbox.Circuit
	// Scaled is the same loop after dynamic-range scaling. It is nil if the loop is unstable at every amplitude.
	Scaled *toolbox.Scaled
	// Umax is the largest input that held for a short run, in the toolbox's units, where full scale is levels − 1. It
	// is 0 if Scaled is nil.
	Umax float64
	// Change is how the circuit's NTF differs from the design's.
	Change Change
	// Notes are facts that the user should know, and that are no fault of the circuit.
	Notes []string

	warnings []string
}

// Change is how an NTF differs from the design's NTF, by the linear model.
type Change struct {
	// NoiseDB is the rise in all the noise after the filter, and BandNoiseDB is the rise in the signal bands alone.
	NoiseDB, BandNoiseDB float64
	// PeakGain is the changed NTF's peak gain itself, and not a difference.
	PeakGain float64

	designPeakGain float64
}

// changeFromDesign compares ntf with the NTF of d.
func changeFromDesign(ntf model.NTF, d *study.Design) Change {
	band := d.BandWeight()
	return Change{
		NoiseDB:        si.DB(d.Weight.NoiseGain(ntf) / d.Weight.NoiseGain(d.NTF)),
		BandNoiseDB:    si.DB(band.NoiseGain(ntf) / band.NoiseGain(d.NTF)),
		PeakGain:       ntf.PeakGain(),
		designPeakGain: d.PeakGain,
	}
}

// within reports whether both noises have changed by at most maxNoiseDB, and the peak gain by at most the relative
// amount maxPeakShare, in either direction.
func (c Change) within(maxNoiseDB, maxPeakShare float64) bool {
	return max(math.Abs(c.NoiseDB), math.Abs(c.BandNoiseDB)) <= maxNoiseDB &&
		math.Abs(c.PeakGain/c.designPeakGain-1) <= maxPeakShare
}

// String returns the change as a predicate, to follow a subject such as "moving the zeros".
func (c Change) String() string {
	return fmt.Sprintf("changes the noise by %+.2f dB after the filter and %+.2f dB in band, "+
		"and the peak gain from %.4g to %.4g", c.NoiseDB, c.BandNoiseDB, c.designPeakGain, c.PeakGain)
}

// CheckForm returns an error if the form is unknown, or if the format cannot hold a circuit.
func (o Options) CheckForm() error {
	if o.Form == "" {
		return nil
	}
	if _, err := toolbox.Lookup(o.Form); err != nil {
		return err
	}
	format, err := Lookup(o.Format)
	if err == nil && !slices.Contains(FormFormats(), format.Name) {
		return invalid.Key("form", "%s has no place for one; use it with the format %s",
			format.Name, text.List(FormFormats(), "or"))
	}
	return err
}

// realise returns the design as an unscaled circuit of the named form.
func realise(d *study.Design, name string) (*Realisation, error) {
	form, err := toolbox.Lookup(name)
	if err != nil {
		return nil, err
	}
	roots, err := d.Roots()
	if err != nil {
		return nil, err
	}
	r, err := realiseRoots(d, form, roots)
	// An NTF of a higher order than it needs has spare zeros, each cancelled by a pole. Such pairs do nothing for the
	// NTF, but they can make a form fail. In that case the circuit is tried again without them.
	var active study.Roots
	active.Zeros, active.Poles = poly.WithoutCancelled(poly.Arrange(roots.Zeros), poly.Arrange(roots.Poles),
		cancelDistance)
	if invalid.Is(err) && len(active.Poles) > 0 && len(active.Poles) < len(roots.Poles) {
		r, err = realiseRoots(d, form, active)
		if err == nil {
			r.warnings = append(r.warnings, fmt.Sprintf("the circuit has order %d, not %d: the other zeros are "+
				"cancelled by poles, and %s cannot hold them", len(active.Poles), len(roots.Poles), form))
		}
	}
	return r, err
}

// realiseRoots returns the unscaled circuit with these zeros and poles. If the form has to move the zeros, a note or a
// warning says what that costs.
func realiseRoots(d *study.Design, form toolbox.Form, roots study.Roots) (*Realisation, error) {
	r := &Realisation{}
	angles, err := r.zeroAngles(d, roots)
	if err != nil {
		return nil, err
	}
	r.Circuit, err = toolbox.Realise(form, angles, roots.Poles)
	if err != nil {
		return nil, err
	}
	r.Change = changeFromDesign(r.NTF, d)
	if !form.Resonates() && !angles.AtDC() {
		moved := fmt.Sprintf("%s moves the zeros off the unit circle, to 1 ± j·sqrt(g), which %s", form, r.Change)
		if r.Change.within(maxFormNoiseDB, maxFormPeakShare) {
			r.Notes = append(r.Notes, moved)
		} else {
			r.warnings = append(r.warnings, moved+"; crfb and crff keep the NTF as it is")
		}
	}
	return r, nil
}

// zeroAngles returns the angles of the zeros on the unit circle, which is how the forms take them. It returns an error
// if the zeros lie off the circle, unless they belong to the user's own NTF and are off only by rounding. It then moves
// them onto the circle, and adds a note to r.
func (r *Realisation) zeroAngles(d *study.Design, roots study.Roots) (toolbox.Angles, error) {
	angles, distance, realisable := toolbox.OntoCircle(roots.Zeros)
	isOffCircle := distance > toolbox.CircleTolerance
	maySnap := d.Method().Uses(method.OwnNTF) && distance <= maxSnapDistance
	switch {
	case isOffCircle && !maySnap:
		return angles, offCircleError(distance, "")
	case !realisable:
		return angles, invalid.Key("form", "the NTF has a real zero at z = -1 with no partner, and the forms hold "+
			"only pairs, and one zero at z = 1; use an even order, with any zeros at fs/2 in pairs")
	case isOffCircle:
		change := changeFromDesign(model.NTF{Zeros: angles.Zeros(), Poles: roots.Poles}, d)
		if !change.within(maxSnapNoiseDB, maxSnapPeakShare) {
			return angles, offCircleError(distance, fmt.Sprintf("moving them %s, so give more digits, or ", change))
		}
		r.Notes = append(r.Notes,
			fmt.Sprintf("the zeros are moved onto the unit circle, by up to %.2g, which %s", distance, change))
	}
	return angles, nil
}

// offCircleError refuses zeros that lie up to distance from the unit circle. firstRemedy is empty, or is advice that
// ends in "or " and goes before the usual advice.
func offCircleError(distance float64, firstRemedy string) error {
	return invalid.Key("form", "the forms hold only zeros on the unit circle, and this NTF's are up to %.2g off it; "+
		"%suse the method %s with zero_placement = %q",
		distance, firstRemedy, methodsWithZerosOnCircle(), circlePlacement)
}

// scale sets r.Scaled and r.Umax, by simulating the circuit with a tone at the centre of each signal band. A loop that
// is unstable at every amplitude gets a warning, and is not an error.
func (r *Realisation) scale(ctx context.Context, d *study.Design) (err error) {
	drive := toolbox.Drive{Levels: d.Spec.Levels, Dither: d.Spec.Dither}
	var inputs []string
	for _, band := range d.BandsHz {
		hz := bandCentre(band, d.Spec.SampleRateHz)
		drive.Frequencies = append(drive.Frequencies, hz/d.Spec.SampleRateHz) // in cycles per sample
		if hz == 0 {
			inputs = append(inputs, "DC")
		} else {
			inputs = append(inputs, si.Hz(hz))
		}
	}
	inputList := text.List(inputs, "or")
	r.Scaled, err = r.Scale(ctx, drive)
	switch {
	case errors.Is(err, toolbox.ErrUnstable):
		r.warnings = append(r.warnings, fmt.Sprintf("there are no scaled coefficients, since with %d levels this %s "+
			"loop is unstable at every amplitude down to %g, at %s; use more levels, or an NTF of a lower peak gain",
			d.Spec.Levels, r.Form, toolbox.MinAmplitude, inputList))
		return nil
	case err == nil:
		r.Umax = r.Scaled.Amplitude * float64(d.Spec.Levels-1)
		r.Notes = append(r.Notes, fmt.Sprintf("the states are scaled for inputs up to umax, %.3g of full scale at %s; "+
			"the loop held that only for a short run and may run away there, so keep the input under %g umax",
			r.Scaled.Amplitude, inputList, safeShareOfUmax))
	}
	return err
}

// bandCentre returns the centre of a band in Hz, which the toolbox calls f0. A band that touches 0 Hz or fs/2 joins its
// own mirror image there, so that frequency is its centre.
func bandCentre(band [2]float64, sampleRateHz float64) float64 {
	// nyquistTolerance is relative. It lets an edge that was computed as fs/2 count as fs/2 in spite of rounding.
	const nyquistTolerance = 1e-12
	switch {
	case band[0] == 0:
		return 0
	case band[1] >= sampleRateHz/2*(1-nyquistTolerance):
		return sampleRateHz / 2
	}
	return (band[0] + band[1]) / 2
}
