package response

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ntflab/internal/base/invalid"
	"ntflab/internal/testkit"
	"ntflab/model/filter"
)

// Every fixture holds one response: −6 dB at 100 Hz, −20 dB at 1 kHz and −40 dB at 10 kHz.
var fixtures = slices.Concat(tables, simulatorFiles, touchstoneFiles)

type fixture struct {
	name, content, label string
	options              Options
}

var tables = []fixture{
	{"LTspice polar", "Freq.\tV(in)\tV(out)\n1.0e+002\t(0.0e+000dB,0.0e+000°)\t(-6.0e+000dB,-4.5e+001°)\n" +
		"1.0e+003\t(0.0e+000dB,0.0e+000°)\t(-2.0e+001dB,-8.0e+001°)\n1.0e+004\t(0.0e+000dB,0.0e+000°)\t(-4.0e+001dB,-8.9e+001°)\n", "V(out)", Options{}},
	{
		"LTspice cartesian",
		"Freq.\tV(out)\n0.0e+000\t1.0e+000,0.0e+000\n1.0e+002\t0.0e+000,-5.01187e-001\n1.0e+003\t6.0e-002,-8.0e-002\n1.0e+004\t-1.0e-002,0.0e+000\n",
		"V(out)",
		Options{},
	},
	{"LTspice steps",
		"Freq.\tV(out)\nStep Information: R=1K  (Run: 1/2)\n100\t(-1dB,0°)\n1000\t(-2dB,0°)\n10000\t(-3dB,0°)\n" +
			"Step Information: R=2K  (Run: 2/2)\n100\t(-6dB,0°)\n1000\t(-20dB,0°)\n10000\t(-40dB,0°)\n",
		"V(out), run 2", Options{Run: 2}},
	{
		"ngspice",
		" 1.00000000e+02 -6.00000000e+00 \n 1.00000000e+03 -2.00000000e+01 \n 1.00000000e+04 -4.00000000e+01 \n",
		"column 2",
		Options{},
	},
	{
		"ngspice complex",
		" 1.00000000e+02  5.01187000e-01  0.00000000e+00 \n 1.00000000e+03  6.00000000e-02 " +
			"-8.00000000e-02 \n 1.00000000e+04  0.00000000e+00 -1.00000000e-02 \n",
		"|column 2 + j column 3|",
		Options{},
	},
	{
		"REW",
		"* Measurement data measured by REW\n* Dated: 1 Jan 2024 10:00:00\n*\n* Freq(Hz) " +
			"SPL(dB) Phase(degrees)\n100.0 -6.0 10.0\n1000.0 -20.0 -30.5\n10000.0 -40.0 170.0\n",
		"SPL(dB)",
		Options{},
	},
	{"FRD", "100\t-6\t45\n1000\t-20\t90\n10000\t-40\t135\n", "column 2", Options{}},
	{
		"Touchstone DB",
		"! a two-port\n# kHz S DB R 50\n0.1 -1 0 -6 0 -7 0 -1 0\n1 -1 0 -20 0 -7 0 -1 0\n10 -1 0 -40 0 -7 0 -1 0\n",
		"S21",
		Options{},
	},
	{
		"Touchstone MA",
		"# Hz S MA R 50\n100 .9 0 .501187 30 .2 0 .9 0\n1000 .9 0 .1 60 .2 0 .9 0\n10000 .9 0 .01 90 .2 0 .9 0\n",
		"S21",
		Options{},
	},
	{
		"Touchstone RI",
		"# MHz S RI R 50\n0.0001 .9 0 0 .501187 .2 0 .9 0\n0.001 .9 0 .06 .08 .2 0 .9 0\n0.01 .9 0 -.01 0 .2 0 .9 0\n",
		"S21",
		Options{},
	},
	{"Siglent", "Instrument Name,SDS\nSweep Mode,Logarithmic\nBode Data\nNumber of " +
		"Points,3\nFrequency(Hz),CH2 Amplitude(dB),CH2 Phase(Deg),CH3 Amplitude(dB),CH3 Phase(Deg)\n" +
		"100,-1.5,0,-6.0,1\n1000,-2.5,0,-20.0,1\n10000,-3.5,0,-40.0,1\n", "CH3 Amplitude(dB)", Options{Column: "ch3"}},
	{
		"Keysight",
		"#, Frequency (Hz), Amplitude (Vpp), Gain (dB), Phase (°)\n1, 100.0, 0.2, " +
			"-6.00, -1.5\n2, 1000.0, 0.2, -20.00, -9.5\n3, 10000.0, 0.2, -40.00, -80.5\n",
		"Gain (dB)",
		Options{},
	},
	{"WaveForms", "#Digilent WaveForms Network Analyzer - Bode\n\nFrequency " +
		"(Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB),Channel 2 Phase (deg)\n" +
		"100,0.4,-6.0,1\n1000,-0.3,-20.0,2\n10000,-0.9,-40.0,3\n", "Channel 2 Magnitude (dB)", Options{}},
	{
		"Bode 100",
		"Frequency (Hz);Trace 1: Gain: Magnitude (dB);Trace 2: Gain: " +
			"Phase (°)\n100;-6,0;-1,5\n1000;-20,0;-9,5\n10000;-40,0;-80,5\n",
		"Trace 1: Gain: Magnitude (dB)",
		Options{},
	},
	{
		"a spreadsheet's",
		"Low-pass, bench 2;;\n;;\n\"f (kHz)\";\"gain (dB)\";\n10;-40,0;\n;;\n1;-20,0;\n0,1;-6,0;\n",
		"gain (dB)",
		Options{},
	},
	{"a spaced unit", "Freq (K Hz)\tGain\n0.1\t-6\n1\t-20\n10\t-40\n", "Gain", Options{}},
	{"a joined unit", "freqKHz,gain_db\n0.1,-6\n1,-20\n10,-40\n", "gain_db", Options{}},
	{"linear", "100 0.501187\n1000 0.1\n10000 0.01\n", "column 2", Options{Unit: "linear"}},
	{"by number", "f,a,b\n100,-1,-6\n1000,-2,-20\n10000,-3,-40\n", "b", Options{Column: "3"}},
	{
		name:    "PicoScope",
		label:   "Gain (dB)",
		content: "Frequency Log(Hz), Gain (dB), Phase (deg)\n2, -6, -11.9\n3, -20, -60\n4, -40, -88\n",
	},
	{
		name:    "log as a word for the spacing",
		label:   "Gain",
		content: "Log frequency (Hz),Gain\n100,-6\n1000,-20\n10000,-40\n",
	},
	{name: "an index before the frequency", label: "column 3", content: "0 100 -6\n1 1000 -20\n2 10000 -40\n"},
	{name: "an index that starts over", label: "column 3, run 2", options: Options{Run: 2},
		content: "0 100 -1\n1 1000 -2\n2 10000 -3\n0 100 -6\n1 1000 -20\n2 10000 -40\n"},
	{name: "one label twice", label: "Right Y dB", options: Options{Column: "Right"},
		content: "Level,,,\nLeft,,Right,\nX,Y,X,Y\nHz,dB,Hz,dB\n100,-1,100,-6\n1000,-2,1000,-20\n10000,-3,10000,-40\n"},
	{name: "a frequency for each channel", label: "B (dB)", options: Options{Column: "B (dB)"},
		content: "f (Hz),A (dB),f (kHz),B (dB)\n20,-1,0.1,-6\n200,-2,1,-20\n2000,-3,10,-40\n"},
	{name: "parts apart, the imaginary first", label: "|H_real + j H_imag|",
		content: "freq,H_imag,phase,H_real\n100,-0.501187,-90,0\n1000,-0.08,-53,0.06\n10000,0,180,-0.01\n"},
	{name: "a source at another level", label: "V(load)",
		content: "Freq.\tV(src)\tV(load)\n100\t(6dB,0°)\t(-6dB,0°)\n1000\t(6dB,0°)\t(-20dB,0°)\n10000\t(6dB,0°)\t(-40dB,0°)\n"},
	{
		name:    "a node named for a phase",
		label:   "vdb(phase_a)",
		content: "frequency vp(deg) vdb(phase_a)\n100 -1 -6\n1000 -2 -20\n10000 -3 -40\n",
	},
	{
		name:    "angular frequency",
		label:   "dB",
		content: "omega,dB\n628.3185307179586,-6\n6283.185307179586,-20\n62831.85307179586,-40\n",
	},
	{
		name:    "a unit above the labels",
		label:   "Gain (dB)",
		content: "# Frequency unit: kHz\nFrequency,Gain (dB)\n0.1,-6\n1,-20\n10,-40\n",
	},
	{name: "log10(f)", label: "dB", content: "log10(f),dB\n2,-6\n3,-20\n4,-40\n"},
	{name: "a power", label: "abs(H)^2", content: "f,abs(H)^2\n100,0.251189\n1000,0.01\n10000,0.0001\n"},
	{name: "an attenuation", label: "Dämpfung (dB), negated", content: "f,Dämpfung (dB)\n100,6\n1000,20\n10000,40\n"},
	{
		name:    "a lock-in's parts",
		label:   "|X (V) + j Y (V)|",
		content: "Frequency,X (V),Y (V)\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{
		name:    "in phase and in quadrature",
		label:   "|Inphase + j Quadrature|",
		content: "f,Inphase,Quadrature\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{
		name:    "PSpice's parts",
		label:   "|R(V(a)) + j IMG(V(a))|",
		content: "Frequency,R(V(a)),IMG(V(a))\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{name: "complex cells", label: "H", content: "freq,H\n100,(0-0.501187j)\n1000,(0.06-0.08j)\n10000,(-0.01+0j)\n"},
	{name: "a lone # over a table", label: "column 2", content: "#\n100 -6 45\n1000 -20 90\n10000 -40 135\n"},
	{name: "re as a reference", label: "Gain re 1 V", content: "f,Gain re 1 V\n100,-6\n1000,-20\n10000,-40\n"},
	{name: "re as a prefix", label: "Re-measured", content: "f,Re-measured\n100,-6\n1000,-20\n10000,-40\n"},
	{name: "a resistor's name", label: "R(load)", content: "f,R(load)\n100,-6\n1000,-20\n10000,-40\n"},
	{name: "M of no vector", label: "M(out)", content: "f,M(out)\n100,-6\n1000,-20\n10000,-40\n"},
	{
		name:    "a title that starts with a level",
		label:   "column 2",
		content: "Voltage gain\n100 -6\n1000 -20\n10000 -40\n",
	},
	{
		name:    "a width before the frequency",
		label:   "Gain",
		content: "W,Frequency,Gain\n2,100,-6\n2,1000,-20\n2,10000,-40\n",
	},
	{name: "units after a #", label: "dB", content: "# kHz dB\n0.1 -6\n1 -20\n10 -40\n"},
}

func within(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) < tolerance }
}

func isTheResponse(t *filter.Table) bool {
	return slices.EqualFunc(t.FrequencyHz, []float64{100, 1000, 10000}, within(1e-9)) &&
		slices.EqualFunc(t.GainDB, []float64{-6, -20, -40}, within(1e-4))
}

func TestEveryDialectInEveryEncoding(t *testing.T) {
	forms := map[string]func(string) (string, error){
		"UTF-8":        func(s string) (string, error) { return s, nil },
		"BOM and CRLF": func(s string) (string, error) { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n"), nil },
		"CR":           func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\r"), nil },
		"blank rows":   func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\n\n"), nil },
		"UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String,
		"UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String,
		"Windows-1252": charmap.Windows1252.NewEncoder().String,
	}
	for _, f := range fixtures {
		for form, encode := range forms {
			table, err := Read([]byte(testkit.Must(encode(f.content))), f.options)
			if err != nil || table.Label != f.label || !isTheResponse(table) {
				t.Errorf("%s, %s: got %+v, %v", f.name, form, table, err)
			}
		}
	}
}

func TestWhatIsUndecidedIsListed(t *testing.T) {
	for _, f := range fixtures {
		if f.options == (Options{}) {
			continue
		}
		_, err := Read([]byte(f.content), Options{})
		choice, ok := errors.AsType[*invalid.Choice](err)
		want := 2
		if f.options.Run > 0 {
			want++ // all of them
		}
		if !ok || len(choice.Values) != want || !strings.Contains(err.Error(), choice.Labels[1]) {
			t.Errorf("%s: got %v", f.name, err)
		}
	}
}

func TestDamageIsNamedByItsLine(t *testing.T) {
	const head = "Frequency (Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB)\n"
	for content, want := range map[string]string{
		"100 -6\n1000 oops\n10000 -40\n":                                                  "line 2",
		"100 -6\n1000\n10000 -40\n":                                                       "line 2",
		"100 -6\n1000 -20\n10000 -4x0\n":                                                  "line 3",
		"100 -6\n1000 NaN\n10000 -40\n":                                                   "line 2",
		"100 -6\n1000 -20\n500 -9\n10000 -40\n":                                           "line 3",
		head + "100,0.1,(6.0)\n1000,0.1,(20.0)\n10000,0.1,(40.0)\n":                       "line 2",
		head + "1,0.1,n/a\n2,0.1,n/a\n3,0.1,-3\n4,0.1,-4\n5,0.1,-5\n6,0.1,-6\n7,0.1,-7\n": "line 2",
		"time\tV(out)\n0.0\t0.1\n1e-6\t-0.2\n":                                            "transient",
		"100 -6\n":                                                                        "at least two",
		"":                                                                                "no rows",
	} {
		table, err := Read([]byte(content), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %+v, %v; want %s", content, table, err, want)
		}
	}
}

func TestWhatHoldsNoGainIsRefusedForItsReason(t *testing.T) {
	for content, want := range map[string]string{
		"Index FREQ VP(B) IP(V1)\n0 100 -1.5 -1\n1 1000 -1.2 -2\n":     `"VP(B)" is a phase`,
		"f,Phase (deg)\n100,-5\n1000,-45\n":                            "is a phase",
		"f,phi\n100,-5\n1000,-45\n":                                    "is a phase",
		"w,dB\n100,-5\n1000,-45\n":                                     "may be in rad/s",
		"t_us,v\n100,-5\n1000,-45\n":                                   "a transient",
		"FREQ,VI(B)\n100,-0.1\n1000,-0.5\n":                            "only an imaginary part",
		"FREQ,VR(A),VI(B)\n100,0.9,-0.1\n1000,0.5,-0.5\n":              "only a real part",
		"Freq.\tV(in)\n100\t(0dB,0°)\n1000\t(0dB,0°)\n":                "flat, as a source is",
		"n,h\n0,-0.01\n1,0.5\n2,0.5\n3,-0.01\n":                        "a list of numbers over the index",
		"0 -0.01\n1 0.5\n2 0.5\n3 -0.01\n":                             "a list of numbers over an index",
		"1 -12\n2 500\n3 500\n4 -12\n":                                 "a list of numbers over an index",
		"*x\tAM1\n0\t-3E-39\n0,25\t1E-9\n0,5\t1E-6\n0,75\t1E-3\n":      "a DC sweep",
		"-2 -4\n-1 -2\n0 0\n1 2\n2 4\n":                                "a DC sweep",
		"v-sweep v(out)\n100 -5\n200 -10\n":                            "a DC sweep",
		"2 -1\n2.5 -3\n3 -10\n3.5 -20\n4 -30\n":                        "logarithm",
		"Normalized Frequency (x pi rad/sample),dB\n0.1,-1\n0.5,-30\n": "relative to a sample rate",
		"100 -6\n1000 -20\n\x00\x01\x02\x03":                           "not a text file",
	} {
		table, err := Read([]byte(content), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %+v, %v; want %s", content, table, err, want)
		}
	}
	// What a refusal suggests must work.
	table, err := Read([]byte("1 -0.1\n2 -0.4\n3 -0.9\n4 -1.5\n"), Options{Unit: "db"})
	if err != nil || table.FrequencyHz[3] != 4 {
		t.Errorf("got %+v, %v", table, err)
	}
}

// answer follows every choice that a file offers. Each must lead to a table that a filter accepts.
func answer(t *testing.T, data []byte, o Options, offered bool) {
	const mostFollowed = 4
	table, err := Read(data, o)
	if strings.ContainsFunc(fmt.Sprint(err), func(r rune) bool { return r < ' ' }) {
		t.Errorf("the message has a control character: %q", err)
	}
	choice, asks := errors.AsType[*invalid.Choice](err)
	if !asks {
		if err == nil {
			_, err = filter.New([]filter.Stage{{Type: "response", Table: table}}, 48000, false)
		}
		if err != nil && (offered || table != nil) {
			t.Errorf("with %+v it read %+v, but %v", o, table, err)
		}
		return
	}
	for _, value := range choice.Values[:min(len(choice.Values), mostFollowed)] {
		next := o
		switch choice.Key {
		case "column":
			next.Column = value
		case "run":
			next.Run = testkit.Must(strconv.Atoi(value))
		case "unit":
			next.Unit = value
		}
		if next == o {
			t.Fatalf("%s = %q is asked for again: %v", choice.Key, value, err)
		}
		answer(t, data, next, true)
	}
}

func TestOnlyChoicesThatWorkAreOffered(t *testing.T) {
	for content, want := range map[string][]string{
		"f,dB,dB\n100,-1,-2\n1000,-3,-4\n":        {"2", "3"},
		"f,a,auto\n100,-1,-2\n1000,-3,-4\n":       {"a", "3"},
		"f,a,b,c\n100,-1,-2,-1\n1000,-3,NaN,-4\n": {"a", "c"},
		"100 5000\n1000 20\n":                     {"linear"},
		"Freq.\tV(out)\nStep Information: R=1\n100\t-1\n1000\t-2\nStep Information: R=2\n100\t-3\n": {"1"},
	} {
		_, err := Read([]byte(content), Options{})
		choice, ok := errors.AsType[*invalid.Choice](err)
		if !ok || !slices.Equal(choice.Values, want) {
			t.Errorf("%q gives %v; want %q", content, err, want)
		}
		answer(t, []byte(content), Options{}, false)
	}
}

// fuzz checks one kind of file. The fuzzer keeps mostly to the format of its seeds.
func fuzz(f *testing.F, seeds []fixture) {
	units := []string{"", unitDB, unitLinear, unitComplex}
	for _, seed := range seeds {
		f.Add([]byte(seed.content), seed.options.Column, uint8(seed.options.Run),
			uint8(slices.Index(units, seed.options.Unit)))
	}
	f.Fuzz(func(t *testing.T, data []byte, column string, run, unit uint8) {
		answer(t, data, Options{Column: column, Run: int(run), Unit: units[unit%4]}, false)
	})
}

func FuzzTable(f *testing.F) {
	fuzz(f, append(tables, fixture{content: bareFile(circuit(3), 12, 8, 1, asComplex)}))
}

func FuzzTouchstone(f *testing.F) { fuzz(f, touchstoneFiles) }
func FuzzSimulators(f *testing.F) { fuzz(f, simulatorFiles) }
func FuzzBinaryRaw(f *testing.F)  { fuzz(f, binaryFiles) }
