package study

import (
	"fmt"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

// FileSummary says in a line what was read from a stage's file, or is "" if nothing was.
func FileSummary(s filter.Stage) string {
	name := filepath.Base(s.File)
	if t := s.Table; t != nil {
		hz := t.FrequencyHz
		return text.Clean(fmt.Sprintf("%s: %s, %d points, %s to %s",
			name, t.Label, len(hz), si.Hz(hz[0]), si.Hz(hz[len(hz)-1])))
	}
	c := s.Coefficients
	if c == nil {
		return ""
	}
	count := counted(len(c.B), "tap")
	if c.SOS != nil {
		count = counted(len(c.SOS), "biquad")
	} else if c.A != nil {
		count = fmt.Sprintf("%d coefficients over %d", len(c.B), len(c.A))
	}
	kind := c.Format
	if c.Column != "" {
		kind = c.Column
	}
	summary := fmt.Sprintf("%s: %s (%s), DC gain %.6g", name, count, kind, DCGain(c))
	switch {
	case s.Normalized() && s.Normalize == nil:
		summary += "; integers with no scale, so normalized to a peak gain of 1"
	case s.Normalized():
		summary += "; normalized to a peak gain of 1"
	}
	if s.RateDivider > 1 {
		summary += fmt.Sprint("; runs at fs/", s.RateDivider)
	}
	return text.Clean(summary)
}

// counted returns a number with its noun, in the singular or the plural.
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// DCGain returns the gain at 0 Hz of the coefficients as they were read, before any normalization. That is the sum of
// the numerator over the sum of the denominator. A row of SOS holds three of each.
func DCGain(c *filter.Coefficients) float64 {
	gain := 1.0
	if c.B != nil {
		gain = floats.Sum(c.B)
	}
	if c.A != nil {
		gain /= floats.Sum(c.A)
	}
	for _, row := range c.SOS {
		gain *= floats.Sum(row[:3]) / floats.Sum(row[3:])
	}
	return gain
}
