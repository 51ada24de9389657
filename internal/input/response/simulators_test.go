package response

import (
	"encoding/binary"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"ntflab/internal/testkit"
)

// rawHeader returns the header of a raw file's plot, up to the line "Values:" or "Binary:". Each variable is given as
// "name type".
func rawHeader(plot, flags, command string, points int, variables ...string) string {
	header := fmt.Sprintf(
		"Title: lc\nPlotname: %s\nFlags: %s\nNo. Variables: %d\nNo. Points: %d  \nCommand: %s\nVariables:\n",
		plot, flags, len(variables), points, command)
	for i, v := range variables {
		header += fmt.Sprintf("\t%d\t%s\n", i, strings.Replace(v, " ", "\t", 1))
	}
	return header
}

const (
	frequencyVariable = "frequency frequency"
	// rawValues holds three points of circuitVariables, in which V(out) is the fixture response.
	rawValues = "0\t\t1e2,0\n\t1,0\n\t0,-0.501187\n\t1,1\n" +
		"1\t\t1e3,0\n\t1,0\n\t0.06,-0.08\n\t2,1\n" +
		"2\t\t1e4,0\n\t1,0\n\t-0.01,0\n\t3,1\n"
	// rawOtherRun is the same with a different V(out), for files that have two runs.
	rawOtherRun = "0\t\t1e2,0\n\t1,0\n\t0.9,-0.1\n\t1,1\n" +
		"1\t\t1e3,0\n\t1,0\n\t0.5,-0.5\n\t2,1\n" +
		"2\t\t1e4,0\n\t1,0\n\t0.1,-0.3\n\t3,1\n"

	// These are pieces of a listing. printedIn is the table of a flat source, and printedOut is the table of the
	// fixture response, with a page break in it.
	rule      = "--------------------------------\n"
	printedIn = "Index   frequency       v(in)\n" + rule +
		"0\t1.0e+02\t1.0e+00,\t0.0e+00\t\n1\t1.0e+03\t1.0e+00,\t0.0e+00\t\n2\t1.0e+04\t1.0e+00,\t0.0e+00\t\n"
	printedHead = "Index   frequency       v(out)\n" + rule
	printedOut  = printedHead + "0\t1.0e+02\t0.0e+00,\t-5.01187e-01\t\n1\t1.0e+03\t6.0e-02,\t-8.0e-02\t\n\f\n" +
		printedHead + "2\t1.0e+04\t-1.0e-02,\t0.0e+00\t\n"

	// These make a CSD file with the fixture response as a complex value, its phase, and its gain in dB.
	csdHead = "#H\nSOURCE='Xyce' ANALYSIS='AC Sweep'\nSWEEPVAR='FREQ' NODES='3'\n#N\n'V(B)' 'VP(B)'\n'VDB(B)'\n"
	csdBody = "#C 1e2 3\n0/-0.501187:1 -90/0:2\n-6/0:3\n" +
		"#C 1e3 3\n0.06/-0.08:1 -53/0:2\n-20/0:3\n" +
		"#C 1e4 3\n-0.01/0:1 180/0:2\n-40/0:3\n#;\n"

	// These are the start of a Qucs dataset, with its frequencies, and the values of the fixture response.
	qucsHead = "<Qucs Dataset 0.0.19>\n<indep acfrequency 3>\n  +1e+02\n  +1e+03\n  +1e+04\n</indep>\n"
	qucsOut  = "  +0.0e+00-j5.01187e-01\n  +6.0e-02-j8.0e-02\n  -1.0e-02\n"
)

var circuitVariables = []string{frequencyVariable, "V(in) voltage", "V(out) voltage", "I(L1) device_current"}

// acHeader returns the header of an AC analysis of circuitVariables.
func acHeader(flags, command string, points int) string {
	return rawHeader("AC Analysis", flags, command, points, circuitVariables...)
}

// simulatorFiles holds the fixture response in the text formats of circuit simulators.
var simulatorFiles = []fixture{
	{
		name:    "ASCII raw",
		label:   "V(out)",
		content: acHeader("complex forward log", "LTspice", 3) + "Values:\n" + rawValues,
	},
	{
		name:  "QSPICE's raw, whose frequency is real",
		label: "V(out)",
		content: acHeader("complex", "QSPICE64", 3) + "Values:\n" +
			strings.NewReplacer("e2,0", "e2", "e3,0", "e3", "e4,0", "e4").Replace(rawValues),
	},
	{
		name:    "Xyce's raw, with a space after each comma",
		label:   "V(out)",
		content: acHeader("complex", "", 3) + "Values:\n" + strings.ReplaceAll(rawValues, ",", ", "),
	},
	{
		name:    "a stepped raw",
		label:   "V(out), run 2",
		options: Options{Run: 2},
		content: acHeader("complex stepped", "LTspice", 6) + "Values:\n" + rawOtherRun + rawValues,
	},
	{
		name:    "a raw of several plots",
		label:   "V(out), run 2",
		options: Options{Run: 2},
		content: rawHeader("Operating Point", "real", "", 1, "v(in) voltage") + "Values:\n0\t0.5\n" +
			acHeader("complex", "", 3) + "Values:\n" + rawOtherRun + acHeader("complex", "", 3) +
			"Values:\n" + rawValues,
	},
	{
		name:  "a raw with a phase, a padded scalar and a gain in dB",
		label: "g",
		content: rawHeader("AC Analysis", "complex", "", 3,
			frequencyVariable, "p phase", "f3 notype dims=1", "g decibel") +
			"Values:\n0\t1e2,0\n\t-1,0\n\t-5,0\n\t-6,0\n1\t1e3,0\n" +
			"\t-2,0\n\t0,0\n\t-20,0\n2\t1e4,0\n\t-3,0\n\t0,0\n\t-40,0\n",
	},
	{
		name:  "print, with the source on the first page",
		label: "v(out)",
		content: "Circuit: lc\n\tV(2)\t0.000000e+00\n" + rule + printedIn + "\f\n   lc\n" + rule + printedOut +
			"Index   pole(1)\n" + rule + "0\t-4.8e+11,\t0.0e+00\t\nTotal CPU time: 0.039 seconds.\n",
	},
	{
		name:  "print, with a complex frequency",
		label: "v(2)",
		content: "Index   frequency       v(2)\n" + rule + "0\t1.0e+02,\t0.0e+00\t0.0e+00,\t-5.01187e-01\t\n" +
			"1\t1.0e+03,\t0.0e+00\t6.0e-02,\t-8.0e-02\t\n" +
			"2\t1.0e+04,\t0.0e+00\t-1.0e-02,\t0.0e+00\t\n",
	},
	{
		name:  "print line",
		label: "v(out)",
		content: "v(out) = (  0.0e+00,-5.01187e-01\t6.0e-02,-8.0e-02\n" +
			"\t-1.0e-02,0.0e+00\t)\n" +
			"frequency = (  1.0e+02,0.0e+00\t1.0e+03,0.0e+00\t1.0e+04,0.0e+00\t)\n",
	},
	{
		name:  "Xyce's heading over rows in the form of print",
		label: "|Re(V(1)) + j Im(V(1))|",
		content: "Index FREQ Re(V(1)) Im(V(1))\n" +
			"0\t1.0e+02,\t\t0.0e+00,\t-5.01187e-01\t\n" +
			"1\t1.0e+03,\t\t6.0e-02,\t-8.0e-02\t\n" +
			"2\t1.0e+04,\t\t-1.0e-02,\t0.0e+00\t\n",
	},
	{
		name:  "Xyce's table",
		label: "|VR(B) + j VI(B)|",
		content: "Index FREQ VR(B) VP(B) VI(B)\n0 1e2 0 -90 -0.501187\n" +
			"1 1e3 0.06 -53 -0.08\n2 1e4 -0.01 180 0\n" +
			"End of Xyce(TM) Simulation\n",
	},
	{name: "CSD, with one gain in two forms", label: "VDB(B)", content: csdHead + csdBody},
	{
		name:    "CSD, with a node of two names",
		label:   "VDB(B)",
		content: strings.Replace(csdHead, "'V(B)'", "'V(B)';\n'V(R2:1)'", 1) + csdBody,
	},
	{
		name:  "Qucs-S",
		label: "ac.v(out)",
		content: qucsHead + "<dep ac.v(out) acfrequency>\n" + strings.ReplaceAll(qucsOut, "-j", "+j-") +
			"</dep>\n",
	},
	{
		name:    "Qucs-S, a result in dB",
		label:   "ac.v(gain)",
		content: qucsHead + "<dep ac.v(gain) acfrequency>\n-6+j0\n-20+j0\n-40+j0\n</dep>\n",
	},
	{
		name:  "Qucs",
		label: "out.v",
		content: qucsHead + "<dep V1.i acfrequency>\n +1+j1\n +2+j1\n +3+j1\n</dep>\n<dep out.v acfrequency>\n" +
			qucsOut + "</dep>\n<indep out.V 1>\n +0\n</indep>\n",
	},
	{
		name:    "Qucs, swept",
		label:   "out.v, run 2",
		options: Options{Run: 2},
		content: qucsHead +
			"<indep R1 2>\n +4\n +8\n</indep>\n<dep out.v acfrequency R1>\n +1+j1\n +2+j1\n +3+j1\n" +
			qucsOut + "</dep>\n",
	},
}

func float64Bytes(values ...float64) string {
	return string(testkit.Must(binary.Append(nil, binary.LittleEndian, values)))
}

func utf16LE(s string) string {
	return testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(s))
}

var (
	// binaryValues is rawValues in binary, with one point to a line here. The imaginary parts of the first two
	// frequencies hold rubbish, as they do in ngspice's files.
	binaryValues = float64Bytes(
		1e2, 7e-310, 1, 0, 0, -0.501187, 1, 1,
		1e3, 5e300, 1, 0, 0.06, -0.08, 2, 1,
		1e4, 0, 1, 0, -0.01, 0, 3, 1)
	// binaryOtherRun is rawOtherRun in binary.
	binaryOtherRun = float64Bytes(
		1e2, 0, 1, 0, 0.9, -0.1, 1, 1,
		1e3, 0, 1, 0, 0.5, -0.5, 2, 1,
		1e4, 0, 1, 0, 0.1, -0.3, 3, 1)
)

// binaryFiles holds the fixture response as binary raw files.
var binaryFiles = []fixture{
	{
		name:  "ngspice, after a transient",
		label: "V(out)",
		content: rawHeader("Transient Analysis", "real", "", 2, "time time", "v(out) voltage") + "Binary:\n" +
			float64Bytes(0, 1, 1e-6, 2) + acHeader("complex", "", 3) + "Binary:\n" + binaryValues,
	},
	{
		name:    "LTspice, stepped",
		label:   "V(out), run 2",
		options: Options{Run: 2},
		content: utf16LE(acHeader("complex forward log stepped", "LTspice", 6)+"Binary:\n") + binaryOtherRun +
			binaryValues,
	},
	{
		name:  "LTspice, for fast access",
		label: "V(out)",
		content: utf16LE(rawHeader("AC Analysis", "complex FastAccess", "LTspice", 3,
			frequencyVariable, "V(out) voltage")+"Binary:\n") +
			float64Bytes(1e2, 0, 1e3, 0, 1e4, 0, 0, -0.501187, 0.06, -0.08, -0.01, 0),
	},
	{
		name:  "QSPICE",
		label: "V(out)",
		content: rawHeader("AC Analysis", "complex", "QSPICE64, Build 1", 3,
			frequencyVariable, "V(out) voltage", "R parameter") +
			"Binary:\n" + float64Bytes(1e2, 0, -0.501187, 4, 0, 1e3, 0.06, -0.08, 4, 0, 1e4, -0.01, 0, 4, 0),
	},
}

func TestBinaryRawFiles(t *testing.T) {
	for _, f := range binaryFiles {
		if table, err := Read([]byte(f.content), f.options); err != nil ||
			table.Label != f.label || !isFixtureResponse(table) {
			t.Errorf("%s: got %+v, %v", f.name, table, err)
		}
		if _, err := Read([]byte(f.content[:len(f.content)-1]), f.options); err == nil ||
			!strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s, without its last byte: got %v", f.name, err)
		}
	}
}

// A damaged file must be refused for the right reason, and without allocating the memory that its header calls for.
func TestDamagedSimulatorFilesAreRefusedWithTheReason(t *testing.T) {
	const (
		// billions is a count of points that would take gigabytes if the reader believed it.
		billions = 2_000_000_000
		// maxAllocatedBytes is ample for these small files, and far less than their headers claim.
		maxAllocatedBytes = 1 << 20
	)
	ascii := acHeader("complex", "", 3) + "Values:\n"
	for _, c := range []refusal{
		{
			content: acHeader("complex", "", billions) + "Binary:\n" + binaryValues,
			want:    "claims 2000000000 points, and it has room for 3",
		},
		{content: acHeader("complex", "", billions) + "Values:\n" + rawValues, want: "claims 2000000000 points"},
		{content: strings.Replace(ascii, "Variables: 4", "Variables: 2000000000", 1) + rawValues, want: "and lists 4"},
		{content: acHeader("complex", "", 2) + "Binary:\n" + binaryValues, want: "more than the 2 points"},
		{content: acHeader("complex", "", 2) + "Values:\n" + rawValues, want: "more than the 2 points"},
		{content: acHeader("complex", "", 0) + "Binary:\n" + binaryValues, want: "run to its end"},
		{content: ascii + strings.Replace(rawValues, "\t0.06,-0.08\n", "", 1), want: "line 20 is damaged"},
		{content: ascii + strings.Replace(rawValues, "0.06,", "0.O6,", 1), want: "line 19 is damaged"},
		{
			content: utf16LE(rawHeader("Transient Analysis", "real", "LTspice", 9,
				"time time", "V(a) voltage")+"Binary:\n") +
				float64Bytes(0),
			want: "a transient",
		},
		{
			content: rawHeader("DC transfer characteristic", "real", "", 1, "v1 voltage", "V(a) voltage") +
				"Values:\n0\t1\n\t2\n",
			want: "DC transfer",
		},
		{
			content: rawHeader("Noise Spectral Density", "real", "", 1, frequencyVariable, "gain gain") +
				"Values:\n0\t1\n\t2\n",
			want: "a noise analysis",
		},
		{content: strings.Replace(printedOut, "1\t1.0e+03", "l\t1.0e+03", 1), want: "row 1 is missing"},
		{content: strings.Replace(printedOut, ",\t-8.0e-02", "", 1), want: "line 4 is damaged"},
		{content: strings.ReplaceAll(printedOut, "frequency", "time     "), want: "a transient"},
		{content: "Index   v(out)\n" + rule + "0\t1.0e+00,\t-5.0e-01\t\n", want: `without the vector "frequency"`},
		{content: csdHead + strings.TrimSuffix(csdBody, "#;\n"), want: "cut short"},
		{content: csdHead + strings.Replace(csdBody, "1e3 3", "1e3 99999999", 1), want: "line 10 is damaged"},
		{content: strings.Replace(csdHead, "FREQ", "Time", 1) + csdBody, want: "a transient"},
		{
			content: strings.Replace(qucsHead, "acfrequency 3", "acfrequency 2000000000", 1),
			want:    `claims "2000000000" values, and has 3`,
		},
		{
			content: qucsHead + "<dep out.v acfrequency acfrequency acfrequency>\n" + qucsOut + "</dep>\n",
			want:    "call for 27",
		},
		{content: "# Hz S\n[Number of Ports] 1000\n1 2 3\n2 3 4\n", want: "line 3 is damaged"},
	} {
		// The first reading compiles the regular expressions, which must not count as the file's memory.
		c.check(t)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		c.check(t)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > maxAllocatedBytes {
			t.Errorf("%q took %d bytes, as if the reader believed its header", c.content, allocated)
		}
	}
}
