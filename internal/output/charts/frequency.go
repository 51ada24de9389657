package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/plot"
)

func omegaOf(d *study.Design, hz float64) float64 { return 2 * math.Pi * hz / d.Spec.SampleRateHz }

// frequencyRange returns the logarithmic axis from under the lowest feature of a design up to fs/2.
func frequencyRange(d *study.Problem) plot.Axis {
	nyquist := d.Spec.SampleRateHz / 2
	lowest := min(nyquist/10, 2*slices.Min(d.TonesHz))
	for _, b := range d.BandsHz {
		lowest = min(lowest, cmp.Or(b[0], b[1]/4))
	}
	for _, stage := range d.Spec.Filter {
		lowest = min(lowest, cmp.Or(stage.CutoffHz/2, lowest))
		for _, b := range stage.Bands {
			lowest = min(lowest, b.CenterHz)
		}
	}
	return plot.Axis{
		Label: "Frequency",
		Unit:  "Hz",
		Log:   true,
		Min:   math.Pow10(int(math.Floor(math.Log10(lowest / 3)))),
		Max:   nyquist,
	}
}

func (o Options) frequencies(d *study.Design) plot.Axis {
	a := frequencyRange(d.Problem)
	if o.FlipScale {
		a.Log, a.Min = false, 0
	}
	return o.zoom(a)
}

// resonancesHz returns the frequency of each of a filter's poles, and those of its flanks.
func resonancesHz(w *model.Weight) (hz []float64) {
	toHz := w.Filter().SampleRateHz() / (2 * math.Pi)
	_, _, poles := w.Filter().Features()
	for _, p := range poles {
		hz = append(hz, real(p)*toHz, (real(p)-imag(p))*toHz, (real(p)+imag(p))*toHz)
	}
	return hz
}

// grid returns frequencies that are even on the axis, with more wherever a narrow feature could fall between them.
func grid(d *study.Design, a plot.Axis, points int, more ...float64) []float64 {
	const perBand, mostCorners = 48, 200
	hz := slices.Clone(more)
	for i := range points {
		hz = append(hz, a.Value(float64(i)/float64(points)))
	}
	for _, b := range d.BandsHz {
		for i := range perBand + 1 {
			hz = append(hz, b[0]+(b[1]-b[0])*float64(i)/perBand)
		}
	}
	hz = append(hz, resonancesHz(d.Weight)...)
	toHz := d.Spec.SampleRateHz / (2 * math.Pi)
	_, corners, _ := d.Weight.Filter().Features()
	for i := 0; i < len(corners) && len(corners) < mostCorners; i++ {
		hz = append(hz, corners[i]*toHz*(1-1e-9), corners[i]*toHz*(1+1e-9))
	}
	top := min(a.Max, d.Spec.SampleRateHz/2)
	hz = slices.DeleteFunc(append(hz, top), func(f float64) bool { return f < a.Min || f > top })
	slices.Sort(hz)
	return slices.Compact(hz)
}

func sample(s plot.Series, x []float64, f func(x float64) float64) plot.Series {
	s.X, s.Y = x, make([]float64, len(x))
	for i := range x {
		s.Y[i] = f(x[i])
	}
	return s
}

func ntfSeries(s plot.Series, d *study.Design, ntf model.NTF, a plot.Axis, points int) plot.Series {
	var notches []float64
	for _, z := range ntf.Zeros {
		notches = append(notches, angleHz(d, z))
	}
	return sample(s, grid(d, a, points, notches...), func(hz float64) float64 {
		return si.DB(ntf.Power(omegaOf(d, hz)))
	})
}

// depth returns a level that a curve passes under only in its notches, which may have no bottom.
func depth(s plot.Series) float64 {
	const notchShare, notchDB = 0.02, 8
	if len(s.Y) == 0 {
		return math.Inf(1)
	}
	sorted := slices.Sorted(slices.Values(s.Y))
	return max(sorted[0], sorted[int(notchShare*float64(len(sorted)))]-notchDB)
}

// gainChart completes a chart of NTFs, with an axis that fits some of its series.
func gainChart(d *study.Design, o Options, c plot.Chart, fitted []plot.Series) plot.Chart {
	const deepestDB = -200
	gamma := 2 * si.DB(d.Spec.Gamma)
	_, high := extent(c.X, fitted...)
	low, floor := high, math.Inf(-1)
	for i, s := range fitted {
		deep := depth(s)
		if i == 0 {
			floor = deep - 30 // another method's far deeper curve must not flatten the design's own
		}
		low = min(low, max(deep, floor))
	}
	if d.Method().Ceiling == nil {
		c.Rules = []plot.Rule{{Name: "γ", At: gamma}}
	} else {
		gamma = high // the method has none
	}
	if o.Zoom == 0 {
		high = max(high, gamma) + 0.5
	}
	c.Y = o.decibels("NTF gain", max(low, min(deepestDB, high-10)), high)
	c.Bands = d.BandsHz
	c.Cursor = o.Cursor
	return c
}

func ntfChart(data Data, o Options) plot.Chart {
	c := plot.Chart{Title: "|NTF|", X: o.frequencies(data.design())}
	for _, s := range data.Subjects {
		c.Series = append(c.Series, ntfSeries(data.series(s), s.Design, s.Design.NTF, c.X, o.Points))
	}
	return gainChart(data.design(), o, c, data.settingRange(c.Series))
}

func ordersChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "|NTF|", X: o.frequencies(d)}
	for i, p := range family(data) {
		s := plot.Series{Name: fmt.Sprint("P=", p.Order)}
		if i > 0 {
			s.Pen = data.freePen() + i - 1 // not that of a design in the charts beside it
		}
		c.Series = append(c.Series, ntfSeries(s, d, p.NTF, c.X, o.Points))
	}
	return gainChart(d, o, c, c.Series)
}

// family returns the orders' designs, the highest first.
func family(data Data) []study.Point {
	if data.Family == nil {
		return nil
	}
	points := slices.Clone(data.Family.Points)
	slices.Reverse(points)
	return points
}

func levelText(power float64) string {
	if !(power > 0) {
		return "zero"
	}
	return fmt.Sprintf("%.2f dB", math.Round(100*si.DB(power))/100+0) // adding 0 makes −0 plain
}

// readAll writes a value for each subject that reaches the frequency, named if there are several.
func readAll(data Data, hz float64, quantity string, read func(*study.Design) string) string {
	parts := []string{quantity + " " + read(data.design())}
	for _, s := range data.Subjects[1:] {
		if hz <= s.Design.Spec.SampleRateHz/2 {
			parts = append(parts, s.Name+": "+read(s.Design))
		}
	}
	return strings.Join(parts, ", ")
}

func readNTF(data Data, hz float64) string {
	return readAll(data, hz, "|NTF|", func(d *study.Design) string { return levelText(d.NTF.Power(omegaOf(d, hz))) })
}

func readOrders(data Data, hz float64) string {
	var parts []string
	for _, p := range family(data) {
		parts = append(parts, fmt.Sprintf("P=%d: %s", p.Order, levelText(p.NTF.Power(omegaOf(data.design(), hz)))))
	}
	return strings.Join(parts, ", ")
}
