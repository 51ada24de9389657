package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ntflab/model"
)

func TestValidateSaysWhatIsWrongWithAnNTF(t *testing.T) {
	pair := []complex128{0.5 + 0.5i, 0.5 - 0.5i}
	// Each key is a part of the error that its NTFs must give, and "<nil>" marks the valid NTFs.
	for want, ntfs := range map[string][]model.NTF{
		"<nil>": {
			{Taps: []float64{1, -2, 1}},
			{Taps: []float64{0.5, -1}, Warp: 0.5},
			{Zeros: []complex128{1, 3}, Poles: pair},
		},
		"both taps and roots":     {{Taps: []float64{1, -1}, Zeros: pair, Poles: pair}},
		"a warp goes with taps":   {{Zeros: pair, Poles: pair, Warp: 0.1}},
		"under 2 taps":            {{Taps: []float64{1}}, {Taps: []float64{}}},
		"its warp is":             {{Taps: []float64{1, 0}, Warp: 1}, {Taps: []float64{1, 0}, Warp: math.NaN()}},
		"tap 1 is":                {{Taps: []float64{1, math.NaN()}}, {Taps: []float64{1, math.Inf(-1)}}},
		"its first sample is 2":   {{Taps: []float64{2, -1}}, {Taps: []float64{1, -2}, Warp: 0.5}},
		"give as many of each":    {{}, {Zeros: pair, Poles: []complex128{0}}},
		"zero 1 is":               {{Zeros: []complex128{complex(math.NaN(), 0)}, Poles: []complex128{0}}},
		"pole 2 has a radius of":  {{Zeros: pair, Poles: []complex128{0, -1}}},
		"zero (0+1i) has no conj": {{Zeros: []complex128{1i, 1}, Poles: pair}},
		"has no conjugate":        {{Zeros: pair, Poles: []complex128{0.5i, -0.4i}}},
	} {
		for _, ntf := range ntfs {
			if got := fmt.Sprint(ntf.Validate()); !strings.Contains(got, want) {
				t.Errorf("%+v: got %s, want %s", ntf, got, want)
			}
		}
	}
}
