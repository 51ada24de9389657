package top

import (
	"math/rand/v2"

	"ntflab/internal/hardware/structure"
)

// The length of a test bench. It ends when it has used up its ticks or its vectors, but not before its fewest
// samples.
const (
	// BenchTicks is the usual number of ticks. GHDL runs that many in seconds, even with a large modulator.
	BenchTicks = 1 << 15
	// ticksPerVector gives the usual bench 4096 vectors, which is as many as the modulator's own has.
	ticksPerVector = 8
	// minBenchSamples lets a ramp with a divider, which is two samples late, run to each rail.
	minBenchSamples = 5
	// maxBenchStretch is the factor by which a bench may grow to reach those samples. A slower input gets fewer.
	maxBenchStretch = 4
	// restartShare is the part of the length, one in so many, that is run again after a second reset.
	restartShare = 8
)

// vector is a run of ticks with the same inputs, after each of which the module must have the same outputs.
type vector struct {
	Reset bool
	// X is the sample that is due. The bench gives it only while take is high, and gives its complement otherwise.
	X     int32
	Take  bool
	Pins  uint32
	Ticks int
}

// benchVectors returns the vectors of a bench of about that many ticks. It has two parts, each from a reset of one
// tick, so that the second shows that a reset leaves nothing behind.
func (m *Module) benchVectors(ticks int) []vector {
	random := rand.New(rand.NewPCG(1, 1)) // The seed is fixed, so that the same design always gives the same bench.
	return append(m.vectorsFromReset(ticks, random), m.vectorsFromReset(ticks/restartShare, random)...)
}

// vectorsFromReset returns a reset, and the vectors of about that many ticks after it.
func (m *Module) vectorsFromReset(ticks int, random *rand.Rand) []vector {
	vectors := []vector{{Reset: true, Ticks: 1}}
	model := m.NewModel()
	samples := 0
	x := m.benchSample(samples, random)
	for tick := 0; ; tick++ {
		used := max(tick, ticksPerVector*len(vectors))
		if used >= ticks && samples >= minBenchSamples || used >= maxBenchStretch*ticks {
			return vectors
		}
		isTaken := model.Take
		model.Clock(x)
		last := &vectors[len(vectors)-1]
		if *last != (vector{X: x, Take: model.Take, Pins: model.Pins, Ticks: last.Ticks}) {
			vectors = append(vectors, vector{X: x, Take: model.Take, Pins: model.Pins})
		}
		vectors[len(vectors)-1].Ticks++
		if isTaken {
			samples++
			x = m.benchSample(samples, random)
		}
	}
}

// benchSample returns the bench's sample with that number. The samples are random over the whole range, but each group
// opens with the steps from rail to rail, which are the largest that an interpolator can meet.
func (m *Module) benchSample(number int, random *rand.Rand) int32 {
	const groupSamples = 16
	level := 2*random.Float64() - 1
	if rails := []float64{1, -1, 1}; number%groupSamples < len(rails) {
		level = rails[number%groupSamples]
	}
	return structure.Code(level, m.Modulator.InputBits())
}
