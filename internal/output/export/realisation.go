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

const (
	// typedDistance is how far rounding its numbers may have taken a given NTF's zeros from the unit circle.
	typedDistance = 2e-3
	// Moving them back may change the noise by typedDB, and the peak gain by the share typedPeak.
	typedDB   = 0.1
	typedPeak = 0.01
	// A form that changes the noise by materialDB, or the peak gain by the share materialPeak, draws a warning.
	materialDB   = 0.5
	materialPeak = 0.05
	// cancelDistance is that within which a pole cancels a zero.
	cancelDistance = 1e-8
)

// FormFormats returns the formats that can hold a realisation.
func FormFormats() []string { return []string{"matlab", "python", "csv"} }

// Forms returns the forms that can hold a design's NTF, those that keep it as it is first.
func Forms(d *study.Design) (names []string) {
	if d.NTF.Order() > toolbox.MaxOrder {
		return nil // and its roots would take long
	}
	var moving []string
	for _, name := range toolbox.Forms() {
		r, err := realise(d, name)
		if err == nil && r.Form.Resonates() {
			names = append(names, r.Form.String())
		} else if err == nil {
			moving = append(moving, r.Form.String())
		}
	}
	return append(names, moving...)
}

// ZerosOnCircle says which knobs give an NTF that the forms can hold.
func ZerosOnCircle() string {
	return fmt.Sprintf("method %s, zeros %s", placingOnCircle(), circlePlacement)
}

const circlePlacement = "circle"

func placingOnCircle() string {
	can := func(m method.Method) bool { return slices.Contains(m.Placements, circlePlacement) }
	return text.List(method.Names(can), "or")
}

// Realisation is a design as one of the Delta Sigma Toolbox's circuits.
type Realisation struct {
	toolbox.Circuit
	// Scaled is nil if the loop is unstable at every amplitude. Umax is its amplitude in the toolbox's units.
	Scaled *toolbox.Scaled
	Umax   float64
	Change Change
	Notes  []string

	warnings []string
}

// Change compares an NTF with the design's.
type Change struct {
	// NoiseDB is after the filter, and BandNoiseDB in the signal bands.
	NoiseDB, BandNoiseDB float64
	PeakGain             float64

	designPeakGain float64
}

func changeTo(ntf model.NTF, d *study.Design) Change {
	band := d.BandWeight()
	return Change{
		NoiseDB:        si.DB(d.Weight.NoiseGain(ntf) / d.Weight.NoiseGain(d.NTF)),
		BandNoiseDB:    si.DB(band.NoiseGain(ntf) / band.NoiseGain(d.NTF)),
		PeakGain:       ntf.PeakGain(),
		designPeakGain: d.PeakGain,
	}
}

func (c Change) within(db, peakShare float64) bool {
	return max(math.Abs(c.NoiseDB), math.Abs(c.BandNoiseDB)) <= db &&
		math.Abs(c.PeakGain/c.designPeakGain-1) <= peakShare
}

func (c Change) String() string {
	return fmt.Sprintf("changes the noise by %+.2f dB after the filter and %+.2f dB in band, "+
		"and the peak gain from %.4g to %.4g", c.NoiseDB, c.BandNoiseDB, c.designPeakGain, c.PeakGain)
}

// CheckForm refuses a form that is unknown, or that the format cannot hold.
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

// numberFile returns an export that is no modulator, with the realisation that the options ask for.
func numberFile(ctx context.Context, d *study.Design, format Format, o Options) (*Result, error) {
	result := &Result{}
	if o.Form != "" {
		r, err := realise(d, o.Form)
		if err == nil {
			err = r.scale(ctx, d)
		}
		if err != nil {
			return nil, err
		}
		result.Realisation = r
		result.Warnings = r.warnings
	}
	content, err := format.write(d, result.Realisation)
	result.Files = []File{{Path: o.Path, Content: content}}
	return result, err
}

// realise returns the circuit, which is yet to be scaled.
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
	// Poles that crowd at the circle beside their zeros do nothing for the NTF, and can defeat a form.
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

func realiseRoots(d *study.Design, form toolbox.Form, roots study.Roots) (*Realisation, error) {
	r := &Realisation{}
	angles, err := r.takeZeros(d, roots)
	if err != nil {
		return nil, err
	}
	r.Circuit, err = toolbox.Realise(form, angles, roots.Poles)
	if err != nil {
		return nil, err
	}
	r.Change = changeTo(r.NTF, d)
	if !form.Resonates() && !angles.AtDC() {
		moved := fmt.Sprintf("%s moves the zeros off the unit circle, to 1 ± j·sqrt(g), which %s", form, r.Change)
		if r.Change.within(materialDB, materialPeak) {
			r.Notes = append(r.Notes, moved)
		} else {
			r.warnings = append(r.warnings, moved+"; crfb and crff keep the NTF as it is")
		}
	}
	return r, nil
}

// takeZeros returns the design's zeros as a form takes them, or refuses them.
func (r *Realisation) takeZeros(d *study.Design, roots study.Roots) (toolbox.Angles, error) {
	angles, distance, held := toolbox.OntoCircle(roots.Zeros)
	off := distance > toolbox.CircleTolerance
	typed := d.Method().Uses(method.OwnNTF) && distance <= typedDistance
	switch {
	case off && !typed:
		return angles, offCircle(distance, "")
	case !held:
		return angles, invalid.Key("form", "the NTF has a real zero at z = -1 with no partner, and the forms hold "+
			"only pairs, and one zero at z = 1; use an even order, with any zeros at fs/2 in pairs")
	case off:
		change := changeTo(model.NTF{Zeros: angles.Zeros(), Poles: roots.Poles}, d)
		if !change.within(typedDB, typedPeak) {
			return angles, offCircle(distance, fmt.Sprintf("moving them %s, so give more digits, or ", change))
		}
		r.Notes = append(r.Notes,
			fmt.Sprintf("the zeros are moved onto the unit circle, by up to %.2g, which %s", distance, change))
	}
	return angles, nil
}

func offCircle(distance float64, firstRemedy string) error {
	return invalid.Key("form", "the forms hold only zeros on the unit circle, and this NTF's are up to %.2g off it; "+
		"%suse the method %s with zero_placement = %q", distance, firstRemedy, placingOnCircle(), circlePlacement)
}

func (r *Realisation) scale(ctx context.Context, d *study.Design) (err error) {
	drive := toolbox.Drive{Levels: d.Spec.Levels, Dither: d.Spec.Dither}
	var inputs []string
	for _, band := range d.BandsHz {
		hz := bandCentre(band, d.Spec.SampleRateHz)
		drive.Frequencies = append(drive.Frequencies, hz/d.Spec.SampleRateHz)
		if hz == 0 {
			inputs = append(inputs, "DC")
		} else {
			inputs = append(inputs, si.Hz(hz))
		}
	}
	at := text.List(inputs, "or")
	r.Scaled, err = r.Scale(ctx, drive)
	switch {
	case errors.Is(err, toolbox.ErrUnstable):
		r.warnings = append(r.warnings, fmt.Sprintf("there are no scaled coefficients, since with %d levels this %s "+
			"loop is unstable at every amplitude down to %g, at %s; use more levels, or an NTF of a lower peak gain",
			d.Spec.Levels, r.Form, toolbox.MinAmplitude, at))
		return nil
	case err == nil:
		r.Umax = r.Scaled.Amplitude * float64(d.Spec.Levels-1)
		r.Notes = append(r.Notes, fmt.Sprintf("the states are scaled for inputs up to the largest stable one, "+
			"%.3g of full scale at %s", r.Scaled.Amplitude, at))
	}
	return err
}

// bandCentre returns the toolbox's f0, in Hz. A band at either end of the axis has its mirror image for a half.
func bandCentre(band [2]float64, sampleRateHz float64) float64 {
	const rounding = 1e-12
	switch {
	case band[0] == 0:
		return 0
	case band[1] >= sampleRateHz/2*(1-rounding):
		return sampleRateHz / 2
	}
	return (band[0] + band[1]) / 2
}
