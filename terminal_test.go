//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"ntflab/internal/testkit"
	"ntflab/internal/testkit/terminal"
)

// replies are reports that a terminal may send. They hold letters that would act as keys if they were misread, q among
// them.
var replies = []string{
	"\x1b]11;rgb:1c1c/dddd/eeee\a",
	"\x1b]52;c;" + strings.Repeat("cXFxllq", 300) + "\x1b\\",
	"\x1bP>|XTerm(q390)\x1b\\",
	"\x1bP1+r544e=7171\x1b\\",
	"\x1b_Gi=31;OK q\x1b\\",
	"\x1b^a private q\x1b\\",
	"\x1b[?64;1;2c",
	"\x1b[12;40R",
}

func TestRandomRepliesAmongTheKeysChangeNothing(t *testing.T) {
	s := open(t, false, nil) // status answers would land in the middle of the replies
	s.settle()
	dice := testkit.NewDice(5)
	const steps = 40
	for range steps {
		sent := replies[dice.IntN(len(replies))] + right
		cut := dice.IntN(len(sent))
		s.Type(sent[:cut])
		time.Sleep(2 * time.Millisecond)
		s.Type(sent[cut:])
	}
	s.Type("q")
	s.awaitExit()
	screen, _ := s.Await("ntflab bp")
	if !strings.HasSuffix(strings.TrimSpace(screen), "ntflab bp --order 89") {
		t.Errorf("it left\n%s", screen)
	}
}

func TestAltBackspaceRubsOutAWordOfAPrompt(t *testing.T) {
	s := open(t, true, nil)
	s.settle()
	s.Type("\r20 30\x1b\x7f\rq")
	s.awaitExit()
	s.Await("ntflab bp --order 20")
}

func TestCtrlLDrawsTheWholeScreenAgain(t *testing.T) {
	s := open(t, true, nil)
	s.settle()
	s.Device.WriteString("\x1b[2J\x1b[Ha message from elsewhere")
	s.Await("from elsewhere", "no FIR order")
	s.Type("\x0c")
	s.Await("no from elsewhere", "FIR order", "q quit")
}

func TestTheMouseAndTheGlyphsAreRemembered(t *testing.T) {
	const mouseOn = "\x1b[?1002h"
	s := open(t, true, nil)
	s.settle()
	if strings.Contains(s.Received(), mouseOn) {
		t.Error("the mouse is on from the start")
	}
	s.Type("mggq")
	s.awaitExit()
	again := session{Terminal: terminal.Open(t, 120, 36, true), Cmd: program(t, s.Env), t: t}
	again.Terminal.Start(again.Cmd)
	again.settle("FIR order < 49 >")
	again.Type("\x1b[<64;60;10M") // the wheel turns up
	again.Await("FIR order < 50 >")
	if !strings.Contains(again.Received(), mouseOn) {
		t.Error("the mouse was not turned on")
	}
}

func TestWithNoShellCtrlZSaysSo(t *testing.T) {
	s := open(t, true, nil)
	s.settle()
	s.Type("\x1a")
	s.Await("there is no shell to return to")
	s.Type(right)
	s.Await("◂ 50 ▸")
}

func TestAShellGetsItsTerminalBackAndGivesItAgain(t *testing.T) {
	testkit.Need(t, "bash")
	t.Parallel()
	screen := terminal.Open(t, 120, 36, true)
	shell := program(t, []string{"PS1=ready>", "NTFLAB=" + testkit.Must(os.Executable())}, "--norc", "--noediting")
	shell.Path = testkit.Must(exec.LookPath("bash"))
	shell.Args[0] = "bash"
	screen.Start(shell)
	screen.Await("ready>")
	screen.Type("(echo $BASHPID >pid; exec $NTFLAB)\r")
	screen.Await("◂ 49 ▸")
	pid := testkit.Must(strconv.Atoi(strings.TrimSpace(string(testkit.Must(os.ReadFile(shell.Dir + "/pid"))))))
	t.Cleanup(func() { syscall.Kill(pid, syscall.SIGKILL) })
	for i, stop := range []func(){
		func() { screen.Type("\x1a") },
		func() { syscall.Kill(pid, syscall.SIGTSTP) },
	} {
		stop()
		screen.Await("Stopped", "no FIR order")
		screen.Type(fmt.Sprintf("echo back-$((%d))\r", i))
		screen.Await(fmt.Sprint("back-", i))
		if !screen.Restored() {
			t.Errorf("stop %d: the terminal is not as the shell had it", i)
		}
		screen.Type("fg\r")
		screen.Await("FIR order")
		screen.Type(right) // a terminal left in cooked mode would hold this key until the end of the line
		screen.Await(fmt.Sprintf("◂ %d ▸", 50+i))
	}
	screen.Type("q")
	screen.Await("ntflab bp --order 51")
}
