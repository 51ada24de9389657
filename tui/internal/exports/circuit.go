package exports

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/tui/internal/dialog"
)

// askCircuit opens the dialog that exports switched-capacitor coefficients. It offers the given forms, which are the
// Delta Sigma Toolbox's topologies such as CRFB, and previews the coefficients of the chosen one.
func (m *Model) askCircuit(d *study.Design, forms []string) {
	format, _ := export.Lookup(export.FormFormats()[0]) // the name comes from package export, so the lookup cannot fail
	r := m.newRequest(d, format)
	r.options.Form = forms[0]
	fields := func() []dialog.Field {
		const help = "resonators (CR) or integrators (CI), with feedback (FB) or feedforward (FF)"
		return []dialog.Field{
			dialog.TextField(&r.options.Form, "form", forms...).WithHelp(help),
			{
				Label:   "format",
				Value:   r.format.Name,
				Help:    "each has the plain and the scaled coefficients, and the ABCD matrix",
				Choices: export.FormFormats(),
				Set:     r.setFormat,
			},
			r.fileField(),
		}
	}
	r.ask("Export a switched-capacitor circuit", fields, circuitLines)
}

// setFormat sets the format, and changes the path's extension to match.
func (r *request) setFormat(name string) (err error) {
	r.format, err = export.Lookup(name)
	o := &r.options
	o.Format = r.format.Name
	o.Path = strings.TrimSuffix(o.Path, filepath.Ext(o.Path)) + r.format.Extension
	return err
}

// circuitLines returns the preview of a circuit: a headline, the plain and the scaled coefficients, and any notes.
func circuitLines(result *export.Result) []string {
	r := result.Realisation
	lines := slices.Concat([]string{fmt.Sprintf("%s of order %d", r.Form, len(r.A))}, coefficientLines("", r.Circuit))
	if r.Scaled != nil {
		lines = append(lines, coefficientLines("scaled ", r.Scaled.Circuit)...)
	}
	return append(lines, r.Notes...)
}

// coefficientLines returns a line for each of the toolbox's coefficient vectors a, g, b and c.
func coefficientLines(prefix string, c toolbox.Circuit) (lines []string) {
	for i, values := range [][]float64{c.A, c.G, c.B, c.C} {
		lines = append(lines, fmt.Sprintf("%s%c = %.4g", prefix, "agbc"[i], values))
	}
	return lines
}
