package cli

import (
	"fmt"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestAnUnstableRunIsAResultWithNoSNR(t *testing.T) {
	out := runForJSON[runList](t, "simulate bp --amplitudes 0.5,0.9")
	if !out.Runs[0].Stable || out.Runs[0].SNRDB == nil || out.Runs[1].Stable || out.Runs[1].SNRDB != nil {
		t.Errorf("got %+v", out)
	}
}

func TestAConstantOrSilenceHasAMeanAndNoSINAD(t *testing.T) {
	for flags, mean := range map[string]float64{"--dc -0.3": -0.3, "--amplitude 0": 0} {
		run := runForJSON[runList](t, "simulate sinc-adc "+flags).Runs[0]
		testkit.Near(t, flags+": the mean", *run.Mean, mean, 1e-3)
		if !run.Stable || run.SINADDB != nil || run.SNRDB != nil || run.Mute {
			t.Errorf("%s: got %+v", flags, run)
		}
	}
}

// An ideal filter passes only the signal band, so the overall SINAD is the SINAD in band. The solver's weight has a
// floor at −160 dB outside the band, which must not leak into the measurement. A leak would show only in a design of
// very low noise.
func TestBehindAnIdealFilterTheTwoSINADsAreOneAtAnyDepth(t *testing.T) {
	run := runForJSON[runList](t, "simulate lp --set filter.1.type=ideal --osr 1024 --method maxflat").Runs[0]
	testkit.Near(t, "the overall SINAD", *run.SINADDB, *run.BandSINADDB, 0.01)
	if *run.SINADDB < 200 {
		t.Errorf("at %.0f dB the solver's floor would not show", *run.SINADDB)
	}
}

// With an even number of levels the output cannot rest at 0, and the estimate of the dead zone can be tens of dB too
// high. People are therefore not shown it, though scripts still get it.
func TestTheDeadZoneIsEstimatedOnlyForAnOddNumberOfLevels(t *testing.T) {
	useTempDirs(t)
	for levels, wantEstimate := range map[int]bool{2: false, 3: true} {
		design := fmt.Sprintf(" class-d --order 4 --levels %d ", levels)
		deadZone := runForJSON[struct {
			DeadZone *float64 `json:"dead_zone"`
		}](t, "design"+design).DeadZone
		if deadZone == nil || *deadZone <= 0 {
			t.Fatalf("with %d levels the JSON has no dead zone", levels)
		}
		estimate := fmt.Sprintf("%.2g", *deadZone)
		type check struct{ output, lineStart, estimatePhrase string }
		_, warnings, _ := run(t, "simulate"+design+"--amplitude 1e-5") // far inside the dead zone
		checks := []check{
			{mustRun(t, "design"+design), "dead zone ", "about " + estimate},
			{warnings, "warning: the 1 kHz tone is lost", "the dead zone is about " + estimate},
		}
		if levels == 2 || testkit.Long() { // the stress test is slow
			report := mustRun(t, "simulate"+design+"--stress")
			checks = append(checks, check{report, "dead zone  a tone under", "the estimate is " + estimate})
		}
		for _, c := range checks {
			_, rest, found := strings.Cut("\n"+c.output, "\n"+c.lineStart)
			line, _, _ := strings.Cut(rest, "\n")
			if !found || strings.Contains(line, c.estimatePhrase) != wantEstimate ||
				!wantEstimate && (strings.Contains(line, "about") || strings.Contains(line, "estimate")) {
				t.Errorf("with %d levels the estimate is %s, and the output is\n%s", levels, estimate, c.output)
			}
		}
	}
}

// narrowBandDesign has a band of 6 kHz near fs/4, which is an oversampling ratio of 1024.
const narrowBandDesign = `fs = 12.288e6
levels = 4
dither = 0.125
[ntf]
method = "iir"
order = 3
band_priority = 30
[signal]
bands = [[3069001.46, 3075001.46]]
tones = [3071221.46]
amplitude = 0.4
[[filter]]
type = "butterworth"
order = 2
bands = [{center = 3.072e6, width = 6e3}]
`

// A run of the default length cannot resolve this band, and would read 73.9 dB in it. The run must be lengthened, and
// must then agree with a run that is long enough as it is.
func TestARunIsLengthenedToResolveANarrowBand(t *testing.T) {
	const (
		wantDB      = 87.4
		toleranceDB = 0.5
	)
	useTempDirs(t)
	writeFile(t, "narrow.toml", narrowBandDesign)
	type output struct {
		Runs     []runJSON
		Warnings []string
	}
	lengthened := runForJSON[output](t, "simulate narrow.toml")
	testkit.Near(t, "the SINAD in band", *lengthened.Runs[0].BandSINADDB, wantDB, toleranceDB)
	if len(lengthened.Warnings) != 1 || !strings.Contains(lengthened.Warnings[0], "262144 samples are too few") {
		t.Errorf("the warnings are %q", lengthened.Warnings)
	}
	if !testkit.Long() {
		return
	}
	long := runForJSON[output](t, "simulate narrow.toml --samples 2^22")
	testkit.Near(t, "the SINAD in band of a long run", *long.Runs[0].BandSINADDB, wantDB, toleranceDB)
	if len(long.Warnings) > 0 {
		t.Errorf("a long run warns %q", long.Warnings)
	}
}
