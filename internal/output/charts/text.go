package charts

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// These are the names that package study gives to the figures that the charts draw, for titles and axes.
var (
	noiseLabel = study.Corner{}.Noise().Overall.ShortLabel
	sinadLabel = study.SINAD(simulation.Run{}).Overall.Label
)

// levelText returns a power in dB with two decimals, or "zero" for no power.
func levelText(power float64) string {
	if !(power > 0) {
		return "zero"
	}
	return fmt.Sprintf("%.2f dB", math.Round(100*si.DB(power))/100+0) // adding 0 turns −0 into 0
}

// readSubjects returns the cursor's text for a quantity at a frequency: the main design's value, and then the name and
// value of each overlaid design. It leaves out a design whose fs/2 is under that frequency.
func readSubjects(data Data, hz float64, quantity string, valueOf func(*study.Design) string) string {
	parts := []string{quantity + " " + valueOf(data.design())}
	for _, s := range data.Subjects[1:] {
		if hz <= s.Design.Spec.SampleRateHz/2 {
			parts = append(parts, s.Name+": "+valueOf(s.Design))
		}
	}
	return strings.Join(parts, ", ")
}
