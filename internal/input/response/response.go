// Package response reads the frequency responses that simulators and instruments export.
//
// Reading has two stages. First the reader of the file's format turns the file into traces: columns of values over
// frequency, each with what the file says about its unit and meaning. Then code that all formats share (choose.go)
// picks one trace, one run of a stepped simulation and one unit. If the file leaves one of these open, the error is an
// [invalid.Choice] that lists the valid answers, and the caller reads again with an answer in [Options].
//
// Only the magnitude of a response is kept, because the noise that a filter passes does not depend on its phase.
package response

import (
	"errors"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model/filter"
)

// Options select one response from a file that holds several. A field left at zero leaves that choice to the reader.
type Options struct {
	// Column is a column's label, a part of its label, or its number counted from 1.
	Column string
	// Run is a run of a stepped simulation, counted from 1, or [filter.AllRuns].
	Run int
	// Unit is "db", "linear", or "complex" for a real part whose imaginary part is in the next column.
	Unit string
}

// The values of [Options.Unit].
const (
	unitDB      = "db"
	unitLinear  = "linear"
	unitComplex = "complex"
)

// file is the input to the reader of a format.
type file struct {
	data []byte
	// lines is the decoded text of data, or nil if data is not text.
	lines []string
}

// format is one kind of response file: a test that recognises the kind by its content, and its reader.
type format struct {
	recognises func(file) bool
	read       func(file) ([]trace, error)
}

// formats lists the formats in the order in which they are tried. The last, a general table, accepts any text.
var formats = []format{
	{recognises: isRaw, read: readRaw},
	{recognises: isQucs, read: readQucs},
	{recognises: isCSD, read: readCSD},
	{recognises: isTouchstone, read: readTouchstone},
	{recognises: isListing, read: readListing},
	{recognises: isVectorList, read: readVectorList},
	{recognises: func(f file) bool { return f.lines != nil }, read: readTable},
}

// Read returns the response in a file's bytes. If the file can be read in several ways and the options do not choose
// among them, the error is an [invalid.Choice].
func Read(data []byte, o Options) (*filter.Table, error) {
	runs, err := ReadRuns(data, o)
	if err != nil {
		return nil, err
	}
	return runs[0], nil
}

// ReadRuns is like [Read], but returns a table for every run if o.Run is [filter.AllRuns].
func ReadRuns(data []byte, o Options) ([]*filter.Table, error) {
	traces, err := readTraces(data)
	if err != nil {
		return nil, err
	}
	return choose(traces, o)
}

// readTraces reads data in the first format that recognises it.
func readTraces(data []byte) ([]trace, error) {
	f := file{data: data}
	if content, err := text.Decode(data); err == nil {
		f.lines = strings.Split(content, "\n")
	}
	for _, format := range formats {
		if format.recognises(f) {
			return format.read(f)
		}
	}
	return nil, errors.New("this is not a text file or a SPICE raw file; use UTF-8, UTF-16 or Windows-1252 text")
}

// minTopHz is the frequency that a sweep must reach for [Recognised] to accept it. A table of filter coefficients
// can also parse as a response, but its first column holds small numbers, while real sweeps reach the audio band.
const minTopHz = 20

// Recognised reports whether data is a frequency response and not a table of coefficients. It must be readable,
// either at once or after a choice, and its sweep must reach minTopHz.
func Recognised(data []byte) bool {
	traces, err := readTraces(data)
	if err == nil {
		_, err = choose(traces, Options{})
	}
	return isReadable(err) && slices.Max(traces[0].hz) >= minTopHz
}

// ErrList is wrapped by the error for a file that has no frequency column and holds a plain list of numbers, with or
// without an index beside them. Such a file may hold the taps of an FIR filter.
var ErrList = errors.New("a list of numbers")

// wrongAnalysisError returns the error for a file that holds another analysis, such as "a transient".
func wrongAnalysisError(analysis string) error {
	return errors.New("this is " + analysis + ", not a frequency response; give the result of an AC analysis instead")
}

// firstLine returns the first line that is not blank.
func (f file) firstLine() string {
	for _, line := range f.lines {
		line = strings.TrimSpace(line)
		if line != "" {
			return line
		}
	}
	return ""
}
