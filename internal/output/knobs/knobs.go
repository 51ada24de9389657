// Package knobs lists what can be turned in a design, and turns it. A stage's
// knobs come from its type's keys, so a new type of filter has them at once.
package knobs

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/model/filter"
)

// Knob is one value of a design.
type Knob struct {
	// Key is the value's key in a design file.
	Key                       string
	Group, Label, Value, Help string
	// Choices are set for a value that is one of a few words.
	Choices []string
	// Derived marks a value that the design leaves to the program.
	Derived bool

	number float64
	step   stepper
}

// Derived holds the values that stand in for those a design leaves out.
type Derived struct {
	BandsHz [][2]float64
	TonesHz []float64
	Warp    float64
}

// kind describes the knob of a key, wherever that is.
type kind struct {
	label, unit, help string
	step              stepper
	choices           []string
}

var stageKinds = map[string]kind{
	"order":        {label: "order", help: "the filter's poles, all counted; a steeper filter rewards a longer NTF", step: evenSteps(1)},
	"pass":         {label: "pass", help: "low-pass, high-pass or band-pass", choices: []string{"low", "high", "band"}},
	"cutoff":       {label: "cut-off", unit: "Hz", help: "the filter's edge; the signal stays where it is", step: roundNumbers},
	"center":       {label: "center", unit: "Hz", help: "the middle of this pass band; its signal band and tones move with it", step: roundNumbers},
	"width":        {label: "width", unit: "Hz", help: "the distance between this pass band's edges", step: roundNumbers},
	"ripple_db":    {label: "ripple", unit: "dB", help: "the pass band's ripple", step: roundNumbers},
	"stop_db":      {label: "stop band", unit: "dB", help: "how far down the stop band lies", step: evenSteps(5)},
	"length":       {label: "length", help: "the decimator's length in samples; its nulls are at multiples of fs/length", step: octaves},
	"b":            {label: "b", help: "the numerator, in powers of z^-1"},
	"a":            {label: "a", help: "the denominator, in powers of z^-1"},
	"sos":          {label: "sos", help: "second-order sections, instead of b and a: [[b0, b1, b2, a0, a1, a2]]"},
	"num":          {label: "num", help: "the numerator, in falling powers of s (rad/s)"},
	"den":          {label: "den", help: "the denominator, in falling powers of s (rad/s)"},
	"l":            {label: "L", unit: "H", help: "the inductor, in series", step: components},
	"c":            {label: "C", unit: "F", help: "the capacitor, across the load", step: components},
	"r":            {label: "R", unit: "Ω", help: "the load; a higher one damps the resonance less", step: components},
	"curve":        {label: "curve", help: "A is IEC 61672; F is Wannamaker's, for noise at the threshold of hearing", choices: []string{"A", "F"}},
	"file":         {label: "file", help: "press enter to read the coefficients from a file"},
	"column":       {label: "column", help: "what is read from the file: part of a label, a number, or auto"},
	"run":          {label: "run", help: "which run of a stepped simulation is read", step: evenSteps(1)},
	"unit":         {label: "unit", help: "the file's gains: in dB, linear, or a real and an imaginary column", choices: []string{"auto", "db", "linear", "complex"}},
	"normalize":    {label: "normalize", help: "whether the stage is scaled to a peak gain of 1", choices: []string{"false", "true"}},
	"rate_divider": {label: "rate divider", help: "the stage runs at fs over this, as it does after a decimator", step: octaves},
	"extend":       {label: "extend", help: "above the file's last point: go on at its slope, or hold", choices: []string{"slope", "hold"}},
}

// rcHelp is for the keys that mean something else in an rc stage than in an lc one.
var rcHelp = map[string]string{
	"r": "the resistor, in series; the cut-off is 1/(2πRC)",
	"c": "the capacitor, to ground; the cut-off is 1/(2πRC)",
}

// The keys of the knobs that the workbench does more with than turn.
const (
	MethodKey   = "ntf.method"
	PriorityKey = "ntf.band_priority"
)

type list struct {
	spec   model.Spec
	group  string
	analog bool
	knobs  []Knob
}

// add appends the knob of a key whose value is typed as shown, and returns it.
func (l *list) add(key string, k kind, shown string) *Knob {
	knob := Knob{Key: key, Group: l.group, Label: k.label, Help: k.help, Choices: k.choices, step: k.step, Value: text.Clean(shown)}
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

// List returns the knobs of s, in the order that they are shown.
func List(s model.Spec, derived Derived) []Knob {
	l := &list{spec: s}
	for i := range s.Filter {
		l.stage(i)
	}
	l.ntf(derived.Warp)
	l.group = "Modulator"
	l.add("fs", kind{label: "fs", unit: "Hz", help: "the modulator's clock", step: roundNumbers}, si.Exact(s.SampleRateHz))
	l.add("levels", kind{label: "levels", help: "the quantizer's levels, over ±1; more of them allow a higher γ", step: octaves}, strconv.Itoa(s.Levels))
	l.add("dither", kind{label: "dither", help: "its peak, in steps; it breaks idle tones and the dead zone, and adds noise", step: evenSteps(0.125)}, si.Exact(s.Dither))
	if l.analog {
		l.add("hold", kind{label: "hold", help: "whether analog stages see a staircase, images and all", choices: []string{"false", "true"}}, strconv.FormatBool(s.Hold))
	}
	l.add("signal.amplitude", kind{label: "amplitude", help: "each test tone's amplitude; full scale is 1, and 0 is silence", step: amplitudes}, decimals(s.Amplitude))
	l.signal(derived)
	return l.knobs
}

func (l *list) stage(i int) {
	stage := l.spec.Filter[i]
	prefix := fmt.Sprintf("filter.%d.", i+1)
	l.group = numbered("Output filter", i, len(l.spec.Filter))
	own := filter.Types()[slices.Index(designfile.TypeNames(), stage.Type)]
	l.analog = l.analog || own.Analog
	l.add(prefix+"type", kind{label: "type", help: own.Name + ": " + own.Summary, choices: designfile.TypeNames()}, stage.Type)
	counts := map[string]int{"b": len(stage.B), "a": len(stage.A), "sos": 6 * len(stage.SOS), "num": len(stage.Num), "den": len(stage.Den)}
	for _, key := range own.Keys {
		k, known := stageKinds[key]
		if !known {
			k = kind{label: key, step: roundNumbers}
		}
		if stage.Type == "rc" {
			k.help = rcHelp[key]
		}
		switch banded := len(stage.Bands) > 0; {
		case key == "bands":
			for b, band := range stage.Bands {
				for part, hz := range []float64{band.CenterHz, band.WidthHz} {
					name := []string{"center", "width"}[part]
					l.add(fmt.Sprintf("%sbands.%d.%s", prefix, b+1, name), stageKinds[name], si.Exact(hz)).Label = numbered(name, b, len(stage.Bands))
				}
			}
		case key == "cutoff" && banded:
		case key == "pass" && banded:
			l.add(prefix+key, k, "band")
		case key == "order" && banded:
			k.step = evenSteps(float64(2 * len(stage.Bands)))
			l.add(prefix+key, k, strconv.Itoa(stage.Order))
		case key == "file" && stage.File != "":
			l.add(prefix+key, k, filepath.Base(stage.File)).Help = study.FileSummary(stage)
		case stage.Coefficients != nil && slices.Contains([]string{"b", "a", "sos"}, key):
		case key == "normalize":
			l.add(prefix+key, k, strconv.FormatBool(stage.Normalized())).Derived = stage.Normalize == nil && stage.Normalized()
		case key == "rate_divider":
			if i > 0 || stage.RateDivider > 1 { // a first stage has no decimator before it
				l.add(prefix+key, k, strconv.Itoa(max(stage.RateDivider, 1)))
			}
		case key == "column" && stage.Type == "digital":
			if c := stage.Coefficients; c != nil && c.Column != "" {
				l.add(prefix+key, k, c.Column)
			}
		case key == "column" && stage.Table != nil:
			l.add(prefix+key, k, stage.Table.Label).Help = "reading " + text.Quote(stage.Table.Label) + "; type part of another label, or a number"
		case key == "run" && stage.Run == 0:
		case counts[key] > 2:
			l.add(prefix+key, k, fmt.Sprint(counts[key], " values"))
		default:
			l.add(prefix+key, k, designfile.Get(l.spec, prefix+key))
		}
	}
}

func (l *list) ntf(searched float64) {
	s := l.spec
	m := method.Of(s)
	l.group = "NTF"
	l.add(MethodKey, kind{label: "method", help: m.Name + ": " + m.Summary, choices: designfile.MethodNames()}, s.Method)
	if m.Heeds(method.Gamma) {
		l.add("ntf.gamma", kind{label: "γ", help: "the limit on the NTF's gain; higher is quieter, and nearer to instability", step: gammas}, decimals(s.Gamma))
	}
	order := kind{label: m.Orders.Label, help: "the NTF's order P; the noise falls toward the limit as it grows", step: evenSteps(1)}
	l.add("ntf.order", order, strconv.Itoa(s.Order))
	if m.Heeds(method.BandPriority) {
		priority := kind{label: "band priority", unit: "dB", help: "how much more the noise in band counts; it trades overall SNR for SNR in band", step: evenSteps(5)}
		l.add(PriorityKey, priority, si.Exact(s.BandPriorityDB))
	}
	if m.Heeds(method.Warp) {
		if s.Warp != nil {
			searched = *s.Warp
		}
		l.add("ntf.warp", kind{label: "λ", help: "the all-pass coefficient; type auto to search for the best", step: evenSteps(0.01)}, decimals(searched)).Derived = s.Warp == nil
	}
	if m.Heeds(method.ZeroPlacement) {
		l.add("ntf.zero_placement", kind{label: "zeros", help: "where in the signal band the zeros go", choices: []string{"center", "legendre", "optimized"}}, s.ZeroPlacement)
	}
}

func (l *list) signal(derived Derived) {
	const auto = "; type auto to derive it"
	s := l.spec
	if len(s.BandsHz) > 0 {
		derived.BandsHz = s.BandsHz
	}
	if len(s.TonesHz) > 0 {
		derived.TonesHz = s.TonesHz
	}
	l.group = "Signal"
	if len(derived.BandsHz) > 0 {
		l.group += fmt.Sprint(", OSR ", si.Exact(si.Round(study.OSR(s, derived.BandsHz), 4)))
	}
	for i, hz := range derived.TonesHz {
		tone := kind{label: numbered("tone", i, len(derived.TonesHz)), unit: "Hz", help: "a test tone, for the SNR and the simulations" + auto, step: roundNumbers}
		l.add(fmt.Sprint("signal.tones.", i+1), tone, si.Exact(hz)).Derived = len(s.TonesHz) == 0
	}
	for i, band := range derived.BandsHz {
		for edge, name := range []string{"low", "high"} {
			k := kind{label: numbered("band", i, len(derived.BandsHz)) + " " + name, unit: "Hz", help: "an edge of the band that the in-band figures count" + auto, step: downToZero(band[1] / 100)}
			if edge == 1 {
				k.step = roundNumbers
			}
			l.add(fmt.Sprintf("signal.bands.%d.%s", i+1, name), k, si.Exact(band[edge])).Derived = len(s.BandsHz) == 0
		}
	}
}

// Set returns s with the knob at a typed value. A derived band or tone becomes the design's own first.
func (k Knob) Set(s model.Spec, derived Derived, typed string) (model.Spec, error) {
	parts := strings.Split(k.Key, ".")
	if parts[0] == "signal" && len(parts) > 2 {
		word := strings.TrimSpace(typed)
		if strings.EqualFold(word, "auto") || strings.HasPrefix(word, "[") {
			return designfile.Set(s, "signal."+parts[1], typed)
		}
		if parts[1] == "bands" && len(s.BandsHz) == 0 {
			s.BandsHz = derived.BandsHz
		} else if parts[1] == "tones" && len(s.TonesHz) == 0 {
			s.TonesHz = derived.TonesHz
		}
	}
	return designfile.Set(s, k.Key, typed)
}

// Ahead returns the next count values in a direction, ±1, as they would be typed. It stops at the
// last of a knob's choices. The value in home is a step too, so that a knob can come back to it.
func (k Knob) Ahead(direction, count int, home model.Spec) (values []string) {
	for i := slices.Index(k.Choices, k.Value) + direction; i >= 0 && i < len(k.Choices) && len(values) < count; i += direction {
		values = append(values, k.Choices[i])
	}
	if k.step == nil {
		return values
	}
	homeValue, err := strconv.ParseFloat(designfile.Get(home, k.Key), 64)
	for at := k.number; len(values) < count; {
		next := k.step(at, direction)
		if err == nil && (homeValue-at)*(next-homeValue) > 0 && !strings.HasSuffix(k.Key, "order") {
			next = homeValue
		}
		at = next
		values = append(values, si.Exact(next))
	}
	return values
}
