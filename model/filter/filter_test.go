package filter

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/prototype"
)

const fs = 48000.0

func build(t *testing.T, hold bool, stages ...Stage) *Filter {
	t.Helper()
	f, err := New(stages, fs, hold)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func dB(f *Filter, hz float64) float64 { return 10 * math.Log10(f.Gain(hz)) }

// near repeats testkit.Near, which this package cannot import because testkit imports it.
func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

// extremes returns the lowest and the highest gain in dB between two frequencies.
func extremes(f *Filter, from, to float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range 20001 {
		g := dB(f, from*math.Pow(to/from, float64(i)/20000))
		low, high = min(low, g), max(high, g)
	}
	return low, high
}

func TestEachPrototypeIsAtItsLevelOnEveryEdge(t *testing.T) {
	halfPower := -10 * math.Log10(2)
	band := Band{CenterHz: 3000, WidthHz: 700}
	low, high := band.Edges()
	near(t, "the edges' product", low*high, 9e6, 1e-6)
	near(t, "their difference", high-low, 700, 1e-9)
	for name, level := range map[string]float64{
		"butterworth": halfPower,
		"bessel":      halfPower,
		"chebyshev1":  -0.5,
		"elliptic":    -0.5,
		"chebyshev2":  -70,
	} {
		for _, order := range []int{1, 2, 3, 8, 13, 16} {
			s := Stage{Type: name, Order: order, CutoffHz: 1000, RippleDB: 0.5, StopDB: 70}
			what := fmt.Sprint(name, " of order ", order)
			near(t, what+", low-pass", dB(build(t, true, s), 1000), level, 1e-6)
			s.HighPass = true
			near(t, what+", high-pass", dB(build(t, true, s), 1000), level, 1e-6)
			s.HighPass = false
			s.CutoffHz = 0
			s.Bands = []Band{band}
			s.Order = 2 * order
			near(t, what+", lower edge", dB(build(t, true, s), low), level, 1e-6)
			near(t, what+", upper edge", dB(build(t, true, s), high), level, 1e-6)
		}
	}
}

func TestRipplesReachTheirLevelsAndNoFurther(t *testing.T) {
	for _, order := range []int{4, 5, 9} {
		for _, name := range []string{"chebyshev1", "elliptic"} {
			low, high := extremes(
				build(t, true, Stage{Type: name, Order: order, CutoffHz: 1000, RippleDB: 2, StopDB: 60}), 1, 990)
			near(t, name+"'s troughs", low, -2, 1e-3)
			near(t, name+"'s crests", high, 0, 1e-3)
		}
		_, high := extremes(build(t, true, Stage{Type: "chebyshev2", Order: order, CutoffHz: 1000, StopDB: 60}),
			1050, 23990)
		near(t, "chebyshev2's stop band", high, -60, 1e-3)
		elliptic := build(t, true, Stage{Type: "elliptic", Order: order, CutoffHz: 1000, RippleDB: 2, StopDB: 60})
		start := 1000.0
		for dB(elliptic, start) > -61 {
			start++
		}
		_, high = extremes(elliptic, start, 23990)
		near(t, "elliptic's stop band", high, -60, 1e-3)
	}
}

func TestBesselHasAFlatDelay(t *testing.T) {
	// The values are the delay at DC of a Bessel filter that is 3 dB down at 1 rad/s, from Zverev's tables. Order 32
	// has no table value, so only its flatness is checked.
	for order, want := range map[int]float64{1: 1, 2: 1.3617, 3: 1.7557, 4: 2.1139, 6: 2.7034, 8: 3.1796, 32: 0} {
		lowPass := prototype.Bessel(order)
		delay := func(x float64) (sum float64) {
			for _, p := range lowPass.Poles {
				sum -= real(p) / poly.Power(complex(0, x)-p)
			}
			return sum
		}
		if want > 0 {
			near(t, "the delay", delay(0), want, 1e-4)
		}
		// The delay is maximally flat, so at the frequency x it differs from its DC value by a term of the order of
		// x²ⁿ.
		near(t, fmt.Sprint("the delay's flatness at order ", order),
			delay(0.3)/delay(0), 1, max(math.Pow(0.3, float64(2*order)), 1e-9))
	}
}

func TestSectionsAreTheSameFilter(t *testing.T) {
	for _, name := range []string{"butterworth", "bessel", "chebyshev1", "chebyshev2", "elliptic"} {
		for _, s := range []Stage{
			{CutoffHz: 900, Order: 5},
			{CutoffHz: 9000, HighPass: true, Order: 4},
			{Bands: []Band{{1000, 400}, {1700, 600}}, Order: 12},
		} {
			s.Type = name
			s.RippleDB = 1
			s.StopDB = 50
			f := build(t, true, s)
			for hz := 100.0; hz < 20000; hz *= 1.3 {
				var sum complex128
				for _, chain := range f.Sections()[0] {
					h := complex(1, 0)
					z := poly.Unit(2 * math.Pi * hz / fs)
					for _, c := range chain {
						h *= poly.At(c[:3], z) / poly.At(c[3:], z)
					}
					sum += h
				}
				near(t, name+"'s sections over its gain", poly.Power(sum)/f.Gain(hz), 1, 1e-6)
			}
		}
	}
}

func TestHearingCurves(t *testing.T) {
	a := build(t, false, Stage{Type: "weighting", Curve: "A"})
	// The values are from the table of IEC 61672, whose nominal frequencies stand for 10 to these exponents.
	for exponent, want := range map[float64]float64{1.5: -39.4, 2: -19.1, 3: 0, 3.4: 1.3, 4: -2.5, 4.3: -9.3} {
		near(t, "the A curve", dB(a, math.Pow(10, exponent)), want, 0.05)
	}
	f := build(t, false, Stage{Type: "weighting", Curve: "F"})
	near(t, "the F curve at 1 kHz", dB(f, 1000), 0, 1e-9)
	if !(dB(f, 4000) > 5 && dB(f, 20000) < -40) {
		t.Errorf("the F curve is %g dB at 4 kHz and %g dB at 20 kHz", dB(f, 4000), dB(f, 20000))
	}
}

func TestWeightEqualsTheDirectSumOfImages(t *testing.T) {
	for name, s := range map[string]Stage{
		"a pole in the band": {Type: "analog", Num: []float64{1}, Den: []float64{1e-4, 1}},
		"a shelf":            {Type: "analog", Num: []float64{0.3e-5, 1}, Den: []float64{1e-5, 1}},
		"a far resonance":    {Type: "lc", InductanceH: 1e-6, CapacitanceF: 1e-7, ResistanceOhm: 60},
	} {
		held := build(t, true, s)
		bare := build(t, false, s)
		for _, x := range []float64{0.001, 0.1, 0.37, 0.499} {
			var sum, covered float64
			for m := -200000.0; m <= 200000; m++ {
				share := math.Pow(math.Sin(math.Pi*x)/(math.Pi*(x+m)), 2)
				sum += bare.Gain(math.Abs(x+m)*fs) * share
				covered += share
			}
			// The sinc² shares of all the images add up to 1. The images left out have the filter's gain at a very high
			// frequency.
			sum += (1 - covered) * bare.Gain(1e6*fs)
			near(t, name+": the weight over the sum", held.Weight(2*math.Pi*x)/sum, 1, 1e-6)
		}
	}
}

func TestSincIsAMovingAverage(t *testing.T) {
	b := []float64{1}
	for range 3 {
		b = poly.Multiply(b, []float64{.125, .125, .125, .125, .125, .125, .125, .125})
	}
	f := build(t, true, Stage{Type: "sinc", Order: 3, Length: 8})
	for hz := 0.0; hz < fs/2; hz += 1700 {
		near(t, "the gain", math.Sqrt(f.Gain(hz)), cmplx.Abs(poly.At(b, poly.Unit(2*math.Pi*hz/fs))), 1e-12)
	}
}

func TestResponseInterpolatesAndExtends(t *testing.T) {
	table := &Table{FrequencyHz: []float64{10, 1000, 2000}, GainDB: []float64{-2, -10, -22}}
	slope := build(t, false, Stage{Type: "response", Table: table})
	hold := build(t, false, Stage{Type: "response", Table: table, Extend: "hold"})
	near(t, "under the table", dB(slope, 1), -2, 1e-9)
	near(t, "between points", dB(slope, 100), -6, 1e-9)
	near(t, "on the slope", dB(slope, 8000), -46, 1e-9)
	near(t, "held", dB(hold, 8000), -22, 1e-9)
	rising := &Table{FrequencyHz: []float64{10, 20}, GainDB: []float64{0, 6}}
	near(t, "past a rising end", dB(build(t, false, Stage{Type: "response", Table: rising}), 8000), 6, 1e-9)
}

func TestBadFiltersAreRefusedWithTheReason(t *testing.T) {
	for want, s := range map[string]Stage{
		"den: the filter is unstable": {Type: "analog", Num: []float64{1}, Den: []float64{1, -3}},
		"num: the filter is improper": {Type: "analog", Num: []float64{1, 0, 0}, Den: []float64{1, 3}},
		"a: the filter is unstable":   {Type: "digital", B: []float64{1}, A: []float64{1, -1}},
		"sos.2: a: the filter is unstable": {
			Type: "digital",
			SOS:  [][6]float64{{1, 0, 0, 1, 0, 0}, {1, 0, 0, 1, 0, 1.1}},
		},
		"a: the first coefficient is 0":       {Type: "digital", B: []float64{1}, A: []float64{0, 1}},
		"b: there are 65537 coefficients":     {Type: "digital", B: make([]float64, 65537)},
		"order: 33 is out of range":           {Type: "bessel", Order: 33, CutoffHz: 100},
		"order: 3 does not divide":            {Type: "bessel", Order: 3, Bands: []Band{{1000, 100}}},
		"cutoff: 24 kHz is out of range":      {Type: "ideal", CutoffHz: 24000},
		"bands: there are 17 bands":           {Type: "ideal", Bands: make([]Band, 17)},
		"stop_db: 2 is not above ripple_db":   {Type: "elliptic", Order: 3, CutoffHz: 100, RippleDB: 3, StopDB: 2},
		"l: NaN is out of range; use 1e-12 t": {Type: "lc", InductanceH: math.NaN(), CapacitanceF: 1, ResistanceOhm: 1},
	} {
		if _, err := New([]Stage{s}, fs, true); err == nil || !strings.Contains(err.Error(), "filter.1."+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRCIsOnePole(t *testing.T) {
	f := build(t, false, Stage{Type: "rc", ResistanceOhm: 1000, CapacitanceF: 100e-9})
	corner := 1 / (2 * math.Pi * 1000 * 100e-9)
	for _, times := range []float64{0, 1, 3} {
		near(t, "the gain", f.Gain(times*corner), 1/(1+times*times), 1e-12)
	}
}
