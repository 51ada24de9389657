package charts

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/plot"
)

// figure reads a run, and tells whether it has the value.
type figure func(simulation.Run) (float64, bool)

func amplitudeOf(r simulation.Run) float64 { return r.Amplitude }

func dbfs(amplitude float64) float64 { return math.Round(200*si.DB(amplitude))/100 + 0 }

func levelOf(r simulation.Run) float64 { return dbfs(r.Amplitude) }

func defaultLevels() (levels []float64) {
	for _, amplitude := range study.DefaultLevels() {
		levels = append(levels, dbfs(amplitude))
	}
	return levels
}

// overRuns adds a point to s for each run that has a place, with a gap where it lacks the figure.
func overRuns(s plot.Series, runs []simulation.Run, place func(simulation.Run) float64, read figure) plot.Series {
	for _, run := range runs {
		y, ok := read(run)
		if !ok {
			y = math.NaN()
		}
		if x := place(run); !math.IsInf(x, 0) {
			s.X = append(s.X, x)
			s.Y = append(s.Y, y)
		}
	}
	if len(s.X) == 1 {
		s.Kind = plot.Dots
	}
	return s
}

// againstAmplitude returns each subject's curve, and the design's own run as a dot.
func againstAmplitude(data Data, read figure) (curves, own []plot.Series) {
	for _, subject := range data.Subjects {
		if subject.Curve != nil {
			curves = append(curves, overRuns(data.series(subject), subject.Curve.Runs, amplitudeOf, read))
		}
	}
	if first := data.Subjects[0]; first.Curve != nil && first.Trace != nil {
		if _, ok := read(first.Trace.Run); ok {
			own = append(own, overRuns(plot.Series{}, []simulation.Run{first.Trace.Run}, amplitudeOf, read))
		}
	}
	return curves, own
}

func snrChart(data Data, o Options) plot.Chart {
	// The axis spans rangeDB, or more to take in the top of each curve.
	const rangeDB, leastShownDB = 60, 10
	d := data.design()
	c := plot.Chart{Title: "SINAD", Subtitle: "against amplitude", Cursor: o.Cursor, X: Amplitude.Range(d.Problem)}
	curves, own := againstAmplitude(data, simulation.Run.SINADDB)
	for _, s := range curves {
		c.X.Max = max(c.X.Max, s.X[len(s.X)-1])
	}
	if curve := data.Subjects[0].Curve; len(data.Subjects) == 1 && curve != nil && curve.Holds {
		c.Rules = []plot.Rule{{Name: fmt.Sprintf("max %g", curve.MaxAmplitude), At: curve.MaxAmplitude, Vertical: true}}
	}
	c.X = o.zoom(c.X)
	c.Series = append(curves, own...)
	fitted := curves
	if len(curves) == len(data.Subjects) {
		fitted = data.settingRange(curves)
	}
	low, high := extent(c.X, fitted...)
	if low > high {
		low, high = 0, rangeDB
		c.Note = noSINAD(d, curves)
	}
	floor := high - rangeDB
	for _, s := range fitted {
		if least, peak := extent(c.X, s); least <= peak {
			floor = min(floor, peak-leastShownDB)
		}
	}
	c.Y = o.decibels("Simulated SINAD", max(low, floor), high+2)
	return c
}

func noSINAD(d *study.Design, curves []plot.Series) string {
	if len(curves) == 0 {
		return "" // they are still to come
	}
	return "no run here has a SINAD; try " + study.Remedy(d.Spec)
}

// unlessLost leaves out a run that lost a tone: what is fitted there is not the input.
func unlessLost(read figure) figure {
	return func(r simulation.Run) (float64, bool) {
		db, ok := read(r)
		return db, ok && r.LostHz == 0
	}
}

func rangeChart(data Data, o Options) plot.Chart {
	const emptyDB = 100
	own := data.Subjects[0]
	d := own.Design
	c := plot.Chart{Title: "SINAD range", Cursor: o.Cursor, X: Level.Range(d.Problem)}
	for _, subject := range data.Subjects {
		if subject.Levels != nil {
			s := data.series(subject)
			s.Name = cmp.Or(s.Name, "overall")
			c.Series = append(c.Series, overRuns(s, subject.Levels.Runs, levelOf, unlessLost(simulation.Run.SINADDB)))
		}
	}
	if own.Levels != nil {
		s := plot.Series{Name: strings.TrimSpace(data.series(own).Name + " in band"), Pen: data.freePen()}
		s = overRuns(s, own.Levels.Runs, levelOf, unlessLost(simulation.Run.BandSINADDB))
		c.Series = append(c.Series, s)
		for _, level := range s.X {
			c.X.Min = min(c.X.Min, level)
			c.X.Max = max(c.X.Max, level)
		}
	}
	if deadZone, shown := d.EstimatedDeadZone(); shown && deadZone.Exists && deadZone.Value > c.X.Min {
		c.Rules = []plot.Rule{{Name: "est. " + deadZone.ShortLabel, At: deadZone.Value, Vertical: true}}
	}
	c.X = o.zoom(c.X)
	low, high := extent(c.X, c.Series...)
	if low > high {
		low, high = 0, emptyDB
		c.Note = noSINAD(d, c.Series)
	}
	c.Y = o.decibels("Simulated SINAD", low, high+2)
	return c
}

// readRuns writes each subject's SINAD in its run nearest to x, and the design's own in band too.
func readRuns(data Data, curveOf func(Subject) *study.Curve, place func(simulation.Run) float64, x float64) string {
	var parts []string
	for i, s := range data.Subjects {
		curve := curveOf(s)
		if curve == nil {
			continue
		}
		sinad := study.SINAD(curve.Runs[nearest(curve.Runs, x, place)])
		sinad.Overall.Absence = cmp.Or(sinad.Overall.Absence, "no signal")
		text := sinad.Overall.Text(2)
		if i == 0 {
			text = sinad.Brief(2)
		}
		parts = append(parts, s.Name+": "+text)
	}
	return strings.Join(parts, ", ")
}

func readSNR(data Data, amplitude float64) string {
	return readRuns(data, func(s Subject) *study.Curve { return s.Curve }, amplitudeOf, amplitude)
}

func readRange(data Data, level float64) string {
	return readRuns(data, func(s Subject) *study.Curve { return s.Levels }, levelOf, level)
}
