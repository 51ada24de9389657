package readings

import (
	"strings"
	"testing"

	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/presets"
	"ntflab/solver"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/results"
	"ntflab/tui/internal/style"
)

// inaccurateDesign returns a minmax design with so little noise in band that rounding errors stop the solver early. The
// orders at which they do depend on the processor, so it tries several.
func inaccurateDesign(t *testing.T) *study.Design {
	s := testkit.Must(presets.Load("lp"))
	s.Method = "minmax"
	s.Gamma = 30
	s.BandsHz = [][2]float64{{0, s.SampleRateHz / 16}}
	for s.Order = 24; s.Order <= 36; s.Order++ {
		if d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context())); d.Status == solver.Inaccurate {
			return d
		}
	}
	t.Fatal("no order is inaccurate, so the test shows nothing")
	return nil
}

func TestAnInaccurateStatusPointsToTheWarningWithItsReason(t *testing.T) {
	d := inaccurateDesign(t)
	doc := &document.Document{State: document.State{Spec: d.Spec}}
	m := &Model{State: &common.State{Theme: &style.Theme{}, Results: results.New(doc, nil, jobs.NewScheduler(), nil)}}
	m.Results.Design = d
	status, detail := m.Status()
	if !strings.Contains(status, "inaccurate") || !strings.HasPrefix(detail, "? says why, gap ") {
		t.Errorf("the status is %q, with the detail %q", status, detail)
	}
	if warnings := strings.Join(m.Results.Warnings(), "\n"); d.Reason == "" || !strings.Contains(warnings, d.Reason) {
		t.Errorf("the reason is %q, and the warnings are %q", d.Reason, warnings)
	}
}
