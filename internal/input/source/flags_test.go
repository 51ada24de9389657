package source

import (
	"strings"
	"testing"

	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
)

// edit applies a command line to a preset. The line has the preset's name and then each flag, without its dashes, and
// its value, as in "bp order 3 gamma 2".
func edit(line string) (*Edited, error) {
	words := strings.Fields(line)
	origin := testkit.Must(Open(words[0]))
	var overrides []Override
	for i := 1; i < len(words); i += 2 {
		overrides = append(overrides, Override{Flag: words[i], Value: words[i+1]})
	}
	return origin.Edit(origin.Spec, overrides)
}

func TestEachFlagSetsItsKey(t *testing.T) {
	untestedFlags := map[string]bool{}
	for _, f := range Flags() {
		untestedFlags[f.Name] = true
	}
	for line, want := range map[string]string{
		"bp method WARPED":      "ntf.method=warped",
		"bp order 7":            "ntf.order=7",
		"bp gamma 2":            "ntf.gamma=2",
		"bp warp -0.25":         "ntf.warp=-0.25",
		"bp band-priority 20dB": "ntf.band_priority=20",
		"bp filter-order 4":     "filter.1.order=4",
		"bp cutoff 2k":          "filter.1.bands.1.center=2000",
		"lp cutoff 2k":          "filter.1.cutoff=2000",
		"bp width 100":          "filter.1.bands.1.width=100",
		"bp fs 96kHz":           "fs=96000",
		"lp osr 64 fs 128k":     "signal.bands.1.high=1000",
		"bp dc-zero true":       "ntf.dc_zero=true",
		"bp peak -6dB":          "ntf.peak=0.50119",
		"bp ntf mine.csv":       "ntf.method=given",
		"bp ntf [1,-2,1]":       "ntf.taps=[1, -2, 1]",

		"class-d corner filter.1.r=8 corner filter.1.l=1,5u,filter.1.r=2": "corner.2.set.1=filter.1.l=1,5u",

		"bp set signal.tones=[3*300,1k]": "signal.tones=[900, 1000]",

		"bp fs 64*48k":             "fs=3072000",
		"bp pulse rz":              "output.pulse=rz",
		"bp skew -1ns":             "output.skew=-1e-09",
		"bp jitter 50p":            "output.jitter=5e-11",
		"bp levels 5":              "levels=5",
		"bp dither 0.5":            "dither=0.5",
		"bp amplitude 0dB":         "signal.amplitude=1",
		"bp response r.csv":        "filter.1.type=response",
		"bp coefficients taps.csv": "filter.1.type=digital",
		"class-d set filter.1.r=8": "filter.1.r=8",
		// The method is applied first, or it would reset the order. If a flag is given twice, the last value counts.
		"bp order 6 method maxflat": "ntf.order=6",
		"bp gamma 2 gamma 3":        "ntf.gamma=3",
	} {
		delete(untestedFlags, strings.Fields(line)[1])
		key, _, _ := strings.Cut(want, "=")
		if got := key + "=" + designfile.Get(testkit.Must(edit(line)).Current, key); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
	if got := testkit.Must(edit("bp band-snr 90")).BandSNRDB; got == nil || *got != 90 {
		t.Errorf("the SNR in band is %v", got)
	}
	delete(untestedFlags, "band-snr")
	if len(untestedFlags) > 0 {
		t.Errorf("no case for %v", untestedFlags)
	}
}

func TestAnErrorNamesTheFlagAtFault(t *testing.T) {
	// Each error must start with the first string, and contain the second.
	for line, want := range map[string][2]string{
		"bp order lots":                      {"--order: ", "not a number"},
		"bp method fri":                      {"--method: ", "use fir, warped"},
		"bp gamma 0.5":                       {"--gamma: ", "ntf.gamma"},
		"lp width 100":                       {"--width: ", "--set filter.1."},
		"class-d cutoff 1k":                  {"--cutoff: ", "--set filter.1.l"},
		"bp set filter=[] cutoff 1k":         {"--cutoff: ", "--set filter.1.type"},
		"bp set gamma":                       {"--set: ", "KEY=VALUE"},
		"bp colour red":                      {"--colour: ", "no such flag"},
		"bp response a coefficients b":       {"--coefficients: ", "--response replaces the filter too"},
		"bp band-snr 90 band-priority 10":    {"--band-snr and --band-priority", "give one"},
		"bp order 3 set levels=1 dither 0.5": {"--set: ", "levels"},
	} {
		e, err := edit(line)
		if err == nil {
			err = e.Blame(e.Current.Validate())
		}
		if err == nil || !strings.HasPrefix(err.Error(), want[0]) || !strings.Contains(err.Error(), want[1]) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestCommandReproducesTheEditedDesign(t *testing.T) {
	for _, line := range []string{
		"bp",
		"bp method warped order 7 warp 0.5",
		"bp cutoff 2k width 100 filter-order 4",
		"lp fs 96k levels 5 dither 0.25 amplitude 0.1",
		"class-d set filter.1.r=8 band-priority 20",
		"class-d method guaranteed peak 0.8 corner filter.1.r=8,filter.1.l=1e-05",
		"audio-amp corner filter.1.r=2",
		"lp ntf /mine.csv",
		"lp ntf /mine.csv method iir order 3",
	} {
		e := testkit.Must(edit(line))
		command, ok := e.Command(e.Current)
		again, err := edit(strings.ReplaceAll(strings.TrimPrefix(command, "ntflab "), " --", " "))
		if !ok || err != nil || !Same(again.Current, e.Current) {
			t.Errorf("%s: %q gives another design: %v", line, command, err)
		}
	}
}

func TestAValueThatAFlagMakesInvalidIsRepairedWithAWarning(t *testing.T) {
	for line, want := range map[string]string{
		"cd-audio fs 22050":     "signal.bands=[[0, 11025]]",
		"cd-audio fs 1k":        "signal.tones=[24.75]",
		"bp set ntf.method=iir": "ntf.order=6",
	} {
		e := testkit.Must(edit(line))
		key, _, _ := strings.Cut(want, "=")
		if got := key + "=" + designfile.Get(e.Current, key); got != want || e.Warnings == nil {
			t.Errorf("%s: got %s and %q, want %s", line, got, e.Warnings, want)
		}
	}
	// No repair is made to a value that the user has just set, or to a band that lies wholly above fs/2.
	for _, line := range []string{"cd-audio fs 22050 set signal.bands.1.high=15k", "bp fs 1k"} {
		if e := testkit.Must(edit(line)); e.Current.Validate() == nil || e.Warnings != nil {
			t.Errorf("%s: got %v and %q", line, e.Current.BandsHz, e.Warnings)
		}
	}
}
