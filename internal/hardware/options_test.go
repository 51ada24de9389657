package hardware_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

func TestWhichStructuresADesignCanHave(t *testing.T) {
	withPoles := func(order int) model.NTF {
		return model.NTF{Zeros: make([]complex128, order), Poles: make([]complex128, order)}
	}
	compactFirst := []string{hardware.Compact, hardware.Feedback}
	feedbackFirst := []string{hardware.Feedback, hardware.Compact}
	onlyFeedback := []string{hardware.Feedback}
	for name, test := range map[string]struct {
		ntf                model.NTF
		levels, outputBits int
		shape              pulse.Shape
		want               []string
	}{
		"order 12":    {ntf: withPoles(12), levels: 2, want: compactFirst},
		"order 13":    {ntf: withPoles(13), levels: 2, want: feedbackFirst},
		"taps":        {ntf: model.NTF{Taps: []float64{1, -1}}, levels: 2, want: feedbackFirst},
		"nine levels": {ntf: withPoles(3), levels: 9, want: compactFirst},
		"ten levels":  {ntf: withPoles(3), levels: 10, want: feedbackFirst},
		"near-center": {ntf: withPoles(3), levels: 33, shape: pulse.NearCenter, want: compactFirst},
		"34 levels":   {ntf: withPoles(3), levels: 34, shape: pulse.NearCenter, want: onlyFeedback},
		"PCM output":  {ntf: withPoles(3), levels: 8, outputBits: 3, want: onlyFeedback},
	} {
		o := hardware.Options{Bits: verify.Bits{Input: 16, Output: test.outputBits}}
		if got := o.Structures(test.ntf, test.levels, test.shape); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
		o.Structure = hardware.Compact
		if _, err := o.Check(test.levels); invalid.Is(err) == slices.Contains(test.want, hardware.Compact) {
			t.Errorf("%s: asking for compact gives the error %v", name, err)
		}
	}
}

func TestCompactWarnsOfALostProofAndOfUnusedCoefficientBits(t *testing.T) {
	t.Parallel()
	source := roughSource(variant{preset: "motor", method: "differentiator", order: 1}.solve(t))
	source.PromisedPeak = new(0.5)
	o := hardware.Options{Structure: hardware.Compact, Bits: verify.Bits{Input: 16, Coef: 8}}
	m, err := hardware.Build(t.Context(), source, o)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"keeps no proof against overload", "--coef-bits has no effect"} {
		if !strings.Contains(fmt.Sprint(m.Warnings), want) {
			t.Errorf("the warnings %q lack %q", m.Warnings, want)
		}
	}
}
