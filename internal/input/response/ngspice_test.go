package response

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// netlist is an LC low-pass into 4 Ω. Its format verb takes the amplitude of the source.
const netlist = `lc stage
v1 in 0 dc 0 ac %g
l1 in out 22u
c1 out 0 680n
r1 out 0 4
.ac dec 20 100 10meg
`

// netlistPoints is the length of the netlist's sweep: 20 points in each of five decades, and the end point.
const netlistPoints = 101

// lcStageGainDB returns the exact gain of the netlist's circuit into a load: H = 1 / (1 + sL/R + s²LC).
func lcStageGainDB(hz, loadOhms float64) float64 {
	s := complex(0, 2*math.Pi*hz)
	return decibelsOf(1 / (1 + s*22e-6/complex(loadOhms, 0) + s*s*22e-6*680e-9))
}

// secondRun is the part of a script that simulates the circuit again with a load of 8 Ω.
const secondRun = "\nalter r1 8\nrun\n"

// ngspiceScripts returns control scripts that save the response, to a file called FILE, in many different ways.
func ngspiceScripts() []string {
	scripts := []string{
		"write FILE",
		"write FILE vdb(out) vp(out)",
		"set filetype=ascii\nwrite FILE",
		"set filetype=ascii\nmeas ac top max vdb(out)\nwrite FILE",
		"set appendwrite\nwrite FILE\nop\nwrite FILE",
		"set appendwrite\nwrite FILE" + secondRun + "write FILE",
		"set appendwrite\nset wr_vecnames\nwrdata FILE v(out)" + secondRun + "wrdata FILE v(out)",
		"set appendwrite\nwrdata FILE v(out)" + secondRun + "wrdata FILE v(out)",
		"print v(out) > FILE" + secondRun + "print v(out) >> FILE",
		"print all > FILE",
		"print line frequency v(out) > FILE",
		"print v(out) * 1 > FILE",
		"set noprintscale\nprint frequency v(in) v(out) > FILE",
		"set nobreak\nset width=200\nprint v(in) vp(out) v(out) > FILE",
		"set wr_vecnames\nwrdata FILE 20*log10(abs(v(out))) 180/pi*cph(v(out))",
	}
	for _, vectors := range []string{
		"v(out)",
		"v(in) v(out)",
		"vdb(out)",
		"vdb(out) vp(out)",
		"vm(out) vp(out)",
		"vr(out) vi(out)",
		"vdb(in) vdb(out) vp(out)",
	} {
		for _, settings := range []string{
			"",
			"set wr_singlescale\n",
			"set wr_vecnames\n",
			"set wr_singlescale\nset wr_vecnames\n",
			"set numdgt=12\nset units=degrees\n",
		} {
			scripts = append(scripts, settings+"wrdata FILE "+vectors)
		}
		scripts = append(scripts, "print "+vectors+" > FILE")
	}
	return scripts
}

// Everything that the real ngspice writes must be read as the circuit's exact response, with no question about the
// column or the unit. The amplitude varies because the reader must not rely on a gain near 1.
func TestWhatNgspiceWrites(t *testing.T) {
	testkit.Need(t, "ngspice")
	// toleranceDB allows for the six or seven digits that print writes.
	const toleranceDB = 1e-3
	amplitudes := []float64{1, 25, 0.001}
	for a, amplitude := range amplitudes {
		folder := t.TempDir()
		circuit := fmt.Sprintf(netlist, amplitude)
		readFile := func(name string) string { return string(testkit.Must(os.ReadFile(filepath.Join(folder, name)))) }
		check := func(what, content string, hasSecondRun bool) {
			options := Options{}
			loadOhms := 4.0
			if hasSecondRun {
				options.Run = 2
				loadOhms = 8
			}
			table, err := Read([]byte(content), options)
			if err != nil || len(table.GainDB) != netlistPoints {
				t.Errorf("%q at an amplitude of %g: %v", what, amplitude, err)
				return
			}
			for i, hz := range table.FrequencyHz {
				want := lcStageGainDB(hz, loadOhms) + 20*math.Log10(amplitude)
				if math.Abs(table.GainDB[i]-want) > toleranceDB {
					t.Errorf("%q at an amplitude of %g: %s is %g dB at %g Hz, want %g",
						what, amplitude, table.Label, table.GainDB[i], hz, want)
					return
				}
			}
		}
		for i, script := range ngspiceScripts() {
			// The quick form runs each script at only one of the amplitudes, taking them in turn.
			if !testkit.Long() && i%len(amplitudes) != a {
				continue
			}
			name := fmt.Sprint("result", i)
			testkit.File(t, folder, "script.cir",
				circuit+".control\nrun\n"+strings.ReplaceAll(script, "FILE", name)+"\nquit 0\n.endc\n.end\n")
			testkit.Run(t, folder, "ngspice", "-n", "-b", "script.cir")
			check(script, readFile(name), strings.Contains(script, secondRun))
		}
		// With no control script, ngspice prints the results to its log, or writes a raw file if it is given -r.
		testkit.File(t, folder, "batch.cir", circuit+".op\n.print ac v(in) v(out) vp(out)\n.end\n")
		check(".print", testkit.Run(t, folder, "ngspice", "-n", "-b", "batch.cir"), false)
		testkit.Run(t, folder, "ngspice", "-n", "-b", "-r", "batch.raw", "batch.cir")
		check("-r", readFile("batch.raw"), false)
	}
}
