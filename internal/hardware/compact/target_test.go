package compact

import (
	"math"
	"testing"

	"ntflab/internal/hardware/verify"
)

// The documented tolerances are 0.1 dB of noise after the filter, 0.3 dB in band, and 1.5% of peak gain. The target
// here has one point, at which the chain's NTF is 1, and the prototype's figures are set lower by the rise under test.
func TestTheTolerancesAreTheDocumentedOnes(t *testing.T) {
	for _, test := range []struct {
		rise   verify.Change
		passes bool
	}{
		{verify.Change{NoiseDB: 0.09, BandDB: 0.27, PeakGainShare: 0.013}, true},
		{verify.Change{NoiseDB: 0.11}, false},
		{verify.Change{BandDB: 0.33}, false},
		{verify.Change{PeakGainShare: 0.017}, false},
	} {
		onePoint := &target{
			Reference:      &verify.Reference{FloatModel: verify.FloatModel{QuantizerNoise: 1}},
			grid:           &grid{noiseWeights: [][]float64{{1}, {1}}},
			toleranceScale: 1,
			baseNoises:     []float64{math.Pow(10, -test.rise.NoiseDB/10), math.Pow(10, -test.rise.BandDB/10)},
			inputNoises:    []float64{0, 0},
			peakGain:       1 / (1 + test.rise.PeakGainShare),
			pathGains:      []complex128{1},
			ntfPowers:      []float64{0},
		}
		if ratio := onePoint.toleranceRatio([]float64{0}); (ratio <= 1) != test.passes {
			t.Errorf("a rise of %+v has the ratio %.2f", test.rise, ratio)
		}
	}
}
