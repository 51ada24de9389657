//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"ntflab/internal/testkit"
	"ntflab/internal/testkit/terminal"
)

// asProgram names an environment variable. When it is set, the test binary runs main instead of the tests.
const asProgram = "NTFLAB_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// These are the bytes that a terminal sends for the arrow keys.
const (
	right = "\x1b[C"
	left  = "\x1b[D"
	up    = "\x1b[A"
)

// session is the program, running on a pseudo-terminal.
type session struct {
	*terminal.Terminal
	*exec.Cmd
	t *testing.T
}

// program returns a command that runs the program with an empty home and an empty working folder. The variables in env
// override the defaults.
func program(t *testing.T, env []string, args ...string) *exec.Cmd {
	c := exec.Command(testkit.Must(os.Executable()), args...)
	c.Env = append([]string{asProgram + "=1", "TERM=xterm-256color", "HOME=" + t.TempDir()}, env...)
	c.Dir = t.TempDir()
	return c
}

// open marks the test as parallel, and starts the program on a new terminal. If answers is true, the terminal answers
// status queries.
func open(t *testing.T, answers bool, env []string, args ...string) session {
	t.Parallel()
	s := session{Terminal: terminal.Open(t, 120, 36, answers), Cmd: program(t, env, args...), t: t}
	s.Terminal.Start(s.Cmd)
	return s
}

// settle waits until the screen shows the words and no result is stale or still being computed. It returns the screen.
func (s session) settle(words ...string) string {
	s.t.Helper()
	screen, _ := s.Await(append(words, "optimal", "stable", "no stale", "no working", "no %)")...)
	return screen
}

// awaitExit waits for the program to end, and checks that it succeeded.
func (s session) awaitExit() {
	s.t.Helper()
	defer time.AfterFunc(terminal.Timeout, func() { s.Process.Kill() }).Stop()
	if err := s.Wait(); err != nil {
		s.t.Fatalf("it ended with %v", err)
	}
}

// checkResumes checks that "ntflab design --resume", in another process, prints the wanted text.
func (s session) checkResumes(want string) {
	s.t.Helper()
	out, err := program(s.t, s.Env, "design", "--resume").CombinedOutput()
	if err != nil || !strings.Contains(string(out), want) {
		s.t.Errorf("%v\n%s", err, out)
	}
}

func TestTerminalsThatAnswerNothing(t *testing.T) {
	colour := regexp.MustCompile(`\x1b\[([0-9]*;)*(3|4|9|10)[0-7](;[0-9]*)*m`)
	// Each environment is paired with a pattern that the program must not write in it.
	for env, forbidden := range map[string]*regexp.Regexp{
		"TERM=xterm":  regexp.MustCompile(`\x1b\[\?100[0-6]h|[34]8[;:][25]`), // mouse modes, or more than 16 colours
		"TERM=screen": regexp.MustCompile(`\x1b\[\d*b`),                      // the sequence that repeats a character
		"TERM=linux":  regexp.MustCompile(`[╭━┄γ✓◂]`),
		"NO_COLOR=1":  colour,
		"LC_ALL=C":    regexp.MustCompile(`[^\x00-\x7f]`),
	} {
		t.Run(env, func(t *testing.T) {
			s := open(t, false, []string{env})
			s.settle("-75.4", "SINAD 74.", "1 |NTF| dB", "limit")
			// The other pages start slow analyses. The quick form visits them on one terminal, and waits only for
			// their first results.
			switch {
			case testkit.Long():
				s.Type("\t")
				s.settle("max amplitude 0.", "peak SINAD 74.", "stable under stress")
				s.Type("\t")
				s.settle("differentiator 4")
			case env == "LC_ALL=C":
				s.Type("\t")
				s.Await("max amplitude 0.", "peak SINAD 74.")
				s.Type("\t")
				s.Await("differentiator 4")
			}
			s.Type("?")
			s.Await("Plots on this page")
			s.Type("q")
			s.awaitExit()
			s.Await("ntflab bp", "no Keys")
			found := forbidden.FindString(s.Received())
			if found != "" || !s.Restored() || colour.MatchString(s.Received()) == (forbidden == colour) {
				t.Errorf("it wrote %q; restored: %v", found, s.Restored())
			}
		})
	}
}

func TestKeysInABurstOrInPiecesActAsOneByOne(t *testing.T) {
	// In these keys, escape is followed at once by other keys, and µ takes two bytes, so a cut may fall inside either.
	const keys = right + right + "1\x1b" + left + "c\x1bl\x1b\x1bOC" +
		up + "\r\x1b[200~1,7\x1b[201~\r\r2µ\x1bP\x1b\x1b[1;2Cq"
	for name, pieceBytes := range map[string]int{"burst": len(keys), "bytes": 1, "threes": 3} {
		t.Run(name, func(t *testing.T) {
			s := open(t, true, nil)
			s.settle()
			for rest := keys; rest != ""; rest = rest[min(pieceBytes, len(rest)):] {
				s.Type(rest[:min(pieceBytes, len(rest))])
				time.Sleep(2 * time.Millisecond)
			}
			s.awaitExit()
			s.Await("ntflab bp --order 52 --gamma 2.2")
		})
	}
}

func TestAKeyCutByALongPauseStillArrives(t *testing.T) {
	s := open(t, false, nil)
	s.settle()
	s.Type("\x1b[")
	time.Sleep(200 * time.Millisecond)
	s.Type("Cq")
	s.awaitExit()
	s.Await("ntflab bp --order 50")
}

func TestAStormOfResizesIsHarmless(t *testing.T) {
	s := open(t, true, nil)
	s.settle()
	dice := testkit.NewDice(1)
	for range 300 {
		s.Resize(dice.IntN(250), dice.IntN(70))
		s.Type([]string{right, left}[dice.IntN(2)])
		time.Sleep(time.Millisecond)
	}
	s.Resize(80, 24)
	s.Type("r")
	s.Await("FIR order◂49▸", "-75.4 dB", "4 σ_H", "q quit", "no stale")
}

func TestASlowLinkGetsNoQueueOfFrames(t *testing.T) {
	for name, answers := range map[string]bool{"buffered": true, "blocked": false} {
		t.Run(name, func(t *testing.T) {
			s := open(t, answers, nil)
			s.settle()
			before := len(s.Received())
			resume := map[bool]func() func(){true: s.Freeze, false: s.Stall}[answers]()
			s.Type(up + up + up + up + up + up + up + "jjj") // to the filter's center, which moves all four plots
			for i := range 120 {
				s.Type([]string{right, left}[i/10%2])
				time.Sleep(12 * time.Millisecond)
			}
			s.Type("jjjj\r31\r")
			s.Resize(121, 36)
			time.Sleep(100 * time.Millisecond)
			resume()
			s.settle("◂ 31 ▸")
			// The limit allows for the kernel's buffer and two whole screens. Sending every frame would take three
			// times as much.
			const maxQueuedBytes = 50000
			if sent := len(s.Received()) - before; sent > maxQueuedBytes {
				t.Errorf("%d bytes were queued", sent)
			}
		})
	}
}

func TestIdleItWritesNothing(t *testing.T) {
	s := open(t, true, nil)
	s.Type(right)
	s.settle("◂ 50 ▸", "no +0.")
	time.Sleep(300 * time.Millisecond) // the rest of the last frame may still be on its way
	before := s.Received()
	time.Sleep(1500 * time.Millisecond)
	if s.Received() != before {
		t.Errorf("it wrote %q", s.Received()[len(before):])
	}
}

func TestEveryEndKeepsTheUnsavedDesign(t *testing.T) {
	for name, end := range map[string]func(session){
		"q":       func(s session) { s.Type("q") },
		"ctrl+c":  func(s session) { s.Type("\r\x03") },
		"SIGTERM": func(s session) { s.Process.Signal(syscall.SIGTERM) },
		"hang-up": session.HangUp,
		"SIGTERM on a stalled link": func(s session) {
			s.t.Cleanup(s.Stall())
			for range 60 {
				s.Type("1") // each press redraws the whole screen, which soon fills the link's buffer
				time.Sleep(10 * time.Millisecond)
			}
			s.Process.Signal(syscall.SIGTERM)
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := open(t, true, nil, "lp")
			s.Type("a1" + right + right)
			s.Await("Output filter 2", "chebyshev1")
			end(s)
			s.awaitExit()
			s.checkResumes("then chebyshev1")
			if name == "hang-up" || strings.Contains(name, "stalled") {
				return
			}
			s.Await("ntflab --resume")
			if !s.Restored() {
				t.Error("the terminal is not as it was")
			}
		})
	}
}

func TestTheDemoTurnsKnobsAndHandsOver(t *testing.T) {
	s := open(t, true, nil, "demo")
	s.Await("BP:", "any key")
	s.Await("◂ 45 ▸")
	s.Type("x")
	s.Await("Your turn", "no any key")
	s.Type("q")
	s.awaitExit()
	out, _ := program(t, s.Env, "design", "--resume").CombinedOutput()
	if !strings.Contains(string(out), "no unsaved design") {
		t.Errorf("the demo's changes were kept as the user's:\n%s", out)
	}
}

func TestOutputToAnOpenFileGoesOnFromWhereThatStands(t *testing.T) {
	for _, name := range []string{"/dev/stdout", "/dev/fd/1", "/dev/fd/3"} {
		path := testkit.File(t, t.TempDir(), "log", "earlier\n")
		log := testkit.Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
		defer log.Close()
		c := program(t, nil, "export", "lp", "--format", "python", "-o", name)
		if name == "/dev/fd/3" {
			c.ExtraFiles = []*os.File{log}
		} else {
			c.Stdout = log
		}
		if err := c.Run(); err != nil {
			t.Fatal(err)
		}
		log.WriteString("later\n")
		got := string(testkit.Must(os.ReadFile(path)))
		if !strings.HasPrefix(got, "earlier\n# A noise") || !strings.HasSuffix(got, "]\nlater\n") {
			t.Errorf("%s: the log is\n%s", name, got)
		}
	}
}

func TestUnderNohupAHangUpChangesNothing(t *testing.T) {
	testkit.Need(t, "nohup")
	pipe := filepath.Join(t.TempDir(), "response")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	c := program(t, nil, "design", "class-d", "--response", pipe)
	c.Path = testkit.Must(exec.LookPath("nohup"))
	c.Args = append([]string{"nohup"}, c.Args...)
	var out strings.Builder
	c.Stdout, c.Stderr = &out, &out
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	response := testkit.Must(os.OpenFile(pipe, os.O_WRONLY, 0)) // this blocks until the program opens the pipe
	c.Process.Signal(syscall.SIGHUP)
	time.Sleep(100 * time.Millisecond)
	response.WriteString("10 0\n20000 -3\n1000000 -60\n")
	response.Close()
	if err := c.Wait(); err != nil || !strings.Contains(out.String(), "optimal") {
		t.Errorf("%v\n%s", err, out.String())
	}
}

func TestAFrameDoesNotWaitForASlowSolve(t *testing.T) {
	s := open(t, true, nil)
	s.settle()
	s.Type("\r500\r")
	s.Await("◂ 500 ▸", "solving", "(stale)")
}
