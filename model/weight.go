package model

import (
	"math"
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/numeric/quadrature"
	"ntflab/model/filter"
)

const (
	// floorShare of W's mean is added to W. It keeps every problem solvable in
	// float64, and caps the depth of a design at 160 dB.
	floorShare = 1e-16
	// manyNodes is the size from which a rule is lumped before the solver sees it.
	manyNodes = 4000
	// fineDegree sets the resolution for integrands with corners of their own, such as the limit's.
	// An FIR that would take more than mostFineDegree gets that resolution only where its mass lies.
	fineDegree     = 256
	mostFineDegree = 1 << 14
)

// Weight is the output filter's power gain W(ω), ready to be integrated. It
// depends only on a specification's filter, corners, clock and hold, and keeps what
// it has computed, so reuse it while those stay. It is safe for concurrent use.
type Weight struct {
	filter *filter.Filter
	// value is W at a frequency, less the floor.
	value  func(omega float64) float64
	base   *quadrature.Rule
	degree int
	// breaks are the frequencies at which W has a kink or a jump, in any order. poles are as in [quadrature.Shape].
	breaks []float64
	poles  []complex128
	mean   float64
	floor  float64

	corners  []*Weight
	averaged func() *Weight

	fine      func() *quadrature.Rule
	logFine   func() []float64
	passBands func() [][2]float64
	grid      func() grid

	mutex  sync.Mutex
	lumped map[[2]int][2][]float64
	// scaled holds the last few results of Scaled, the newest first.
	scaled []scaledWeight
}

// NewWeight checks and builds the nominal filter of s, and those of its corners.
// It keeps nothing of s, which may change afterwards.
func NewWeight(s Spec) (*Weight, error) {
	w, err := weightOf(s.Filter, s.SampleRateHz, s.Hold)
	if err != nil {
		return nil, err
	}
	w.corners, err = cornerWeights(s)
	if err != nil {
		return nil, err
	}
	w.averaged = sync.OnceValue(w.average)
	return w, nil
}

func weightOf(stages []filter.Stage, sampleRateHz float64, hold bool) (*Weight, error) {
	f, err := filter.New(stages, sampleRateHz, hold)
	if err != nil {
		return nil, err
	}
	w := &Weight{filter: f, value: f.Weight}
	w.degree, w.breaks, w.poles = f.Features()
	w.base = quadrature.New(f.Weight, w.shape(), w.breaks)
	mean := floats.Dot(w.base.Width, w.base.Value)
	if !(mean > 1e-100 && mean < 1e100) {
		return nil, invalid.Key("filter", "its mean gain is not within ±1000 dB; "+
			"check the coefficients' scale, and that the stages pass some frequency in common")
	}
	w.mean, w.floor = mean, floorShare*mean
	stages = cloneStages(stages)
	w.passBands = sync.OnceValue(func() [][2]float64 { return w.findPassBands(stages) })
	w.prepare()
	return w, nil
}

// shape describes W for the quadrature. The eighth to spare lets a long filter's panels serve most orders as they are.
func (w *Weight) shape() quadrature.Shape {
	return quadrature.Shape{Degree: w.degree + w.degree/8, Poles: w.poles}
}

// prepare sets up the rules that follow from the base rule, to be computed on first use.
func (w *Weight) prepare() {
	w.lumped = map[[2]int][2][]float64{}
	w.grid = sync.OnceValue(w.newGrid)
	w.fine = sync.OnceValue(func() *quadrature.Rule {
		shape := quadrature.Shape{Degree: max(fineDegree, min(4*w.degree, mostFineDegree))}
		if 4*w.degree > mostFineDegree {
			shape.Poles = w.massCenters()
		}
		return w.base.Refine(w.value, shape)
	})
	w.logFine = sync.OnceValue(func() []float64 {
		logs := make([]float64, len(w.fine().Value))
		for i, v := range w.fine().Value {
			logs[i] = math.Log(v + w.floor)
		}
		return logs
	})
}

// Filter returns the filter whose weight this is.
func (w *Weight) Filter() *filter.Filter { return w.filter }

// Mean returns the mean of W: the noise gain with no shaping.
func (w *Weight) Mean() float64 { return w.mean }

// Floor returns the constant that every integral here adds to W.
func (w *Weight) Floor() float64 { return w.floor }

// Nodes returns frequencies and masses such that Σ mass·|NTF(omega)|² is the
// mean of |NTF|²·W for any taps of the given order: unwarped, or at any warp.
// The caller must not change them.
func (w *Weight) Nodes(order int, warped bool) (omega, mass []float64) {
	shapeOf := func(order int) quadrature.Shape {
		if warped {
			return quadrature.Shape{WarpedDegree: order}
		}
		return quadrature.Shape{Degree: order}
	}
	if len(w.base.Omega) < manyNodes {
		return w.sample(shapeOf(order))
	}
	// Orders share a lumped rule up to the next power of two, so that the order can turn freely.
	shape := shapeOf(max(16, 1<<bits.Len(uint(order-1))))
	if !warped {
		shape.Degree = max(shape.Degree, 64)
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	key := [2]int{shape.Degree, shape.WarpedDegree}
	nodes, ok := w.lumped[key]
	if !ok {
		omega, mass = w.sample(shape)
		nodes[0], nodes[1] = quadrature.Lump(omega, mass, shape)
		w.lumped[key] = nodes
	}
	return nodes[0], nodes[1]
}

func (w *Weight) sample(shape quadrature.Shape) (omega, mass []float64) {
	shape.Degree += w.degree
	rule := w.base.Refine(w.value, shape)
	floats.AddConst(w.floor, rule.Value)
	floats.Mul(rule.Value, rule.Width)
	// A weight that is scaled to 0 outside some bands has no use for the nodes there.
	omega, mass = rule.Omega[:0], rule.Value[:0]
	for i, m := range rule.Value {
		if m > 0 {
			omega = append(omega, rule.Omega[i])
			mass = append(mass, m)
		}
	}
	return omega, mass
}

// NoiseGain returns the mean of |NTF|²·W. Times Δ²/12 it is σ²_H.
func (w *Weight) NoiseGain(n NTF) float64 {
	var omega, mass []float64
	if n.Taps != nil {
		omega, mass = w.Nodes(n.Order(), n.Warp != 0)
	} else {
		omega, mass = w.sample(n.shape())
	}
	var sum float64
	for i := range omega {
		sum += mass[i] * n.Power(omega[i])
	}
	return sum
}

// Limit returns the least noise gain of any NTF of any order that stays under gamma.
//
// A loop can realise an NTF only if the mean of ln|NTF|² is not negative (Bode's
// integral). The best is then |NTF|² = min(γ², λ/W), with λ set to make that mean 0.
func (w *Weight) Limit(gamma float64) float64 {
	rule, logW := w.fine(), w.logFine()
	ceiling := 2 * math.Log(gamma)
	// The mean is concave and piecewise linear in ln λ, so Newton's method rises to its root from below.
	logLambda := floats.Min(logW)
	for range 200 {
		var mean, slope float64
		for i, width := range rule.Width {
			level := logLambda - logW[i]
			if level < ceiling {
				slope += width
			} else {
				level = ceiling
			}
			mean += width * level
		}
		if !(-mean > 1e-12*slope && slope > 0) {
			break
		}
		logLambda -= mean / slope
	}
	var limit float64
	lambda := math.Exp(logLambda)
	for i, width := range rule.Width {
		limit += width * min(gamma*gamma*(rule.Value[i]+w.floor), lambda)
	}
	return limit
}

// Bins returns W's mass in each of the size/2 + 1 bins of a real FFT of that size.
func (w *Weight) Bins(size int) []float64 {
	rule := w.fine()
	bins := make([]float64, size/2+1)
	// Each node stands for a cell of its own width, and the cells tile the axis.
	var from float64
	for i, width := range rule.Width {
		to := from + width*float64(size/2)
		for k := int(from + 0.5); k < len(bins) && float64(k)-0.5 < to; k++ {
			overlap := min(to, float64(k)+0.5) - max(from, float64(k)-0.5)
			bins[k] += overlap / float64(size/2) * (rule.Value[i] + w.floor)
		}
		from = to
	}
	return bins
}
