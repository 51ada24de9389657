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

// fixtures lists the valid text files of every format.
var fixtures = slices.Concat(tableFiles, simulatorFiles, touchstoneFiles)

// fixture is a valid file. Every fixture holds the same response, here called the fixture response:
// −6 dB (a magnitude of 0.501187) at 100 Hz, −20 dB at 1 kHz and −40 dB at 10 kHz.
type fixture struct {
	name string
	// label is the label that the reader must give to the response.
	label string
	// options is set only if the file can be read in two ways, and then selects the fixture response.
	options Options
	content string
}

// refusal is a file that must not be read, with a part of the error message that it must give.
type refusal struct{ content, want string }

func (r refusal) check(t *testing.T) {
	t.Helper()
	table, err := Read([]byte(r.content), Options{})
	if err == nil || !strings.Contains(err.Error(), r.want) {
		t.Errorf("%q gives %+v, %v; want %s", r.content, table, err, r.want)
	}
}

// within returns a function that reports whether two numbers differ by less than the tolerance.
func within(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) < tolerance }
}

// isFixtureResponse reports whether a table is the response that every fixture holds.
func isFixtureResponse(t *filter.Table) bool {
	const (
		// toleranceHz allows for rounding in the conversion of units.
		toleranceHz = 1e-9
		// toleranceDB allows for magnitudes that are written with six digits.
		toleranceDB = 1e-4
	)
	return slices.EqualFunc(t.FrequencyHz, []float64{100, 1000, 10000}, within(toleranceHz)) &&
		slices.EqualFunc(t.GainDB, []float64{-6, -20, -40}, within(toleranceDB))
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
			if err != nil || table.Label != f.label || !isFixtureResponse(table) {
				t.Errorf("%s, %s: got %+v, %v", f.name, form, table, err)
			}
		}
	}
}

func TestAnAmbiguousFileListsItsChoices(t *testing.T) {
	for _, f := range fixtures {
		if f.options == (Options{}) {
			continue
		}
		_, err := Read([]byte(f.content), Options{})
		choice, ok := errors.AsType[*invalid.Choice](err)
		want := 2
		if f.options.Run > 0 {
			want++ // Besides the two runs, "all" is offered.
		}
		if !ok || len(choice.Values) != want || !strings.Contains(err.Error(), choice.Labels[1]) {
			t.Errorf("%s: got %v", f.name, err)
		}
	}
}

func TestDamageIsNamedByItsLine(t *testing.T) {
	const head = "Frequency (Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB)\n"
	for _, c := range []refusal{
		{content: "100 -6\n1000 oops\n10000 -40\n", want: "line 2"},
		{content: "100 -6\n1000\n10000 -40\n", want: "line 2"},
		{content: "100 -6\n1000 -20\n10000 -4x0\n", want: "line 3"},
		{content: "100 -6\n1000 NaN\n10000 -40\n", want: "line 2"},
		{content: "100 -6\n1000 -20\n500 -9\n10000 -40\n", want: "line 3"},
		{content: head + "100,0.1,(6.0)\n1000,0.1,(20.0)\n10000,0.1,(40.0)\n", want: "line 2"},
		{content: head + "1,0.1,n/a\n2,0.1,n/a\n3,0.1,-3\n4,0.1,-4\n5,0.1,-5\n6,0.1,-6\n7,0.1,-7\n", want: "line 2"},
		{content: "time\tV(out)\n0.0\t0.1\n1e-6\t-0.2\n", want: "transient"},
		{content: "100 -6\n", want: "at least two"},
		{content: "", want: "no rows"},
	} {
		c.check(t)
	}
}

func TestAFileWithNoGainIsRefusedWithTheReason(t *testing.T) {
	for _, c := range []refusal{
		{content: "Index FREQ VP(B) IP(V1)\n0 100 -1.5 -1\n1 1000 -1.2 -2\n", want: `"VP(B)" is a phase`},
		{content: "f,Phase (deg)\n100,-5\n1000,-45\n", want: "is a phase"},
		{content: "f,phi\n100,-5\n1000,-45\n", want: "is a phase"},
		{content: "w,dB\n100,-5\n1000,-45\n", want: "may be in rad/s"},
		{content: "t_us,v\n100,-5\n1000,-45\n", want: "a transient"},
		{content: "FREQ,VI(B)\n100,-0.1\n1000,-0.5\n", want: "only an imaginary part"},
		{content: "FREQ,VR(A),VI(B)\n100,0.9,-0.1\n1000,0.5,-0.5\n", want: "only a real part"},
		{content: "Freq.\tV(in)\n100\t(0dB,0°)\n1000\t(0dB,0°)\n", want: "flat, as a source is"},
		{content: "n,h\n0,-0.01\n1,0.5\n2,0.5\n3,-0.01\n", want: "a list of numbers over the index"},
		{content: "0 -0.01\n1 0.5\n2 0.5\n3 -0.01\n", want: "a list of numbers over an index"},
		{content: "1 -12\n2 500\n3 500\n4 -12\n", want: "a list of numbers over an index"},
		{content: "*x\tAM1\n0\t-3E-39\n0,25\t1E-9\n0,5\t1E-6\n0,75\t1E-3\n", want: "a DC sweep"},
		{content: "-2 -4\n-1 -2\n0 0\n1 2\n2 4\n", want: "a DC sweep"},
		{content: "v-sweep v(out)\n100 -5\n200 -10\n", want: "a DC sweep"},
		{content: "2 -1\n2.5 -3\n3 -10\n3.5 -20\n4 -30\n", want: "logarithm"},
		{content: "Normalized Frequency (x pi rad/sample),dB\n0.1,-1\n0.5,-30\n", want: "relative to a sample rate"},
		{content: "100 -6\n1000 -20\n\x00\x01\x02\x03", want: "not a text file"},
	} {
		c.check(t)
	}
	// The refusal of an axis 1, 2, 3, … suggests setting the unit, and that must work.
	table, err := Read([]byte("1 -0.1\n2 -0.4\n3 -0.9\n4 -1.5\n"), Options{Unit: "db"})
	if err != nil || table.FrequencyHz[3] != 4 {
		t.Errorf("got %+v, %v", table, err)
	}
}

// followChoices reads a file and, if that ends in a question, reads it again with each answer in turn. Every answer
// that was offered must lead to a table that a filter accepts. offered is true if o holds such an answer.
func followChoices(t *testing.T, data []byte, o Options, offered bool) {
	// maxFollowed is the number of answers that are tried for each question. It keeps the fuzzer quick on wide files.
	const maxFollowed = 4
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
	for _, value := range choice.Values[:min(len(choice.Values), maxFollowed)] {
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
		followChoices(t, data, next, true)
	}
}

func TestOnlyChoicesThatWorkAreOffered(t *testing.T) {
	for _, c := range []struct {
		content string
		want    []string
	}{
		// A label that is repeated, or is the reserved word "auto", cannot select its column.
		{content: "f,dB,dB\n100,-1,-2\n1000,-3,-4\n", want: []string{"2", "3"}},
		{content: "f,a,auto\n100,-1,-2\n1000,-3,-4\n", want: []string{"a", "3"}},
		// Column b has a missing value.
		{content: "f,a,b,c\n100,-1,-2,-1\n1000,-3,NaN,-4\n", want: []string{"a", "c"}},
		// 5000 dB is out of range.
		{content: "100 5000\n1000 20\n", want: []string{"linear"}},
		// The second run has only one row.
		{
			content: "Freq.\tV(out)\nStep Information: R=1\n100\t-1\n1000\t-2\nStep Information: R=2\n100\t-3\n",
			want:    []string{"1"},
		},
	} {
		_, err := Read([]byte(c.content), Options{})
		choice, ok := errors.AsType[*invalid.Choice](err)
		if !ok || !slices.Equal(choice.Values, c.want) {
			t.Errorf("%q gives %v; want %q", c.content, err, c.want)
		}
		followChoices(t, []byte(c.content), Options{}, false)
	}
}

// fuzz runs followChoices on mutations of the seeds. Mutations mostly stay within the format of their seed, so each
// family of formats has its own fuzz target.
func fuzz(f *testing.F, seeds []fixture) {
	units := []string{"", unitDB, unitLinear, unitComplex}
	for _, seed := range seeds {
		f.Add([]byte(seed.content), seed.options.Column, uint8(seed.options.Run),
			uint8(slices.Index(units, seed.options.Unit)))
	}
	f.Fuzz(func(t *testing.T, data []byte, column string, run, unit uint8) {
		followChoices(t, data, Options{Column: column, Run: int(run), Unit: units[int(unit)%len(units)]}, false)
	})
}

func FuzzTable(f *testing.F) {
	fuzz(f, append(tableFiles, fixture{content: unlabelledFile(randomCircuit(3), 12, 8, 1, asComplex)}))
}

func FuzzTouchstone(f *testing.F) { fuzz(f, touchstoneFiles) }
func FuzzSimulators(f *testing.F) { fuzz(f, simulatorFiles) }
func FuzzBinaryRaw(f *testing.F)  { fuzz(f, binaryFiles) }
