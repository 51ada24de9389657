package cli

import (
	"strings"
	"testing"
	"time"
)

func TestTheProgressLineGivesWayToOtherOutput(t *testing.T) {
	var screen strings.Builder
	a := &app{stdout: &screen, stderr: &screen, progress: progressLine{terminal: &screen}}
	a.progress.step("solving")(0.5)
	a.progress.draw(1200 * time.Millisecond)
	a.warn("odd")
	a.progress.step("tuning")
	a.progress.draw(2 * time.Second)
	a.print("done\n")
	// drawnAndErased is what the terminal receives for a line that is drawn and then overwritten with spaces.
	drawnAndErased := func(line string) string { return "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r" }
	want := drawnAndErased("solving  50%  1.2 s") + "warning: odd\n" + drawnAndErased("tuning  2.0 s") + "done\n"
	if a.progress.draw(3*time.Second) || screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
