package stage

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/testkit"
	"ntflab/model/filter"
)

const (
	frames      = 1024
	frameRateHz = 1e6
	// toneBin is the number of the tone's cycles in the frames, and bandBins ends the band at an OSR of 16.
	toneBin  = 7
	bandBins = frames / 32
)

// circuits are an LC and an RC whose corners lie near the band's edge.
var circuits = []filter.Stage{
	{Type: "lc", InductanceH: 22e-6, CapacitanceF: 680e-9, ResistanceOhm: 4},
	{Type: "rc", ResistanceOhm: 1000, CapacitanceF: 4.7e-9},
}

func configOf(format pulse.Format, flaws Flaws) Config {
	return Config{IsReal: true, Pulse: format, FrameRateHz: frameRateHz, Flaws: flaws, Filter: circuits}
}

// toneCodes returns the codes of a second-order modulator for a tone at half of full scale.
func toneCodes(f pulse.Format) []int32 {
	codes := make([]int32, frames)
	var last, beforeLast float64
	for n := range codes {
		target := float64(f.Steps)/2*(1+0.5*math.Sin(2*math.Pi*toneBin*float64(n)/frames)) - 2*last + beforeLast
		code := min(max(math.Round(target), float64(f.MinCode())), float64(f.MaxCode()))
		beforeLast = last
		last = code - target
		codes[n] = int32(code)
	}
	return codes
}

// realOutput returns the stage's sample for each frame. It takes the frames in chunks of that length.
func realOutput(c Config, codes []int32, chunk int) []float64 {
	s := New(c)
	output := make([]float64, len(codes))
	s.LevelsLess(output, codes)
	floats.AddConst(c.NominalOffset(), output)
	run := s.Start(codes)
	for from := 0; from < len(codes); from += chunk {
		part := output[from:min(from+chunk, len(codes))]
		for _, errors := range run.Next(len(part)) {
			if errors != nil {
				floats.Add(part, errors)
			}
		}
	}
	return output
}

// bandSpectrum returns the windowed spectrum, in band, of a staircase that lasts as long as the frames.
func bandSpectrum(steps []float64) []complex128 {
	windowed := make([]float64, len(steps))
	for n, x := range steps {
		windowed[n] = x * math.Pow(math.Sin(math.Pi*(float64(n)+0.5)/float64(len(steps))), 4)
	}
	bins := fourier.NewFFT(len(steps)).Coefficients(nil, windowed)[:bandBins]
	for k := 1; k < bandBins; k++ {
		x := math.Pi * float64(k) / float64(len(steps))
		bins[k] *= cmplx.Rect(math.Sin(x)/x/float64(len(steps)), -x)
	}
	return bins
}

// splitPower returns the power of the tone in a spectrum, and that of everything else but DC.
func splitPower(bins []complex128) (tone, rest float64) {
	for k := lanes.WindowLobe; k < len(bins); k++ {
		if k > toneBin-lanes.WindowLobe && k < toneBin+lanes.WindowLobe {
			tone += poly.Power(bins[k])
		} else {
			rest += poly.Power(bins[k])
		}
	}
	return tone, rest
}

// drawnPins returns the level, 0 or 1, of each perfect pin at each point of a grid.
func drawnPins(f pulse.Format, codes []int32, pointsPerTick int) [][]float64 {
	pins := make([][]float64, f.Pins())
	for pin := range pins {
		pins[pin] = make([]float64, len(codes)*f.TicksPerFrame()*pointsPerTick)
		for n, code := range codes {
			rise, fall := f.Span(int(code), pin)
			frame := pins[pin][n*f.TicksPerFrame()*pointsPerTick:]
			floats.AddConst(1, frame[rise*pointsPerTick:fall*pointsPerTick])
		}
	}
	return pins
}

// joined returns the output that the pins make.
func joined(f pulse.Format, pins [][]float64) []float64 {
	output := make([]float64, len(pins[0]))
	if f.Bridge {
		return floats.SubTo(output, pins[0], pins[1])
	}
	floats.AddConst(-1, output)
	for _, pin := range pins {
		floats.AddScaled(output, 2/float64(len(pins)), pin)
	}
	return output
}

// inductorCurrents integrates the LC circuit in small steps, and returns its current at the start of each point.
func inductorCurrents(drive []float64, pointS float64) []float64 {
	lc := circuits[0]
	currents := make([]float64, len(drive))
	var current, voltage float64
	for n, level := range drive {
		currents[n] = current
		current += (level - voltage) / lc.InductanceH * pointS / 2
		voltage += (current - voltage/lc.ResistanceOhm) / lc.CapacitanceF * pointS
		current += (level - voltage) / lc.InductanceH * pointS / 2
	}
	return currents
}

// moveEdges returns a pin whose edges are each moved by the number of points that delay gives.
func moveEdges(pin []float64, delay func(point int, step float64) int) []float64 {
	steps := make([]float64, len(pin))
	steps[0] = pin[0]
	for n := 1; n < len(pin); n++ {
		if step := pin[n] - pin[n-1]; step != 0 {
			steps[min(n+delay(n, step), len(pin)-1)] += step
		}
	}
	return floats.CumSum(steps, steps)
}

// formats has every shape, on one pin, on unit elements and on a bridge.
func formats() (all []pulse.Format) {
	for _, shape := range []pulse.Shape{pulse.NRZ, pulse.RZ} {
		all = append(all, pulse.Format{Shape: shape, Steps: 1}, pulse.Format{Shape: shape, Steps: 4},
			pulse.Format{Shape: shape, Steps: 1, Bridge: true}, pulse.Format{Shape: shape, Steps: 2, Bridge: true})
	}
	for _, shape := range []pulse.Shape{pulse.Edge, pulse.Center, pulse.NearCenter} {
		all = append(all, pulse.Format{Shape: shape, Steps: 8, Margin: 1},
			pulse.Format{Shape: shape, Steps: 8, Margin: 1, Bridge: true})
	}
	return all
}

// The waveform is drawn on a grid of 64 points to a frame, with a skew of two points, and then a dead time of one too.
// The two spectra are compared bin by bin, with their phases, so an error of sign or of timing would show.
func TestTheStageMatchesAPlainFFTOfTheWaveform(t *testing.T) {
	const (
		pointsPerFrame = 64
		pointS         = 1 / frameRateHz / pointsPerFrame
	)
	for _, format := range formats() {
		codes := toneCodes(format)
		perfect := drawnPins(format, codes, pointsPerFrame/format.TicksPerFrame())
		currents := inductorCurrents(joined(format, perfect), pointS)
		for deadPoints := range 2 {
			var pins [][]float64
			for pin, levels := range perfect {
				pins = append(pins, moveEdges(levels, func(point int, step float64) int {
					outward := currents[point]
					if format.Bridge && pin == 1 {
						outward = -outward
					}
					if step*outward > 0 {
						return int(step) + deadPoints
					}
					return int(step)
				}))
			}
			want := bandSpectrum(joined(format, pins))
			flaws := Flaws{SkewS: 2 * pointS, DeadTimeS: float64(deadPoints) * pointS}
			var held []float64
			for _, sample := range realOutput(configOf(format, flaws), codes, MaxChunk) {
				held = append(held, slices.Repeat([]float64{sample}, pointsPerFrame)...)
			}
			got := bandSpectrum(held)
			_, noise := splitPower(want)
			var difference float64
			for k := 1; k < bandBins; k++ {
				difference += poly.Power(got[k] - want[k])
			}
			// A current that is nearly 0 at an edge can have either sign in the two integrations.
			maxDB := []float64{-60, -20}[deadPoints]
			if db := si.DB(difference / noise); db > maxDB {
				t.Errorf("%+v with %+v: the spectra differ by %.1f dB of the noise", format, flaws, db)
			}
		}
	}
}

// White jitter leaves the noise σ²·fs²·D in each sample's worth of spectrum, where D is the mean squared step in a
// frame.
func TestJitterFollowsItsFormulaAndEdgesOfOneTickShareIt(t *testing.T) {
	const jitterS = 1e-9
	for format, meanSquaredStep := range map[pulse.Format]float64{
		{Shape: pulse.Center, Steps: 8, Margin: 1}:               8,
		{Shape: pulse.Center, Steps: 8, Margin: 1, Bridge: true}: 4,
		{Shape: pulse.Edge, Steps: 8, Margin: 1, Bridge: true}:   2, // The legs rise together, which cancels.
	} {
		codes := slices.Repeat([]int32{3}, 1<<16)
		errors := realOutput(configOf(format, Flaws{JitterS: jitterS}), codes, MaxChunk)
		floats.Sub(errors, realOutput(configOf(format, Flaws{}), codes, MaxChunk))
		// The sum of a block of errors has only their low frequencies.
		const block = 64
		var power float64
		for part := range slices.Chunk(errors, block) {
			power += math.Pow(floats.Sum(part), 2) / float64(len(errors))
		}
		want := math.Pow(jitterS*frameRateHz, 2) * meanSquaredStep
		testkit.Near(t, fmt.Sprintf("%+v", format), power/want, 1, 0.12)
	}
}

// A constant duty d must give (d·g₁ − (1 − d)·g₀)/(d·g₁ + (1 − d)·g₀), for the conductances g₁ when high and g₀ when
// low.
func TestImbalanceGivesTheRatioOfTheConductances(t *testing.T) {
	const imbalanceOhm = 200
	high := 1 / (1000 + imbalanceOhm/2.0)
	low := 1 / (1000 - imbalanceOhm/2.0)
	for _, shape := range []pulse.Shape{pulse.NRZ, pulse.Center} {
		c := configOf(pulse.Format{Shape: shape, Steps: 8}, Flaws{ImbalanceOhm: imbalanceOhm})
		c.FrameRateHz = 1e8 // The ripple is negligible at this rate.
		output := realOutput(c, slices.Repeat([]int32{6}, 1<<13), MaxChunk)
		testkit.Near(t, shape.String(), output[len(output)-10], (6*high-2*low)/(6*high+2*low), 1e-6)
	}
}

func TestTheLengthOfTheChunksChangesNothing(t *testing.T) {
	flaws := Flaws{SkewS: 3e-9, JitterS: 1e-9, DeadTimeS: 5e-9, ImbalanceOhm: 20}
	for _, format := range formats() {
		c := configOf(format, flaws)
		codes := toneCodes(format)
		if !floats.EqualApprox(realOutput(c, codes, MaxChunk), realOutput(c, codes, 7), 1e-13) {
			t.Errorf("%+v differs", format)
		}
	}
}
