package charts

import (
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/plot"
)

// Need is a result, besides the design, that a view draws.
type Need int

const (
	needsNothing Need = iota
	NeedsSweeps
	NeedsTrace
	NeedsCurve
	NeedsRoots
	NeedsFamily
	NeedsLevels
	NeedsTradeoff
)

// View is one kind of chart.
type View struct {
	Name, Help string
	Needs      Need
	Domain     Domain
	Chart      func(Data, Options) plot.Chart
	// Read returns the model's exact values at a place in the domain.
	Read func(Data, float64) string
	// table is set if the view's numbers are not just its chart's.
	table func(View, Data, plot.Chart) []plot.Series
}

var views = []View{
	{
		Name:   "ntf",
		Help:   "how the noise is shaped; it never passes the γ line",
		Domain: Frequency,
		Chart:  ntfChart,
		Read:   readNTF,
	},
	{
		Name:   "filter",
		Help:   "the output filter's gain; the signal bands are marked on the axis",
		Domain: Frequency,
		Chart:  filterChart,
		Read:   readFilter,
	},
	{
		Name:   "integrand",
		Help:   "the noise that gets through; its area is σ_H²",
		Domain: Frequency,
		Chart:  integrandChart,
		Read:   readIntegrand,
	},
	{
		Name:   "convergence",
		Help:   "the noise at each order, and the limit that no order can pass",
		Needs:  NeedsSweeps,
		Domain: Order,
		Chart:  convergenceChart,
		Read:   readConvergence,
	},
	{
		Name:   "spectrum",
		Help:   "the real modulator's output, over the linear model's",
		Needs:  NeedsTrace,
		Domain: Frequency,
		Chart:  spectrumChart,
		Read:   readSpectrum,
	},
	{
		Name:   "snr",
		Help:   "simulated SINAD against amplitude; it ends where the loop breaks",
		Needs:  NeedsCurve,
		Domain: Amplitude,
		Chart:  snrChart,
		Read:   readSNR,
		table:  snrTable,
	},
	{
		Name:   "roots",
		Help:   "the NTF's zeros (o) and poles (x), and the unit circle",
		Needs:  NeedsRoots,
		Domain: Frequency,
		Chart:  rootsChart,
		Read:   readRoots,
	},
	{
		Name:   "time",
		Help:   "the input and the modulator's output, both after the filter",
		Needs:  NeedsTrace,
		Domain: Time,
		Chart:  timeChart,
		Read:   readTime,
	},
	{
		Name:   "orders",
		Help:   "|NTF| at several orders, as it converges",
		Needs:  NeedsFamily,
		Domain: Frequency,
		Chart:  ordersChart,
		Read:   readOrders,
	},
	{
		Name:   "range",
		Help:   "SINAD against the input level in dBFS, down to the dead zone",
		Needs:  NeedsLevels,
		Domain: Level,
		Chart:  rangeChart,
		Read:   readRange,
	},
	{
		Name:   "tradeoff",
		Help:   "SNR in band against SNR overall, as the band priority rises",
		Needs:  NeedsTradeoff,
		Domain: Priority,
		Chart:  tradeoffChart,
		Read:   readTradeoff,
	},
	{
		Name:   "corners",
		Help:   "the noise that gets through at each corner of the filter",
		Domain: Frequency,
		Chart:  cornersChart,
		Read:   readCorners,
		table:  cornersTable,
	},
}

// Names lists the views. The first four are the main ones.
func Names() (names []string) {
	for _, v := range views {
		names = append(names, v.Name)
	}
	return names
}

// Lookup returns the view of that name, in any letter case.
func Lookup(name string) (View, error) {
	name, err := text.Choose(name, Names())
	if err != nil {
		return View{}, invalid.Under("view", err)
	}
	return views[slices.Index(Names(), name)], nil
}
