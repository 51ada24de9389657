package charts

import (
	"slices"

	"ntflab/internal/simulation"
	"ntflab/plot"
)

// Table is the numbers of a view's chart, with every series named.
func (v View) Table(data Data, c plot.Chart) []plot.Series {
	if v.table != nil {
		return v.table(v, data, c)
	}
	return v.named(c.Series)
}

// snrTable has v − u under the plain names, where scripts find it. The SINAD that is drawn follows under its own.
func snrTable(v View, data Data, c plot.Chart) []plot.Series {
	table := v.named(slices.Concat(againstAmplitude(data, simulation.Run.SNRDB)))
	for _, s := range v.named(c.Series) {
		if s.Name == v.Name {
			s.Name = "SINAD"
		} else {
			s.Name += " SINAD"
		}
		table = append(table, s)
	}
	return table
}

func (v View) named(series []plot.Series) []plot.Series {
	series = slices.Clone(series)
	for i, s := range series {
		switch {
		case s.Name != "":
		case s.Kind == plot.Outline:
			series[i].Name = "unit circle"
		case s.Kind == plot.Dots:
			series[i].Name = "design"
		default:
			series[i].Name = v.Name
		}
	}
	return series
}
