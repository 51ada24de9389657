package tui

import (
	"maps"
	"slices"
	"strings"

	"ntflab/internal/charts"
)

// cursor is the place that is read out and zoomed around, in each domain.
type cursor struct {
	// on shows it, and steered gives it the left and right keys.
	on, steered bool
	at          map[charts.Domain]float64
	zoom        [charts.Time + 1]int
	flipped     bool
}

// leading returns the view whose domain the cursor keys act in.
func (w *workbench) leading() charts.View { return w.view(max(w.full, 1)) }

// place returns the cursor's place in the leading domain, which starts at the design's own.
func (w *workbench) place() (float64, bool) {
	domain := w.leading().Domain
	p, err := w.cache.Prepare(w.spec)
	if err != nil {
		return 0, false
	}
	x, ok := w.cursor.at[domain]
	if !ok || x > domain.Range(p).Max {
		x = domain.Home(p)
		w.setPlace(domain, x)
	}
	return x, true
}

func (w *workbench) setPlace(domain charts.Domain, x float64) {
	at := map[charts.Domain]float64{}
	maps.Copy(at, w.cursor.at)
	at[domain], w.cursor.at = x, at
}

func (w *workbench) toggleCursor() {
	w.cursor.steered = !w.cursor.steered
	w.cursor.on = w.cursor.steered
	w.place()
}

func (w *workbench) moveCursor(steps int) {
	if x, ok := w.place(); ok {
		p, _ := w.cache.Prepare(w.spec) // place has just done so
		columns, domain := w.width, w.leading().Domain
		if w.full == 0 {
			columns /= 2
		}
		w.setPlace(domain, domain.Move(p, x, steps, w.options(domain), columns))
	}
}

func (w *workbench) zoom(by int) {
	domain := w.leading().Domain
	most := charts.MostZoom
	if domain == charts.Order || domain == charts.Amplitude {
		most = 3 // there are only so many points
	}
	if level := w.cursor.zoom[domain] + by; level < 0 || level > most {
		w.say("the zoom goes no further")
	} else if _, ok := w.place(); ok {
		w.cursor.zoom[domain] = level
	}
}

// options says where a chart of the domain looks.
func (w *workbench) options(domain charts.Domain) charts.Options {
	x, placed := w.cursor.at[domain]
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
