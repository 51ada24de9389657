package exports

import (
	"context"
	"fmt"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/tui/internal/jobs"
)

// CopyTaps puts the taps on the clipboard.
func (m *Model) CopyTaps() {
	m.start(m.Document.Spec, m.Results.Design, func(_ context.Context, d *study.Design) (jobs.Result, error) {
		if d.NTF.Taps == nil {
			return nil, invalid.Input("%s has zeros and poles, not taps; e exports them", d.Spec.Method)
		}
		var taps []string
		for _, tap := range d.NTF.Taps {
			taps = append(taps, si.Exact(tap))
		}
		report := fmt.Sprintf("copied %d taps, if the terminal allows it (OSC 52)", len(taps))
		if d.NTF.Warp != 0 {
			report += fmt.Sprintf("; they are warped, with λ = %g", d.NTF.Warp)
		}
		return func() {
			m.Copy(strings.Join(taps, ", "))
			m.Notice.Say(report)
		}, nil
	})
}
