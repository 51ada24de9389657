package study

import (
	"cmp"
	"fmt"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation"
	"ntflab/internal/simulation/stage"
)

// effectLabels names each effect in the noise budget.
var effectLabels = [stage.Effects]string{
	stage.ShapedNoise: "shaped noise",
	stage.PulseShape:  "pulse shape",
	stage.Skew:        "skew",
	stage.Jitter:      "jitter",
	stage.Imbalance:   "imbalance",
	stage.DeadTime:    "dead time",
}

// BudgetLine is the in-band SINAD that one effect alone would give.
type BudgetLine struct {
	Effect stage.Effect
	Figure
}

// Budget returns the noise budget of a run: a line for each effect that it has. It is empty for a design with no real
// output, and for a run with no in-band SINAD.
func Budget(r simulation.Run) (lines []BudgetLine) {
	if r.Real == nil {
		return nil
	}
	for effect, label := range effectLabels {
		if db, exists := r.BudgetDB(stage.Effect(effect)); exists {
			lines = append(lines, BudgetLine{stage.Effect(effect), named(label, label, unitDB).with(db, exists)})
		}
	}
	return lines
}

// WorstEffect returns the effect that leaves the lowest SINAD, and whether the run has a budget.
func WorstEffect(r simulation.Run) (stage.Effect, bool) {
	lines := Budget(r)
	if len(lines) == 0 {
		return 0, false
	}
	return slices.MinFunc(lines, func(a, b BudgetLine) int { return cmp.Compare(a.Value, b.Value) }).Effect, true
}

// BudgetVerdict says in two sentences which effect sets a run's in-band SINAD, and what would help. It returns "" for a
// run with no budget.
func (p *Problem) BudgetVerdict(r simulation.Run) string {
	effect, exists := WorstEffect(r)
	if !exists {
		return ""
	}
	isPWM := p.Stage.Pulse.Shape.IsPWM()
	switch {
	case effect == stage.ShapedNoise && p.Method().Uses(method.BandPriority):
		return "The shaped noise sets the result. A higher order, γ or band priority, or a faster clock, would help."
	case effect == stage.ShapedNoise:
		return "The shaped noise sets the result. A higher order, or a faster clock, would help."
	case effect == stage.PulseShape:
		return "PWM's own distortion sets the result. " + p.distortionRemedy()
	case effect == stage.Skew && p.Stage.Pulse.Shape == pulse.NRZ:
		return "The skew sets the result. PWM or return-to-zero pulses would make it harmless."
	case effect == stage.Skew:
		return "The skew sets the result. Edges that match better would help."
	case effect == stage.Jitter && isPWM && hasRoomForLongerFrames(r):
		return "The jitter sets the result. A cleaner clock would help, and so might more ticks in a frame."
	case effect == stage.Jitter && isPWM:
		return "The jitter sets the result. A cleaner clock would help."
	case effect == stage.Jitter:
		return "The jitter sets the result. A cleaner clock would help, and so would PWM, which has fewer edges."
	case effect == stage.Imbalance:
		return "The pin's unequal resistances set the result. A larger R, with a smaller C, would help."
	}
	return "The dead time sets the result. A shorter one helps, but only feedback around the power stage cures it."
}

// hasRoomForLongerFrames reports whether every other effect in a run's budget is so far under the jitter that frames
// twice as long, which have half as many edges, would still leave it under.
func hasRoomForLongerFrames(r simulation.Run) bool {
	// minRoomDB is about what the shaped noise of a loop of order 3 or 4 rises by in such frames, at one tick clock.
	const minRoomDB = 18
	jitterDB, _ := r.BudgetDB(stage.Jitter)
	isNear := func(line BudgetLine) bool { return line.Effect != stage.Jitter && line.Value < jitterDB+minRoomDB }
	return !slices.ContainsFunc(Budget(r), isNear)
}

// distortionRemedy says what would lower PWM's own distortion.
func (p *Problem) distortionRemedy() string {
	format := p.Stage.Pulse
	switch {
	case p.Spec.Output.Uncorrected:
		return "Correcting it would help: set correct = true."
	case format.Correction == pulse.Uncorrected:
		return "The pulses center and edge can be corrected at any N."
	case format.Shape == pulse.Edge:
		return "Fewer ticks in a frame would help, and so would centred pulses."
	}
	return "Fewer ticks in a frame, at a higher fs, would help."
}

// SwitchingRate is how many on-off cycles each pin makes in a second.
func SwitchingRate(r simulation.Run) Figure {
	// digits is as many as two runs of one loop agree in.
	const digits = 3
	f := named("switching rate", "switching", unitHz).with(r.SwitchingHz, !r.RanAway)
	f.Phrase = si.Hz(si.Round(r.SwitchingHz, digits))
	return f
}

// Offset is the error of a real output's mean, in units of full scale.
func Offset(r simulation.Run) Figure {
	f := named("offset", "offset", unitNone)
	if r.Real == nil {
		return f
	}
	return f.with(r.Real.Offset, true)
}

// OutputText describes a design's real output in a phrase, such as "nrz on one pin; 1 ns of skew".
func (p *Problem) OutputText() string {
	format := p.Stage.Pulse
	pins := "one pin"
	if format.Bridge {
		pins = "a bridge"
	} else if format.Pins() > 1 {
		pins = fmt.Sprint(format.Pins(), " unit elements")
	}
	pulses := fmt.Sprintf("%s on %s", format.Shape, pins)
	if format.Shape.IsPWM() {
		state := "corrected"
		if format.Correction == pulse.Uncorrected {
			state = "uncorrected"
		}
		pulses = fmt.Sprintf("%s %s PWM on %s, N = %d", state, format.Shape, pins, format.Steps)
	}
	if format.Shape != pulse.NRZ {
		pulses += ", ticks at " + si.Hz(p.Stage.TickHz())
	}
	return pulses
}

// FlawsText lists how a design's pins differ from perfect ones, such as "1 ns of skew and 50 ps of jitter".
func (p *Problem) FlawsText() string {
	var flaws []string
	add := func(effect stage.Effect, value float64, unit string) {
		if p.Stage.Has(effect) {
			flaws = append(flaws, si.Format(value, unit)+" of "+effectLabels[effect])
		}
	}
	add(stage.Skew, p.Stage.SkewS, "s")
	add(stage.Jitter, p.Stage.JitterS, "s")
	add(stage.Imbalance, p.Stage.ImbalanceOhm, "Ω")
	add(stage.DeadTime, p.Stage.DeadTimeS, "s")
	if flaws == nil {
		return "perfect edges"
	}
	return text.List(flaws, "and")
}
