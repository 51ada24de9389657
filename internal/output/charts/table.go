package charts

import (
	"slices"

	"ntflab/internal/simulation"
	"ntflab/plot"
)

// Table returns the series to save in a CSV or JSON file for the view's chart c. Every series has a name.
func (v View) Table(data Data, c plot.Chart) []plot.Series {
	if v.table != nil {
		return v.table(v, data, c)
	}
	return v.withNames(c.Series)
}

// snrTable returns two sets of curves. The first has the SNR that counts all of the difference between output and
// input, v − u, as noise. Those curves have the subjects' plain names, which scripts rely on. The second set has the
// SINAD that the chart draws, under names that end in "SINAD".
func snrTable(v View, data Data, c plot.Chart) []plot.Series {
	table := v.withNames(slices.Concat(againstAmplitude(data, simulation.Run.SNRDB)))
	for _, s := range v.withNames(c.Series) {
		if s.Name == v.Name {
			s.Name = "SINAD"
		} else {
			s.Name += " SINAD"
		}
		table = append(table, s)
	}
	return table
}

// withNames returns a copy of the series in which each unnamed one has a name that follows from how it is drawn.
func (v View) withNames(series []plot.Series) []plot.Series {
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
