package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/integrate"

	"ntflab/internal/si"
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
	return plot.Axis{Label: "Frequency", Unit: "Hz", Log: true, Min: math.Pow10(int(math.Floor(math.Log10(lowest / 3)))), Max: nyquist}
}

func (o Options) frequencies(d *study.Design) plot.Axis {
	a := frequencyRange(d.Problem)
	if o.FlipScale {
		a.Log, a.Min = false, 0
	} else if o.Zoom == 0 && o.HeldX.Max == a.Max {
		a = hold(o.HeldX, a, 2*a.Min, a.Max)
	}
	return o.zoom(a)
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
	toHz := d.Spec.SampleRateHz / (2 * math.Pi)
	_, corners, poles := d.Weight.Filter().Features()
	for _, p := range poles {
		hz = append(hz, real(p)*toHz, (real(p)-imag(p))*toHz, (real(p)+imag(p))*toHz)
	}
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
	return sample(s, grid(d, a, points, notches...), func(hz float64) float64 { return si.DB(ntf.Power(omegaOf(d, hz))) })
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

func gainChart(d *study.Design, o Options, c plot.Chart) plot.Chart {
	const deepestDB = -200
	gamma := 2 * si.DB(d.Spec.Gamma)
	_, high := extent(c.X, c.Series...)
	low := high
	for _, s := range c.Series {
		// Another method's far deeper curve must not flatten the design's own.
		low = min(low, max(depth(s), depth(c.Series[0])-30))
	}
	if o.Zoom == 0 {
		high = max(high, gamma) + 0.5
	}
	c.Y, c.Bands, c.Cursor = o.decibels("NTF gain", max(low, min(deepestDB, high-10)), high), d.BandsHz, o.Cursor
	c.Rules = []plot.Rule{{Name: "γ", At: gamma}}
	return c
}

func ntfChart(data Data, o Options) plot.Chart {
	c := plot.Chart{Title: "|NTF|", X: o.frequencies(data.design())}
	for _, s := range data.Subjects {
		c.Series = append(c.Series, ntfSeries(data.series(s), s.Design, s.Design.NTF, c.X, o.Points))
	}
	return gainChart(data.design(), o, c)
}

func ordersChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "|NTF|", X: o.frequencies(d)}
	for i, p := range family(data) {
		c.Series = append(c.Series, ntfSeries(plot.Series{Name: fmt.Sprint("P=", p.Order), Pen: i}, d, p.NTF, c.X, o.Points))
	}
	return gainChart(d, o, c)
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

// measured returns the frequencies that every response file of the design covers, and the files' own.
func measured(d *study.Design) (from, to float64, points []float64) {
	to = math.Inf(1)
	for _, stage := range d.Spec.Filter {
		if t := stage.Table; t != nil {
			from, to = max(from, t.FrequencyHz[0]), min(to, t.FrequencyHz[len(t.FrequencyHz)-1])
			points = append(points, t.FrequencyHz...)
		}
	}
	return from, to, points
}

func filterChart(data Data, o Options) plot.Chart {
	const rangeDB = 120
	d := data.design()
	c := plot.Chart{Title: "|H|", X: o.frequencies(d), Bands: d.BandsHz, Cursor: o.Cursor}
	gain := func(d *study.Design) func(float64) float64 {
		return func(hz float64) float64 { return si.DB(d.Weight.Filter().Gain(hz)) }
	}
	from, to, points := measured(d)
	whole := sample(plot.Series{}, grid(d, c.X, o.Points, points...), gain(d))
	c.Series = []plot.Series{whole}
	if from > c.X.Min || to < c.X.Max {
		part := func(s plot.Series, keep func(hz float64) bool) plot.Series {
			s.X, s.Y = whole.X, slices.Clone(whole.Y)
			for i, hz := range s.X {
				if !keep(hz) {
					s.Y[i] = math.NaN()
				}
			}
			return s
		}
		c.Series = []plot.Series{
			part(plot.Series{Name: "measured"}, func(hz float64) bool { return hz >= from && hz <= to }),
			part(plot.Series{Name: "extended", Pen: 3}, func(hz float64) bool { return hz <= from || hz >= to }),
		}
		c.Rules = []plot.Rule{{At: from, Vertical: true}, {Name: "file ends", At: to, Vertical: true}}
	}
	for _, s := range data.Subjects[1:] {
		if !study.SameFilter(s.Design.Spec, d.Spec) {
			c.Series = append(c.Series, sample(data.series(s), grid(s.Design, c.X, o.Points), gain(s.Design)))
		}
	}
	_, high := extent(c.X, c.Series...)
	high -= 0.01 // so that 0 dB and a rounding error is still 0 dB
	c.Y = o.decibels("Filter gain", max(depth(whole), 10*math.Ceil(high/10)-rangeDB), high)
	return c
}

func integrand(d *study.Design, hz float64) float64 {
	omega := omegaOf(d, hz)
	return d.NTF.Power(omega) * (d.Weight.Filter().Weight(omega) + d.Weight.Floor())
}

// massRange returns the frequencies between which nearly all of the noise lies, and the signal bands too.
func massRange(d *study.Design) (low, high float64) {
	const leftOut = 0.05
	omega, mass := d.Weight.Nodes(min(max(d.Spec.Order, 32), 64), false)
	sums := make([]float64, len(omega))
	var sum float64
	for i := range omega {
		sum += mass[i] * d.NTF.Power(omega[i])
		sums[i] = sum
	}
	at := func(share float64) float64 {
		i, _ := slices.BinarySearch(sums, share*sum)
		return omega[min(i, len(omega)-1)] * d.Spec.SampleRateHz / (2 * math.Pi)
	}
	low, high = at(leftOut), at(1-leftOut)
	for _, b := range d.BandsHz {
		low, high = min(low, b[0]), max(high, b[1])
	}
	return low, high
}

func integrandAxis(d *study.Design, o Options) plot.Axis {
	a, nyquist := frequencyRange(d.Problem), d.Spec.SampleRateHz/2
	if o.FlipScale {
		return o.zoom(a)
	}
	low, high := massRange(d)
	step := roundStep((high - low) / 5)
	a.Log, a.Min, a.Max = false, max(0, step*math.Floor(low/step-0.3)), min(nyquist, step*math.Ceil(high/step+0.3))
	if a.Min < a.Max/3 {
		a.Min = 0
	}
	if o.Zoom == 0 && o.HeldX.Max <= nyquist {
		a = hold(o.HeldX, a, low, high)
	} else if o.Zoom > 0 {
		a.Min, a.Max = min(a.Min, o.Center), max(a.Max, min(o.Center, nyquist))
	}
	return o.zoom(a)
}

func integrandChart(data Data, o Options) plot.Chart {
	// widestSpread is the ratio of peaks past which a linear axis would flatten the best designs.
	const widestSpread, tallestPeak, rangeDB = 20, 6, 70
	d := data.design()
	c := plot.Chart{Title: "|NTF·H|²", X: integrandAxis(d, o), Bands: d.BandsHz, Cursor: o.Cursor}
	least, most := math.Inf(1), 0.0
	for _, s := range data.Subjects {
		series := sample(data.series(s), grid(s.Design, c.X, o.Points), func(hz float64) float64 { return integrand(s.Design, hz) })
		if _, peak := extent(c.X, series); peak > 0 {
			if len(series.X) > 1 {
				// A spike that holds next to none of the noise runs off the top, or it would flatten the rest.
				mean := integrate.Trapezoidal(series.X, series.Y) / (c.X.Max - c.X.Min)
				if o.Zoom == 0 && !o.FlipScale && peak > 4*tallestPeak*mean {
					peak = tallestPeak * mean
				}
			}
			least, most = min(least, peak), max(most, peak)
		}
		c.Series = append(c.Series, series)
	}
	const label = "Noise density after the filter, |NTF·H|²"
	if most > widestSpread*least {
		for _, s := range c.Series {
			for i, y := range s.Y {
				s.Y[i] = si.DB(y)
			}
		}
		c.Y = o.decibels(label, si.DB(least)-30, min(si.DB(most), si.DB(least)+rangeDB))
		return c
	}
	step := roundStep(max(most, 1e-200) / 20)
	if o.HeldY.Max > 0 {
		step = roundStep(max(most, 1e-200) / 3)
	}
	c.Y = hold(o.HeldY, plot.Axis{Label: label, Max: step * math.Ceil(max(1.02*most/step, 1))}, 0, most)
	return c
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

func readFilter(data Data, hz float64) string {
	d := data.design()
	gain, weight := d.Weight.Filter().Gain(hz), d.Weight.Filter().Weight(omegaOf(d, hz))
	if si.DB(weight/gain) > 0.05 {
		return fmt.Sprintf("|H| %s (%s with images)", levelText(gain), levelText(weight))
	}
	return "|H| " + levelText(gain)
}

func readIntegrand(data Data, hz float64) string {
	return readAll(data, hz, "|NTF·H|²", func(d *study.Design) string { return fmt.Sprintf("%.4g", integrand(d, hz)) })
}

func readOrders(data Data, hz float64) string {
	var parts []string
	for _, p := range family(data) {
		parts = append(parts, fmt.Sprintf("P=%d: %s", p.Order, levelText(p.NTF.Power(omegaOf(data.design(), hz)))))
	}
	return strings.Join(parts, ", ")
}
