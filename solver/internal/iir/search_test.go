package iir_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/presets"
	"ntflab/solver/internal/iir"
)

func TestSearchIsTheSameOnAnyCoresAndToAnyOrder(t *testing.T) {
	s := testkit.Must(presets.Load("sinc-adc"))
	cores := runtime.GOMAXPROCS(1)
	want := testkit.Must(iir.Search(t.Context(), problemOf(s), iir.MaxOrder, nil))
	runtime.GOMAXPROCS(cores)
	shared := problemOf(s)
	var searches sync.WaitGroup
	for _, order := range []int{1, 4, 9, iir.MaxOrder} {
		searches.Go(func() {
			got, err := iir.Search(t.Context(), shared, order, nil)
			if err != nil || !reflect.DeepEqual(got, want[:order]) {
				t.Errorf("the search to order %d differs: %v", order, err)
			}
		})
	}
	searches.Wait()
}

func TestSearchReportsEachOrderAndItsProgress(t *testing.T) {
	var found []iir.Result
	var shares []float64
	ctx := progress.With(t.Context(), func(done float64) { shares = append(shares, done) })
	designs := testkit.Must(iir.Search(ctx, problemOf(testkit.Must(presets.Load("dsd64"))), 5, func(d iir.Result) {
		found = append(found, d)
	}))
	if !reflect.DeepEqual(found, designs) {
		t.Errorf("it found %v, and returned %v", found, designs)
	}
	if len(shares) != 5 || !slices.IsSorted(shares) || shares[4] != 1 {
		t.Errorf("its progress went %v", shares)
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	orders := 0
	_, err := iir.Search(ctx, problemOf(testkit.Must(presets.Load("dsd64"))), iir.MaxOrder, func(iir.Result) {
		orders++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || orders != 1 {
		t.Errorf("it found %d orders, and returned %v", orders, err)
	}
}

func TestSearchRefusesWhatIsOutOfRange(t *testing.T) {
	p := problemOf(testkit.Must(presets.Load("dsd64")))
	for order, gamma := range map[int]float64{0: 2, iir.MaxOrder + 1: 2, 3: 1, 4: 1001, 5: math.NaN()} {
		p.Gamma = gamma
		_, err := iir.Search(t.Context(), p, order, nil)
		if !invalid.Is(err) {
			t.Errorf("order %d at γ = %g returns %v", order, gamma, err)
		}
	}
}

// hardFilters returns filters at the extremes of what a design file accepts, for a sample rate of 1 Hz.
func hardFilters() map[string]model.Spec {
	dice := testkit.NewDice(3)
	table := &filter.Table{}
	points := testkit.Count(3000, 150000)
	for i := range points {
		hz := 0.4 * float64(i+1) / float64(points)
		table.FrequencyHz = append(table.FrequencyHz, hz)
		table.GainDB = append(table.GainDB, dice.NormFloat64()-si.DB(1+math.Pow(hz/0.01, 6)))
	}
	taps := make([]float64, testkit.Count(600, 30000))
	for k := range taps {
		taps[k] = math.Pow(math.Sin(math.Pi*(float64(k)+0.5)/float64(len(taps))), 2)
	}
	specs := map[string]model.Spec{}
	for name, stage := range map[string]filter.Stage{
		"flat":             {Type: "digital", B: []float64{1}},
		"narrow low-pass":  {Type: "ideal", CutoffHz: 1e-7},
		"narrow high-pass": {Type: "ideal", CutoffHz: 0.5 - 1e-7, HighPass: true},
		"narrow band-pass": {Type: "ideal", Bands: []filter.Band{{CenterHz: 0.2, WidthHz: 1e-7}}},
		"table":            {Type: "response", Table: table},
		"long FIR":         {Type: "digital", B: taps},
		"long sinc":        {Type: "sinc", Order: 2, Length: 4096},
		"corners":          {Type: "elliptic", Order: 7, RippleDB: 1, StopDB: 80, CutoffHz: 0.02},
	} {
		s := model.NewSpec()
		s.SampleRateHz = 1
		s.Hold = false
		s.Filter = []filter.Stage{stage}
		for i := 0; name == "corners" && i < testkit.Count(8, 64); i++ {
			stage.CutoffHz *= 1.004
			s.Corners = append(s.Corners, model.Corner{Filter: []filter.Stage{stage}})
		}
		specs[name] = s
	}
	return specs
}

func TestHardFiltersGetADesignAtEveryOrder(t *testing.T) {
	for name, s := range hardFilters() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := testkit.Must(model.NewWeight(s)).Averaged()
			for i, gamma := range []float64{1.5, 1.001, 1000, 1.001, 1000, 1.5}[:testkit.Count(3, 6)] {
				p := iir.Problem{Weight: w, Gamma: gamma, DCZero: i%2 == 1, OnCircle: i&2 != 0}
				checkDesigns(t, p, testkit.Must(iir.Search(t.Context(), p, testkit.Count(6, iir.MaxOrder), nil)))
			}
		})
	}
}
