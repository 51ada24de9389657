package cli

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ntflab/internal/study"
	"ntflab/solver"
)

// quietMinmax asks for a peak in band of about −130 dB, where rounding errors stop the solver early at many orders.
// Which orders those are depends on the processor.
const quietMinmax = " lp --method minmax --osr 8 --gamma 30 "

func TestAnInaccurateStatusComesWithItsReason(t *testing.T) {
	useTempDirs(t)
	const sweepLine = "sweep" + quietMinmax + "--orders 24:36"
	stdout, warnings, _ := run(t, sweepLine+" --json")
	var sweep sweepJSON
	if err := json.Unmarshal([]byte(stdout), &sweep); err != nil {
		t.Fatal(err)
	}
	var inaccurate []string
	for _, p := range sweep.Points {
		if p.Status == solver.Inaccurate {
			inaccurate = append(inaccurate, strconv.Itoa(p.Order))
		}
	}
	if inaccurate == nil {
		t.Fatal("no order is inaccurate, so the test shows nothing")
	}

	// The warnings name each inaccurate order once, and no other order.
	var named []string
	warning := regexp.MustCompile(`(?m)^warning: inaccurate at orders? (.*): the solver stopped because \w.* \(.*\)$`)
	for _, match := range warning.FindAllStringSubmatch(warnings, -1) {
		named = append(named, regexp.MustCompile(`\d+`).FindAllString(match[1], -1)...)
	}
	slices.Sort(named)
	if !slices.Equal(named, inaccurate) {
		t.Errorf("the orders %v are inaccurate, and the warnings are\n%s", inaccurate, warnings)
	}

	// The text report has the same sentences under its table, and so needs no warnings.
	report, stderr, _ := run(t, sweepLine)
	if !strings.Contains(report, "\n\n"+strings.ReplaceAll(warnings, "warning: ", "")+"\n") || stderr != "" {
		t.Errorf("the report is\n%s%s", report, stderr)
	}

	for _, command := range []string{"design", "compare --samples 4k --warped-order 2 --iir-order 2"} {
		line := command + quietMinmax + "--order " + inaccurate[0]
		_, stderr, _ := run(t, line)
		if !regexp.MustCompile(`the solver stopped at a duality gap of .*, because \w.* \(.*\)`).MatchString(stderr) {
			t.Errorf("%s warns %q", line, stderr)
		}
	}
}

func TestASweepGivesEachReasonOnce(t *testing.T) {
	point := func(order int, status solver.Status, reason string) study.Point {
		return study.Point{Order: order, Result: solver.Result{Status: status, Reason: reason}}
	}
	got := inaccuracyReasons([]study.Point{
		point(1, solver.Optimal, ""),
		point(2, solver.Inaccurate, "it stalled"),
		point(3, solver.Inaccurate, "it ran out of steps"),
		point(4, solver.Inaccurate, "it stalled"),
		point(10, solver.Inaccurate, "it stalled"),
	})
	want := []string{
		"inaccurate at orders 2, 4 and 10: the solver stopped because it stalled",
		"inaccurate at order 3: the solver stopped because it ran out of steps",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
