package dither

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/testkit"
)

// seededNoise returns the first samples of the dither for a seed, scaled to a power of 1.
func seededNoise(seed uint32, samples int) []float64 {
	const bits = 8
	s := structure.New(2, 8, nil)
	s.Output = Add(s, bits)
	Seed(s, seed)
	model := s.NewModel()
	noise := make([]float64, samples)
	for n := range noise {
		noise[n] = math.Ldexp(float64(model.Step(0)), -bits) * math.Sqrt(6)
	}
	return noise
}

// The mean is taken over many pairs of seeds, so that the very first samples are tested by themselves.
func TestNeighbouringSeedsAreUncorrelatedFromTheFirstSample(t *testing.T) {
	const (
		seeds   = 4096
		samples = 6
	)
	var noises [][]float64
	for seed := range uint32(seeds + 2) {
		noises = append(noises, seededNoise(seed, samples))
	}
	for distance := 1; distance <= 2; distance++ {
		for first := range samples {
			for second := range samples {
				var correlation float64
				for seed := range seeds {
					correlation += noises[seed][first] * noises[seed+distance][second] / seeds
				}
				what := fmt.Sprintf("sample %d against sample %d, %d seeds on", first, second, distance)
				testkit.Near(t, what, correlation, 0, 5/math.Sqrt(seeds))
			}
		}
	}
}

func TestNoSeedGivesADelayedCopyOfItsNeighbours(t *testing.T) {
	const (
		seeds   = 8
		samples = 4096
		maxLag  = 64
	)
	var noises [][]float64
	for seed := range uint32(seeds) {
		noises = append(noises, seededNoise(seed, samples+maxLag))
	}
	for a, first := range noises {
		for b, second := range noises {
			for lag := 0; lag < maxLag && a != b; lag++ {
				correlation := floats.Dot(first[:samples], second[lag:][:samples]) / samples
				testkit.Near(t, fmt.Sprint("seeds ", a, b, " at lag ", lag), correlation, 0, 5/math.Sqrt(samples))
			}
		}
	}
}

// The hash is one to one on 32 bits, so running it backwards finds the only two seeds that would lock the register.
func TestNoSeedLocksTheRegister(t *testing.T) {
	// undo inverts v ^= shift(v). Each pass makes at least one more bit right.
	undo := func(result uint32, shift func(uint32) uint32) (v uint32) {
		for range 32 {
			v = result ^ shift(v)
		}
		return v
	}
	for _, seed := range []uint32{LockedValue, math.MaxUint32} {
		for range SeedRounds {
			seed = undo(seed, func(v uint32) uint32 { return v << SeedThirdShift })
			seed = undo(seed, func(v uint32) uint32 { return v >> SeedSecondShift })
			seed = undo(seed, func(v uint32) uint32 { return v << SeedFirstShift })
			seed -= SeedIncrement
		}
		if noise := seededNoise(seed, 16); SeededValue(seed) != 0 || slices.Max(noise) == slices.Min(noise) {
			t.Errorf("the seed %d gives the register %#x, and the dither %v", seed, SeededValue(seed), noise)
		}
	}
}
