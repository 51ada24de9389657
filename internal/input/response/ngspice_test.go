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

// An LC stage into 4 Ω, behind a source of the given amplitude.
const netlist = `lc stage
v1 in 0 dc 0 ac %g
l1 in out 22u
c1 out 0 680n
r1 out 0 4
.ac dec 20 100 10meg
`

func stageDB(hz, ohms float64) float64 {
	s := complex(0, 2*math.Pi*hz)
	return decibelsOf(1 / (1 + s*22e-6/complex(ohms, 0) + s*s*22e-6*680e-9))
}

func TestWhatNgspiceWrites(t *testing.T) {
	testkit.Need(t, "ngspice")
	const again = "\nalter r1 8\nrun\n"
	scripts := []string{
		"write FILE", "write FILE vdb(out) vp(out)", "set filetype=ascii\nwrite FILE",
		"set filetype=ascii\nmeas ac top max vdb(out)\nwrite FILE", "set appendwrite\nwrite FILE\nop\nwrite FILE",
		"set appendwrite\nwrite FILE" + again + "write FILE",
		"set appendwrite\nset wr_vecnames\nwrdata FILE v(out)" + again + "wrdata FILE v(out)",
		"set appendwrite\nwrdata FILE v(out)" + again + "wrdata FILE v(out)",
		"print v(out) > FILE" + again + "print v(out) >> FILE",
		"print all > FILE", "print line frequency v(out) > FILE", "print v(out) * 1 > FILE",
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
	for _, amplitude := range []float64{1, 25, 0.001} {
		folder := t.TempDir()
		circuit := fmt.Sprintf(netlist, amplitude)
		check := func(what, content string, run int) {
			table, err := Read([]byte(content), Options{Run: run})
			if err != nil || len(table.GainDB) != 101 {
				t.Errorf("%q at an amplitude of %g: %v", what, amplitude, err)
				return
			}
			for i, hz := range table.FrequencyHz {
				want := stageDB(hz, 4*float64(max(run, 1))) + 20*math.Log10(amplitude)
				if math.Abs(table.GainDB[i]-want) > 1e-3 {
					t.Errorf("%q at an amplitude of %g: %s is %g dB at %g Hz, want %g",
						what, amplitude, table.Label, table.GainDB[i], hz, want)
					return
				}
			}
		}
		for i, script := range scripts {
			name := fmt.Sprint("result", i)
			testkit.File(t, folder, "script.cir",
				circuit+".control\nrun\n"+strings.ReplaceAll(script, "FILE", name)+"\nquit 0\n.endc\n.end\n")
			testkit.Run(t, folder, "ngspice", "-n", "-b", "script.cir")
			check(script, string(testkit.Must(os.ReadFile(filepath.Join(folder, name)))),
				2*strings.Count(script, again))
		}
		testkit.File(t, folder, "batch.cir", circuit+".op\n.print ac v(in) v(out) vp(out)\n.end\n")
		check(".print", testkit.Run(t, folder, "ngspice", "-n", "-b", "batch.cir"), 0)
		testkit.Run(t, folder, "ngspice", "-n", "-b", "-r", "batch.raw", "batch.cir")
		check("-r", string(testkit.Must(os.ReadFile(filepath.Join(folder, "batch.raw")))), 0)
	}
}
