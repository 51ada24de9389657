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
	frequency = "frequency frequency"
	// The response and another, as the values of V(in), V(out) and I(L1).
	rawValues = "0\t\t1e2,0\n\t1,0\n\t0,-0.501187\n\t1,1\n1\t\t1e3,0\n\t1,0\n\t0.06,-0.08\n\t2,1\n2\t\t1e4,0\n\t1,0\n\t-0.01,0\n\t3,1\n"
	rawOthers = "0\t\t1e2,0\n\t1,0\n\t0.9,-0.1\n\t1,1\n1\t\t1e3,0\n\t1,0\n\t0.5,-0.5\n\t2,1\n2\t\t1e4,0\n\t1,0\n\t0.1,-0.3\n\t3,1\n"

	rule      = "--------------------------------\n"
	printedIn = "Index   frequency       v(in)\n" + rule +
		"0\t1.0e+02\t1.0e+00,\t0.0e+00\t\n1\t1.0e+03\t1.0e+00,\t0.0e+00\t\n2\t1.0e+04\t1.0e+00,\t0.0e+00\t\n"
	printedHead = "Index   frequency       v(out)\n" + rule
	printedOut  = printedHead + "0\t1.0e+02\t0.0e+00,\t-5.01187e-01\t\n1\t1.0e+03\t6.0e-02,\t-8.0e-02\t\n\f\n" +
		printedHead + "2\t1.0e+04\t-1.0e-02,\t0.0e+00\t\n"

	csdHead = "#H\nSOURCE='Xyce' ANALYSIS='AC Sweep'\nSWEEPVAR='FREQ' NODES='3'\n#N\n'V(B)' 'VP(B)'\n'VDB(B)'\n"
	csdBody = "#C 1e2 3\n0/-0.501187:1 -90/0:2\n-6/0:3\n#C 1e3 3\n0.06/-0.08:1 " +
		"-53/0:2\n-20/0:3\n#C 1e4 3\n-0.01/0:1 180/0:2\n-40/0:3\n#;\n"

	qucsHead = "<Qucs Dataset 0.0.19>\n<indep acfrequency 3>\n  +1e+02\n  +1e+03\n  +1e+04\n</indep>\n"
	qucsOut  = "  +0.0e+00-j5.01187e-01\n  +6.0e-02-j8.0e-02\n  -1.0e-02\n"
)

var circuitVariables = []string{frequency, "V(in) voltage", "V(out) voltage", "I(L1) device_current"}

func acHeader(flags, command string, points int) string {
	return rawHeader("AC Analysis", flags, command, points, circuitVariables...)
}

var simulatorFiles = []fixture{
	{
		name:    "ASCII raw",
		label:   "V(out)",
		content: acHeader("complex forward log", "LTspice", 3) + "Values:\n" + rawValues,
	},
	{name: "QSPICE's, whose frequency is real", label: "V(out)",
		content: acHeader("complex", "QSPICE64",
			3) + "Values:\n" + strings.NewReplacer("e2,0", "e2", "e3,0", "e3", "e4,0", "e4").Replace(rawValues)},
	{
		name:    "Xyce's, with spaces",
		label:   "V(out)",
		content: acHeader("complex", "", 3) + "Values:\n" + strings.ReplaceAll(rawValues, ",", ", "),
	},
	{name: "a stepped raw", label: "V(out), run 2", options: Options{Run: 2},
		content: acHeader("complex stepped", "LTspice", 6) + "Values:\n" + rawOthers + rawValues},
	{name: "a raw of several plots", label: "V(out), run 2", options: Options{Run: 2},
		content: rawHeader("Operating Point", "real", "", 1, "v(in) voltage") + "Values:\n0\t0.5\n" +
			acHeader("complex", "", 3) + "Values:\n" + rawOthers + acHeader("complex",
			"", 3) + "Values:\n" + rawValues},
	{name: "a raw of dB, phase and a padded number", label: "g",
		content: rawHeader("AC Analysis", "complex", "", 3, frequency,
			"p phase", "f3 notype dims=1", "g decibel") + "Values:\n" +
			"0\t1e2,0\n\t-1,0\n\t-5,0\n\t-6,0\n1\t1e3,0\n\t-2,0\n\t0,0\n\t-20,0\n2\t1e4,0\n\t-3,0\n\t0,0\n\t-40,0\n"},
	{name: "print, with the source on the first page", label: "v(out)",
		content: "Circuit: lc\n\tV(2)\t0.000000e+00\n" + rule + printedIn + "\f\n   lc\n" + rule + printedOut +
			"Index   pole(1)\n" + rule + "0\t-4.8e+11,\t0.0e+00\t\nTotal CPU time: 0.039 seconds.\n"},
	{name: "print, with a complex frequency", label: "v(2)",
		content: "Index   frequency       v(2)\n" + rule + "0\t1.0e+02,\t0.0e+00\t0.0e+00,\t-5.01187e-01\t\n" +
			"1\t1.0e+03,\t0.0e+00\t6.0e-02,\t-8.0e-02\t\n2\t1.0e+04,\t0.0e+00\t-1.0e-02,\t0.0e+00\t\n"},
	{name: "print line", label: "v(out)",
		content: "v(out) = (  0.0e+00,-5.01187e-01\t6.0e-02,-8.0e-02\n\t-1.0e-02,0.0e+00\t)\nfrequency " +
			"= (  1.0e+02,0.0e+00\t1.0e+03,0.0e+00\t1.0e+04,0.0e+00\t)\n"},
	{name: "Xyce over print's rows", label: "|Re(V(1)) + j Im(V(1))|",
		content: "Index FREQ Re(V(1)) " +
			"Im(V(1))\n0\t1.0e+02,\t\t0.0e+00,\t-5.01187e-01\t\n1\t1.0e+03,\t\t6.0e-02,\t-8.0e-02\t\n2\t1.0e+04,\t\t-1.0e-02,\t0.0e+00\t\n"},
	{name: "Xyce's table", label: "|VR(B) + j VI(B)|",
		content: "Index FREQ VR(B) VP(B) VI(B)\n0 1e2 0 -90 -0.501187\n1 1e3 " +
			"0.06 -53 -0.08\n2 1e4 -0.01 180 0\nEnd of Xyce(TM) Simulation\n"},
	{name: "CSD, with one gain in two forms", label: "VDB(B)", content: csdHead + csdBody},
	{
		name:    "CSD, with a node of two names",
		label:   "VDB(B)",
		content: strings.Replace(csdHead, "'V(B)'", "'V(B)';\n'V(R2:1)'", 1) + csdBody,
	},
	{
		name:    "Qucs-S",
		label:   "ac.v(out)",
		content: qucsHead + "<dep ac.v(out) acfrequency>\n" + strings.ReplaceAll(qucsOut, "-j", "+j-") + "</dep>\n",
	},
	{
		name:    "Qucs-S, a result in dB",
		label:   "ac.v(gain)",
		content: qucsHead + "<dep ac.v(gain) acfrequency>\n-6+j0\n-20+j0\n-40+j0\n</dep>\n",
	},
	{name: "Qucs", label: "out.v",
		content: qucsHead + "<dep V1.i acfrequency>\n +1+j1\n +2+j1\n +3+j1\n</dep>\n<dep out.v acfrequency>\n" +
			qucsOut + "</dep>\n<indep out.V 1>\n +0\n</indep>\n"},
	{name: "Qucs, swept", label: "out.v, run 2", options: Options{Run: 2},
		content: qucsHead + "<indep R1 2>\n +4\n +8\n</indep>\n<dep out.v acfrequency R1>\n +1+j1\n +2+j1\n +3+j1\n" +
			qucsOut + "</dep>\n"},
}

func doubles(values ...float64) string {
	return string(testkit.Must(binary.Append(nil, binary.LittleEndian, values)))
}

func wide(s string) string {
	return testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(s))
}

var (
	// ngspice leaves rubbish in the frequency's imaginary part.
	binaryValues = doubles(1e2, 7e-310, 1, 0, 0, -0.501187, 1, 1, 1e3,
		5e300, 1, 0, 0.06, -0.08, 2, 1, 1e4, 0, 1, 0, -0.01, 0, 3, 1)
	binaryOthers = doubles(1e2, 0, 1, 0, 0.9, -0.1, 1, 1, 1e3, 0, 1, 0, 0.5, -0.5, 2, 1, 1e4, 0, 1, 0, 0.1, -0.3, 3, 1)
)

var binaryFiles = []fixture{
	{name: "ngspice, after a transient", label: "V(out)",
		content: rawHeader("Transient Analysis", "real", "", 2, "time time",
			"v(out) voltage") + "Binary:\n" + doubles(0, 1, 1e-6, 2) +
			acHeader("complex", "", 3) + "Binary:\n" + binaryValues},
	{name: "LTspice, stepped", label: "V(out), run 2", options: Options{Run: 2},
		content: wide(acHeader("complex forward log stepped", "LTspice", 6)+"Binary:\n") + binaryOthers + binaryValues},
	{name: "LTspice, for fast access", label: "V(out)",
		content: wide(
			rawHeader("AC Analysis", "complex FastAccess", "LTspice", 3, frequency, "V(out) voltage")+"Binary:\n") +
			doubles(1e2, 0, 1e3, 0, 1e4, 0, 0, -0.501187, 0.06, -0.08, -0.01, 0)},
	{name: "QSPICE", label: "V(out)",
		content: rawHeader("AC Analysis", "complex", "QSPICE64, Build 1",
			3, frequency, "V(out) voltage", "R parameter") + "Binary:\n" +
			doubles(1e2, 0, -0.501187, 4, 0, 1e3, 0.06, -0.08, 4, 0, 1e4, -0.01, 0, 4, 0)},
}

func TestBinaryRawFiles(t *testing.T) {
	for _, f := range binaryFiles {
		if table, err := Read([]byte(f.content), f.options); err != nil ||
			table.Label != f.label || !isTheResponse(table) {
			t.Errorf("%s: got %+v, %v", f.name, table, err)
		}
		if _, err := Read([]byte(f.content[:len(f.content)-1]), f.options); err == nil ||
			!strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s, less a byte: got %v", f.name, err)
		}
	}
}

func TestSimulatorFilesAreRefusedForTheirReason(t *testing.T) {
	const billions = 2_000_000_000
	ascii := acHeader("complex", "", 3) + "Values:\n"
	for content, want := range map[string]string{
		acHeader("complex", "", billions) + "Binary:\n" +
			binaryValues: "claims 2000000000 points, and it has room for 3",
		acHeader("complex", "", billions) + "Values:\n" + rawValues:                    "claims 2000000000 points",
		strings.Replace(ascii, "Variables: 4", "Variables: 2000000000", 1) + rawValues: "and lists 4",
		acHeader("complex", "", 2) + "Binary:\n" + binaryValues:                        "more than the 2 points",
		acHeader("complex", "", 2) + "Values:\n" + rawValues:                           "more than the 2 points",
		acHeader("complex", "", 0) + "Binary:\n" + binaryValues:                        "run to its end",
		ascii + strings.Replace(rawValues, "\t0.06,-0.08\n", "", 1):                    "line 20 is damaged",
		ascii + strings.Replace(rawValues, "0.06,", "0.O6,", 1):                        "line 19 is damaged",

		wide(rawHeader("Transient Analysis", "real", "LTspice", 9, "time time", "V(a) voltage")+"Binary:\n") +
			doubles(0): "a transient",
		rawHeader("DC transfer characteristic", "real", "", 1, "v1 voltage",
			"V(a) voltage") + "Values:\n0\t1\n\t2\n": "DC transfer",
		rawHeader("Noise Spectral Density", "real", "", 1, frequency,
			"gain gain") + "Values:\n0\t1\n\t2\n": "a noise analysis",

		strings.Replace(printedOut, "1\t1.0e+03", "l\t1.0e+03", 1):     "row 1 is missing",
		strings.Replace(printedOut, ",\t-8.0e-02", "", 1):              "line 4 is damaged",
		strings.ReplaceAll(printedOut, "frequency", "time     "):       "a transient",
		"Index   v(out)\n" + rule + "0\t1.0e+00,\t-5.0e-01\t\n":        `without the vector "frequency"`,
		csdHead + strings.TrimSuffix(csdBody, "#;\n"):                  "cut short",
		csdHead + strings.Replace(csdBody, "1e3 3", "1e3 99999999", 1): "line 10 is damaged",
		strings.Replace(csdHead, "FREQ", "Time", 1) + csdBody:          "a transient",

		strings.Replace(qucsHead, "acfrequency 3", "acfrequency 2000000000",
			1): `claims "2000000000" values, and has 3`,
		qucsHead + "<dep out.v acfrequency acfrequency acfrequency>\n" + qucsOut + "</dep>\n": "call for 27",
		"# Hz S\n[Number of Ports] 1000\n1 2 3\n2 3 4\n":                                      "line 3 is damaged",
	} {
		var before, after runtime.MemStats
		Read([]byte(content), Options{}) // which compiles the patterns
		runtime.ReadMemStats(&before)
		table, err := Read([]byte(content), Options{})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %+v, %v; want %s", content, table, err, want)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 1<<20 {
			t.Errorf("%q took %d bytes, as if it believed its header", content, taken)
		}
	}
}
