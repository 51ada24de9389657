package cli

import (
	"slices"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestFlagsEqualTheKeysThatTheySet(t *testing.T) {
	useTempDirs(t)
	writeFile(t, "mine.toml",
		strings.NewReplacer("order = 49", "order = 20", "gamma = 1.5", "gamma = 2",
			"order = 8", "order = 4", "center = 1000", "center = 2000",
			"width = 400", "width = 300", "51200", "64000", "levels = 2", "levels = 3",
			"0.65", "0.5", "[1000]", "[2000]").Replace(mustRun(t, "presets BP")))
	file := runForJSON[designJSON](t, "design mine.toml")
	flags := runForJSON[designJSON](t, "design bp --order 20 --gamma 2 --filter-order "+
		"4 --cutoff 2k --width 300Hz --fs 64kHz --levels 3 --amplitude 0,5")
	if file.NoisePower != flags.NoisePower || *file.SNRDB != *flags.SNRDB || file.Order != 20 {
		t.Errorf("the file gives %+v, and the flags %+v", file, flags)
	}
	// 100 kHz is past the preset's fs/2, so this works only because --fs applies first.
	band := runForJSON[designJSON](t, "design bp --cutoff 100k --fs 1M").Signal.BandsHz[0]
	if band != [2]float64{99800, 100200} {
		t.Errorf("a center that is given before the clock moves the band to %v", band)
	}
	// A change of method keeps the preset's order of 49 only between methods whose orders are comparable.
	for flags, order := range map[string]int{"minmax": 49, "Warped": 12, "maxflat": 4, "warped --order 5": 5} {
		if got := runForJSON[designJSON](t, "design bp --method "+flags).Order; got != order {
			t.Errorf("--method %s gives order %d, want %d", flags, got, order)
		}
	}
}

func TestOSRSetsTheBandAndAnIdealFilterFollows(t *testing.T) {
	for flags, want := range map[string][2]float64{
		"lp --fs 1M --osr 250":                  {0, 2000},
		"lp --osr 250 --fs 1M":                  {0, 2000},
		"bp --osr 128":                          {900, 1100},
		"lp --osr 4096":                         {0, 250},
		"bp --osr 32 --set filter.1.type=ideal": {600, 1400},
	} {
		d := runForJSON[designJSON](t, "design "+flags)
		tone := d.Signal.TonesHz[0]
		if d.Signal.BandsHz[0] != want || tone < want[0] || tone > want[1] {
			t.Errorf("%s gives %+v, want %v", flags, d.Signal, want)
		}
		if strings.Contains(flags, "ideal") {
			testkit.Near(t, "the share of the noise in band", d.BandNoisePower/d.NoisePower, 1, 1e-6)
		}
	}
}

func TestTheHighestClockCanBeTyped(t *testing.T) {
	useTempDirs(t)
	const line = "design class-d --fs 10THz --set filter.1.l=4p --set " +
		"filter.1.c=0.2p --set signal.bands=auto --set signal.tones=auto"
	if report := mustRun(t, line); !strings.Contains(report, "10 THz, ") {
		t.Errorf("the report is\n%s", report)
	}
}

func TestAFlagIsSaidToHaveNoEffectOnlyIfItHasNone(t *testing.T) {
	for line, flag := range map[string]string{
		"plot lp --methods warped":     "--warp 0.5",
		"plot lp --methods fir,warped": "--warp 0.5",
		"plot lp --methods maxflat":    "--warp 0.5",
		"plot lp --compare":            "--warp 0.5",
		"plot lp":                      "--warp 0.5",
		"plot lp --method warped":      "--warp 0.5",
		"plot lp --method maxflat":     "--band-priority 20",
		"plot lp --method fir":         "--band-priority 20",

		"plot lp --method maxflat --methods fir": "--band-priority 20",
	} {
		line += quickOrLong(" --warped-order 3 --iir-order 2", "") + " --view ntf --json "
		withFlag, warnings, _ := run(t, line+flag)
		hasEffect := withFlag != mustRun(t, line)
		if withFlag == "" || strings.Contains(warnings, "has no effect") == hasEffect {
			t.Errorf("%s%s: its effect is %v, and it warns %q", line, flag, hasEffect, warnings)
		}
	}
}

func TestAmplitudesInEveryNotation(t *testing.T) {
	for typed, want := range map[string][]float64{
		"-40dB:0dB:20dB": {0.01, 0.1, 1},
		"-20dB,0.2,0":    {0, 0.1, 0.2},
		"0,5":            {0.5},
		"0,1:0,3:0,1":    {0.1, 0.2, 0.3},
		"0:0.1":          {0, 0.05, 0.1},
	} {
		var got []float64
		for _, run := range runForJSON[runList](t, "simulate lp --samples 4k --amplitudes "+typed).Runs {
			got = append(got, run.Amplitude)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", typed, got, want)
		}
	}
}

func TestADashInAListIsNotTakenForASubtraction(t *testing.T) {
	for _, line := range []string{"sweep bp --orders 32-8", "simulate bp --amplitudes 0.8-0.2"} {
		if _, stderr, code := run(t, line); code != 2 || !strings.Contains(stderr, "is not a range; write it like") {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	// The dash of an exponent is still allowed.
	mustRun(t, "simulate bp --amplitudes 1e-1:2e-1:1e-1 --samples 8k")
}
