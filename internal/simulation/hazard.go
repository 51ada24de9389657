package simulation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// minFittedRunaways is the fewest runaways that a line is fitted to. A descent with fewer has stayed at the top.
	minFittedRunaways = 8
	// maxHazardSlope bounds the slope, in nepers per unit of full scale. It is a factor of ten for about 0.001 of peak,
	// which is as sharp a limit as the steps of a descent can show.
	maxHazardSlope = 2000
	// slopeBisections finds the slope to 2e-9.
	slopeBisections = 40
)

// hazardLine gives the mean number of samples T to a runaway at the input peak x: ln T = logSamples − slope·(x − peak).
type hazardLine struct{ peak, logSamples, slope float64 }

func (h hazardLine) logSamplesAt(peak float64) float64 { return h.logSamples - h.slope*(peak-h.peak) }

// peakAt is the inverse of logSamplesAt. It returns 0 if no peak has so long a time.
func (h hazardLine) peakAt(logSamples float64) float64 {
	if h.slope == 0 {
		return 0
	}
	return max(h.peak+(h.logSamples-logSamples)/h.slope, 0)
}

// fitHazard fits the line by maximum likelihood, as an exponential regression with one censored run. With t the length
// of a run, x its peak, n the number of runaways and m their mean peak, the slope b and the time at m solve
//
//	Σ t·(x − m)·exp(b·(x − m)) = 0
//	T(m) = Σ t·exp(b·(x − m))/n
//
// The sums include the unfinished run. It returns false if there are too few runaways.
func fitHazard(runaways []lifeRun, unfinished lifeRun) (hazardLine, bool) {
	if len(runaways) < minFittedRunaways {
		return hazardLine{}, false
	}
	// The mean is taken of the distances from one peak, so that it is exact if all the peaks are equal.
	var rise float64
	for _, run := range runaways {
		rise += run.peak - unfinished.peak
	}
	line := hazardLine{peak: unfinished.peak + rise/float64(len(runaways))}
	runs := append(slices.Clone(runaways), unfinished)
	// weigh sets logWeights to ln(t·exp(b·(x − m))), and returns the logarithm of the weights' sum.
	logWeights := make([]float64, len(runs))
	weigh := func(slope float64) float64 {
		for i, run := range runs {
			logWeights[i] = math.Log(run.samples) + slope*(run.peak-line.peak)
		}
		return floats.LogSumExp(logWeights)
	}
	high := float64(maxHazardSlope)
	for range slopeBisections {
		middle := (line.slope + high) / 2
		logSum := weigh(middle)
		var score float64
		for i, run := range runs {
			score += (run.peak - line.peak) * math.Exp(logWeights[i]-logSum)
		}
		if score < 0 {
			line.slope = middle
		} else {
			high = middle
		}
	}
	line.logSamples = weigh(line.slope) - math.Log(float64(len(runaways)))
	return line, true
}
