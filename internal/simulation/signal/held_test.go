package signal

import (
	"math"
	"slices"
	"testing"
)

func TestAHeldSampleLastsItsClocksAndThenRepeats(t *testing.T) {
	got := make([]float64, 7)
	Held{PCM: []float64{1, 2, 3}, Clocks: 2}.Fill(got, 1)
	if want := []float64{1, 2, 2, 3, 3, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLoudBurstsReachBothRailsAndJumpBetweenThem(t *testing.T) {
	for _, clocks := range []int{1, 64, 2048} {
		loud := Loud{Clocks: clocks, Bands: [][2]float64{{0, 0.4}}, Seed: 3}
		var rails []float64
		var maxJump float64
		for number := range 8 * LoudKinds {
			pcm := loud.Burst(number).PCM
			if !slices.Equal(pcm, loud.Burst(number).PCM) || !(slices.Max(pcm) <= 1 && slices.Min(pcm) >= -1) {
				t.Fatalf("burst %d does not repeat, or passes full scale: %v", number, pcm)
			}
			if slices.Min(pcm) == slices.Max(pcm) {
				rails = append(rails, pcm[0])
			}
			for n := range pcm[1:] {
				maxJump = max(maxJump, math.Abs(pcm[n+1]-pcm[n]))
			}
		}
		if !slices.Contains(rails, 1) || !slices.Contains(rails, -1) || maxJump != 2 {
			t.Errorf("held for %d clocks, the constants are %v and the largest jump is %g", clocks, rails, maxJump)
		}
	}
}
