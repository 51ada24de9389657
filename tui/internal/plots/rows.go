package plots

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/method"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/tui/internal/results"
)

// selectedPen is the pen, or line style, of the selected row's curves. The current design has pen 0.
const selectedPen = 1

// Row is a line of the compare table, for a method or for a pin. Its Design is nil until the row has been solved.
type Row struct {
	charts.Subject
	// Key is the name of the method or the pin.
	Key string
	// IsCurrent is set for the row of the current design's method.
	IsCurrent bool
	// Pin is nil in a method's row.
	Pin *results.Pin
	// Skipped is the reason why the method cannot solve this problem, or "".
	Skipped string
}

// Rows returns the rows of the compare table: the methods, and then the pins. The order does not depend on the current
// method or on which rows have been solved.
func (m *Model) Rows() (rows []Row) {
	for _, rowMethod := range study.Compared(m.Document.Spec) {
		rows = append(rows, m.methodRow(rowMethod.Name))
	}
	for _, pin := range m.Results.Pins.All {
		subject := charts.Subject{Entry: pin.Entry, Pen: selectedPen}
		rows = append(rows, Row{Subject: subject, Key: pin.Name, Pin: &pin})
	}
	return rows
}

// methodRow returns a method's row. Its figures come from the last solved design if that used the method, and otherwise
// from the comparison.
func (m *Model) methodRow(name string) Row {
	r := m.Results
	row := Row{Key: name, IsCurrent: name == m.Document.Spec.Method}
	if r.Design != nil && r.Design.Spec.Method == name {
		row.Subject = m.ownSubject()
	} else if r.Comparison != nil {
		for _, e := range r.Comparison.Entries {
			if e.Design.Spec.Method == name {
				row.Entry = e
			}
		}
		for _, s := range r.Comparison.Skipped {
			if s.Method == name {
				row.Skipped = strings.TrimPrefix(s.Reason, name+" ")
			}
		}
	}
	if !row.IsCurrent {
		row.Pen = selectedPen
	}
	return row
}

// SelectedIndex returns the index of the selected row. Until the user selects one, it is the row after the current
// design's.
func (m *Model) SelectedIndex(rows []Row) int {
	at := slices.IndexFunc(rows, func(r Row) bool { return r.Key == m.selected })
	if at < 0 {
		at = (slices.IndexFunc(rows, func(r Row) bool { return r.IsCurrent }) + 1) % len(rows)
	}
	return at
}

// Selected returns the selected row.
func (m *Model) Selected() Row {
	rows := m.Rows()
	return rows[m.SelectedIndex(rows)]
}

// Select selects the row with the given key.
func (m *Model) Select(key string) { m.selected = key }

// MoveSelection selects the previous row (−1) or the next (+1), and wraps around at the ends.
func (m *Model) MoveSelection(direction int) {
	rows := m.Rows()
	m.Select(rows[(m.SelectedIndex(rows)+direction+len(rows))%len(rows)].Key)
}

// HasTable reports whether the compare table is shown.
func (m *Model) HasTable() bool { return m.Page == ComparePage && !m.Window.Cramped() }

// Help returns a line that describes the row.
func (r Row) Help() string {
	if r.Pin != nil {
		return r.Key + ": enter goes back to this design, with its filter"
	}
	rowMethod, _ := method.Lookup(r.Key) // a row that is not a pin has a method's name as its key
	help := r.Key + ": " + rowMethod.Summary
	if r.Design != nil && method.PriorityDB(r.Design.Spec) > 0 { // the priority's knob may be hidden
		help += fmt.Sprintf("; priority %g dB", r.Design.Spec.BandPriorityDB)
	}
	return help
}
