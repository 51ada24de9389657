// Package response reads the frequency responses that simulators and instruments export.
//
// There is one reader, not one for each vendor. It finds the separator, the data
// and the header above it, turns the columns into traces, and chooses among
// those by their labels. Touchstone, whose columns are fixed by its option line
// and not by labels, is the one dialect with a file of its own.
package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/text"
	"ntflab/model/filter"
)

// Options choose among what a file holds. The zero value leaves it to the reader.
type Options struct {
	// Column is part of a label, or a column's number from 1.
	Column string
	// Run counts stepped runs from 1.
	Run int
	// Unit is "db" or "linear".
	Unit string
}

// Choice is the error for a file that can be read in more than one way.
type Choice struct {
	// Key is the option that settles it: "column", "run" or "unit".
	Key     string
	Problem string
	// Values are what the option may be, and Labels describe each.
	Values, Labels []string
}

func (c *Choice) Error() string {
	const mostListed = 24
	var listed []string
	for i, value := range c.Values[:min(len(c.Values), mostListed)] {
		if item := text.Quote(value); c.Labels[i] == value {
			listed = append(listed, item)
		} else {
			listed = append(listed, fmt.Sprintf("%s (%s)", value, c.Labels[i]))
		}
	}
	if more := len(c.Values) - mostListed; more > 0 {
		listed = append(listed, fmt.Sprintf("one of %d more", more))
	}
	return fmt.Sprintf("%s; set %s to %s", c.Problem, c.Key, text.List(listed, "or"))
}

// sheet is a file's numbers, with what is known about them.
type sheet struct {
	lines     []int // the line of each row, from 1
	frequency []float64
	traces    []trace
	steps     map[int]string // the label of the run that starts at a row
}

// Read returns the response in a file's bytes.
func Read(data []byte, o Options) (*filter.Table, error) {
	content, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(content, "\n")
	read := readTable
	if isTouchstone(lines) {
		read = readTouchstone
	}
	s, err := read(lines, o)
	if err != nil {
		return nil, err
	}
	t, err := chooseTrace(s.traces, o.Column)
	if err != nil {
		return nil, err
	}
	from, to, run, err := s.chooseRun(o.Run)
	if err != nil {
		return nil, err
	}
	toDB, err := t.scale(o.Unit)
	if err != nil {
		return nil, err
	}
	table := &filter.Table{Label: t.name() + run}
	return table, s.fill(table, from, to, func(row int) float64 { return toDB(t.values[row]) })
}

// chooseRun returns the rows of one stepped run. A run starts at a label, or
// where the frequency goes back to its first value.
func (s *sheet) chooseRun(run int) (from, to int, label string, err error) {
	starts := []int{0}
	for row := 1; row < len(s.frequency); row++ {
		_, labelled := s.steps[row]
		if labelled || s.frequency[row] == s.frequency[0] && s.frequency[row-1] != s.frequency[0] && row+1 < len(s.frequency) && s.frequency[row+1] == s.frequency[1] {
			starts = append(starts, row)
		}
	}
	if len(starts) == 1 && run <= 1 {
		return 0, len(s.frequency), "", nil
	}
	if run >= 1 && run <= len(starts) {
		return starts[run-1], append(starts, len(s.frequency))[run], fmt.Sprint(", run ", run), nil
	}
	c := &Choice{Key: "run", Problem: fmt.Sprintf("the file has %d stepped runs", len(starts))}
	if run > 0 {
		c.Problem = fmt.Sprintf("the file has no run %d", run)
	}
	for i, row := range starts {
		label := s.steps[row]
		if label == "" {
			label = fmt.Sprint("from line ", s.lines[row])
		}
		c.Values, c.Labels = append(c.Values, fmt.Sprint(i+1)), append(c.Labels, label)
	}
	return 0, 0, "", c
}

// sameGainDB is how far two rows at one frequency may differ and still be one point.
const sameGainDB = 0.1

// fill checks the rows from one to another, and puts them in the table in rising order.
func (s *sheet) fill(t *filter.Table, from, to int, gainDB func(row int) float64) error {
	var rising int
	for row := from + 1; row < to; row++ {
		if s.frequency[row] > s.frequency[row-1] {
			rising++
		}
	}
	falling := 2*rising < to-from-1
	for row := from; row < to; row++ {
		hz, db, last := s.frequency[row], gainDB(row), len(t.FrequencyHz)-1
		switch {
		case hz == 0:
		case !(hz > 0 && hz < 1e30):
			return fmt.Errorf("line %d: the frequency is missing or out of range; it must be a finite number, 0 or more", s.lines[row])
		case !(math.Abs(db) <= 1000):
			return fmt.Errorf("line %d: the gain is missing or out of range; it must be within ±1000 dB, and not negative if linear", s.lines[row])
		case last >= 0 && hz == t.FrequencyHz[last] && math.Abs(db-t.GainDB[last]) <= sameGainDB:
		case last >= 0 && (hz == t.FrequencyHz[last] || hz < t.FrequencyHz[last] != falling):
			return fmt.Errorf("line %d: %g Hz follows %g Hz on line %d; frequencies must all rise, or all fall", s.lines[row], hz, t.FrequencyHz[last], s.lines[row-1])
		default:
			t.FrequencyHz, t.GainDB = append(t.FrequencyHz, hz), append(t.GainDB, db)
		}
	}
	if len(t.FrequencyHz) < 2 {
		return errors.New("a response needs at least two rows above 0 Hz")
	}
	if falling {
		slices.Reverse(t.FrequencyHz)
		slices.Reverse(t.GainDB)
	}
	return nil
}
