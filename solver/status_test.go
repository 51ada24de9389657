package solver

import (
	"context"
	"math"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/method"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// lowPass returns an FIR design behind a Butterworth low-pass whose cutoff is fs/100, and its weight.
func lowPass() (model.Spec, *model.Weight) {
	s := model.NewSpec()
	s.SampleRateHz = 1e6
	s.Filter = []filter.Stage{{Type: "butterworth", Order: 3, CutoffHz: 1e4}}
	return s, testkit.Must(model.NewWeight(s))
}

func TestOnlyAGapWithinAMillionthIsOptimal(t *testing.T) {
	s, w := lowPass()
	for _, c := range []struct {
		gap  float64
		want Status
	}{
		{0, Optimal},
		{1e-6, Optimal},
		{math.Nextafter(1e-6, 1), Inaccurate},
		{1, Inaccurate},
		{-1e-12, Optimal},   // rounding can put the bound just above the result
		{-2e-6, Inaccurate}, // but a bound well above it is wrong, and proves nothing
		{math.NaN(), Inaccurate},
		{math.Inf(-1), Inaccurate},
	} {
		for _, stop := range []string{"", "it reached its limit on steps"} {
			found := method.Solution{NTF: model.NTF{Taps: []float64{1, -0.5}}, Objective: 1, Gap: c.gap, Reason: stop}
			r := testkit.Must(resultOf(fir, found, s, w))
			if r.Status != c.want {
				t.Errorf("a gap of %g is %s, want %s", c.gap, r.Status, c.want)
			}
			hasReason := r.Reason != "" && r.Reason[0] != ' ' && strings.HasPrefix(r.Reason, stop)
			if c.want == Inaccurate && !hasReason || c.want == Optimal && r.Reason != "" {
				t.Errorf("a gap of %g is %s, with the reason %q", c.gap, r.Status, r.Reason)
			}
		}
	}
}

// Which of these designs rounding defeats depends on the processor, so each family has several.
func TestHardDesignsEndInaccurateAndSayWhy(t *testing.T) {
	base, w := lowPass()
	var veryLowPeakMinmax, tightDCZero []model.Spec
	for order := 8; order <= 16; order++ {
		for _, gamma := range []float64{2, 3, 4} {
			s := base
			s.Method = "minmax"
			s.Order = order
			s.Gamma = gamma
			s.BandsHz = [][2]float64{{0, 2000}}
			veryLowPeakMinmax = append(veryLowPeakMinmax, s)
		}
	}
	for order := 2; order <= 8; order++ {
		s := base
		s.Order = order
		s.Gamma = minGammaFIR(order) * (1 + 1e-9)
		s.DCZero = true
		tightDCZero = append(tightDCZero, s)
	}
	for advice, specs := range map[string][]model.Spec{
		"dB in the bands leaves too few digits":    veryLowPeakMinmax,
		"γ is barely high enough for a zero at DC": tightDCZero,
	} {
		inaccurate := 0
		for _, s := range specs {
			r, err := Design(t.Context(), s, w)
			if invalid.Is(err) || math.Abs(r.Gap) <= 1e-6 {
				continue
			}
			inaccurate++
			if r.Status != Inaccurate || !strings.Contains(r.Reason, advice) || gridPeak(r.NTF) > s.Gamma {
				t.Errorf("%s of order %d is %s at a gap of %g because %q, and peaks at %.15g with γ = %.15g",
					s.Method, s.Order, r.Status, r.Gap, r.Reason, gridPeak(r.NTF), s.Gamma)
			}
		}
		if inaccurate == 0 {
			t.Errorf("no design was hard enough to test the advice %q", advice)
		}
	}
}

// unstable is a faulty method, for the tests alone. Its NTFs have a pole outside the unit circle.
var unstable = method.Method{
	Name:   "unstable",
	Orders: classicOrders,
	Design: func(context.Context, method.Problem) (method.Solution, error) { return unstableSolution, nil },
	Follow: func(context.Context, method.Problem, model.NTF) (method.Solution, bool) {
		return unstableSolution, true
	},
}

var unstableSolution = method.Solution{NTF: model.NTF{Zeros: []complex128{1}, Poles: []complex128{2}}}

func init() { method.Register(unstable) }

func TestAnNTFThatNoLoopCanRunIsNeverReturned(t *testing.T) {
	s, w := lowPass()
	s.Method = unstable.Name
	s.Order = 1
	isRefusal := func(err error) bool {
		return invalid.Is(err) && strings.Contains(err.Error(), "unstable finds no NTF that a loop can run")
	}
	if r, err := Design(t.Context(), s, w); !isRefusal(err) {
		t.Errorf("Design returns %+v and %v", r.NTF, err)
	}
	if r, ok := Follow(t.Context(), s, w, model.NTF{Taps: []float64{1, -1}}); ok {
		t.Errorf("Follow returns %+v", r.NTF)
	}
	err := Sweep(t.Context(), s, w, []int{1}, func(_ int, r Result) { t.Errorf("Sweep passes on %+v", r.NTF) })
	if !isRefusal(err) {
		t.Errorf("Sweep returns %v", err)
	}
}
