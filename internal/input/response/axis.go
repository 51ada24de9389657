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

// These describe, in error messages, the analyses that are most often given in place of a frequency response.
const (
	aTransient = "a transient, with time as its axis"
	aDCSweep   = "a DC sweep"
)

// These patterns match the label of a column that may be the axis of a table.
var (
	frequencyLabel = text.Pattern(
		`(?i)fr[eé][qck]|hz\b|hertz|^f\b|^f_|omega|ω|^w\b|^(log|lg|ln)\w*\W*f\b|rad/s|частота|гц|频率|頻率|周波数|주파수`)
	timeLabel  = text.Pattern(`(?i)^\W*(time|zeit|temps|t\b|t_|second)|^\w*\s*[(\[][mµun]?s(ec)?[)\]]`)
	indexLabel = text.Pattern(
		`(?i)^(#|index|idx|no\.?|nr\.?|[nki]|row|point|(sample|tap|bin|coef\w*)s?\W*(index|no\.?|number|#)?)$`)
	// dcSweepLabel matches a voltage, a current or a temperature, which are what a DC analysis sweeps.
	dcSweepLabel = text.Pattern(
		`(?i)-sweep$|^temp|volt|current|^[vi](\d+|in|dc|gs|ds|be|ce|cc|dd|s|src)?$|^[vi]\(|[(\[]m?[VA][)\]]|°C`)
	// normalizedLabel matches a frequency that is relative to a sample rate, such as "rad/sample".
	normalizedLabel = text.Pattern(`(?i)normali[sz]ed\W*freq|/\s*sample`)
	// frequencyUnit matches a unit of frequency. It captures the SI prefix, if any, and the unit.
	frequencyUnit = text.Pattern(
		`(?i)(?:^|[^a-z]|freq|frequency|\bf)(?:(kilo|mega|giga|[kmgt])[ _-]?)?(hz|hertz|rad/s)`)
	// angularLabel matches a name for the angular frequency ω, whose unit is rad/s.
	angularLabel = text.Pattern(`(?i)omega|ω|angular|kreisfreq|pulsation`)
	// unitSetting matches a line above the table such as "Frequency unit: kHz", and captures the unit.
	unitSetting = text.Pattern(`(?i)freq\w*[ _]*units?\W+([kmg]?hz)\b`)
	// logLabel matches the logarithm of a frequency, such as "log10(f)", and captures the name of the logarithm.
	logLabel = text.Pattern(`(?i)(?:^|[^a-z])(log_?10|log|lg|ln)[\s(\[_]*(?:[kmg]?hz|f\b|f_|fr[eé]q|omega)`)
)

// analysisOfAxis describes the analysis whose axis has this label, if that is a transient or a DC sweep. Otherwise it
// returns "".
func analysisOfAxis(label string) string {
	switch {
	case timeLabel().MatchString(label):
		return aTransient
	case dcSweepLabel().MatchString(label):
		return aDCSweep
	}
	return ""
}

// isFrequency reports whether the column's label, or the unit in its cells, says that it is a frequency.
func (c column) isFrequency() bool { return c.kind == cellHz || frequencyLabel().MatchString(c.Label) }

// isIndex reports whether the column numbers the rows, going by its label or its values.
func (c column) isIndex() bool {
	return indexLabel().MatchString(c.Label) || delimited.IsIndex(c.values)
}

// maxTransientSeconds separates time from frequency on an unlabelled axis that starts at 0. A transient of a
// modulator's filter usually ends before 0.1 s, and a sweep of such a filter hardly ever ends below 0.1 Hz.
const maxTransientSeconds = 0.1

// findAxis returns the index of the first frequency column. If no label names one, that is the first column, or
// the second if the first numbers the rows. It returns an error if the axis is evidently not a frequency.
func (s *sheet) findAxis() (int, error) {
	if len(s.lines) == 0 || len(s.columns) == 0 {
		return 0, errors.New("no rows of frequency and gain were found")
	}
	// The label "w" gives no unit, and may even be a transistor's width, so it never serves as the axis.
	isW := func(c column) bool { return strings.EqualFold(c.Label, "w") }
	if at := slices.IndexFunc(s.columns, func(c column) bool { return c.isFrequency() && !isW(c) }); at >= 0 {
		if label := s.columns[at].Label; normalizedLabel().MatchString(label) {
			return 0, fmt.Errorf("%s is relative to a sample rate that the file does not give; "+
				"export the frequency in Hz", text.Quote(label))
		}
		return at, nil
	}
	if slices.ContainsFunc(s.columns, isW) {
		return 0, errors.New(`"w" may be in rad/s, in Hz or in radians a sample; label it "w (rad/s)" or "f (Hz)"`)
	}
	at := 0
	if len(s.columns) > 2 && s.columns[0].isIndex() &&
		(s.columns[1].isSweep() || analysisOfAxis(s.columns[1].Label) != "") {
		at = 1
	}
	axis := s.columns[at]
	switch other := analysisOfAxis(axis.Label); {
	case other != "":
		return 0, wrongAnalysisError(other)
	case indexLabel().MatchString(axis.Label):
		return 0, fmt.Errorf("this is %w over the index %s, with no frequency", ErrList, text.Quote(axis.Label))
	case s.header.labels == nil && timeLabel().MatchString(s.header.text):
		return 0, wrongAnalysisError(aTransient)
	case s.header.labels == nil && axis.values[0] == 0 && slices.Max(axis.values) < maxTransientSeconds:
		return 0, wrongAnalysisError(aTransient)
	}
	return at, nil
}

// isSweep reports whether the column's values could be frequencies: within the first run they only rise or only fall,
// and none is negative.
func (c column) isSweep() bool {
	values := slices.Clone(c.values[:sweep{hz: c.values}.runs()[0].to])
	if !slices.IsSorted(values) {
		slices.Reverse(values)
		// A low-pass gain also only falls, so a falling sweep must start higher than a gain is likely to.
		const minStartHz = 1000
		return slices.IsSorted(values) && values[0] > 0 && values[len(values)-1] > minStartHz
	}
	return values[0] >= 0
}

// frequenciesHz converts a frequency column to hertz. It undoes a logarithm that the label names, and applies the unit
// from the cells, from the label or from a line above the table, in that order of preference.
func (s *sheet) frequenciesHz(c column) []float64 {
	// maxDecades bounds log10 of a frequency in hertz. Larger values under a label such as "Log frequency" are
	// plain frequencies, and "log" describes their spacing.
	const maxDecades = 15
	label := c.Label
	if s.header.labels == nil {
		label = s.header.text
	}
	if c.kind == cellHz {
		label = "" // Cells such as "1 kHz" were converted when they were parsed.
	}
	hz := slices.Clone(c.values)
	if m := logLabel().FindStringSubmatch(label); m != nil {
		base := 10.0
		if strings.EqualFold(m[1], "ln") {
			base = math.E
		}
		if slices.Max(hz)*math.Log10(base) <= maxDecades {
			for i, v := range hz {
				hz[i] = math.Pow(base, v)
			}
		}
	}
	if c.kind != cellHz && !frequencyUnit().MatchString(label) {
		label = s.frequencyUnit
		if angularLabel().MatchString(c.Label) {
			label = "rad/s"
		}
	}
	floats.Scale(hzPerUnit(label), hz)
	return hz
}

// hzPerUnit returns the factor that converts the unit named in a label to hertz. It is 1 if the label names no unit.
func hzPerUnit(label string) float64 {
	m := frequencyUnit().FindStringSubmatch(label)
	if m == nil {
		return 1
	}
	prefix := map[string]string{"kilo": "k", "mega": "M", "giga": "G"}[strings.ToLower(m[1])]
	if len(m[1]) == 1 {
		prefix = m[1]
	}
	if strings.EqualFold(m[2], "rad/s") {
		scale, _ := si.Parse("1"+prefix, "") // The pattern matches only valid prefixes.
		return scale / (2 * math.Pi)
	}
	// "Hertz" is shortened to "Hz". The H keeps its case, because si.Parse reads "mHz" as milli and "mhz" as mega.
	symbol := m[2][:1] + strings.ToLower(m[2][len(m[2])-1:])
	scale, _ := si.Parse("1"+prefix+symbol, "Hz")
	return scale
}

// These limits judge an unlabelled axis that has even steps. Each trades needless refusals of a real linear sweep,
// which the user can overrule, against the silent misreading of another kind of file.
const (
	// minEvenRows is the number of rows from which even steps count as evidence, and not as chance.
	minEvenRows = 4
	// maxDCSweepVolts is the highest value that is taken for a DC sweep. Few circuits are swept further.
	maxDCSweepVolts = 50
	// maxLog10Hz is the highest value that is taken for the logarithm of a frequency. It stands for 1 THz.
	maxLog10Hz = 12
	// minDropOverIndexDB is how far below 0 the values over an axis 0, 1, 2, … must go to be a gain in dB.
	// A filter's gain passes −3 dB, while FIR taps are either small or mainly positive.
	minDropOverIndexDB = 3
	// minDropOverVoltsDB is the same for an axis that could be in volts. It is larger, because the output of a DC
	// sweep can well be several volts below 0.
	minDropOverVoltsDB = 20
	// maxStepError is how far a value may lie from an even grid, as a fraction of a step. It allows for rounding.
	maxStepError = 0.1
)

// checkUnnamedAxis returns an error if an unlabelled axis is probably not a frequency. That is so if it has the
// small, even steps of an index, a DC sweep or a logarithm, unless the trace t over it looks like a gain in dB.
func checkUnnamedAxis(axis []float64, t trace) error {
	axis = axis[:t.runs()[0].to]
	if len(axis) < minEvenRows || !isEvenlySpaced(axis) {
		return nil
	}
	low := slices.Min(axis)
	high := slices.Max(axis)
	looksLikeDB := func(minDropDB float64) bool {
		return t.unit == unitDB || fallsBelow(t.values, minDropDB)
	}
	var other string
	switch {
	case delimited.IsIndex(axis) && looksLikeDB(minDropOverIndexDB):
		return nil
	case delimited.IsIndex(axis):
		return fmt.Errorf("this looks like %w over an index, with no frequency; "+
			"if the first column is hertz, set unit to db or linear", ErrList)
	case low < 0:
		other = aDCSweep
	case high > maxDCSweepVolts || high > maxLog10Hz && looksLikeDB(minDropOverVoltsDB):
		return nil
	case low > 0 && high <= maxLog10Hz:
		other = aDCSweep + " or a logarithm"
	default:
		other = aDCSweep
	}
	return fmt.Errorf("this looks like %s, not a frequency response: nothing names its first column, "+
		"which goes from %g to %g in even steps; if those are hertz, set unit to db or linear",
		other, axis[0], axis[len(axis)-1])
}

func isEvenlySpaced(values []float64) bool {
	step := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for i, v := range values {
		if !(math.Abs(v-values[0]-float64(i)*step) < maxStepError*math.Abs(step)) {
			return false
		}
	}
	return true
}
