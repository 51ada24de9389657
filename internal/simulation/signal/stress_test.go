package signal

import (
	"math"
	"testing"

	"ntflab/internal/testkit"
)

// The signals are made from tables and recurrences. This test computes each sample straight from its formula.
func TestStressSignalsAreAsDefined(t *testing.T) {
	const samples = 1 << 15
	r := 1 - (math.Sqrt(5)-1)/2000
	for _, b := range []stressBand{{0, 0.01, samples}, {0.02, 0.03, samples}} {
		var made [len(StressNames)][samples]float64
		for i, s := range Stress(b.low, b.high, samples) {
			// The two calls do not meet at the end of a chunk.
			s.Fill(made[i][777:], 777)
			s.Fill(made[i][:777], 0)
		}
		var turns float64
		for n := range samples {
			at := float64(n)
			triangle := 1 - math.Abs(1-2*at/samples)
			turns += b.low + (b.high-b.low)*triangle
			carrier := 1.0
			width := r * b.high
			if b.low > 0 {
				carrier = math.Sin(math.Pi * (b.low + b.high) * r * at)
				width = r * (b.high - b.low) / 2
			}
			var square float64
			for k := 1.0; k <= 15; k += 2 {
				square += math.Pow(math.Sin(math.Pi*k/16)/(math.Pi*k/16), 2) / k * math.Sin(2*math.Pi*k*width*at/15)
			}
			fade := math.Pow(math.Sin(math.Pi/2*min(1, at*(b.high-b.low)/8)), 2)
			defined := []float64{
				math.Cos(2 * math.Pi * b.low * at / r),
				carrier * (1 - 0.1*triangle),
				carrier * square,
				math.Sin(2 * math.Pi * turns),
			}
			for i, want := range defined {
				testkit.Near(t, StressNames[i], made[i][n], fade*want, 1e-8)
				if t.Failed() {
					t.Fatal("at sample", n, "of", b)
				}
			}
		}
	}
}
