package cli

import (
	"encoding/csv"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/plot"
)

// plotJSON is the output of plot --json, and the content of a .json file that plot writes.
type plotJSON struct {
	Charts []chartJSON `json:"charts"`
}

// chartJSON is the data of one view.
type chartJSON struct {
	View   string       `json:"view"`
	Title  string       `json:"title"`
	X      axisJSON     `json:"x"`
	Y      axisJSON     `json:"y"`
	Series []seriesJSON `json:"series"`
	Rules  []ruleJSON   `json:"rules"`
	// Bands holds the ranges of x that the chart marks, such as the signal bands.
	Bands [][2]float64 `json:"bands"`
}

type axisJSON struct {
	Label string  `json:"label"`
	Unit  string  `json:"unit"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Log   bool    `json:"log"`
}

// seriesJSON is one curve. Its Y is null where the curve has a gap, such as at an unstable run.
type seriesJSON struct {
	Name string          `json:"name"`
	X    []float64       `json:"x"`
	Y    []nullableFloat `json:"y"`
}

// ruleJSON is a straight line across a chart, such as the line at γ. At is its x if it is vertical, and else its y.
type ruleJSON struct {
	Name     string  `json:"name"`
	At       float64 `json:"at"`
	Vertical bool    `json:"vertical"`
}

func newAxisJSON(a plot.Axis) axisJSON {
	return axisJSON{Label: a.Label, Unit: a.Unit, Min: a.Min, Max: a.Max, Log: a.Log}
}

func newPlotJSON(d drawing) (out plotJSON) {
	for _, v := range d.views {
		c := v.chart
		if v.view.Saved != nil { // this view's data has other units in a file than on the screen
			c = v.view.Saved(d.data, v.options)
		}
		chart := chartJSON{
			View:   v.view.Name,
			Title:  strings.TrimSpace(c.Title + " " + c.Subtitle),
			X:      newAxisJSON(c.X),
			Y:      newAxisJSON(c.Y),
			Series: []seriesJSON{},
			Rules:  []ruleJSON{},
			Bands:  nonNil(c.Bands),
		}
		for _, s := range v.view.Table(d.data, c) {
			series := seriesJSON{Name: s.Name, X: nonNil(s.X), Y: make([]nullableFloat, len(s.Y))}
			for i, y := range s.Y {
				series.Y[i] = floatIfFinite(y)
			}
			chart.Series = append(chart.Series, series)
		}
		for _, r := range c.Rules {
			chart.Rules = append(chart.Rules, ruleJSON(r))
		}
		out.Charts = append(out.Charts, chart)
	}
	return out
}

// plotCSV returns the charts' data as CSV, with a row for each point. A y that does not exist is an empty cell.
func plotCSV(d drawing) (string, error) {
	rows := [][]string{{"view", "series", "x", "y", "x_unit", "y_unit"}}
	for _, c := range newPlotJSON(d).Charts {
		for _, s := range c.Series {
			for i, y := range s.Y {
				yCell := ""
				if y != nil {
					yCell = si.Exact(*y)
				}
				row := []string{c.View, escapeFormula(s.Name), si.Exact(s.X[i]), yCell, c.X.Unit, c.Y.Unit}
				rows = append(rows, row)
			}
		}
	}
	var out strings.Builder
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.String(), err
}

// escapeFormula puts an apostrophe before a name that a spreadsheet would evaluate as a formula. A series can have the
// name of a corner, which comes from a design file.
func escapeFormula(name string) string {
	if strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}
