package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/text"
)

// trace is a column that may be the gain, or a complex pair of them as a magnitude.
type trace struct {
	column
	number int // the column's place in the file, from 1
	// aside marks a phase or a delay, and standard the one that the format itself names.
	aside, standard bool
	unit            string // "db", "linear", or "" if the file does not say
}

var (
	asideLabel     = text.Pattern(`(?i)phase|deg|°|\brad|angle|\barg|\bc?ph\b|\bvp\(|delay|coherence|thd|φ|θ`)
	decibelLabel   = text.Pattern(`(?i)(^|[^a-z])v?db|db$|decibel|\bspl\b`)
	linearLabel    = text.Pattern(`(?i)v/v|linear|\blin\b|\babs|ratio|[(\[](m?v(pp|rms)?|x)[)\]]|\bvm\(|^mag\(`)
	gainLabel      = text.Pattern(`(?i)gain|s21|transfer`)
	lossLabel      = text.Pattern(`(?i)attenuation|\bloss\b`)
	realLabel      = text.Pattern(`(?i)\bre(al)?(\b|_|s\d)|_re(al)?$`)
	imaginaryLabel = text.Pattern(`(?i)\bim(ag(inary)?)?(\b|_|s\d)|_im(ag)?$`)
	firstChannel   = text.Pattern(`(?i)^channel 1 magnitude`)
)

func newTrace(number int, c column, head header) trace {
	t := trace{column: c, number: number, aside: c.kind == degrees || asideLabel().MatchString(c.label) && !decibelLabel().MatchString(c.label)}
	switch {
	case c.kind == magnitude:
		t.unit = "linear"
	case c.kind == decibels || decibelLabel().MatchString(c.label):
		t.unit = "db"
	case linearLabel().MatchString(c.label):
		t.unit = "linear"
	case head.labels == nil && frequencyLabel().MatchString(head.text) && decibelLabel().MatchString(head.text):
		t.unit = "db"
	}
	return t
}

// pairUp merges real and imaginary parts. Of an unlabelled pair, the second is
// the phase, unless the file may hold bare complex vectors and both stay as small as such parts do.
func pairUp(group []trace, bareComplex bool) (traces []trace) {
	small := func(t trace) bool {
		return !slices.ContainsFunc(t.values, func(v float64) bool { return math.Abs(v) > 20 })
	}
	for i := 0; i < len(group); i++ {
		t := group[i]
		if i+1 < len(group) {
			next := &group[i+1]
			unlabelled := t.label == "" && next.label == "" && len(group) == 2 && t.kind == plain && next.kind == plain
			switch {
			case realLabel().MatchString(t.label) && imaginaryLabel().MatchString(next.label),
				bareComplex && (t.label != "" && t.label == next.label || unlabelled && small(t) && small(*next)):
				magnitudes := make([]float64, len(t.values))
				for row, re := range t.values {
					magnitudes[row] = math.Hypot(re, next.values[row])
				}
				if t.label != next.label || unlabelled {
					t.label = fmt.Sprintf("|%s + j %s|", t.name(), next.name())
				}
				t.values, t.kind, t.unit = magnitudes, magnitude, "linear"
				i++
			case unlabelled:
				next.aside = true
			}
		}
		traces = append(traces, t)
	}
	return traces
}

func (t trace) name() string {
	if t.label == "" {
		return fmt.Sprint("column ", t.number)
	}
	return t.label
}

// isReference tells a source, which reads 0 dB throughout, or WaveForms' channel 1, which watches it.
func (t trace) isReference() bool {
	const flatDB = 0.1
	level, slack := 0.0, flatDB
	if t.unit == "linear" || t.unit == "" && t.values[0] > 0.5 {
		level, slack = 1, flatDB/8.7
	}
	return firstChannel().MatchString(t.label) || !slices.ContainsFunc(t.values, func(v float64) bool { return math.Abs(v-level) > slack })
}

// prefer keeps the traces for which good holds, if there are any.
func prefer(traces []trace, good func(trace) bool) []trace {
	if kept := slices.DeleteFunc(slices.Clone(traces), func(t trace) bool { return !good(t) }); len(kept) > 0 {
		return kept
	}
	return traces
}

func chooseTrace(all []trace, wanted string) (trace, error) {
	notAside := func(t trace) bool { return !t.aside }
	if wanted == "" && !slices.ContainsFunc(all, notAside) || len(all) == 0 {
		return trace{}, errors.New("no column holds a gain; a response needs one beside the frequency")
	}
	left := all
	if wanted = strings.TrimSpace(wanted); wanted != "" {
		number, _ := strconv.Atoi(wanted)
		matches := func(t trace) bool { return strings.Contains(strings.ToLower(t.name()), strings.ToLower(wanted)) }
		if number > 0 && (number < 10 || slices.ContainsFunc(all, func(t trace) bool { return t.number == number })) {
			matches = func(t trace) bool { return t.number == number }
		}
		if !slices.ContainsFunc(all, matches) {
			return trace{}, columnChoice("no gain column matches "+text.Quote(wanted), prefer(all, notAside))
		}
		left = prefer(prefer(left, matches), func(t trace) bool { return strings.EqualFold(t.label, wanted) })
	}
	for _, good := range []func(trace) bool{
		notAside,
		func(t trace) bool { return t.standard },
		func(t trace) bool { return !t.isReference() },
		func(t trace) bool { return t.unit == "db" },
		func(t trace) bool { return gainLabel().MatchString(t.label) },
	} {
		left = prefer(left, good)
	}
	if len(left) > 1 {
		return trace{}, columnChoice(fmt.Sprintf("the file has %d traces that could be the gain", len(left)), left)
	}
	return left[0], nil
}

func columnChoice(problem string, traces []trace) *Choice {
	c := &Choice{Key: "column", Problem: problem}
	for _, t := range traces {
		value := t.label
		if value == "" || slices.Contains(c.Values, value) {
			value = strconv.Itoa(t.number)
		}
		c.Values, c.Labels = append(c.Values, value), append(c.Labels, t.name())
	}
	return c
}

// deepestNullDB stands for a linear gain of exactly 0.
const deepestNullDB = -400

// scale returns the function that turns the trace's values into decibels of gain.
func (t *trace) scale(unit string) (func(float64) float64, error) {
	negative := slices.ContainsFunc(t.values, func(v float64) bool { return v < 0 })
	if unit == "" || t.kind == magnitude || t.kind == decibels {
		unit = t.unit
	}
	switch {
	case unit == "linear":
		return func(v float64) float64 { return max(20*math.Log10(v), deepestNullDB) }, nil
	case unit == "" && !negative:
		return nil, &Choice{Key: "unit", Problem: text.Quote(t.name()) + " has no unit and no negative value, so it could be in dB or linear",
			Values: []string{"db", "linear"}, Labels: []string{"db", "linear"}}
	case lossLabel().MatchString(t.label) && slices.Max(t.values) > -slices.Min(t.values):
		t.label += ", negated"
		return func(v float64) float64 { return -v }, nil
	}
	return func(v float64) float64 { return v }, nil
}
