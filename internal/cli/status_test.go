package cli

import (
	"strings"
	"testing"
	"time"
)

func TestTheStatusLineGivesWayToOtherOutput(t *testing.T) {
	var screen strings.Builder
	a := &app{stdout: &screen, stderr: &screen, status: status{terminal: &screen}}
	a.status.step("solving")(0.5)
	a.status.draw(1200 * time.Millisecond)
	a.warn("odd")
	a.status.step("tuning")
	a.status.draw(2 * time.Second)
	a.say("done\n")
	wiped := func(line string) string { return "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r" }
	want := wiped("solving  50%  1.2 s") + "warning: odd\n" + wiped("tuning  2.0 s") + "done\n"
	if a.status.draw(3*time.Second) || screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
