package cli

import (
	"encoding/csv"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/output/charts"
	"ntflab/plot"
)

// As in json.go, add names and rename none.

type plotJSON struct {
	Charts []chartJSON `json:"charts"`
}

type chartJSON struct {
	View   string       `json:"view"`
	Title  string       `json:"title"`
	X      axisJSON     `json:"x"`
	Y      axisJSON     `json:"y"`
	Series []seriesJSON `json:"series"`
	Rules  []ruleJSON   `json:"rules"`
	Bands  [][2]float64 `json:"bands"`
}

type axisJSON struct {
	Label string  `json:"label"`
	Unit  string  `json:"unit"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Log   bool    `json:"log"`
}

type seriesJSON struct {
	Name string    `json:"name"`
	X    []float64 `json:"x"`
	Y    []number  `json:"y"`
}

type ruleJSON struct {
	Name     string  `json:"name"`
	At       float64 `json:"at"`
	Vertical bool    `json:"vertical"`
}

// drawing is the charts of some views, and what they were drawn from.
type drawing struct {
	views   []charts.View
	charts  []plot.Chart
	options []charts.Options
	data    charts.Data
}

func plotOf(d drawing) (out plotJSON) {
	axis := func(a plot.Axis) axisJSON {
		return axisJSON{Label: a.Label, Unit: a.Unit, Min: a.Min, Max: a.Max, Log: a.Log}
	}
	for i, c := range d.charts {
		if saved := d.views[i].Saved; saved != nil {
			c = saved(d.data, d.options[i])
		}
		chart := chartJSON{
			View:   d.views[i].Name,
			Title:  strings.TrimSpace(c.Title + " " + c.Subtitle),
			X:      axis(c.X),
			Y:      axis(c.Y),
			Series: []seriesJSON{},
			Rules:  []ruleJSON{},
			Bands:  append([][2]float64{}, c.Bands...),
		}
		for _, s := range d.views[i].Table(d.data, c) {
			series := seriesJSON{Name: s.Name, X: append([]float64{}, s.X...), Y: make([]number, len(s.Y))}
			for k, y := range s.Y {
				series.Y[k] = exists(y, true)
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

// asText keeps a spreadsheet from taking a name for a formula.
func asText(name string) string {
	if strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}

// plotTable has a row for each point. A value that does not exist is an empty cell.
func plotTable(d drawing) (string, error) {
	rows := [][]string{{"view", "series", "x", "y", "x_unit", "y_unit"}}
	for _, c := range plotOf(d).Charts {
		for _, s := range c.Series {
			for i, y := range s.Y {
				row := []string{c.View, asText(s.Name), si.Exact(s.X[i]), "", c.X.Unit, c.Y.Unit}
				if y != nil {
					row[3] = si.Exact(*y)
				}
				rows = append(rows, row)
			}
		}
	}
	var out strings.Builder
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.String(), err
}
