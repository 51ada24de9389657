package feedback_test

import (
	"math"
	"testing"

	"ntflab/internal/hardware/feedback"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// eachWidth fits a changed class-d at several widths, most of them far too small for plain rounding to serve.
func eachWidth(t *testing.T, change func(*model.Spec), check func(*study.Design, *feedback.Fitted)) {
	t.Parallel()
	s := testkit.Must(presets.Load("class-d"))
	change(&s)
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	hardware := d.ForHardware()
	hardware.Test.Samples = 1 << 12
	for bits := 3; bits <= 12; bits++ {
		check(d, testkit.Must(feedback.Fit(t.Context(), hardware, 16, bits)))
	}
}

func TestRoundingKeepsTheZeroAtDC(t *testing.T) {
	for _, method := range []string{"fir", "warped"} {
		t.Run(method, func(t *testing.T) {
			eachWidth(t, func(s *model.Spec) {
				s.Method = method
				s.Order = 9
				s.Warp = new(0.37)
				s.DCZero = true
			}, func(_ *study.Design, f *feedback.Fitted) {
				testkit.Near(t, "NTF(1)", math.Sqrt(f.NTF().Power(0)), 0, 1e-14)
			})
		})
	}
}

func TestRoundingKeepsTheGuarantee(t *testing.T) {
	const peak = 0.7
	eachWidth(t, func(s *model.Spec) { s.Method = "guaranteed" }, func(_ *study.Design, f *feedback.Fitted) {
		// Three levels have a step of 1, and overload from 1.5.
		var sum float64
		for _, tap := range f.NTF().Taps[1:] {
			sum += math.Abs(tap)
		}
		if peak+sum/2 > 1.5 || peak+sum/2 < 1.5-math.Ldexp(2, -f.CoefFraction) {
			t.Errorf("with %d bits the quantizer can get %g", f.CoefBits, peak+sum/2)
		}
	})
}
