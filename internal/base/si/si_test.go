package si

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParseTakesWhatEngineersType(t *testing.T) {
	for _, c := range []struct {
		typed, unit string
		want        float64
	}{
		{"2000", "Hz", 2e3}, {"2e3", "Hz", 2e3}, {"2k", "Hz", 2e3},
		{"2 kHz", "Hz", 2e3}, {" 2K ", "Hz", 2e3}, {"2.048M", "Hz", 2.048e6},
		{"2.048MHz", "Hz", 2.048e6}, {"1meg", "Hz", 1e6}, {"2 mhz", "Hz", 2e6},
		{"2 mHz", "Hz", 2e-3}, {"22u", "H", 22e-6}, {"22µH", "H", 22e-6},
		{"22μH", "H", 22e-6}, {"2.2mH", "H", 2.2e-3}, {"680nF", "F", 680e-9}, {"4 ohm", "Ω", 4},
		{"4R7", "Ω", 4.7}, {"2k2", "Hz", 2200}, {"1,5", "", 1.5}, {"0,500", "", 0.5}, {"−0.8", "", -0.8},
	} {
		if got, err := Parse(c.typed, c.unit); err != nil || got != c.want {
			t.Errorf("%q gives %v, %v; want %v", c.typed, got, err, c.want)
		}
	}
}

func TestParseRefusesAndSaysWhy(t *testing.T) {
	for typed, want := range map[string]string{
		"1,500": "ambiguous", "": "not a number", "NaN": "not a number", "inf": "not a number", "0x10": "not a number",
		"1e999": "too large", "22uH": "unknown unit", "1.2.3": "not a number", "1_000": "not a number",
	} {
		if got, err := Parse(typed, "Hz"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, %v; want %s", typed, got, err, want)
		}
	}
}

func TestWrittenValuesReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		v := math.Pow(10, 28*random.Float64()-14)
		if got, err := Parse(Exact(v), ""); err != nil || got != v {
			t.Fatalf("%s reads as %v, %v", Exact(v), got, err)
		}
		if got, err := Parse(Hz(v), "Hz"); err != nil || math.Abs(got/v-1) > 1e-4 {
			t.Fatalf("%v, written %s, reads as %v, %v", v, Hz(v), got, err)
		}
	}
}

func TestParseEvaluatesExpressions(t *testing.T) {
	for typed, want := range map[string]float64{
		"64*48k": 3072000, "64 × 44.1 kHz": 2822400, "(20k+2k)/2": 11000, "1k+2*3k": 7000, "0.1+0.2": 0.3,
		"1e+3-1e-1": 999.9, "-2^2": -4, "2^-1": 0.5, "8/4/2": 1, "3-2-1": 0, "2k2*2": 4400, "1,5*2": 3,
	} {
		if got, err := Parse(typed, "Hz"); err != nil || got != want {
			t.Errorf("%q gives %v, %v; want %v", typed, got, err, want)
		}
	}
	for typed, want := range map[string]string{
		"64*": "like 64*48k", "(1+2": "like 64*48k", "1+2)": "like 64*48k", "2(3)": "like 64*48k", "**": "like 64*48k",
		"1/0": "no finite value", "0/0": "no finite value", "2*1,500": "ambiguous", "2*3uH": "unknown unit",
		strings.Repeat("(", 1<<20): "not a number",
	} {
		if got, err := Parse(typed, "Hz"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v, %v; want %s", typed, got, err, want)
		}
	}
	if got, err := ParseRatio("0.5+6dB"); err == nil {
		t.Errorf("a ratio plus a level gives %v", got)
	}
}

func TestParseIntErrorsSuggestOnlyWholeNumbers(t *testing.T) {
	for _, typed := range []string{"lots", "3x", "2*y"} {
		if _, err := ParseInt(typed); err == nil || strings.Contains(err.Error(), ".") {
			t.Errorf("%q gives %v", typed, err)
		}
	}
}
