package tui

import (
	"slices"
	"strings"

	"ntflab/internal/output/charts"
	"ntflab/internal/study"
)

// cursor is the place that is read out and zoomed around, in each domain.
type cursor struct {
	// on shows it, and steered gives it the left and right keys.
	on, steered bool
	at          [charts.Domains]float64
	placed      [charts.Domains]bool
	zoom        [charts.Domains]int
	flipped     bool
}

// leading returns the view whose domain the cursor keys act in.
func (w *workbench) leading() charts.View { return w.view(max(w.full, 1)) }

// place gives the cursor a place in the leading domain, which starts at the design's own.
// It returns the knobs' problem, or nil if they have none.
func (w *workbench) place() *study.Problem {
	p, err := w.cache.Prepare(w.spec)
	if err != nil {
		return nil
	}
	if c, domain := &w.cursor, w.leading().Domain; !c.placed[domain] || c.at[domain] > domain.Range(p).Max {
		c.at[domain], c.placed[domain] = domain.Home(p), true
	}
	return p
}

func (w *workbench) toggleCursor() {
	w.cursor.steered = !w.cursor.steered
	w.cursor.on = w.cursor.steered
	w.place()
}

func (w *workbench) moveCursor(steps int) {
	if p := w.place(); p != nil {
		columns, domain := w.width, w.leading().Domain
		if w.full == 0 {
			columns /= 2
		}
		w.cursor.at[domain] = domain.Move(p, w.cursor.at[domain], steps, w.options(domain), columns)
	}
}

func (w *workbench) zoom(by int) {
	domain := w.leading().Domain
	most := charts.MostZoom
	if domain != charts.Frequency && domain != charts.Time {
		most = 3 // there are only so many points
	}
	if level := w.cursor.zoom[domain] + by; level < 0 || level > most {
		w.say("the zoom goes no further")
	} else if w.place() != nil {
		w.cursor.zoom[domain] = level
	}
}

// options says where a chart of the domain looks.
func (w *workbench) options(domain charts.Domain) charts.Options {
	x, placed := w.cursor.at[domain], w.cursor.placed[domain]
	o := charts.Options{Center: x, Zoom: w.cursor.zoom[domain], FlipScale: w.cursor.flipped && domain == charts.Frequency}
	if w.cursor.on && placed && domain == w.leading().Domain {
		o.Cursor = &x
	}
	return o
}

// readOut returns the exact values at the cursor, for each plot on show that it crosses.
func (w *workbench) readOut() string {
	domain := w.leading().Domain
	x := w.options(domain).Cursor
	if x == nil || w.design == nil || *x > domain.Range(w.design.Problem).Max {
		return ""
	}
	parts := []string{domain.Format(*x)}
	for number := 1; number <= 4; number++ {
		if view := w.view(number); view.Domain == domain && (w.full == 0 || w.full == number) {
			value := view.Read(w.data(), *x)
			if tag, _ := w.staleness(view); tag != "" && value != "" {
				value = "~" + value
			}
			parts = append(parts, value)
		}
	}
	if w.page == comparePage {
		parts = parts[:2] // one plot's values, for every design, fill the line
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "   ")
}
