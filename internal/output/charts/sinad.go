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

// sinadHeadroomDB keeps the top of a SINAD curve off the edge of its chart.
const sinadHeadroomDB = 2

// runFigure returns one figure of a run in dB, such as its SINAD, and reports whether the run has that figure.
type runFigure func(simulation.Run) (float64, bool)

func amplitudeOf(r simulation.Run) float64 { return r.Amplitude }

// roundedDBFS converts an amplitude to dBFS, rounded to 0.01 dB. si.DB takes a power, so the level is twice
// si.DB(amplitude). Adding 0 turns −0 into 0.
func roundedDBFS(amplitude float64) float64 { return math.Round(200*si.DB(amplitude))/100 + 0 }

func levelOf(r simulation.Run) float64 { return roundedDBFS(r.Amplitude) }

func defaultLevelsDBFS() (levels []float64) {
	for _, amplitude := range study.DefaultLevels() {
		levels = append(levels, roundedDBFS(amplitude))
	}
	return levels
}

// plotRuns returns s with a point for each run. A run that lacks the figure leaves a gap in the curve. A run whose X is
// infinite, as the level of silence is, is left out.
func plotRuns(s plot.Series, runs []simulation.Run, xOf func(simulation.Run) float64, read runFigure) plot.Series {
	for _, run := range runs {
		y, ok := read(run)
		if !ok {
			y = math.NaN()
		}
		if x := xOf(run); !math.IsInf(x, 0) {
			s.X = append(s.X, x)
			s.Y = append(s.Y, y)
		}
	}
	if len(s.X) == 1 {
		s.Kind = plot.Dots
	}
	return s
}

// againstAmplitude returns a curve of the figure against amplitude for each subject that has been simulated. mainDot
// has one series, for the main design's run at its own amplitude, or is empty if that figure is not known.
func againstAmplitude(data Data, read runFigure) (curves, mainDot []plot.Series) {
	for _, subject := range data.Subjects {
		if subject.Curve != nil {
			curves = append(curves, plotRuns(data.namedSeries(subject), subject.Curve.Runs, amplitudeOf, read))
		}
	}
	if first := data.Subjects[0]; first.Curve != nil && first.Trace != nil {
		if _, ok := read(first.Trace.Run); ok {
			mainDot = append(mainDot, plotRuns(plot.Series{}, []simulation.Run{first.Trace.Run}, amplitudeOf, read))
		}
	}
	return curves, mainDot
}

// snrChart draws each subject's simulated SINAD against the amplitude of the tones.
func snrChart(data Data, o Options) plot.Chart {
	const (
		// spanDB is how far the axis reaches under the highest SINAD. It cuts off the plunge where a loop overloads,
		// which would flatten the curves.
		spanDB = 60
		// minShownDB is how much of the top of every curve is shown, even if that takes a longer axis.
		minShownDB = 10
	)
	d := data.design()
	c := plot.Chart{Title: sinadLabel, Subtitle: "against amplitude", Cursor: o.Cursor, X: Amplitude.Range(d.Problem)}
	curves, mainDot := againstAmplitude(data, simulation.Run.SINADDB)
	for _, s := range curves {
		c.X.Max = max(c.X.Max, s.X[len(s.X)-1])
	}
	if curve := data.Subjects[0].Curve; len(data.Subjects) == 1 && curve != nil && curve.Holds {
		c.Rules = []plot.Rule{{Name: fmt.Sprintf("max %g", curve.MaxAmplitude), At: curve.MaxAmplitude, Vertical: true}}
	}
	c.X = o.zoom(c.X)
	c.Series = append(curves, mainDot...)
	fitted := curves
	if len(curves) == len(data.Subjects) {
		fitted = data.rangeSetters(curves)
	}
	low, high := yRange(c.X, fitted...)
	if low > high { // no point is in view
		low = 0
		high = spanDB
		c.Note = noSINADNote(d, curves)
	}
	bottomDB := high - spanDB
	for _, s := range fitted {
		if lowest, peak := yRange(c.X, s); lowest <= peak {
			bottomDB = min(bottomDB, peak-minShownDB)
		}
	}
	c.Y = o.decibelAxis("Simulated "+sinadLabel, max(low, bottomDB), high+sinadHeadroomDB)
	return c
}

// noSINADNote returns the note to write across a chart of SINAD that has no points in view.
func noSINADNote(d *study.Design, curves []plot.Series) string {
	if len(curves) == 0 {
		return "" // the runs have not finished yet
	}
	return "no run here has a SINAD; try " + study.Remedy(d.Spec)
}

// unlessToneLost wraps read so that a run has no figure if the loop did not pass one of its tones. What was measured at
// that tone's frequency is then not the input.
func unlessToneLost(read runFigure) runFigure {
	return func(r simulation.Run) (float64, bool) {
		db, ok := read(r)
		toneLost := r.LostHz != 0
		return db, ok && !toneLost
	}
}

// rangeChart draws each subject's simulated SINAD against the input level in dBFS, and the main design's in-band SINAD.
func rangeChart(data Data, o Options) plot.Chart {
	mainSubject := data.Subjects[0]
	d := mainSubject.Design
	c := plot.Chart{Title: sinadLabel + " range", Cursor: o.Cursor, X: Level.Range(d.Problem)}
	for _, subject := range data.Subjects {
		if subject.Levels != nil {
			s := data.namedSeries(subject)
			s.Name = cmp.Or(s.Name, "overall")
			s = plotRuns(s, subject.Levels.Runs, levelOf, unlessToneLost(simulation.Run.SINADDB))
			c.Series = append(c.Series, s)
		}
	}
	if mainSubject.Levels != nil {
		s := plot.Series{Name: strings.TrimSpace(data.namedSeries(mainSubject).Name + " in band"), Pen: data.freePen()}
		s = plotRuns(s, mainSubject.Levels.Runs, levelOf, unlessToneLost(simulation.Run.BandSINADDB))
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
	low, high := yRange(c.X, c.Series...)
	if low > high { // no point is in view
		low = 0
		high = emptyAxisDB
		c.Note = noSINADNote(d, c.Series)
	}
	c.Y = o.decibelAxis("Simulated "+sinadLabel, low, high+sinadHeadroomDB)
	return c
}

// readRuns returns the cursor's text for a chart of SINAD: each subject's SINAD in the run that is nearest to x. The
// main design's in-band SINAD is given too.
func readRuns(data Data, curveOf func(Subject) *study.Curve, xOf func(simulation.Run) float64, x float64) string {
	var parts []string
	for i, s := range data.Subjects {
		curve := curveOf(s)
		if curve == nil {
			continue
		}
		sinad := study.SINAD(curve.Runs[nearestIndex(curve.Runs, x, xOf)])
		sinad.Overall.Absence = cmp.Or(sinad.Overall.Absence, "no signal")
		const decimals = 2
		text := sinad.Overall.Text(decimals)
		if i == 0 {
			text = sinad.Brief(decimals)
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
