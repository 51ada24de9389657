package knobs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
)

type list struct {
	spec   model.Spec
	group  string
	analog bool
	knobs  []Knob
}

// add appends the knob of a key whose value is typed as shown, and returns it.
func (l *list) add(key string, k kind, shown string) *Knob {
	knob := Knob{
		Key:     key,
		Group:   l.group,
		Label:   k.label,
		Help:    k.help,
		Choices: k.choices,
		unit:    k.unit,
		step:    k.step,
		Value:   text.Clean(shown),
	}
	knob.number, _ = strconv.ParseFloat(shown, 64) // a word or a list has none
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
	l.knobs = append(l.knobs, knob)
	return &l.knobs[len(l.knobs)-1]
}

// decimals writes at least two, so that a value keeps its width while it turns.
func decimals(v float64) string {
	if two := fmt.Sprintf("%.2f", v); len(two) >= len(si.Exact(v)) {
		return two
	}
	return si.Exact(v)
}

func numbered(label string, i, count int) string {
	if count == 1 {
		return label
	}
	return fmt.Sprint(label, " ", i+1)
}

// addOwn is add for one of the ownKinds.
func (l *list) addOwn(key, shown string) *Knob { return l.add(key, ownKinds[key], shown) }

// List returns the knobs of s, in the order that they are shown.
func List(s model.Spec, derived Derived) []Knob {
	if len(s.BandsHz) > 0 {
		derived.BandsHz = s.BandsHz
	}
	if len(s.TonesHz) > 0 {
		derived.TonesHz = s.TonesHz
	}
	l := &list{spec: s}
	for i := range s.Filter {
		l.stage(i)
	}
	l.ntf(derived)
	l.corners()
	l.modulator(derived)
	l.signal(derived)
	return l.knobs
}

// methodChoices has the methods that read the filter before the others, and first any NTF that the design has itself.
func methodChoices(s model.Spec) []string {
	return slices.Concat(
		method.Names(func(m method.Method) bool { return m.Uses(method.OwnNTF) && m.Suits(s) }),
		method.Names(func(m method.Method) bool { return m.ReadsWeight }),
		method.Names(func(m method.Method) bool { return !m.ReadsWeight && !m.Uses(method.OwnNTF) }),
	)
}

func (l *list) ntf(derived Derived) {
	s := l.spec
	m := method.Of(s)
	l.group = "NTF"
	l.add(MethodKey, kind{label: "method", help: m.Name + ": " + m.Summary, choices: methodChoices(s)}, s.Method)
	if m.Uses(method.Gamma) {
		l.addOwn("ntf.gamma", decimals(s.Gamma))
	}
	if m.Uses(method.Peak) {
		tonesSum := s.Amplitude * float64(len(derived.TonesHz))
		knob := l.addOwn("ntf.peak", decimals(si.Round(*cmp.Or(s.Peak, &tonesSum), 12)))
		knob.Derived = s.Peak == nil
	}
	if m.Orders.Of == nil {
		const orderHelp = "the NTF's order P; the noise falls toward the limit as it grows"
		l.add(OrderKey, kind{label: m.Orders.Label, help: orderHelp, step: evenSteps(1)}, strconv.Itoa(s.Order))
	}
	if m.Uses(method.OwnNTF) {
		l.given()
	}
	if m.Uses(method.BandPriority) {
		l.addOwn(PriorityKey, si.Exact(s.BandPriorityDB)).markMinor(s.BandPriorityDB == 0)
	}
	if m.Uses(method.Warp) {
		knob := l.addOwn("ntf.warp", decimals(*cmp.Or(s.Warp, &derived.Warp)))
		knob.Derived = s.Warp == nil
	}
	if m.Uses(method.ZeroPlacement) {
		knob := l.addOwn("ntf.zero_placement", s.ZeroPlacement)
		knob.Choices = m.Placements
		if !slices.Contains(m.Placements, s.ZeroPlacement) {
			knob.Value = model.NewSpec().ZeroPlacement
		}
		knob.markMinor(knob.Value == model.NewSpec().ZeroPlacement)
	}
	if m.Uses(method.DCZero) {
		l.addOwn("ntf.dc_zero", strconv.FormatBool(s.DCZero)).markMinor(!s.DCZero)
	}
}

// exactOSR leaves out the last digits, where the band's own rounding shows.
func exactOSR(s model.Spec, bandsHz [][2]float64) string {
	return si.Exact(si.Round(study.OSR(s, bandsHz), 9))
}

func (l *list) modulator(derived Derived) {
	s := l.spec
	l.group = "Modulator"
	l.addOwn("fs", si.Exact(s.SampleRateHz))
	if len(derived.BandsHz) > 0 {
		knob := l.addOwn(OSRKey, exactOSR(s, derived.BandsHz))
		knob.Value = si.Exact(si.Round(knob.number, 4))
	}
	l.addOwn("levels", strconv.Itoa(s.Levels))
	l.addOwn("dither", si.Exact(s.Dither)).markMinor(s.Dither == 0)
	if l.analog {
		l.addOwn("hold", strconv.FormatBool(s.Hold)).markMinor(s.Hold)
	}
	l.addOwn("signal.amplitude", decimals(s.Amplitude))
}

func (l *list) signal(derived Derived) {
	const auto = "; type auto to derive it"
	s := l.spec
	l.group = "Signal"
	tone := kind{unit: "Hz", help: "a test tone, for the SNR and the simulations" + auto, step: roundNumbers}
	for i, hz := range derived.TonesHz {
		tone.label = numbered("tone", i, len(derived.TonesHz))
		knob := l.add(fmt.Sprint("signal.tones.", i+1), tone, si.Exact(hz))
		knob.Derived = len(s.TonesHz) == 0
		knob.markMinor(true)
	}
	edge := kind{unit: "Hz", help: "an edge of the band that the in-band figures count" + auto}
	for i, band := range derived.BandsHz {
		steps := [2]stepper{downToZero(band[1] / 100), roundNumbers}
		for side, name := range []string{"low", "high"} {
			edge.label = numbered("band", i, len(derived.BandsHz)) + " " + name
			edge.step = steps[side]
			knob := l.add(fmt.Sprintf("signal.bands.%d.%s", i+1, name), edge, si.Exact(band[side]))
			knob.Derived = len(s.BandsHz) == 0
			knob.markMinor(true)
		}
	}
}
