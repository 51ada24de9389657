package measure

import (
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

const fs = 48000

// settings has a filter that passes everything up to 12 kHz, a signal band from 1 to 4 kHz, and one tone.
func settings(toneHz float64) Config {
	s := model.NewSpec()
	s.SampleRateHz = fs
	s.Filter = []filter.Stage{{Type: "ideal", CutoffHz: 12000}}
	return Config{
		Weight:       testkit.Must(model.NewWeight(s)),
		BandsHz:      [][2]float64{{1000, 4000}},
		TonesHz:      []float64{toneHz},
		NoiseShape:   model.NTF{Taps: []float64{1, 0}},
		Samples:      1 << 16,
		ResolveEdges: true,
	}
}

func sine(hz float64, n int, phase float64) float64 {
	return math.Sin(2*math.Pi*hz/fs*float64(n) + phase)
}

// measureAll writes as many samples as the plan takes, in pieces of that length, and measures them.
func measureAll(p *Plan, piece int, sample func(n int) float64) Measurement {
	a := p.NewAnalyser(1)
	defer a.Release()
	x := make([]float64, piece)
	for at := 0; a.Remaining() > 0; at += piece {
		for i := range x {
			x[i] = sample(at + i)
		}
		a.Write(x)
	}
	return a.Measure(0, nil)
}

func TestItFindsAToneThatItWasNotGivenTheSizeOf(t *testing.T) {
	c := settings(1997.3)
	c.Skip = 1000
	m := measureAll(NewPlan(c), 1000, func(n int) float64 {
		if n < c.Skip {
			return 1e3
		}
		return 0.7*sine(1997.3, n, 2.5) + 1e-4*sine(3001, n, 0) + 1e-3*sine(9000, n, 0) + 0.2*sine(15000, n, 0) + 2e-3
	})
	testkit.Near(t, "the error in the tone", cmplx.Abs(m.Tones[0]-cmplx.Rect(0.7, 2.5)), 0, 1e-9)
	testkit.Near(t, "the mean", m.Mean, 2e-3, 1e-9)
	sinad, _ := m.SINADDB()
	bandSINAD, _ := m.BandSINADDB()
	testkit.Near(t, "the SINAD", sinad, si.DB(0.49/(1e-8+1e-6+2*4e-6)), 0.01)
	testkit.Near(t, "the SINAD in band", bandSINAD, si.DB(0.49/1e-8), 0.01)
}

func TestItGivesFiguresForASignalThatIsMostlyNoise(t *testing.T) {
	dice := testkit.NewDice(1)
	m := measureAll(NewPlan(settings(2000.7)), 4096, func(n int) float64 {
		return 50*sine(2000.7, n, 0) + 100*dice.NormFloat64()
	})
	sinad, _ := m.SINADDB()
	bandSINAD, _ := m.BandSINADDB()
	testkit.Near(t, "the SINAD", sinad, si.DB(1250/5000.0), 0.3)
	testkit.Near(t, "the SINAD in band", bandSINAD, si.DB(1250/1250.0), 0.3)
}

func TestSilenceHasNoFigures(t *testing.T) {
	m := measureAll(NewPlan(settings(2000)), 4096, func(int) float64 { return 0 })
	if _, exists := m.SINADDB(); exists || m.NoisePower != 0 || m.EdgeLeak != (EdgeLeak{}) {
		t.Errorf("got %+v", m)
	}
}

func TestThePiecesThatItIsGivenDoNotMatter(t *testing.T) {
	p := NewPlan(settings(2000.7))
	sample := func(n int) float64 { return math.Tanh(3 * sine(2000.7, n, 0)) }
	want := measureAll(p, 1<<17, sample)
	for _, piece := range []int{1, 7, 8193} {
		if got := measureAll(p, piece, sample); !reflect.DeepEqual(got, want) {
			t.Errorf("in pieces of %d it finds %+v, and in one piece %+v", piece, got, want)
		}
	}
}

func TestWriteTakesNoMoreThanThePlanAsksFor(t *testing.T) {
	a := NewPlan(settings(2000)).NewAnalyser(1)
	defer a.Release()
	x := make([]float64, 50000)
	if taken := fmt.Sprint(a.Write(x), a.Write(x), a.Write(x), a.Remaining()); taken != "50000 15536 0 0" {
		t.Errorf("it took and has left %s", taken)
	}
}

// The residual must be the spectrum that the samples have once the fitted tone is subtracted from them in time.
func TestTheResidualIsTheSpectrumWithoutTheTone(t *testing.T) {
	p := NewPlan(settings(1003.1))
	analyse := func(subtracted complex128) *Analyser {
		a := p.NewAnalyser(1)
		t.Cleanup(a.Release)
		for n := 0; a.Remaining() > 0; n++ {
			tone := cmplx.Abs(subtracted) * sine(1003.1, n, cmplx.Phase(subtracted))
			a.Write([]float64{0.5*sine(1003.1, n, 1) + 1e-3*sine(1012, n, 0) - tone})
		}
		return a
	}
	whole := analyse(0)
	residual := whole.fit.residual(0, whole.fit.solve(0), whole.Spectrum(0), 150, 200)
	want := analyse(whole.Measure(0, nil).Tones[0]).Spectrum(0)[150:200]
	testkit.Near(t, "the largest error, over the peak",
		floats.Distance(residual, want, math.Inf(1))/floats.Max(want), 0, 1e-6)
}

func TestTheEdgeLeakIsTheErrorThatASpurMakes(t *testing.T) {
	p := NewPlan(settings(3990))
	binHz := float64(fs) / float64(p.Segment())
	noisy := func(spurHz, amplitude float64) Measurement {
		dice := testkit.NewDice(2)
		return measureAll(p, 4096, func(n int) float64 {
			return 0.5*sine(3990, n, 0) + amplitude*sine(spurHz, n, 0) + 1e-5*dice.NormFloat64()
		})
	}
	clean := noisy(0, 0)
	if clean.EdgeLeak.Share != 0 {
		t.Errorf("noise and a tone near the edge pass for a spur: %+v", clean.EdgeLeak)
	}
	const amplitude = 1e-4
	for _, spurHz := range []float64{4000 + 0.4*binHz, 4000 + 1.5*binHz, 1000 - 0.9*binHz, 1000 + 0.6*binHz} {
		m := noisy(spurHz, amplitude)
		truth := clean.BandNoisePower
		if spurHz > 1000 && spurHz < 4000 {
			truth += amplitude * amplitude / 2
		}
		testkit.Near(t, "the spur's frequency", m.EdgeLeak.SpurHz, spurHz, 0.05*binHz)
		testkit.Near(t, "the leak over the true error",
			m.EdgeLeak.Share*m.BandNoisePower/math.Abs(m.BandNoisePower-truth), 1, 0.1)
	}
}

func TestWhereTwoBandsMeetThereIsNoEdge(t *testing.T) {
	c := settings(1500)
	c.BandsHz = [][2]float64{{0, 2000}, {2000, 3000}, {2500, 4000}, {20000, fs / 2}}
	p := NewPlan(c)
	var edgesHz []float64
	for _, e := range p.edges() {
		edgesHz = append(edgesHz, math.Round(e.bin*fs/float64(p.Segment())))
	}
	if fmt.Sprint(edgesHz) != "[4000 20000]" {
		t.Errorf("the edges are at %v", edgesHz)
	}
}

func TestResolutionFollowsTheBandAndTheLength(t *testing.T) {
	for _, want := range []struct {
		widthHz                    float64
		asked, segment, willAskFor int
	}{
		{3000, 1 << 18, 1 << 13, 1 << 18},
		{3000, 1 << 24, 1 << 13, 1 << 24},
		{24, 1 << 12, 1 << 15, 1 << 16},
		{24, 1 << 18, 1 << 16, 1 << 18},
		{24, 1 << 22, 1 << 18, 1 << 22},
		{0.5, 1 << 23, 1 << 21, 1 << 23},
	} {
		c := settings(1010)
		c.BandsHz = [][2]float64{{1000, 1000 + want.widthHz}}
		c.Samples = want.asked
		if p := NewPlan(c); p.Segment() != want.segment || p.Samples() != want.willAskFor || p.BandWeights() == nil {
			t.Errorf("got segments of %d in %d samples, want %+v", p.Segment(), p.Samples(), want)
		}
	}
}

// The noise of a sixth-order NTF rises so steeply that short segments read it too high in band.
func TestSegmentsGrowUntilTheWindowHardlyRaisesShapedNoise(t *testing.T) {
	c := settings(100)
	c.BandsHz = [][2]float64{{0, 200}}
	c.Samples = 1 << 14
	c.NoiseShape = model.NTF{Taps: []float64{1, -6, 15, -20, 15, -6, 1}}
	p := NewPlan(c)
	var read float64
	for k, weight := range p.BandWeights() {
		for away, share := range []float64{1, 16, 36, 16, 1} {
			read += weight * share / 70 * c.NoiseShape.Power(2*math.Pi*float64(k+away-2)/float64(p.Segment()))
		}
	}
	// The integral of ω¹² up to the band's edge, over π.
	truth := math.Pow(2*math.Pi*200/fs, 13) / 13 / math.Pi
	testkit.Near(t, "the noise as read, over the true noise", read/truth, 1, 0.04)
}

func TestSubtractedTonesAreAddedBack(t *testing.T) {
	a := NewPlan(settings(1997.3)).NewAnalyser(1)
	defer a.Release()
	for n := 0; a.Remaining() > 0; n++ {
		a.Write([]float64{1e-3*sine(1997.3, n, math.Pi/2) + 1e-9*sine(3001, n, 0)})
	}
	m := a.Measure(0, []complex128{0.5 + 0.2i})
	testkit.Near(t, "the error in the tone", cmplx.Abs(m.Tones[0]-(0.5+0.201i)), 0, 1e-12)
	sinad, _ := m.SINADDB()
	testkit.Near(t, "a SINAD that is far over 150 dB", sinad, si.DB((0.25+0.201*0.201)/1e-18), 0.05)
}

// behind returns the settings for one tone behind another filter, with no bands.
func behind(stage filter.Stage, toneHz float64) Config {
	s := model.NewSpec()
	s.SampleRateHz = fs
	s.Hold = false
	s.Filter = []filter.Stage{stage}
	c := settings(toneHz)
	c.Weight = testkit.Must(model.NewWeight(s))
	c.BandsHz = nil
	return c
}

func TestTheToneAndTheNoiseAreBothTakenAfterTheFilter(t *testing.T) {
	// The FIR (1 + z⁻¹)/2 has the power gain cos²(πf/fs): 1/4 at fs/3, and 3/4 at fs/6.
	c := behind(filter.Stage{Type: "digital", B: []float64{0.5, 0.5}}, fs/3)
	m := measureAll(NewPlan(c), 4096, func(n int) float64 { return sine(fs/3, n, 0) + 0.01*sine(fs/6, n, 0) })
	testkit.Near(t, "the signal", m.SignalPower, 0.5/4, 1e-9)
	testkit.Near(t, "the noise", si.DB(m.NoisePower), si.DB(0.5e-4*3/4), 0.02)
}

func TestWhatTheFilterStopsIsNotCountedAtAll(t *testing.T) {
	m := measureAll(NewPlan(settings(2000)), 4096, func(n int) float64 {
		return 1e-10*sine(3001, n, 0) + sine(21000, n, 0)
	})
	testkit.Near(t, "the noise", si.DB(m.NoisePower), si.DB(0.5e-20), 0.05)
}

// This resonance is 6 Hz wide, which is one bin of the usual segment. In the 8 bins that 16 time constants give it,
// the window's variance of 4/7 bin² rounds its top by 0.15 dB.
func TestSegmentsGrowToResolveANarrowFilter(t *testing.T) {
	c := behind(filter.Stage{Type: "butterworth", Order: 2, Bands: []filter.Band{{CenterHz: 5000, WidthHz: 6}}}, 1000)
	c.Samples = 1 << 19
	m := measureAll(NewPlan(c), 4096, func(n int) float64 { return sine(5000, n, 0) })
	testkit.Near(t, "a spur at the resonance", si.DB(m.NoisePower), si.DB(0.5)-0.15, 0.05)
}
