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

// selectedPen draws the selected row over the design.
const selectedPen = 1

// Row is a line of the compare page's table: a method, or a pin. Its Design is nil until that has been solved.
type Row struct {
	charts.Subject
	// Key is the name of the method or the pin.
	Key string
	// Own marks the method of the knobs.
	Own bool
	Pin *results.Pin
	// Skipped says why the method cannot take the problem.
	Skipped string
}

// Rows returns the table. Its rows keep their places, whichever is the design and whatever has been solved.
func (m *Model) Rows() (rows []Row) {
	for _, used := range study.Compared(m.Document.Spec) {
		rows = append(rows, m.methodRow(used.Name))
	}
	for _, pin := range m.Results.Pins.All {
		subject := charts.Subject{Entry: pin.Entry, Pen: selectedPen}
		rows = append(rows, Row{Subject: subject, Key: pin.Name, Pin: &pin})
	}
	return rows
}

func (m *Model) methodRow(name string) Row {
	r := m.Results
	row := Row{Key: name, Own: name == m.Document.Spec.Method}
	if r.Design != nil && r.Design.Spec.Method == name {
		row.Subject = m.own()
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
	if !row.Own {
		row.Pen = selectedPen
	}
	return row
}

// SelectedPlace returns that of the selected row. Until the user chooses, it is the row after the design's own.
func (m *Model) SelectedPlace(rows []Row) int {
	at := slices.IndexFunc(rows, func(r Row) bool { return r.Key == m.selected })
	if at < 0 {
		at = (slices.IndexFunc(rows, func(r Row) bool { return r.Own }) + 1) % len(rows)
	}
	return at
}

// Selected returns the selected row.
func (m *Model) Selected() Row {
	rows := m.Rows()
	return rows[m.SelectedPlace(rows)]
}

// Select selects the row that has a key.
func (m *Model) Select(key string) { m.selected = key }

// MoveSelection selects the row before or after.
func (m *Model) MoveSelection(direction int) {
	rows := m.Rows()
	m.Select(rows[(m.SelectedPlace(rows)+direction+len(rows))%len(rows)].Key)
}

// HasTable reports whether the table is on show.
func (m *Model) HasTable() bool { return m.Page == Compare && !m.Window.Cramped() }

// Help says what the row is.
func (r Row) Help() string {
	if r.Pin != nil {
		return r.Key + ": enter goes back to this design, with its filter"
	}
	used, _ := method.Lookup(r.Key) // it is one of the methods
	help := r.Key + ": " + used.Summary
	if r.Design != nil && method.PriorityDB(r.Design.Spec) > 0 { // its knob may be out of sight
		help += fmt.Sprintf("; priority %g dB", r.Design.Spec.BandPriorityDB)
	}
	return help
}
