package cli

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestARunHasItsSwitchingRateOffsetAndBudget(t *testing.T) {
	type runFields struct {
		SwitchingHz *float64            `json:"switching_hz"`
		Offset      *float64            `json:"offset"`
		BudgetDB    map[string]*float64 `json:"budget_db"`
	}
	for design, effects := range map[string]string{
		"rc-dac":                            "shaped",
		"rc-dac --skew 1ns":                 "shaped skew",
		"rc-dac --pulse rz --jitter 50ps":   "shaped jitter",
		"pwm-dac --set output.imbalance=10": "shaped pulse skew jitter imbalance",
		"pwm-amp --set output.dead_time=5n": "shaped pulse skew jitter dead_time",
	} {
		r := runForJSON[struct{ Runs []runFields }](t, "simulate --samples 2^14 "+design).Runs[0]
		for _, effect := range []string{"shaped", "pulse", "skew", "jitter", "imbalance", "dead_time"} {
			if db, listed := r.BudgetDB[effect]; !listed || (db != nil) != strings.Contains(effects, effect) {
				t.Errorf("%s: the budget's %s is wrong in %s", design, effect, testkit.Must(json.Marshal(r)))
			}
		}
		if r.SwitchingHz == nil || (r.Offset == nil) != (design == "rc-dac") {
			t.Errorf("%s: got %s", design, testkit.Must(json.Marshal(r)))
		}
	}
}

func TestReportsSayWhatARealPinCostsOrWhatSetsTheResult(t *testing.T) {
	const note = "perfect pin is assumed: 1 ns of skew would leave 46 dB"
	for line, want := range map[string]string{
		"simulate rc-dac":                            note,
		"simulate rc-dac --json":                     note,
		"design rc-dac":                              note,
		"simulate rc-dac --skew 1ns":                 "The skew sets the result",
		"design pwm-amp --set output.dead_time=20ns": "only feedback around the power stage",
	} {
		if got := mustRun(t, line); !strings.Contains(got, want) {
			t.Errorf("%s gives\n%s", line, got)
		}
	}
	if got := mustRun(t, "simulate motor"); strings.Contains(got, "perfect pin") {
		t.Errorf("skew costs a motor nothing, but the report is\n%s", got)
	}
}

// The carrier sets a PWM output's overall SINAD, so tuning for that would throw the band away.
func TestPWMIsTunedInBandUnlessTheUserInsists(t *testing.T) {
	line := "tune pwm-timer --stable-at 0.8" + quickOrLong(" --method guaranteed --order 12", "")
	tuned := runForJSON[struct {
		Simulated runJSON
		JudgedBy  string `json:"judged_by"`
	}](t, line)
	if tuned.JudgedBy != "band_sinad_db" || *tuned.Simulated.BandSINADDB < 89 || tuned.Simulated.Offset == nil {
		t.Errorf("it was judged by %s, and has %.1f dB in band", tuned.JudgedBy, *tuned.Simulated.BandSINADDB)
	}
	if testkit.Long() && !strings.Contains(mustRun(t, line+" --objective overall --json"), `"judged_by": "sinad_db"`) {
		t.Error("--objective overall was not obeyed")
	}
}

func TestAnOutputThatMakesNoSenseIsRefusedWithTheReason(t *testing.T) {
	for flags, want := range map[string]string{
		"rc-dac --pulse edge":                                     "--pulse: output.pulse: edge is PWM",
		"pwm-dac --levels 3":                                      "use 4 to 65537 levels",
		"rc-dac --pulse pwm":                                      "use nrz, rz, edge, center or near-center",
		"rc-dac --skew 1":                                         "--skew: output.skew: 1 s is out of range",
		"rc-dac --skew 50ns --pulse rz":                           "a pulse lasts only 40.69 ns",
		"rc-dac --jitter -1ps":                                    "--jitter: output.jitter: -1 ps is out of range",
		"pwm-dac --set output.min_pulse=0.7us":                    "min_pulse: a frame of 1.3021 µs leaves no",
		"rc-dac --set output.dead_time=1n":                        "has no lc stage",
		"class-d --set output.imbalance=10":                       "has no rc stage",
		"rc-dac --set output.imbalance=-2k":                       "at most the rc stage's 1 kΩ",
		"rc-dac --levels 5 --set output.bridge=true":              "make 2 or 3 levels",
		"rc-dac --set skew=1n":                                    `did you mean "output.skew"`,
		"pwm-dac --set output.imbalance=10 --corner filter.1.r=5": "corner.1: 10 Ω is out of range",
	} {
		if _, stderr, code := run(t, "simulate "+flags); code != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", flags, code, stderr)
		}
	}
}

// Each row of the manual's table has a design and then its figures, in the columns that the table's heading names.
func TestTheManualsTableOfARealPinIsTrue(t *testing.T) {
	_, table, _ := strings.Cut(readFile("../../docs/output.md"), "| loop | design |")
	table, _, _ = strings.Cut(table, "\n\n")
	rows := strings.Split(table, "\n")[2:]
	const realPin = " --skew 1ns --jitter 50ps"
	columns := []string{
		" --skew 0 --jitter 0", realPin, realPin + " --set signal.tones=6k", realPin + " --amplitude 0.005",
	}
	for i, row := range rows {
		cells := strings.Split(row, "|")
		design := strings.Trim(cells[2], " `")
		for column, flags := range columns {
			if !testkit.Long() && column != i%len(columns) {
				continue
			}
			got := runForJSON[runList](t, "simulate "+design+flags).Runs[0].BandSINADDB
			want := testkit.Must(strconv.ParseFloat(strings.Trim(cells[3+column], " *"), 64))
			// Without AVX2 the NTF differs in its last digits, which gives other noise.
			testkit.Near(t, design+flags, *got, want, 0.7)
		}
	}
	if len(rows) < 6 {
		t.Errorf("the table has %d rows", len(rows))
	}
}
