package charts

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"

	"ntflab/internal/base/si"
	"ntflab/internal/method"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/plot"
	"ntflab/presets"
)

// gatheredData solves a preset at order 4 by the named method, and computes the results that the views need.
func gatheredData(t *testing.T, preset, methodName string, views ...View) Data {
	s := testkit.Must(method.Switch(testkit.Must(presets.Load(preset)), methodName))
	s.Order = 4
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	request := Request{Views: views, Orders: []int{2, 4}, Samples: 1 << 13}
	return testkit.Must(Gather(t.Context(), []study.Entry{{Name: d.Label(), Design: d}}, request))
}

func chartOf(data Data, view string, o Options) plot.Chart {
	o.Points = FinePoints
	return testkit.Must(Lookup(view)).Chart(data, o)
}

func TestEveryViewDrawsBothFIRAndIIRDesigns(t *testing.T) {
	for _, methodName := range []string{"fir", "maxflat"} {
		data := gatheredData(t, "class-d", methodName, views...)
		for _, v := range views {
			c := v.Chart(data, Options{Points: 200})
			inView := 0
			for _, s := range c.Series {
				for i := range s.X {
					if s.X[i] >= c.X.Min && s.X[i] <= c.X.Max && s.Y[i] >= c.Y.Min && s.Y[i] <= c.Y.Max {
						inView++
					}
				}
			}
			readOut := v.Read(data, v.Domain.Home(data.design().Problem))
			if c.Title == "" || inView == 0 && c.Note == "" || strings.Contains(readOut, "NaN") {
				t.Errorf("%s of %s: %q has %d points in view, and reads %q",
					v.Name, methodName, c.Title, inView, readOut)
			}
		}
	}
}

func TestEveryViewDrawsBeforeItsResultIsComputed(t *testing.T) {
	data := gatheredData(t, "bp", "fir")
	for _, v := range views {
		drawn := strings.Join(v.Chart(data, Options{Points: 200}).Text(60, 12, plot.Style{}), "\n")
		drawn += v.Read(data, v.Domain.Home(data.design().Problem))
		if strings.Contains(drawn, "NaN") || strings.TrimSpace(drawn) == "" {
			t.Errorf("%s:\n%s", v.Name, drawn)
		}
	}
}

func TestTheNTFChartIsTheTapsResponse(t *testing.T) {
	data := gatheredData(t, "bp", "fir")
	d := data.design()
	gainDB := func(hz float64) float64 {
		var sum complex128
		for k, tap := range d.NTF.Taps {
			sum += cmplx.Rect(tap, -2*math.Pi*hz/d.Spec.SampleRateHz*float64(k))
		}
		return 20 * math.Log10(cmplx.Abs(sum))
	}
	curve := chartOf(data, "ntf", Options{}).Series[0]
	if len(curve.X) < FinePoints/2 {
		t.Fatalf("%d points", len(curve.X))
	}
	for i, hz := range curve.X {
		testkit.Near(t, fmt.Sprint("the gain at ", hz), curve.Y[i], gainDB(hz), 1e-6)
	}
	got := readNTF(data, 1234)
	want := fmt.Sprintf("%.2f dB", gainDB(1234))
	if !strings.HasSuffix(got, want) {
		t.Errorf("it reads %q, want %q", got, want)
	}
}

func TestTheIntegrandsAreaIsTheNoise(t *testing.T) {
	data := gatheredData(t, "bp", "fir")
	d := data.design()
	// noiseShare returns the area under the drawn curve, as a share of the design's noise.
	noiseShare := func(o Options) float64 {
		curve := chartOf(data, "integrand", o).Series[0]
		area := integrate.Trapezoidal(curve.X, curve.Y)
		return d.Spec.QuantizerNoise() * area / (d.Spec.SampleRateHz / 2) / d.NoisePower
	}
	testkit.Near(t, "the area over all frequencies, against the noise", noiseShare(Options{FlipScale: true}), 1, 1e-3)
	if got := noiseShare(Options{}); got < 0.9 {
		t.Errorf("the default axis holds %g of the noise", got)
	}
}

func TestZoomHalvesTheRangeAroundItsCenter(t *testing.T) {
	data := gatheredData(t, "bp", "fir")
	whole := chartOf(data, "ntf", Options{}).X
	for _, centerHz := range []float64{whole.Min, 1000, whole.Max} {
		x := chartOf(data, "ntf", Options{Zoom: 3, Center: centerHz}).X
		testkit.Near(t, "the share in view", whole.Position(x.Max)-whole.Position(x.Min), 1.0/8, 1e-9)
		if at := x.Position(centerHz); at < -1e-9 || at > 1+1e-9 {
			t.Errorf("%g Hz is not in %g to %g", centerHz, x.Min, x.Max)
		}
	}
}

func TestEveryViewKeepsTheAxesThatItIsToldToHold(t *testing.T) {
	before := gatheredData(t, "class-d", "fir", views...)
	after := gatheredData(t, "class-d", "maxflat", views...)
	for _, v := range views {
		first := v.Chart(before, Options{Points: 200})
		next := v.Chart(after, Options{Points: 200, HeldX: first.X, HeldY: first.Y})
		next.Y.Label = first.Y.Label
		if next.X != first.X || next.Y != first.Y {
			t.Errorf("%s goes from %v, %v to %v, %v", v.Name, first.X, first.Y, next.X, next.Y)
		}
	}
}

func TestTheSpectrumHasAToneAtItsLevelAndNoiseInItsBandwidth(t *testing.T) {
	const scallopDB = 0.9 // the most that the window loses of a tone that falls between two bins
	s := testkit.Must(presets.Load("cd-audio"))
	s.Dither = 1
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	view := testkit.Must(Lookup("spectrum"))
	request := Request{Views: []View{view}, Samples: 1 << 16}
	data := testkit.Must(Gather(t.Context(), []study.Entry{{Design: d}}, request))
	c := chartOf(data, "spectrum", Options{FlipScale: true})
	testkit.Near(t, "the tone", slices.Max(c.Series[0].Y), 20*math.Log10(s.Amplitude)-scallopDB/2, scallopDB/2)
	// The noise is converted to a density with the bandwidth that the axis states. Its integral must be the linear
	// model's total, which is the quantizer's noise times the sum of the squared taps.
	_, stated, _ := strings.Cut(c.Y.Label, "NBW ")
	bandwidthHz := testkit.Must(si.Parse(stated, "Hz"))
	simulated := c.Series[0]
	var perHz []float64
	for _, dbfs := range simulated.Y {
		perHz = append(perHz, math.Pow(10, dbfs/10)/2/bandwidthHz)
	}
	const aboveToneHz = 1200 // the noise under this frequency is a millionth of the whole
	from, _ := slices.BinarySearch(simulated.X, aboveToneHz)
	power := integrate.Trapezoidal(simulated.X[from:], perHz[from:])
	predicted := s.QuantizerNoise() * floats.Dot(d.NTF.Taps, d.NTF.Taps)
	testkit.Near(t, "the noise over the model's", power/predicted, 1, 0.05)
	if saved := view.Saved(data, Options{Points: 200}); saved.Y.Unit != "dB" || slices.Max(saved.Series[0].Y) < 30 {
		t.Errorf("saved data is in %s, up to %g", saved.Y.Unit, slices.Max(saved.Series[0].Y))
	}
}

func TestAnUnstableOverlayDoesNotChangeTheAxis(t *testing.T) {
	data := gatheredData(t, "bp", "fir")
	unstable := gatheredData(t, "bp", "differentiator").Subjects[0]
	unstable.Run = &simulation.Run{}
	both := Data{Subjects: []Subject{data.Subjects[0], unstable}}
	for _, view := range []string{"ntf", "integrand"} {
		if alone, beside := chartOf(data, view, Options{}).Y, chartOf(both, view, Options{}).Y; alone != beside {
			t.Errorf("%s goes from %v to %v", view, alone, beside)
		}
	}
}

func TestTheCursorMovesAndStaysInItsDomain(t *testing.T) {
	p := gatheredData(t, "class-d", "fir").design().Problem
	for domain := range Domains {
		whole := domain.Range(p)
		home := domain.Home(p)
		left := domain.Move(p, home, -5000, Options{}, 80)
		right := domain.Move(p, home, 5000, Options{}, 80)
		if left == right || min(left, right) < whole.Min || max(left, right) > whole.Max {
			t.Errorf("%s: the cursor goes from %g to %g, in %g to %g", whole.Label, left, right, whole.Min, whole.Max)
		}
	}
}

func TestNoTwoMethodsShareAPen(t *testing.T) {
	const spareMethods = 4 // room for methods that are added later
	for _, glyphs := range []plot.Glyphs{plot.Lines, plot.Braille, plot.ASCII} {
		for _, kind := range []plot.Kind{plot.Curve, plot.Dots, plot.Crosses} {
			var swatches []string
			for pen := range len(method.All()) + spareMethods {
				swatch := plot.Style{Glyphs: glyphs}.Swatch(plot.Series{Pen: pen, Kind: kind})
				if slices.Contains(swatches, swatch) {
					t.Errorf("in %v, pen %d is %q like another", glyphs, pen, swatch)
				}
				swatches = append(swatches, swatch)
			}
		}
	}
}
