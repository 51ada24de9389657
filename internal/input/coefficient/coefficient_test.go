package coefficient

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"ntflab/internal/base/invalid"
	"ntflab/internal/testkit"
	"ntflab/model/filter"
)

// fixture is the content of a file, the column to ask for, and the filter that [Read] must return.
type fixture struct {
	content, column string
	want            filter.Coefficients
}

// These are the filters that the fixtures hold, each in many notations.
var (
	fir      = filter.Coefficients{B: []float64{-0.125, 0, 0.625, 0.5, 0.25}}
	integers = filter.Coefficients{B: []float64{-3, 0, 120, 300, 120, -3}, Unscaled: true}
	iir      = filter.Coefficients{B: []float64{0.25, 0.5, 0.25}, A: []float64{1, -1.5, 0.625}}
	biquad   = filter.Coefficients{SOS: [][6]float64{{0.25, 0.5, 0.25, 1, -1.5, 0.625}}}
	biquads  = filter.Coefficients{SOS: [][6]float64{{0.25, 0.5, 0.25, 1, -1.5, 0.625}, {1, 2, 1, 1, -0.5, 0.25}}}
	// The first section is stable with only one sign of a1 and a2. That settles the sign for the second section, which
	// is of first order and is stable with either.
	mixedOrders = filter.Coefficients{SOS: [][6]float64{{0.25, 0.5, 0.25, 1, -1.5, 0.625}, {1, 1, 0, 1, -0.5, 0}}}
)

// tables are files that have no keywords, and so go to [readTable].
var tables = map[string]fixture{
	"a column":             {content: "-0.125\n0\n0.625\n5e-1\n.25\n", want: fir},
	"a row":                {content: "-0.125,0,0.625,0.5,0.25\n", want: fir},
	"a row with spaces":    {content: "  -0.125  0 0.625   0.5 0.25", want: fir},
	"a row after its name": {content: "taps;-0,125;0;0,625;0,5;0,25\n", want: fir},
	"a title and comments": {
		content: "5 taps, 48 kHz low-pass\n# fs = 48000\nfs = 48000\n\n-0.125\n0 % nothing\n0.625\n0.5\n0.25\n",
		want:    fir,
	},
	"a count first":       {content: "5\n-0.125\n0\n0.625\n0.5\n0.25\n", want: fir},
	"an index":            {content: "n,h\n0,-0.125\n1,0\n2,0.625\n3,0.5\n4,0.25\n", want: fir},
	"an index from 1":     {content: "1\t-0.125\n2\t0\n3\t0.625\n4\t0.5\n5\t0.25\n", want: fir},
	"an index around 0":   {content: "-2 -0.125\n-1 0\n0 0.625\n1 0.5\n2 0.25\n", want: fir},
	"an index in a row":   {content: "0,1,2,3,4\n-0.125,0,0.625,0.5,0.25\n", want: fir},
	"a pandas data frame": {content: ",0\n0,-0.125\n1,0.0\n2,0.625\n3,0.5\n4,0.25\n", want: fir},
	"sections in a data frame": {
		content: ",0,1,2,3,4,5\n0,0.25,0.5,0.25,1,-1.5,0.625\n1,1,2,1,1,-0.5,0.25\n",
		want:    biquads,
	},
	"decimal commas":          {content: "-0,125\n0\n0,625\n0,5\n0,25\n", want: fir},
	"decimal commas, a title": {content: "Tiefpass, 48 kHz\n-0,125\n0\n0,625\n0,5\n0,25\n", want: fir},
	"decimal commas, indexed": {content: "Nr;Wert\n0;-0,125\n1;0\n2;0,625\n3;0,5\n4;0,25\n", want: fir},
	"decimal commas in a row": {content: "-0,125 0 0,625 0,5 0,25\n", want: fir},
	"decimal commas, quoted":  {content: "0,\"-0,125\"\n1,0\n2,\"0,625\"\n3,\"0,5\"\n4,\"0,25\"\n", want: fir},
	"a spreadsheet's margin":  {content: ";;\n;Low-pass;\n;-0,125;\n;0;\n;0,625;\n;0,5;\n;0,25;\n;;\n", want: fir},
	"a C array": {
		content: "static const float h[5] = {\n  -0.125f, 0,\n  0.625f, 0.5f,\n  0.25f\n};\n",
		want:    fir,
	},
	"NumPy's print": {content: "[-0.125  0.     0.625\n  0.5    0.25 ]\n", want: fir},
	"NumPy's repr": {
		content: "array([-0.125,  0.   ,  0.625,\n        0.5  ,  0.25 ], dtype=float32)\n",
		want:    fir,
	},
	"JSON": {content: "{\"taps\": [-0.125, 0,\n0.625, 0.5, 0.25]}\n", want: fir},
	"VHDL": {content: "constant h : reals := (-0.125, 0.0,\n0.625, 0.5, 0.25);\n", want: fir},
	"remarks, the index last": {
		content: "h,n,note\n-0.125,0,first\n0,1,\n0.625,2,the peak\n0.5,3,\n0.25,4,last\n",
		want:    fir,
	},
	"numbered row names": {content: "tap1,-0.125\ntap2,0\ntap3,0.625\ntap4,0.5\ntap5,0.25\n", want: fir},
	"a count before integers": {
		content: "3\n1\n2\n1\n",
		want:    filter.Coefficients{B: []float64{1, 2, 1}, Unscaled: true},
	},
	"b and a in JSON": {content: `{"b": [0.25, 0.5, 0.25], "a": [1.0, -1.5, 0.625]}`, want: iir},
	"sections in JSON": {
		content: `[[0.25, 0.5, 0.25, 1, -1.5, 0.625], [1, 2, 1, 1, -0.5, 0.25]]`,
		want:    biquads,
	},
	"sections with gains": {
		content: "b0,b1,b2,a0,a1,a2,gain\n1,2,1,1,-1.5,0.625,0.25\n1,2,1,1,-0.5,0.25,1\n",
		want:    biquads,
	},
	"sections in MATLAB": {
		content: "SOS = [1 2 1 1 -1.5 0.625;\n1 2 1 1 -0.5 0.25];\nG = [0.25; 0.5; 2];\n",
		want:    biquads,
	},
	"sections in NumPy's repr": {
		content: "array([[ 0.25, 0.5, 0.25,\n 1., -1.5, 0.625],\n [ 1., 2., 1.,\n 1., -0.5, 0.25]])\n",
		want:    biquads,
	},
	"lines ending in commas": {content: "-0.125, 0,\n0.625, 0.5,\n0.25\n", want: fir},
	"one of two columns": {
		content: "k,old,new\n0,1,-0.125\n1,1,0\n2,1,0.625\n3,,0.5\n4,,0.25\n",
		column:  "new",
		want:    fir,
	},
	"integers":               {content: "-3\n0\n120\n300\n120\n-3\n", want: integers},
	"integers in a row":      {content: "-3,0,120,300,120,-3\n", want: integers},
	"integers with an index": {content: "0,-3\n1,0\n2,120\n3,300\n4,120\n5,-3\n", want: integers},
	"positive, with an index": {
		content: "0,1\n1,2\n2,1\n",
		want:    filter.Coefficients{B: []float64{1, 2, 1}, Unscaled: true},
	},
	"six taps, the fourth 1": {
		content: "0.2 0.6 1 1 0.6 0.2\n",
		want:    filter.Coefficients{B: []float64{0.2, 0.6, 1, 1, 0.6, 0.2}},
	},
	"b and a in columns":  {content: "a,b\n1,0.25\n-1.5,0.5\n0.625,0.25\n", want: iir},
	"b and a in rows":     {content: "0.25 0.5 0.25\n1 -1.5 0.625\n", want: iir},
	"b and a in a script": {content: "b = [0.25, 0.5, 0.25];\na = [1, -1.5, 0.625];\n", want: iir},
	"one section":         {content: "0.25,0.5,0.25,1,-1.5,0.625\n", want: biquad},
	"sections":            {content: "0.25 0.5 0.25 1 -1.5 0.625\n1 2 1 1 -0.5 0.25\n", want: biquads},
	"sections in brackets": {
		content: "sos = [[0.25, 0.5, 0.25, 1, -1.5, 0.625],\n       [1, 2, 1, 1, -0.5, 0.25]]\n",
		want:    biquads,
	},
	"sections with an index": {content: "0;0,25;0,5;0,25;1;-1,5;0,625\n1;1;2;1;1;-0,5;0,25\n", want: biquads},
	"sections by their label": {
		content: "a1,a2,a0,b0,b1,b2\n-1.5,0.625,1,0.25,0.5,0.25\n-0.5,0.25,1,1,2,1\n",
		want:    biquads,
	},
	"sections with no a0": {content: "b0,b1,b2,a1,a2\n0.25,0.5,0.25,-1.5,0.625\n1,1,0,-0.5,0\n", want: mixedOrders},

	"no a0, a1 and a2 negated": {content: "0.25,0.5,0.25,1.5,-0.625\n1,1,0,0.5,0\n", want: mixedOrders},
}

// These are headers for the .fcf fixtures.
const (
	decimalFCF = "% Generated by MATLAB\n% Coefficient Format: Decimal\n"
	hexFCF     = "% Coefficient Format: Hexadecimal\n"
	fixedFCF   = "% Arithmetic : fixed\n" +
		"% Numerator : s6,4 -> [-2 2)\n% Denominator : s8,5 -> [-4 4)\n% Scale Values : u4,3\n"
)

// toolFiles are files in the formats that are recognised by their keywords.
var toolFiles = map[string]fixture{
	"fcf": {
		content: decimalFCF + "% Filter Length : 5\n\nNumerator:   \n-0.125 \n 0\n 0.625\n 0.5\n 0.25\n  \n",
		want:    fir,
	},
	"fcf, IIR": {content: decimalFCF + "Numerator:\n0.25\n0.5\n0.25\nDenominator:\n1\n-1.5\n0.625\n", want: iir},
	"fcf, sections": {
		content: decimalFCF + "% Number of Sections : 2\n" +
			"SOS Matrix:\n1 2 1 1 -1.5 0.625\n1 2 1 1 -0.5 0.25\n\nScale Values:\n0.25\n0.5\n2\n",
		want: biquads,
	},
	"fcf, doubles": {
		content: hexFCF +
			"Numerator:\nbfc0000000000000\n0000000000000000\n3fe4000000000000\n3fe0000000000000\n3fd0000000000000\n",
		want: fir,
	},
	"fcf, singles": {
		content: hexFCF + "% Arithmetic : single\nNumerator:\nbe000000\n00000000\n3f200000\n3f000000\n3e800000\n",
		want:    fir,
	},
	"fcf, fixed": {content: hexFCF + fixedFCF + "Numerator:\n3e\n00\n0a\n08\n04\n", want: fir},
	"fcf, in binary": {
		content: "% Coefficient Format: Binary\n" + fixedFCF +
			"SOS Matrix:\n001000 010000 001000 00100000 11010000 00010100\nScale Values:\n0100\n",
		want: biquad,
	},

	"coe": {
		content: "; made by hand; radix=2\nRadix = 10;\nCoefficient_Width = 16;\nCoefData = -3,\n0, " +
			"; a comment\n120,\n300,\n120,\n-3;\n",
		want: integers,
	},
	"coe, real":        {content: "radix=10; coefdata=-0.125, 0.0, 0.625, 0.5, 0.25;", want: fir},
	"coe, hexadecimal": {content: "radix=16;\ncoefdata=fffd,0,78,12c,78,FFFD;\n", want: integers},
	"coe, of 18 bits": {
		content: "radix=16;\ncoefficient_width=18;\ncoefdata=3fffd,00000,00078,0012c,00078,ffffd;\n",
		want:    integers,
	},
	"coe, decimal bits": {
		content: "radix=10;\ncoefficient_width=16;\ncoefdata=65533,0,120,300,120,65533;\n",
		want:    integers,
	},
	"coe, binary": {
		content: "radix=2;\ncoefdata=\n1111111101,\n0000000000,\n0001111000,\n0100101100,\n0001111000,\n1111111101;\n",
		want:    integers,
	},
	"coe, for a memory": {
		content: "memory_initialization_radix=8;\nmemory_initialization_vector=7775 0 170 454 170 7775;\n",
		want:    integers,
	},
	"miniDSP": {
		content: "biquad1,\nb0=0.25,\nb1=0.5,\nb2=0.25,\na1=1.5,\na2=-0.625,\n" +
			"biquad2,\nb0=1,\nb1=2,\nb2=1,\na1=0.5,\na2=-0.25\n",
		want: biquads,
	},
	"miniDSP, on one line": {
		content: "Filter Settings file\nbiquad1,b0=0.25,b1=0.5,b2=0.25,a1=1.5,a2=-0.625\n",
		want:    biquad,
	},
	"miniDSP, decimal commas": {content: "biquad1,\nb0=0,25,\nb1=0,5,\nb2=0,25,\na1=1,5,\na2=-0,625\n", want: biquad},
	"miniDSP's FIR":           {content: "b0 = -0.125,\nb1 = 0,\nb2 = 0.625,\nb3 = 0.5,\nb4 = 0.25,\n", want: fir},

	"a named list": {content: "h[0] = -0.125;\nh[1] = 0;\nh[2] = 0.625;\nh[3] = 0.5;\nh[4] = 0.25;\n", want: fir},
}

func TestEveryFormatIsReadInEveryEncoding(t *testing.T) {
	encodings := map[string]func(string) (string, error){
		"UTF-8":        func(s string) (string, error) { return s, nil },
		"BOM and CRLF": func(s string) (string, error) { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n"), nil },
		"blank rows":   func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\n\n"), nil },
		"UTF-16":       unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String,
	}
	for _, fixtures := range []map[string]fixture{tables, toolFiles} {
		for name, f := range fixtures {
			for encoding, encode := range encodings {
				c, err := Read([]byte(testkit.Must(encode(f.content))), f.column)
				if err != nil || !slices.Equal(c.B, f.want.B) ||
					!slices.Equal(c.A, f.want.A) || !slices.Equal(c.SOS, f.want.SOS) ||
					c.Unscaled != f.want.Unscaled {
					t.Errorf("%s, %s: got %+v, %v", name, encoding, c, err)
					break
				}
			}
		}
	}
}

func TestABreakInAColumnStartsTheDenominator(t *testing.T) {
	c, err := Read([]byte("0.25\n0.5\n0.25\n\n1\n-1.5\n0.625\n"), "")
	if err != nil || !slices.Equal(c.B, iir.B) || !slices.Equal(c.A, iir.A) {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestDamagedOrAmbiguousFilesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                                   "no numbers",
		"0.1\n0.2x\n0.1\n":                   "line 2",
		"0.1\nNaN\n0.1\n":                    "line 2",
		"fs = 1\nlevels = 2\n":               "one number is no filter",
		"NaN\n0.2\n0.1\n":                    "line 1",
		"n,h\n0,NaN\n1,0.2\n2,0.1\n":         "line 2",
		"0 about 0.1\n1 0.2\n2 0.1\n":        "line 1",
		"n,h\n0,about 0.1\n1,0.2\n2,0.1\n":   "line 2",
		"(0.1)\n0.5\n(0.1)\n":                "line 1",
		"0,0.1\n1,0.2\n2,0.1\nTotal,0.4\n":   "line 4",
		"1.0e-03 *\n0.1 0.2 0.1\n":           "line 1",
		"index\n0\n1\n2\n":                   "only count up",
		"a0,a1,a2,b1,b2\n1,2,1,-1.5,0.6\n":   "not those of sections",
		"b0,b1,b2,a0,a1,a2\n1,2,1,1,-1.5,\n": "line 2",
		"0.1\n0.2\nand so on\n":              "line 3",
		"0.1+0.2j\n0.3-0.1j\n":               "line 1",
		"0,0.1\n1,\n2,0.3\n3,0.1\n":          "line 2",
		"n,h\n0,0.1\n1,0.2\n3,0.1\n":         "goes from 1 to 3",
		"48000\n0.1\n0.4\n0.4\n0.1\n":        "line 1: 48000 is far larger",
		"0012\n0340\n0012\n":                 "may be hexadecimal",
		"-12\n1,234\n12,345\n1,234\n":        "ambiguous",
		"1,5\n":                              "one number or two",
		"0.1,0.3\n0.2,0.4\n0.1,0.3\n":        "2 lists that could be the taps",
		"Freq (Hz),Gain\n10,-1\n100,-3\n":    "a frequency response",

		"1 2 1 1 -1.5 0.6\n1 2 1 1 -0.5 0.2\n1 2 1 1 -0.5\n": "line 3 is damaged",
		"b0,b1,b2,a1,a2\n1,2,1,0.1,0.2\n":                    "either sign",

		decimalFCF + "% Filter Length : 3\nNumerator:\n0.5\n0.5\n": "filter length of 3, and the file has 2",
		decimalFCF + "Lattice:\n0.5\n":                             "a structure that is not read",
		decimalFCF + "Numerator:\n0.5\nNumerator:\n0.5\n":          "several filters",
		hexFCF + "Numerator:\n3fe0000000000000\n3fe00000000\n":     "line 4 is damaged",
		hexFCF + "% Arithmetic : fixed\nNumerator:\n3e000000\n":    "gives no fixed point",

		"coefdata=1,2,1;":                                          "radix is missing",
		"radix=10;\ncoefdata=1,2,\n":                               "cut short",
		"radix=2;\ncoefdata=01,\n12;":                              "line 3 is damaged",
		"radix=16;\ncoefficient_width=8;\ncoefdata=7e80;":          "a number of 8 bits",
		"radix=16;\ncoefdata=3fffd,00000,00078,0012c,00078,3fffd;": "coefficient_width = 18;",
		"radix=16;\ncoefdata=10,40,70,a0,d0,ff,d0,a0,70,40,10;":    "coefficient_width = 9;",

		"biquad1,\nb0=1,\nb1=0,\nb2=0,\na1=0,\nbiquad2,\nb0=1,b1=0,b2=0,a1=0,a2=0\n": "line 1: " +
			"this biquad is not whole",

		"b0=0.1,\nb1=0.2,\nb3=0.1,\n": "line 3",
	} {
		if c, err := Read([]byte(content), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %+v, %v; want %s", content, c, err, want)
		}
	}
}

func TestRecognisedAcceptsCoefficientsAndNotResponses(t *testing.T) {
	for name, f := range toolFiles {
		if !Recognised([]byte(f.content)) {
			t.Errorf("%s is not recognised", name)
		}
	}
	for content, want := range map[string]bool{
		tables["sections"].content:                               true,
		"100 0.9 -0.1 1 0 -0.5\n1000 0.5 -0.5 1 0 -0.9\n":        false,
		"* radix of the FFT = 2\n* b0 = 1 T\n100 -6\n1000 -20\n": false,
	} {
		if Recognised([]byte(content)) != want {
			t.Errorf("%q: want %v", content, want)
		}
	}
}

// fuzzRead checks that a filter which is read has coefficients and no NaN, that an error is safe to print on a
// terminal, and that each column which an error offers can then be read.
func fuzzRead(f *testing.F, seeds map[string]fixture) {
	// maxChoicesTried keeps a table of thousands of columns from being read again for each of them.
	const maxChoicesTried = 8
	for _, seed := range seeds {
		f.Add([]byte(seed.content), seed.column)
	}
	f.Fuzz(func(t *testing.T, data []byte, column string) {
		Recognised(data)
		c, err := Read(data, column)
		if strings.ContainsFunc(fmt.Sprint(err), func(r rune) bool { return r < ' ' }) {
			t.Errorf("the message has a control character: %q", err)
		}
		if err == nil && (len(c.B)+len(c.SOS) == 0 || strings.Contains(fmt.Sprint(c.B, c.A, c.SOS), "NaN")) {
			t.Errorf("read %+v", c)
		}
		if choice, ok := errors.AsType[*invalid.Choice](err); ok {
			for _, value := range choice.Values[:min(len(choice.Values), maxChoicesTried)] {
				if _, err := Read(data, value); err != nil {
					t.Errorf("%q was offered, but %v", value, err)
				}
			}
		}
	})
}

func FuzzTable(f *testing.F)     { fuzzRead(f, tables) }
func FuzzToolFiles(f *testing.F) { fuzzRead(f, toolFiles) }
