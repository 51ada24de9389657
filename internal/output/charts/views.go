package charts

import (
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/plot"
)

// Need names a result that a view draws, besides the design itself. Such results are computed only when a view asks.
type Need int

// Each Need stands for a field of [Data], or for a field of every [Subject].
const (
	needsNothing  Need = iota
	NeedsSweeps        // Data.Sweeps
	NeedsTrace         // Subject.Trace
	NeedsCurve         // Subject.Curve
	NeedsRoots         // Subject.Roots
	NeedsFamily        // Data.Family
	NeedsLevels        // Subject.Levels
	NeedsTradeoff      // Data.Tradeoff
	NeedsBudget        // Data.RealPin, and the main design's Subject.Trace
	NeedsTicks         // Data.Ticks
)

// View is one kind of chart.
type View struct {
	// Name is what the user types to choose the view, and Help describes it in one line.
	Name, Help string
	Needs      Need
	Domain     Domain
	Chart      func(Data, Options) plot.Chart
	// Read returns the text that is shown for the cursor at a position in the domain. Its values come from the results,
	// and not from the points of the drawn curve.
	Read func(Data, float64) string
	// Figure returns a short text for the chart's title, with one number that sums up the main design's curve. It
	// returns "" if that number is not known.
	Figure func(Data) string
	// Saved, if set, is used in place of Chart for a CSV or JSON file, because scripts rely on its units.
	Saved func(Data, Options) plot.Chart
	// table, if set, returns the series for [View.Table], where those differ from the chart's series.
	table func(View, Data, plot.Chart) []plot.Series
}

var views = []View{
	{
		Name:   "ntf",
		Help:   "how the noise is shaped; it never passes the γ line",
		Domain: Frequency,
		Chart:  ntfChart,
		Read:   readNTF,
		Figure: bandGainFigure,
	},
	{
		Name:   "filter",
		Help:   "the output filter's gain; the signal bands are marked on the axis",
		Domain: Frequency,
		Chart:  filterChart,
		Read:   readFilter,
		Figure: bandwidthFigure,
	},
	{
		Name:   "integrand",
		Help:   "the noise that gets through; its area is σ_H²",
		Domain: Frequency,
		Chart:  integrandChart,
		Read:   readIntegrand,
		Figure: noiseFigure,
	},
	{
		Name:   "convergence",
		Help:   "the noise at each order, and the limit that no order can pass",
		Needs:  NeedsSweeps,
		Domain: Order,
		Chart:  convergenceChart,
		Read:   readConvergence,
		Figure: noiseFigure,
	},
	{
		Name:   "spectrum",
		Help:   "the simulated output in dBFS, over the linear model's or over a perfect pin's",
		Needs:  NeedsTrace,
		Domain: Frequency,
		Chart:  spectrumChart,
		Read:   readSpectrum,
		Figure: noiseBandwidthFigure,
		Saved:  densityChart,
	},
	{
		Name:   "snr",
		Help:   "simulated SINAD against amplitude; it ends where the loop breaks",
		Needs:  NeedsCurve,
		Domain: Amplitude,
		Chart:  snrChart,
		Read:   readSNR,
		Figure: snrFigure,
		table:  snrTable,
	},
	{
		Name:   "roots",
		Help:   "the NTF's zeros (o) and poles (x), and the unit circle",
		Needs:  NeedsRoots,
		Domain: Frequency,
		Chart:  rootsChart,
		Read:   readRoots,
		Figure: rootsFigure,
	},
	{
		Name:   "time",
		Help:   "the input and the modulator's output, both after the filter",
		Needs:  NeedsTrace,
		Domain: Time,
		Chart:  timeChart,
		Read:   readTime,
		Figure: timeFigure,
	},
	{
		Name:   "orders",
		Help:   "|NTF| at several orders, as it converges",
		Needs:  NeedsFamily,
		Domain: Frequency,
		Chart:  ordersChart,
		Read:   readOrders,
		Figure: bandGainFigure,
	},
	{
		Name:   "range",
		Help:   "SINAD against the level in dBFS; DR is that in band at -60, plus 60",
		Needs:  NeedsLevels,
		Domain: Level,
		Chart:  rangeChart,
		Read:   readRange,
		Figure: rangeFigure,
	},
	{
		Name:   "tradeoff",
		Help:   "SNR in band against SNR overall, as the band priority rises; x is unstable",
		Needs:  NeedsTradeoff,
		Domain: Priority,
		Chart:  tradeoffChart,
		Read:   readTradeoff,
		Figure: tradeoffFigure,
	},
	{
		Name:   "corners",
		Help:   "the noise that gets through at each corner of the filter",
		Domain: Frequency,
		Chart:  cornersChart,
		Read:   readCorners,
		Figure: worstCornerFigure,
		table:  cornersTable,
	},
	{
		Name:   "distance",
		Help:   "how far the noise at each order P lies over the limit that no order can pass",
		Needs:  NeedsSweeps,
		Domain: Order,
		Chart:  distanceChart,
		Read:   readConvergence,
		Figure: distanceFigure,
	},
	{
		Name:   "budget",
		Help:   "the in-band SINAD that each effect alone would give; the lowest sets the result",
		Needs:  NeedsBudget,
		Domain: Frequency, // It has no cursor of its own, and leaves that to the spectrum beside it.
		Chart:  budgetChart,
		Read:   readNothing,
		Figure: noFigure,
		Saved:  savedBudget,
	},
	{
		Name:   "pulses",
		Help:   "a few frames of the pins' waveforms, before the filter",
		Needs:  NeedsTrace,
		Domain: Frames,
		Chart:  pulsesChart,
		Read:   readPulses,
		Figure: pulsesFigure,
	},
	{
		Name:   "ticks",
		Help:   "the real SINAD of PWM against its steps N at this tick clock, as set and with γ retuned",
		Needs:  NeedsTicks,
		Domain: Steps,
		Chart:  ticksChart,
		Read:   readTicks,
		Figure: ticksFigure,
		table:  ticksTable,
	},
}

// Names returns the names of the views. The first four are the ones that the plot command draws by default.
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
