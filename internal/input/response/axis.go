package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// The analyses that people take for a frequency response.
const (
	aTransient = "a transient, with time as its axis"
	aDCSweep   = "a DC sweep"
)

var (
	frequencyLabel = text.Pattern(
		`(?i)fr[eé][qck]|hz\b|hertz|^f\b|^f_|omega|ω|^w\b|^(log|lg|ln)\w*\W*f\b|rad/s|частота|гц|频率|頻率|周波数|주파수`)
	timeLabel  = text.Pattern(`(?i)^\W*(time|zeit|temps|t\b|t_|second)|^\w*\s*[(\[][mµun]?s(ec)?[)\]]`)
	indexLabel = text.Pattern(
		`(?i)^(#|index|idx|no\.?|nr\.?|[nki]|row|point|(sample|tap|bin|coef\w*)s?\W*(index|no\.?|number|#)?)$`)
	levelLabel = text.Pattern(
		`(?i)-sweep$|^temp|volt|current|^[vi](\d+|in|dc|gs|ds|be|ce|cc|dd|s|src)?$|^[vi]\(|[(\[]m?[VA][)\]]|°C`)
	// relativeLabel is a frequency in terms of a sample rate that the file does not give.
	relativeLabel = text.Pattern(`(?i)normali[sz]ed\W*freq|/\s*sample`)
	frequencyUnit = text.Pattern(
		`(?i)(?:^|[^a-z]|freq|frequency|\bf)(?:(kilo|mega|giga|[kmgt])[ _-]?)?(hz|hertz|rad/s)`)
	angularLabel = text.Pattern(`(?i)omega|ω|angular|kreisfreq|pulsation`)
	// unitSetting is a line above the table that gives the frequency's unit.
	unitSetting = text.Pattern(`(?i)freq\w*[ _]*units?\W+([kmg]?hz)\b`)
	logLabel    = text.Pattern(`(?i)(?:^|[^a-z])(log_?10|log|lg|ln)[\s(\[_]*(?:[kmg]?hz|f\b|f_|fr[eé]q|omega)`)
)

// otherAxis returns the analysis that a first column of this label belongs to, or "" if the label does not tell.
func otherAxis(label string) string {
	switch {
	case timeLabel().MatchString(label):
		return aTransient
	case levelLabel().MatchString(label):
		return aDCSweep
	}
	return ""
}

func (c column) isFrequency() bool { return c.kind == hertz || frequencyLabel().MatchString(c.Label) }

func (c column) isIndex() bool {
	return indexLabel().MatchString(c.Label) || delimited.IsIndex(c.values)
}

// findAxis returns the place of the first frequency column.
func (s *sheet) findAxis() (int, error) {
	if len(s.lines) == 0 || len(s.columns) == 0 {
		return 0, errors.New("no rows of frequency and gain were found")
	}
	isW := func(c column) bool { return strings.EqualFold(c.Label, "w") } // which may be a transistor's width too
	if at := slices.IndexFunc(s.columns, func(c column) bool { return c.isFrequency() && !isW(c) }); at >= 0 {
		if label := s.columns[at].Label; relativeLabel().MatchString(label) {
			return 0, fmt.Errorf("%s is relative to a sample rate that the file does not give; "+
				"export the frequency in Hz", text.Quote(label))
		}
		return at, nil
	}
	if slices.ContainsFunc(s.columns, isW) {
		return 0, errors.New(`"w" may be in rad/s, in Hz or in radians a sample; label it "w (rad/s)" or "f (Hz)"`)
	}
	at := 0
	if len(s.columns) > 2 && s.columns[0].isIndex() && (s.columns[1].isSweep() || otherAxis(s.columns[1].Label) != "") {
		at = 1
	}
	axis := s.columns[at]
	switch other := otherAxis(axis.Label); {
	case other != "":
		return 0, notASweep(other)
	case indexLabel().MatchString(axis.Label):
		return 0, fmt.Errorf("this is %w over the index %s, with no frequency", ErrList, text.Quote(axis.Label))
	case s.head.labels == nil && timeLabel().MatchString(s.head.text):
		return 0, notASweep(aTransient)
	case s.head.labels == nil && axis.values[0] == 0 && slices.Max(axis.values) < 0.1:
		return 0, notASweep(aTransient)
	}
	return at, nil
}

// isSweep reports whether a column could be frequencies: in its first run they only rise or only fall.
func (c column) isSweep() bool {
	values := slices.Clone(c.values[:sweep{hz: c.values}.runs()[0].to])
	if !slices.IsSorted(values) {
		slices.Reverse(values)
		// Gains fall too, but they do not come as high.
		return slices.IsSorted(values) && values[0] > 0 && values[len(values)-1] > 1000
	}
	return values[0] >= 0
}

// hertz returns a frequency column's values in Hz.
func (s *sheet) hertz(c column) []float64 {
	// mostDecades is more than a logarithm of hertz can be. Past it, "log" is a word for the spacing.
	const mostDecades = 15
	label := c.Label
	if s.head.labels == nil {
		label = s.head.text
	}
	if c.kind == hertz {
		label = ""
	}
	hz := slices.Clone(c.values)
	if m := logLabel().FindStringSubmatch(label); m != nil {
		base := 10.0
		if strings.EqualFold(m[1], "ln") {
			base = math.E
		}
		if slices.Max(hz)*math.Log10(base) <= mostDecades {
			for i, v := range hz {
				hz[i] = math.Pow(base, v)
			}
		}
	}
	if c.kind != hertz && !frequencyUnit().MatchString(label) {
		label = s.statedUnit
		if angularLabel().MatchString(c.Label) {
			label = "rad/s"
		}
	}
	floats.Scale(frequencyScale(label), hz)
	return hz
}

// frequencyScale returns the number of hertz in the unit that a label names.
func frequencyScale(label string) float64 {
	m := frequencyUnit().FindStringSubmatch(label)
	if m == nil {
		return 1
	}
	prefix := map[string]string{"kilo": "k", "mega": "M", "giga": "G"}[strings.ToLower(m[1])]
	if len(m[1]) == 1 {
		prefix = m[1]
	}
	if strings.EqualFold(m[2], "rad/s") {
		scale, _ := si.Parse("1"+prefix, "") // the pattern takes only known prefixes
		return scale / (2 * math.Pi)
	}
	scale, _ := si.Parse("1"+prefix+m[2][:1]+strings.ToLower(m[2][len(m[2])-1:]), "Hz")
	return scale
}

// doubtAxis returns an error if an axis that nothing names has the even, small steps of an index or a DC sweep,
// and the trace over it does not fall as a response in dB does.
func doubtAxis(axis []float64, t trace) error {
	const (
		fewestRows = 4
		// A DC sweep's volts stay under highestLevel, and a logarithm of hertz under highestLogarithm.
		highestLevel, highestLogarithm = 50, 12
	)
	axis = axis[:t.runs()[0].to]
	if len(axis) < fewestRows || !isEven(axis) {
		return nil
	}
	low := slices.Min(axis)
	high := slices.Max(axis)
	falls := func(db float64) bool {
		return t.unit == unitDB || fallsFar(t.values, db)
	}
	var other string
	switch {
	case delimited.IsIndex(axis) && falls(3):
		return nil
	case delimited.IsIndex(axis):
		return fmt.Errorf("this looks like %w over an index, with no frequency; "+
			"if the first column is hertz, set unit to db or linear", ErrList)
	case low < 0:
		other = aDCSweep
	case high > highestLevel || high > highestLogarithm && falls(20):
		return nil
	case low > 0 && high <= highestLogarithm:
		other = aDCSweep + " or a logarithm"
	default:
		other = aDCSweep
	}
	return fmt.Errorf("this looks like %s, not a frequency response: nothing names its first column, "+
		"which goes from %g to %g "+
		"in even steps; if those are hertz, set unit to db or linear", other, axis[0], axis[len(axis)-1])
}

func isEven(values []float64) bool {
	step := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for i, v := range values {
		if !(math.Abs(v-values[0]-float64(i)*step) < 0.1*math.Abs(step)) {
			return false
		}
	}
	return true
}
