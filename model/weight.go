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
	// floorShare is the fraction of W's mean that is added to W as a floor. The floor keeps every problem solvable in
	// float64, and means that no design's noise is more than 160 dB under the unshaped noise.
	floorShare = 1e-16
	// A mean power gain outside this range, ±1000 dB, is refused. It leaves the solver room to square the values.
	minMeanGain = 1e-100
	maxMeanGain = 1e100
	// spareDegreeDivisor makes the base rule resolve an eighth more than the filter's own degree. The panels of a long
	// FIR filter then suit most NTF orders without being split and sampled again.
	spareDegreeDivisor = 8

	// minNodesToLump is the size of base rule from which [Weight.Nodes] compresses its result by [quadrature.Lump], so
	// that the solver's time does not grow with the length of a filter or a table.
	minNodesToLump = 4000
	// minLumpedDegree and minLumpedWarpedDegree let all the low orders share one compressed rule.
	// A warped rule takes more nodes for each degree, so it starts lower.
	minLumpedDegree       = 64
	minLumpedWarpedDegree = 16

	// minFineDegree is the least resolution of the fine rule, as a degree of [quadrature.Shape]: about 1400 nodes.
	minFineDegree = 256
	// fineOversampling is how many times the filter's own degree the fine rule resolves, to follow ln W into the
	// notches.
	fineOversampling = 4
	// maxFineDegree bounds the fine rule at about 90,000 nodes. A longer FIR filter gets more only where W is large.
	maxFineDegree = 1 << 14
)

// Weight is the output filter's power gain W(ω), prepared for integration. It depends only on a specification's Filter,
// Corners, SampleRateHz and Hold. It caches what it computes, so reuse it for as long as those fields stay the same. It
// is safe for concurrent use.
type Weight struct {
	filter *filter.Filter
	// value returns W at a frequency, without the floor.
	value func(omega float64) float64
	// base is the quadrature rule for W alone, without the floor. Every other rule refines it.
	base *quadrature.Rule
	// degree and poles describe W to the quadrature, as in [quadrature.Shape].
	degree int
	poles  []complex128
	// breaks are the frequencies at which W has a kink or a jump, in any order.
	breaks  []float64
	mean    float64
	floor   float64
	corners []*Weight

	// Each of these functions computes its result on the first call, and then returns the same result.
	averaged  func() *Weight
	passBands func() [][2]float64
	grid      func() grid
	// fine returns a dense rule, for work whose own kinks are not known in advance, such as [Weight.Limit].
	fine func() *quadrature.Rule
	// logFine returns ln(W + floor) at the nodes of the fine rule.
	logFine func() []float64

	// mutex guards lumped and scaled.
	mutex sync.Mutex
	// lumped caches the compressed results of Nodes.
	lumped map[lumpedKey]massNodes
	// scaled caches the last few results of Scaled, the most recently used first.
	scaled []scaledWeight
}

// lumpedKey identifies a compressed rule by the degrees of the [quadrature.Shape] that it serves.
type lumpedKey struct{ degree, warpedDegree int }

// massNodes is a result of [Weight.Nodes].
type massNodes struct{ omega, mass []float64 }

// NewWeight checks and builds the nominal filter of s and the filters of its corners, and returns their weight. It
// copies what it needs, so s may change afterwards. It reads no files; see [filter.Stage.File].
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

// weightOf returns the weight of a single cascade, with no corners.
func weightOf(stages []filter.Stage, sampleRateHz float64, hold bool) (*Weight, error) {
	f, err := filter.New(stages, sampleRateHz, hold)
	if err != nil {
		return nil, err
	}
	w := &Weight{filter: f, value: f.Weight}
	w.degree, w.breaks, w.poles = f.Features()
	w.base = quadrature.New(f.Weight, w.shape(), w.breaks)
	mean := floats.Dot(w.base.Width, w.base.Value)
	if !(mean > minMeanGain && mean < maxMeanGain) {
		return nil, invalid.Key("filter", "its mean gain is not within ±1000 dB; "+
			"check the coefficients' scale, and that the stages pass some frequency in common")
	}
	w.mean = mean
	w.floor = floorShare * mean
	stages = cloneStages(stages)
	w.passBands = sync.OnceValue(func() [][2]float64 { return w.findPassBands(stages) })
	w.prepare()
	return w, nil
}

// shape describes W for the quadrature.
func (w *Weight) shape() quadrature.Shape {
	return quadrature.Shape{Degree: w.degree + w.degree/spareDegreeDivisor, Poles: w.poles}
}

// prepare sets up the rules that follow from the base rule, to be computed on first use.
func (w *Weight) prepare() {
	w.lumped = map[lumpedKey]massNodes{}
	w.grid = sync.OnceValue(w.newGrid)
	w.fine = sync.OnceValue(func() *quadrature.Rule {
		shape := quadrature.Shape{Degree: max(minFineDegree, min(fineOversampling*w.degree, maxFineDegree))}
		if fineOversampling*w.degree > maxFineDegree {
			shape.Poles = w.massPoles()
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

// Filter returns the filter that w was built from.
func (w *Weight) Filter() *filter.Filter { return w.filter }

// Mean returns the mean of W: the noise gain with no shaping.
func (w *Weight) Mean() float64 { return w.mean }

// Floor returns the small constant that every noise integral adds to W, to keep the problem solvable in float64.
// It is 1e-16 of [Weight.Mean]. It is 0 for a weight that [Weight.Scaled] has changed, whose values include the floor.
func (w *Weight) Floor() float64 { return w.floor }

// Nodes returns a quadrature rule for an NTF that is given by taps: each node's frequency, and its mass, which is its
// quadrature weight times W + [Weight.Floor]. For any taps up to the given order, Σ mass[i]·|NTF(omega[i])|² is the
// noise gain. If warped is set, the rule holds for any [NTF.Warp] up to ±0.999 too. The caller must not change the
// slices.
func (w *Weight) Nodes(order int, warped bool) (omega, mass []float64) {
	shapeOf := func(order int) quadrature.Shape {
		if warped {
			return quadrature.Shape{WarpedDegree: order}
		}
		return quadrature.Shape{Degree: order}
	}
	if len(w.base.Omega) < minNodesToLump {
		return w.sample(shapeOf(order))
	}
	// All the orders up to the next power of two share one compressed rule, so that stepping through orders stays
	// quick.
	shape := shapeOf(max(minLumpedWarpedDegree, 1<<bits.Len(uint(order-1))))
	if !warped {
		shape.Degree = max(shape.Degree, minLumpedDegree)
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	key := lumpedKey{degree: shape.Degree, warpedDegree: shape.WarpedDegree}
	nodes, ok := w.lumped[key]
	if !ok {
		omega, mass = w.sample(shape)
		nodes.omega, nodes.mass = quadrature.Lump(omega, mass, shape)
		w.lumped[key] = nodes
	}
	return nodes.omega, nodes.mass
}

// sample returns a rule for W times a factor of the given shape. Each mass is a node's quadrature weight times
// W + floor.
func (w *Weight) sample(shape quadrature.Shape) (omega, mass []float64) {
	shape.Degree += w.degree
	rule := w.base.Refine(w.value, shape)
	floats.AddConst(w.floor, rule.Value)
	floats.Mul(rule.Value, rule.Width)
	// The nodes with no mass are dropped. A weight that is scaled to 0 outside some bands has many of them.
	omega = rule.Omega[:0]
	mass = rule.Value[:0]
	for i, m := range rule.Value {
		if m > 0 {
			omega = append(omega, rule.Omega[i])
			mass = append(mass, m)
		}
	}
	return omega, mass
}

// NoiseGain returns the mean of |NTF|²·W over 0 ≤ ω ≤ π. Multiplied by [Spec.QuantizerNoise], it is the noise power
// σ²_H.
func (w *Weight) NoiseGain(n NTF) float64 {
	var omega, mass []float64
	if n.Taps != nil {
		warped := n.Warp != 0
		omega, mass = w.Nodes(n.Order(), warped)
	} else {
		omega, mass = w.sample(n.shape())
	}
	var sum float64
	for i := range omega {
		sum += mass[i] * n.Power(omega[i])
	}
	return sum
}

// Limit returns the theoretical limit: the lowest noise gain of any NTF, of any order, that meets Lee's criterion
// |NTF| ≤ gamma.
//
// By Bode's sensitivity integral, a loop can realise an NTF only if the mean of ln|NTF|² is not negative. The best such
// NTF is |NTF|² = min(γ², c/W), a form of water-filling: it makes the filtered noise flat at the level c wherever γ
// allows. The level is set so that the mean of ln|NTF|² is 0.
func (w *Weight) Limit(gamma float64) float64 {
	const (
		// maxNewtonSteps is only a safeguard, since Newton's method ends by itself on a piecewise linear function.
		maxNewtonSteps = 200
		// minStep is the step in ln c, and so the relative change in c, at which the search ends.
		minStep = 1e-12
	)
	rule, logW := w.fine(), w.logFine()
	maxLogPower := 2 * math.Log(gamma)
	// The mean of ln|NTF|² is concave and piecewise linear in ln c, so Newton's method rises to its root from below.
	logC := floats.Min(logW)
	for range maxNewtonSteps {
		var mean, slope float64
		for i, width := range rule.Width {
			logPower := logC - logW[i]
			if logPower < maxLogPower {
				slope += width
			} else {
				logPower = maxLogPower
			}
			mean += width * logPower
		}
		if !(-mean > minStep*slope && slope > 0) {
			break
		}
		logC -= mean / slope
	}
	var limit float64
	c := math.Exp(logC)
	for i, width := range rule.Width {
		limit += width * min(gamma*gamma*(rule.Value[i]+w.floor), c)
	}
	return limit
}

// Bins divides the mean of W, floor included, among the size/2 + 1 bins of a real FFT of the given size. Each bin gets
// the integral of W over its own frequencies, so a peak that is narrower than a bin is not missed.
func (w *Weight) Bins(size int) []float64 {
	rule := w.fine()
	bins := make([]float64, size/2+1)
	// Each node stands for a cell as wide as its quadrature weight, and the cells tile the axis. A cell spans from and
	// to, in bins, and bin k spans k ± ½.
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
