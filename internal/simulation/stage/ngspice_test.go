package stage

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// spicePointsPerFrame is the grid on which the simulator's output is read.
const spicePointsPerFrame = 16

// spiceDeck returns a pin that drives the RC circuit. Its edges are ramps that start at their ticks, so the skew is
// half of the difference of their lengths. Its resistance depends on its level.
func spiceDeck(c Config, codes []int32, riseS, fallS float64) string {
	var deck strings.Builder
	deck.WriteString("a real pin\nVpin pin 0 PWL(0 -1\n")
	level := 0.0
	for tick, next := range drawnPins(c.Pulse, codes, 1)[0] {
		if next != level {
			start := float64(tick)/c.TickHz() + 1e-12
			ramp := map[float64]float64{1: riseS, 0: fallS}[next]
			fmt.Fprintf(&deck, "+ %.12e %g %.12e %g\n", start, 2*level-1, start+ramp, 2*next-1)
			level = next
		}
	}
	rc := circuits[1]
	pointS := 1 / frameRateHz / spicePointsPerFrame
	fmt.Fprintf(&deck, `+ )
Bpin pin out I=(V(pin)-V(out))/(%g+%g*V(pin))
C1 out 0 %g
.options reltol=1e-7 vntol=1e-9 abstol=1e-14
.control
tran %g %g 0 %g
linearize v(out)
set numdgt=12
wrdata out.txt v(out)
quit
.endc
.end
`, rc.ResistanceOhm, c.ImbalanceOhm/2, rc.CapacitanceF, pointS, float64(len(codes))/frameRateHz, pointS)
	return deck.String()
}

func TestTheStageAgreesWithNgspice(t *testing.T) {
	testkit.Need(t, "ngspice")
	const fallS = 2e-9
	for _, c := range []Config{
		configOf(pulse.Format{Steps: 1}, Flaws{SkewS: 30e-9}),
		configOf(pulse.Format{Shape: pulse.Center, Steps: 64, Margin: 8}, Flaws{SkewS: 1e-9, ImbalanceOhm: 40}),
	} {
		codes := toneCodes(c.Pulse)
		folder := t.TempDir()
		testkit.File(t, folder, "pin.cir", spiceDeck(c, codes, fallS+2*c.SkewS, fallS))
		testkit.Run(t, folder, "ngspice", "-b", "pin.cir")
		var voltages []float64
		for line := range strings.Lines(string(testkit.Must(os.ReadFile(filepath.Join(folder, "out.txt"))))) {
			voltages = append(voltages, testkit.Must(strconv.ParseFloat(strings.Fields(line)[1], 64)))
		}
		tone, noise := splitPower(bandSpectrum(voltages[:frames*spicePointsPerFrame]))
		sinadDB := func(c Config) float64 {
			bins := bandSpectrum(realOutput(c, codes, MaxChunk))
			for k := range bins {
				omega := 2 * math.Pi * float64(k) / frames * frameRateHz
				bins[k] /= complex(1, omega*circuits[1].ResistanceOhm*circuits[1].CapacitanceF)
			}
			tone, noise := splitPower(bins)
			return si.DB(tone / noise)
		}
		testkit.Near(t, fmt.Sprintf("%+v", c.Flaws), sinadDB(c), si.DB(tone/noise), 0.1)
		if costDB := sinadDB(c.WithPerfectEdges()) - sinadDB(c); costDB < 3 {
			t.Errorf("%+v costs only %.1f dB, so this case shows nothing", c.Flaws, costDB)
		}
	}
}
