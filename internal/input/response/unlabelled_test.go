package response

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/testkit"
)

// randomCircuit returns the response of a random filter of order 1 to 6, with corner frequencies between 500 Hz and 2
// kHz. Half of the filters are low-passes, a quarter high-passes and a quarter band-passes. Some invert, and some have
// a first-order all-pass added.
func randomCircuit(seed int) func(hz float64) complex128 {
	dice := testkit.NewDice(seed)
	order := 1 + dice.IntN(6)
	kind := dice.IntN(4) // It indexes the numerators below: low-pass, low-pass, high-pass, band-pass.
	sign := complex(float64(1-2*dice.IntN(2)), 0)
	allPass := dice.IntN(4) == 0
	var corners, qs []complex128
	for range (order + 1) / 2 {
		corners = append(corners, complex(dice.Between(500, 2000), 0))
		qs = append(qs, complex(dice.Between(0.5, 4), 0))
	}
	return func(hz float64) complex128 {
		h := sign
		for i, corner := range corners {
			s := complex(0, hz) / corner
			if 2*i+1 == order {
				h *= []complex128{1, 1, s, 1}[kind] / (1 + s)
			} else {
				h *= []complex128{1, 1, s * s, s / qs[i]}[kind] / (1 + s/qs[i] + s*s)
			}
		}
		if allPass {
			h *= complex(3000, -hz) / complex(3000, hz)
		}
		return h
	}
}

// layout returns the columns that follow the frequency in the row for a response h.
type layout func(hz float64, h complex128) []float64

func decibelsOf(h complex128) float64 { return 20 * math.Log10(cmplx.Abs(h)) }

// rightReadingDB is how near to the true gain a reading must be. It allows for numbers with only six digits, and is
// far less than the error of a wrong unit.
const rightReadingDB = 0.01

// asComplex is the layout of a real and an imaginary part.
func asComplex(_ float64, h complex128) []float64 { return []float64{real(h), imag(h)} }

// unlabelledFile returns gain·h from 10 Hz to 100 kHz, in the number format of ngspice's wrdata and with no labels.
// digits is the number of digits after the decimal point.
func unlabelledFile(h func(float64) complex128, rows, digits int, gain float64, columns layout) string {
	var b strings.Builder
	for i := range rows {
		hz := 10 * math.Pow(1e4, float64(i)/float64(rows-1))
		for _, v := range append([]float64{hz}, columns(hz, h(hz)*complex(gain, 0))...) {
			fmt.Fprintf(&b, "% .*e ", digits, v)
		}
		b.WriteString("\n")
	}
	return b.String()
}

// Unlabelled columns must never be misread, at any gain or precision. The reader may ask for the unit instead, but for
// at most a tenth of the files. Each layout is named for the ngspice vectors that would give it.
func TestUnlabelledColumnsAreReadRightOrAskedAbout(t *testing.T) {
	for name, c := range map[string]struct {
		unit    string
		columns layout
	}{
		"v(out)": {unit: unitComplex, columns: asComplex},
		"v(in) v(out)": {
			unit:    unitComplex,
			columns: func(hz float64, h complex128) []float64 { return []float64{1, 0, hz, real(h), imag(h)} },
		},
		"v(in) v(out) with wr_singlescale": {
			unit:    unitComplex,
			columns: func(_ float64, h complex128) []float64 { return []float64{1, 0, real(h), imag(h)} },
		},
		"vr vi": {
			unit:    unitComplex,
			columns: func(hz float64, h complex128) []float64 { return []float64{real(h), hz, imag(h)} },
		},
		"vm vp": {
			unit:    unitLinear,
			columns: func(_ float64, h complex128) []float64 { return []float64{cmplx.Abs(h), cmplx.Phase(h)} },
		},
		"vdb vp": {
			unit:    unitDB,
			columns: func(_ float64, h complex128) []float64 { return []float64{decibelsOf(h), cmplx.Phase(h)} },
		},
		"vi vr": {
			unit:    unitComplex,
			columns: func(_ float64, h complex128) []float64 { return []float64{imag(h), real(h)} },
		},
		"vp vdb": {
			unit:    unitDB,
			columns: func(_ float64, h complex128) []float64 { return []float64{cmplx.Phase(h), decibelsOf(h)} },
		},
		"vdb and degrees": {unit: unitDB, columns: func(_ float64, h complex128) []float64 {
			return []float64{decibelsOf(h), cmplx.Phase(h) * 180 / math.Pi}
		}},
	} {
		cases := testkit.Count(10, 2000)
		asked := 0
		for seed := range cases {
			h := randomCircuit(seed)
			gain := []float64{1, 25, 1e-3, 400, 0.3}[seed%5]
			digits := []int{8, 12, 6, 5}[seed%4]
			rows := []int{41, 201, 81}[seed%3]
			data := []byte(unlabelledFile(h, rows, digits, gain, c.columns))
			table, err := Read(data, Options{})
			if _, asks := errors.AsType[*invalid.Choice](err); asks {
				asked++
				table, err = Read(data, Options{Unit: c.unit})
			}
			if _, asksColumn := errors.AsType[*invalid.Choice](err); asksColumn {
				continue
			}
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			for i, hz := range table.FrequencyHz {
				want := decibelsOf(h(hz) * complex(gain, 0))
				if math.Abs(table.GainDB[i]-want) > rightReadingDB {
					t.Fatalf("%s, seed %d: %s is %g dB at %g Hz, want %g",
						name, seed, table.Label, table.GainDB[i], hz, want)
				}
			}
		}
		t.Logf("%s: asked about %d of %d", name, asked, cases)
		if asked > cases/10 {
			t.Errorf("%s: the reader asked about more than a tenth of the files", name)
		}
	}
}

// The corner frequencies lie above the sweep, so the complex parts do not die away and only the fit can recognise them.
// The labels "Hre" and "Him" mean nothing to the reader.
func TestASweepThatEndsInThePassBandIsRead(t *testing.T) {
	const (
		rows = 41
		// toleranceDB allows for numbers with nine digits.
		toleranceDB = 1e-6
	)
	for name, h := range map[string]func(s complex128) complex128{
		"RC": func(s complex128) complex128 { return 1 / (1 + s/8e5) },
		"LC": func(s complex128) complex128 { return 1 / (1 + s/3e5 + s*s/6e10) },
	} {
		gain := func(hz float64) complex128 { return h(complex(0, hz)) }
		for _, labels := range []string{"", "f Hre Him\n"} {
			table, err := Read([]byte(labels+unlabelledFile(gain, rows, 8, 1, asComplex)), Options{})
			if err != nil || math.Abs(table.GainDB[rows-1]-decibelsOf(gain(1e5))) > toleranceDB {
				t.Errorf("%s under %q: got %+v, %v", name, labels, table, err)
			}
		}
	}
}

// These files may be refused or asked about. If one is read, the result must be the circuit's gain.
func TestAnUnlabelledPhaseOrSourceIsNotTakenForTheGain(t *testing.T) {
	for name, columns := range map[string]layout{
		"vp":               func(_ float64, h complex128) []float64 { return []float64{cmplx.Phase(h)} },
		"vdb(in) vdb(out)": func(_ float64, h complex128) []float64 { return []float64{0, decibelsOf(h)} },
	} {
		for seed := range testkit.Count(20, 40) {
			table, err := Read([]byte(unlabelledFile(randomCircuit(seed), 81, 8, 1, columns)), Options{})
			if err == nil && !slices.EqualFunc(table.FrequencyHz, table.GainDB, func(hz, db float64) bool {
				return math.Abs(db-decibelsOf(randomCircuit(seed)(hz))) < rightReadingDB
			}) {
				t.Errorf("%s, seed %d: %s was read", name, seed, table.Label)
			}
		}
	}
}

// A loudspeaker's measurement has noise and a delay, so no rational function fits it. It must still be read as dB and
// degrees, whether its phase is wrapped or not.
func TestAMeasurementWithNoLabelsIsGainAndPhase(t *testing.T) {
	const (
		// delayDegreesPerHz is a delay of 0.14 ms, which turns the phase by 1000° over the audio band.
		delayDegreesPerHz = 0.05
		// phaseNoiseDegrees is the RMS noise of the phase. The gain has 1 dB of noise.
		phaseNoiseDegrees = 3
		// toleranceDB allows for the three decimals in the file.
		toleranceDB = 1e-3
	)
	for seed := range testkit.Count(8, 20) {
		dice := testkit.NewDice(seed)
		h := randomCircuit(seed)
		var content string
		var want []float64
		for hz := 20.0; hz < 2e4; hz *= 1.03 {
			degrees := cmplx.Phase(h(hz))*180/math.Pi - delayDegreesPerHz*hz + phaseNoiseDegrees*dice.NormFloat64()
			if seed%2 == 0 {
				degrees = math.Remainder(degrees, 360)
			}
			want = append(want, decibelsOf(h(hz))+dice.NormFloat64())
			content += fmt.Sprintf("%.3f\t%.3f\t%.2f\n", hz, want[len(want)-1], degrees)
		}
		table, err := Read([]byte(content), Options{})
		if err != nil || !slices.EqualFunc(table.GainDB, want, within(toleranceDB)) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
