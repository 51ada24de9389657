// Package coefficient reads the files in which design tools give a digital filter's coefficients.
package coefficient

import (
	"errors"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

// format is a kind of coefficient file.
type format struct {
	// recognises is given the start of the file.
	recognises func(start string) bool
	read       func(lines []string) (*filter.Coefficients, error)
}

// formats are those that say what they are. Any other file is a list or a table.
var formats = []format{
	{recognises: isCOE, read: readCOE},
	{recognises: isFCF, read: readFCF},
	{recognises: isNamed, read: readNamed},
}

// startSize is how much of a file tells its format.
const startSize = 1 << 14

// Read returns the filter in a file's bytes. The column, a part of a label or a number from 1, chooses
// among a table's. If the file can be read in several ways, the error is an [invalid.Choice].
func Read(data []byte, column string) (*filter.Coefficients, error) {
	content, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(content, "\n")
	f, ok := formatOf(content)
	if !ok {
		return readTable(lines, column)
	}
	if column != "" {
		return nil, errors.New("this file holds one filter, and no columns to choose among; leave column out")
	}
	return f.read(lines)
}

func formatOf(content string) (format, bool) {
	start := content[:min(len(content), startSize)]
	at := slices.IndexFunc(formats, func(f format) bool { return f.recognises(start) })
	if at < 0 {
		return format{}, false
	}
	return formats[at], true
}

// Recognised reports whether a file holds coefficients beyond doubt, so that it must not be read as a response.
func Recognised(data []byte) bool {
	// A section's gain is small, and a sweep's frequencies are not.
	const highestGain = 10
	start, err := text.Decode(data[:min(len(data), 2*startSize)])
	if err != nil {
		return false
	}
	if _, ok := formatOf(start); ok || len(data) > 2*startSize {
		return ok
	}
	c, err := Read(data, "")
	return err == nil && len(c.SOS) > 0 && !slices.ContainsFunc(c.SOS, func(row [6]float64) bool {
		return math.Abs(row[0]) > highestGain || !isStable(row)
	})
}

// taps returns an FIR whose file gives no scale.
func taps(format string, b []float64) *filter.Coefficients {
	return &filter.Coefficients{Format: format, B: b, Unscaled: !slices.ContainsFunc(b, hasFraction)}
}

func hasFraction(v float64) bool { return v != math.Trunc(v) }
