package cli

import (
	"slices"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

type runs struct{ Runs []runJSON }

func TestAmplitudesInEveryNotation(t *testing.T) {
	for typed, want := range map[string][]float64{
		"-40dB:0dB:20dB": {0.01, 0.1, 1},
		"-20dB,0.2,0":    {0, 0.1, 0.2},
		"0,5":            {0.5},
		"0,1:0,3:0,1":    {0.1, 0.2, 0.3},
		"0:0.1":          {0, 0.05, 0.1},
	} {
		var got []float64
		for _, run := range decode[runs](t, "simulate lp --samples 4k --amplitudes "+typed).Runs {
			got = append(got, run.Amplitude)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", typed, got, want)
		}
	}
}

func TestAConstantOrSilenceHasAMeanAndNoSINAD(t *testing.T) {
	for flags, mean := range map[string]float64{"--dc -0.3": -0.3, "--amplitude 0": 0} {
		run := decode[runs](t, "simulate sinc-adc "+flags).Runs[0]
		testkit.Near(t, flags+": the mean", *run.Mean, mean, 1e-3)
		if !run.Stable || run.SINADDB != nil || run.SNRDB != nil || run.Mute {
			t.Errorf("%s: got %+v", flags, run)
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
		d := decode[designJSON](t, "design "+flags)
		tone := d.Signal.Tones[0]
		if d.Signal.Bands[0] != want || tone < want[0] || tone > want[1] {
			t.Errorf("%s gives %+v, want %v", flags, d.Signal, want)
		}
		if strings.Contains(flags, "ideal") {
			testkit.Near(t, "the share of the noise in band", d.BandNoisePower/d.NoisePower, 1, 1e-6)
		}
	}
}

func TestAnRCDACIsToldOfItsAdviceAndCanTakeIt(t *testing.T) {
	scratch(t)
	testkit.File(t, ".", "dac.toml",
		"fs = 3.072e6\n[signal]\nbands = [[0, 20000]]\n[[filter]]\ntype = \"rc\"\nr = \"1k\"\nc = \"4.7n\"\n")
	out := succeed(t, "design dac.toml")
	if !strings.Contains(out, "overall: try --band-priority") {
		t.Errorf("the report is\n%s", out)
	}
	plain := decode[designJSON](t, "design dac.toml")
	deep := decode[designJSON](t, "design dac.toml --band-snr 65")
	testkit.Near(t, "the SNR in band", *deep.BandSNRDB, 65.01, 0.01)
	if *plain.BandSNRDB > 55 || plain.NoiseBound == nil ||
		deep.NoiseBound != nil || *deep.Objective.Value <= deep.NoisePower {
		t.Errorf("got %+v and %+v", plain, deep)
	}
	_, stderr, code := run(t, "design dac.toml --band-snr 200")
	if code != 1 || !strings.Contains(stderr, "the best is") {
		t.Errorf("exit %d, %q", code, stderr)
	}
}

func TestTheSavedSNRViewKeepsItsSeriesAndGainsSINAD(t *testing.T) {
	run := decode[runs](t, "simulate bp").Runs[0]
	series := decode[plotJSON](t, "plot bp --view snr --amplitudes 0.3,0.65").Charts[0].Series
	if len(series) != 2 || series[0].Name != "snr" || series[1].Name != "SINAD" {
		t.Fatalf("got %+v", series)
	}
	if *series[0].Y[1] != *run.SNRDB || *series[1].Y[1] != *run.SINADDB || *run.SINADDB < *run.SNRDB+3 {
		t.Errorf("the series are %+v, and the run %+v", series, run)
	}
}

func TestTheRangeAndTheTradeoffDrawWhatTheCommandsGive(t *testing.T) {
	drawn := decode[plotJSON](t, "plot class-d --view range,tradeoff").Charts
	run := decode[runs](t, "simulate class-d --amplitude -20dB").Runs[0]
	levels := drawn[0].Series
	at := slices.Index(levels[0].X, -20)
	if *levels[0].Y[at] != *run.SINADDB || *levels[1].Y[at] != *run.BandSINADDB ||
		levels[0].Y[slices.Index(levels[0].X, -60)] != nil {
		t.Errorf("the range is %+v", levels)
	}
	d := decode[designJSON](t, "design class-d --band-priority 40")
	curve := drawn[1].Series[1]
	if at := slices.Index(curve.X, *d.SNRDB); at < 0 || *curve.Y[at] != *d.BandSNRDB {
		t.Errorf("the tradeoff is %+v", curve)
	}
}

func TestBehindAnIdealFilterTheTwoSINADsAreOneAtAnyDepth(t *testing.T) {
	run := decode[runs](t, "simulate lp --set filter.1.type=ideal --osr 1024 --method maxflat").Runs[0]
	testkit.Near(t, "the overall SINAD", *run.SINADDB, *run.BandSINADDB, 0.01)
	if *run.SINADDB < 200 {
		t.Errorf("at %.0f dB the solver's floor would not show", *run.SINADDB)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8")
	for line, want := range map[string]string{
		"tune class-d --stable-at 0.002": "in its dead zone; add dither",
		"simulate bp --dither 2 --stress": "No peak holds, " +
			"so there is no dead zone or idle tone to measure; try a lower γ, amplitude or dither",
		"design lp --osr 4096":                   "moved the 1 kHz tone to 250 Hz",
		"design sinc-adc --amplitude 0.85":       "but is unstable: try tune --band-priority",
		"simulate lp --samples 1024":             "65536 samples a run",
		"plot lp --view range --at 1dB --zoom 1": "use -120 to 0",
	} {
		if stdout, stderr, _ := run(t, line); !strings.Contains(stdout+stderr, want) {
			t.Errorf("%s: %s%s; want %s", line, stdout, stderr, want)
		}
	}
}
