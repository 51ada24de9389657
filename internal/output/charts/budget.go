package charts

import (
	"context"
	"math"

	"ntflab/internal/base/rows"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/plot"
)

// These pens give the bars their colours.
const (
	// togetherPen is green, for the result.
	togetherPen = 2
	// worstPen is red, or orange in an image, for the effect that sets the result.
	worstPen = 4
)

// Budget is the noise budget of a run.
type Budget struct {
	design *study.Design
	run    simulation.Run
	pin    *study.RealPin
}

// Budget returns the budget of the trace's run. For a design with no [output], pin says what a real pin would give. It
// may be nil.
func (t *Trace) Budget(pin *study.RealPin) Budget {
	return Budget{design: t.design, run: t.Run, pin: pin}
}

// OnRealPin returns what the trace's run would give on a real pin: see [study.Design.OnRealPin].
func (t *Trace) OnRealPin(ctx context.Context) (*study.RealPin, error) {
	if !study.SINAD(t.Run).InBand.Exists {
		return nil, nil
	}
	return t.design.OnRealPin(ctx, t.Run)
}

// Verdict says which effect sets the result and what would help. For a design with no [output], it says that a perfect
// pin is assumed, and what a real one would leave.
func (b Budget) Verdict() string {
	const perfect = "A perfect pin is assumed"
	switch {
	case !b.run.Stable:
		return "The loop itself is unstable, so there is no budget. Try " + study.Remedy(b.design.Spec) + "."
	case !study.SINAD(b.run).InBand.Exists:
		return "There is no tone at the output, and so no budget."
	case b.design.Stage.IsReal:
		return b.design.BudgetVerdict(b.run)
	case b.pin == nil:
		return perfect + "."
	case b.pin.Note != "":
		return b.pin.Note
	}
	const wholeDB = 0 // No pin has just that skew.
	return perfect + ": " + b.pin.Design.FlawsText() + " would cost little, and leave " +
		study.SINAD(b.pin.Run).InBand.Text(wholeDB) + " in band."
}

// bars returns a bar for the SINAD that each effect alone would leave, and one for the result.
func (b Budget) bars() (bars []plot.Series) {
	add := func(name string, figure study.Figure, pen int, faint bool) {
		if figure.Exists {
			place := float64(len(bars))
			bars = append(bars, plot.Series{
				Name: name, Kind: rows.Bar, X: []float64{figure.Value}, Y: []float64{place}, Pen: pen, Faint: faint,
			})
		}
	}
	const solid, shaded = false, true
	result := study.SINAD(b.run).InBand
	if !b.design.Stage.IsReal {
		add("perfect pin", result, togetherPen, solid)
		if b.pin != nil {
			add(b.pin.Design.FlawsText(), study.SINAD(b.pin.Run).InBand, worstPen, shaded)
		}
		return bars
	}
	worst, _ := study.WorstEffect(b.run)
	for _, line := range study.Budget(b.run) {
		if line.Effect == worst {
			add(line.Label, line.Figure, worstPen, solid)
		} else {
			add(line.Label, line.Figure, 0, shaded)
		}
	}
	add("all together", result, togetherPen, solid)
	return bars
}

// budgetChart draws the noise budget as bars. The shortest is the effect that sets the result.
func budgetChart(data Data, o Options) plot.Chart {
	const (
		// axisStepDB makes the axis end on a round number, which seldom changes as a knob turns.
		axisStepDB = 20
		// maxOverResultDB is how far over the result the axis reaches. An effect that is further off counts for
		// nothing, and its bar would only shorten the others.
		maxOverResultDB = 60
		// roomDB is left after the longest bar.
		roomDB = 5
	)
	c := plot.Chart{Title: "noise budget", Subtitle: "(SINAD of each alone)", Y: plot.Axis{Label: "Bar", Max: 1}}
	x := plot.Axis{Label: "In-band SINAD that each effect alone would give", Unit: "dB", Max: emptyAxisDB}
	if t := data.Subjects[0].Trace; t != nil {
		b := t.Budget(data.RealPin)
		c.Series = b.bars()
		c.Note = b.Verdict()
		if !b.design.Stage.IsReal {
			c.Subtitle = "(SINAD in band)"
			x.Label = "SINAD in band"
		}
	}
	if c.Series == nil {
		c.Series = []plot.Series{{Kind: rows.Bar}} // An empty bar keeps numbers off the Y axis.
	} else {
		lowDB, highDB := math.Inf(1), math.Inf(-1)
		for _, bar := range c.Series {
			lowDB = min(lowDB, bar.X[0])
			highDB = max(highDB, bar.X[0])
		}
		x.Min = min(0, axisStepDB*math.Floor(lowDB/axisStepDB))
		x.Max = axisStepDB * math.Ceil((min(highDB, lowDB+maxOverResultDB)+roomDB)/axisStepDB)
		c.Y.Max = float64(len(c.Series))
	}
	c.X = heldOrFitted(o.HeldX, x)
	c.Y = heldOrFitted(o.HeldY, c.Y)
	return c
}

// savedBudget is the budget for a file of data, in which each bar's Y is its SINAD and its X is its place from the top.
func savedBudget(data Data, o Options) plot.Chart {
	c := budgetChart(data, o)
	c.X, c.Y = c.Y, c.X
	for i, bar := range c.Series {
		c.Series[i].X, c.Series[i].Y = bar.Y, bar.X
	}
	return c
}

// readNothing is the read-out of a view whose values all stand on its chart.
func readNothing(Data, float64) string { return "" }

// noFigure is the figure of such a view.
func noFigure(Data) string { return "" }
