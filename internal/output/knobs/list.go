package knobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/source"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
)

// builder collects the knobs of a design.
type builder struct {
	spec model.Spec
	// group is the heading for the knobs that are added next.
	group string
	// hasAnalogStage is true once an analog filter stage has been added. Only such a design gets the knob "hold".
	hasAnalogStage bool
	knobs          []Knob
}

// add appends a knob whose value is the text shown, and formats that text with the kind's unit. The pointer that it
// returns is valid until the next knob is added.
func (b *builder) add(key string, k knobKind, shown string) *Knob {
	knob := Knob{
		Key:     key,
		Group:   b.group,
		Label:   k.label,
		Help:    k.help,
		Choices: k.choices,
		unit:    k.unit,
		step:    k.step,
		Value:   text.Clean(shown),
	}
	knob.number, _ = strconv.ParseFloat(shown, 64) // a word or a list leaves it at 0
	switch {
	case shown == "" && k.choices != nil:
		knob.Value = k.choices[0]
	case shown == "":
		knob.Value = "none"
	case k.unit == "dB":
		knob.Value += " dB"
	case k.unit != "":
		knob.Value = si.Format(knob.number, k.unit)
	}
	b.knobs = append(b.knobs, knob)
	return &b.knobs[len(b.knobs)-1]
}

// atLeastTwoDecimals formats v with all its digits, padded to two decimals so that its width stays the same as it
// turns.
func atLeastTwoDecimals(v float64) string {
	if math.Round(100*v)/100 == v {
		return fmt.Sprintf("%.2f", v)
	}
	return si.Exact(v)
}

// numbered returns the label for item i of count items. It adds a number, counted from 1, unless there is only one
// item.
func numbered(label string, i, count int) string {
	if count == 1 {
		return label
	}
	return fmt.Sprint(label, " ", i+1)
}

// addKey is add for a key that designKinds describes.
func (b *builder) addKey(key, shown string) *Knob { return b.add(key, designKinds[key], shown) }

// List returns the knobs of s, in the order that they are shown.
func List(s model.Spec, derived Derived) []Knob {
	if len(s.BandsHz) > 0 {
		derived.BandsHz = s.BandsHz
	}
	if len(s.TonesHz) > 0 {
		derived.TonesHz = s.TonesHz
	}
	b := &builder{spec: s}
	for i := range s.Filter {
		b.addStage(i)
	}
	b.addNTF(derived)
	b.addCorners()
	b.addModulator(derived)
	b.addSignal(derived)
	b.addOutput(derived)
	return b.knobs
}

// methodChoices returns the methods in the order in which the knob turns through them: the user's own NTF if the design
// has one, then the methods that design for the output filter, and then the rest.
func methodChoices(s model.Spec) []string {
	return slices.Concat(
		method.Names(func(m method.Method) bool { return m.Uses(method.OwnNTF) && m.Suits(s) }),
		method.Names(func(m method.Method) bool { return m.ReadsWeight }),
		method.Names(func(m method.Method) bool { return !m.ReadsWeight && !m.Uses(method.OwnNTF) }),
	)
}

// addNTF adds the knob for the method, and a knob for each key that the method uses.
func (b *builder) addNTF(derived Derived) {
	s := b.spec
	m := method.Of(s)
	b.group = "NTF"
	methodKind := knobKind{label: "method", help: m.Name + ": " + m.Summary, choices: methodChoices(s)}
	b.add(MethodKey, methodKind, s.Method)
	if m.Uses(method.Gamma) {
		b.addKey("ntf.gamma", atLeastTwoDecimals(s.Gamma))
	}
	if m.Uses(method.Peak) {
		// The input peak to be proved safe is, unless the design sets it, the peak of all the test tones together.
		tonesSum := s.Amplitude * float64(len(derived.TonesHz))
		knob := b.addKey("ntf.peak", atLeastTwoDecimals(si.Round(*cmp.Or(s.Peak, &tonesSum), stepDigits)))
		knob.Derived = s.Peak == nil
	}
	if !m.HasFixedOrder() {
		const orderHelp = "the NTF's order P; the noise falls toward the limit as it grows"
		b.add(OrderKey, knobKind{label: m.Orders.Label, help: orderHelp, step: evenSteps(1)}, strconv.Itoa(s.Order))
	}
	if m.Uses(method.OwnNTF) {
		b.addGivenNTF()
	}
	if m.Uses(method.BandPriority) {
		b.addKey(PriorityKey, si.Exact(s.BandPriorityDB)).markMinor(s.BandPriorityDB == 0)
	}
	if m.Uses(method.Warp) {
		knob := b.addKey("ntf.warp", atLeastTwoDecimals(*cmp.Or(s.Warp, &derived.Warp)))
		knob.Derived = s.Warp == nil
	}
	if m.Uses(method.ZeroPlacement) {
		knob := b.addKey("ntf.zero_placement", s.ZeroPlacement)
		knob.Choices = m.Placements
		if !slices.Contains(m.Placements, s.ZeroPlacement) {
			knob.Value = model.NewSpec().ZeroPlacement
		}
		knob.markMinor(knob.Value == model.NewSpec().ZeroPlacement)
	}
	if m.Uses(method.DCZero) {
		b.addKey("ntf.dc_zero", strconv.FormatBool(s.DCZero)).markMinor(!s.DCZero)
	}
}

// exactOSR returns the oversampling ratio as text. It drops the last digits, which hold only the rounding error of the
// band's edges.
func exactOSR(s model.Spec, bandsHz [][2]float64) string {
	return si.Exact(si.Round(study.OSR(s, bandsHz), toleranceDigits))
}

// addModulator adds the knobs for the clock, the quantizer and the input's amplitude.
func (b *builder) addModulator(derived Derived) {
	s := b.spec
	b.group = "Modulator"
	b.addKey("fs", si.Exact(s.SampleRateHz))
	if len(derived.BandsHz) > 0 {
		knob := b.addKey(OSRKey, exactOSR(s, derived.BandsHz))
		knob.Value = si.Exact(si.Round(knob.number, study.OSRDigits))
	}
	if !source.PulseShape(s).IsPWM() { // PWM has the knob N in its place.
		b.addKey("levels", strconv.Itoa(s.Levels))
	}
	b.addKey("dither", si.Exact(s.Dither)).markMinor(s.Dither == 0)
	if b.hasAnalogStage {
		b.addKey("hold", strconv.FormatBool(s.Hold)).markMinor(s.Hold) // A design has a zero-order hold by default.
	}
	b.addKey("signal.amplitude", atLeastTwoDecimals(s.Amplitude))
}

// addSignal adds a knob for each test tone, and for each edge of each signal band.
func (b *builder) addSignal(derived Derived) {
	const auto = "; type auto to derive it"
	const alwaysMinor = true // A minor knob may be hidden. These are minor even if the design states their values.
	s := b.spec
	b.group = "Signal"
	tone := knobKind{unit: "Hz", help: "a test tone, for the SNR and the simulations" + auto, step: roundNumbers}
	for i, hz := range derived.TonesHz {
		tone.label = numbered("tone", i, len(derived.TonesHz))
		knob := b.add(fmt.Sprint("signal.tones.", i+1), tone, si.Exact(hz))
		knob.Derived = len(s.TonesHz) == 0
		knob.markMinor(alwaysMinor)
	}
	edge := knobKind{unit: "Hz", help: "an edge of the band that the in-band figures count" + auto}
	for i, band := range derived.BandsHz {
		// Two decades under the upper edge, a lower edge hardly narrows the band, so its next step down is 0 Hz.
		const lowEdgeDivisor = 100
		steps := [2]stepper{downToZero(band[1] / lowEdgeDivisor), roundNumbers}
		for side, name := range []string{"low", "high"} {
			edge.label = numbered("band", i, len(derived.BandsHz)) + " " + name
			edge.step = steps[side]
			knob := b.add(fmt.Sprintf("signal.bands.%d.%s", i+1, name), edge, si.Exact(band[side]))
			knob.Derived = len(s.BandsHz) == 0
			knob.markMinor(alwaysMinor)
		}
	}
}
