package toolbox

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/numeric/poly"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/solver/classic"
)

// recordedTolerance allows for values that are recorded to four decimals, and for the limited accuracy of the toolbox's
// search for the poles.
const recordedTolerance = 2e-4

// recorded is one case in testdata/toolbox.json: the arguments of synthesizeNTF, and what the toolbox made of that NTF.
type recorded struct {
	Form, Placement   string
	Order             int
	Gamma, OSR, F0    float64
	A, G, B, C, Gains []float64
	ABCD              [][]float64
	Umax              float64
}

// reference holds the recorded results of realizeNTF and of scaleABCD.
type reference struct {
	Realize []recorded
	Scale   recorded
}

func readReference(t *testing.T) (r reference) {
	if err := json.Unmarshal(testkit.Must(os.ReadFile("testdata/toolbox.json")), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// bandOf returns the edges of a band in radians per sample, from the toolbox's centre f0 in cycles per sample and its
// oversampling ratio.
func bandOf(f0, osr float64) [2]float64 {
	switch f0 {
	case 0:
		return [2]float64{0, math.Pi / osr}
	case 0.5:
		return [2]float64{math.Pi - math.Pi/osr, math.Pi}
	}
	return [2]float64{2*math.Pi*f0 - math.Pi/osr/2, 2*math.Pi*f0 + math.Pi/osr/2}
}

// ntf returns the NTF that the toolbox's synthesizeNTF gave for the case. The placement "dc pair" keeps one pair of
// zeros at the band's centre and optimizes the other. No method here has it, so its zeros are written out, and its
// poles are corrected once to bring the gain at fs/2 back to γ.
func (r recorded) ntf() model.NTF {
	band := bandOf(r.F0, r.OSR)
	if r.Placement != "dc pair" {
		return testkit.Must(classic.MaxFlat(r.Order, r.Gamma, band, r.Placement))
	}
	centre := 2 * math.Pi * r.F0
	offset := math.Sqrt(5.0/7) * (band[1] - centre)
	angles := Angles{Pairs: []float64{0, offset}}
	if centre > 0 {
		angles.Pairs = []float64{centre - offset, centre, centre, centre + offset}
	}
	ntf := testkit.Must(classic.MaxFlat(r.Order, r.Gamma, band, "center"))
	ntf.Zeros = angles.Zeros()
	gainOverGamma := math.Sqrt(ntf.Power(math.Pi)) / r.Gamma
	ntf.Poles = testkit.Must(classic.MaxFlat(r.Order, r.Gamma/gainOverGamma, band, "center")).Poles
	return ntf
}

// realise returns the circuit of the named form for an NTF whose zeros are on the unit circle.
func realise(form string, ntf model.NTF) (Circuit, error) {
	angles, distance, realisable := OntoCircle(ntf.Zeros)
	if !realisable || distance > CircleTolerance {
		return Circuit{}, fmt.Errorf("no form holds %v", poly.Arrange(ntf.Zeros))
	}
	return Realise(testkit.Must(Lookup(form)), angles, ntf.Poles)
}

func TestCoefficientsAreTheToolboxes(t *testing.T) {
	cases := readReference(t).Realize
	if len(cases) != 25 {
		t.Fatalf("read %d cases", len(cases))
	}
	var worst float64
	for _, want := range cases {
		got := testkit.Must(realise(want.Form, want.ntf()))
		lists := map[string][2][]float64{
			"a": {got.A, want.A}, "g": {got.G, want.G}, "b": {got.B, want.B}, "c": {got.C, want.C},
		}
		if want.ABCD != nil {
			lists["ABCD"] = [2][]float64{slices.Concat(got.ABCD()...), slices.Concat(want.ABCD...)}
		}
		for name, list := range lists {
			if len(list[0]) != len(list[1]) {
				t.Fatalf("%s of order %d: %s is %v, want %v", want.Form, want.Order, name, list[0], list[1])
			}
			distance := floats.Distance(list[0], list[1], math.Inf(1))
			what := fmt.Sprintf("%s of order %d at %g: the error in %s", want.Form, want.Order, want.F0, name)
			testkit.Near(t, what, distance, 0, recordedTolerance)
			worst = max(worst, distance)
		}
	}
	t.Logf("the worst error is %.2g", worst)
}

// scalingCase returns the circuit of the toolbox's test, which takes its input at the first state only.
func scalingCase(t *testing.T) (Circuit, recorded) {
	want := readReference(t).Scale
	c := testkit.Must(realise(want.Form, want.ntf()))
	clear(c.B[1:])
	return c, want
}

func TestTheToolboxesGainsGiveItsScaledMatrix(t *testing.T) {
	c, want := scalingCase(t)
	got := slices.Concat(c.withGains(want.Gains).ABCD()...)
	for i, entry := range slices.Concat(want.ABCD...) {
		// The recorded gains have as few as four digits, so an entry over 1 has a relative error.
		testkit.Near(t, fmt.Sprint("entry ", i), got[i], entry, recordedTolerance*max(1, math.Abs(entry)))
	}
}

// The toolbox found its peaks with different noise, and at the edge of stability, so the two agree only roughly.
func TestScalingComesCloseToTheToolboxes(t *testing.T) {
	c, want := scalingCase(t)
	got := testkit.Must(c.Scale(t.Context(), Drive{Levels: 2, Frequencies: []float64{want.F0}}))
	// oneStep is the distance between two amplitudes of the fine pass, which is at most 0.3/9 of fullScale scale.
	const oneStep = 0.034
	testkit.Near(t, "the largest stable input", got.Amplitude, want.Umax, oneStep)
	for i, gain := range want.Gains {
		testkit.Near(t, fmt.Sprint("the ratio of gain ", i), got.Gains[i]/gain, 1, 0.25)
	}
	t.Logf("%.4g at %.4g, against %.4g at %.4g", got.Gains, got.Amplitude, want.Gains, want.Umax)
}
