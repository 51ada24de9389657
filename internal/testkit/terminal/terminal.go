//go:build unix

// Package terminal is a pseudo-terminal with a screen, for tests and benchmarks.
package terminal

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"ntflab/internal/testkit"
)

// Patience is how long a test waits for anything. It is no measure of speed: only a hang reaches it.
const Patience = 60 * time.Second

// Terminal is the near end of a link. It answers no query but, if Answers is set, the status query.
type Terminal struct {
	// Device is the end that the program gets.
	Device *os.File
	t      testing.TB
	near   *os.File
	cooked term.State

	mutex    sync.Mutex
	screen   *vt.Emulator
	received []byte
	shown    int // how much of received is on the screen
	arrived  time.Time
	changed  chan struct{}
	answers  bool
	frozen   bool
	stalled  sync.RWMutex
}

// Open returns a terminal of a size.
func Open(t testing.TB, width, height int, answers bool) *Terminal {
	near, device, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	// Closing a blocking file does not end a read from it, and so would not hang up.
	pollable := testkit.Must(syscall.Dup(int(near.Fd())))
	syscall.CloseOnExec(pollable)
	if near.Close() != nil || syscall.SetNonblock(pollable, true) != nil {
		t.Fatal("cannot set the terminal up")
	}
	m := &Terminal{
		Device:  device,
		t:       t,
		near:    os.NewFile(uintptr(pollable), "terminal"),
		screen:  vt.NewEmulator(width, height),
		changed: make(chan struct{}, 1),
		answers: answers,
	}
	m.cooked = *testkit.Must(term.GetState(device.Fd()))
	m.Resize(width, height)
	go io.Copy(io.Discard, m.screen) // the emulator's own answers
	go m.receive()
	t.Cleanup(func() {
		m.near.Close()
		device.Close()
		m.screen.InputPipe().(io.Closer).Close()
	})
	return m
}

func (m *Terminal) receive() {
	for buffer := make([]byte, 1<<16); ; {
		n, err := m.near.Read(buffer)
		if err != nil {
			return
		}
		m.mutex.Lock()
		m.received = append(m.received, buffer[:n]...)
		m.arrived = time.Now()
		m.show()
		m.mutex.Unlock()
		m.stalled.RLock()
		m.stalled.RUnlock() //lint:ignore SA2001 this waits out a stall
	}
}

// show draws what has come, and answers the queries in it.
func (m *Terminal) show() {
	const query = "\x1b[5n"
	if m.frozen {
		return
	}
	asked := bytes.Count(m.received[max(m.shown-len(query)+1, 0):], []byte(query))
	m.screen.Write(m.received[m.shown:])
	m.shown = len(m.received)
	if m.answers {
		m.near.WriteString(strings.Repeat("\x1b[0n", asked))
	}
	select {
	case m.changed <- struct{}{}:
	default:
	}
}

// Start runs a program on the terminal, as the leader of its session, as ssh -t does.
func (m *Terminal) Start(c *exec.Cmd) {
	c.Stdin = m.Device
	c.Stdout = m.Device
	c.Stderr = m.Device
	c.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := c.Start(); err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(func() { c.Process.Kill() })
}

// Type sends keys.
func (m *Terminal) Type(keys string) { testkit.Must(m.near.WriteString(keys)) }

// Resize changes the window.
func (m *Terminal) Resize(width, height int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.screen.Resize(max(width, 1), max(height, 1))
	if err := pty.Setsize(m.Device, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		m.t.Fatal(err)
	}
}

// Stall stops reading, so that the program's writes block, until resume is called.
func (m *Terminal) Stall() (resume func()) {
	m.stalled.Lock()
	return sync.OnceFunc(m.stalled.Unlock)
}

// Freeze takes all that is written but shows none of it, as SSH does on a slow link, until thaw is called.
func (m *Terminal) Freeze() (thaw func()) {
	set := func(frozen bool) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.frozen = frozen
		m.show()
	}
	set(true)
	return func() { set(false) }
}

// HangUp drops the link.
func (m *Terminal) HangUp() { m.near.Close() }

// Received returns every byte so far.
func (m *Terminal) Received() string {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return string(m.received)
}

// Await returns the screen once it holds all the words, and when the last of its bytes came.
// Runs of spaces count as one.
func (m *Terminal) Await(words ...string) (string, time.Time) {
	m.t.Helper()
	for limit := time.After(Patience); ; {
		m.mutex.Lock()
		screen := m.screen.String()
		arrived := m.arrived
		m.mutex.Unlock()
		missing := 0
		squeezed := strings.Join(strings.Fields(screen), " ")
		for _, word := range words {
			absent, negated := strings.CutPrefix(word, "no ")
			if strings.Contains(squeezed, absent) == negated {
				missing++
			}
		}
		if missing == 0 {
			return screen, arrived
		}
		select {
		case <-m.changed:
		case <-limit:
			m.t.Fatalf("the screen never showed %q:\n%s", words, screen)
		}
	}
}

// Restored reports whether the terminal's modes and screen are as they were at first.
func (m *Terminal) Restored() bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	state, err := term.GetState(m.near.Fd())
	return err == nil && *state == m.cooked && !m.screen.IsAltScreen() &&
		bytes.LastIndex(m.received, []byte("\x1b[?25h")) > bytes.LastIndex(m.received, []byte("\x1b[?25l"))
}
