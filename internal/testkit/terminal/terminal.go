//go:build unix

// Package terminal lets tests and benchmarks run a program on a pseudo-terminal, type keys to it, and read its screen
// from a terminal emulator. It can also imitate a link that is slow, blocked or dropped.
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

// Timeout is how long a test waits for anything. It is long enough that only a hang reaches it, even on a busy
// machine, so it does not test speed.
const Timeout = 60 * time.Second

// These are the escape sequences that the terminal looks for or sends.
const (
	// statusQuery is the Device Status Report request, and statusOK is its answer. The workbench uses the pair to
	// learn when the terminal has caught up with its output.
	statusQuery = "\x1b[5n"
	statusOK    = "\x1b[0n"
	showCursor  = "\x1b[?25h"
	hideCursor  = "\x1b[?25l"
)

// readBufferBytes is the size of one read of the program's output. It is large enough for a usual frame.
const readBufferBytes = 1 << 16

// Terminal is the user's side of a pseudo-terminal, with an emulated screen. It ignores the program's queries, except
// that it can answer the status query.
type Terminal struct {
	// Device is the slave side of the pseudo-terminal, which the program under test reads and writes.
	Device *os.File
	t      testing.TB
	// master is the side from which the program's output is read, and to which keys are written.
	master *os.File
	// initialModes holds the terminal's modes (termios) from before any program ran.
	initialModes term.State
	// answersStatus is true if the terminal answers the status query.
	answersStatus bool
	// changed is signalled whenever the screen has been updated.
	changed chan struct{}
	// stalled is locked for writing during a Stall, which blocks the goroutine that reads master.
	stalled sync.RWMutex

	// mutex guards the fields below it.
	mutex  sync.Mutex
	screen *vt.Emulator
	// received holds every byte that the program has written.
	received []byte
	// shownBytes is the length of the part of received that has been passed to the screen.
	shownBytes int
	// lastArrival is the time of the most recent read from master.
	lastArrival time.Time
	// frozen is true during a Freeze.
	frozen bool
}

// Open returns a terminal of width columns and height rows, which is closed when the test ends. If answersStatus is
// false, the terminal answers no queries at all.
func Open(t testing.TB, width, height int, answersStatus bool) *Terminal {
	master, device, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	// The master is replaced by a non-blocking duplicate. Closing a blocking file does not interrupt a read that is
	// under way, so the descriptor would stay open and HangUp would have no effect.
	pollable := testkit.Must(syscall.Dup(int(master.Fd())))
	syscall.CloseOnExec(pollable)
	if master.Close() != nil || syscall.SetNonblock(pollable, true) != nil {
		t.Fatal("cannot set the terminal up")
	}
	m := &Terminal{
		Device:        device,
		t:             t,
		master:        os.NewFile(uintptr(pollable), "terminal"),
		screen:        vt.NewEmulator(width, height),
		changed:       make(chan struct{}, 1),
		answersStatus: answersStatus,
	}
	m.initialModes = *testkit.Must(term.GetState(device.Fd()))
	m.Resize(width, height)
	// The emulator answers queries through a pipe. The answers are discarded, but must be read or it would block.
	go io.Copy(io.Discard, m.screen)
	go m.receive()
	t.Cleanup(func() {
		m.master.Close()
		device.Close()
		m.screen.InputPipe().(io.Closer).Close()
	})
	return m
}

// receive reads the program's output and shows it, until the terminal is closed.
func (m *Terminal) receive() {
	buffer := make([]byte, readBufferBytes)
	for {
		n, err := m.master.Read(buffer)
		if err != nil {
			return
		}
		m.mutex.Lock()
		m.received = append(m.received, buffer[:n]...)
		m.lastArrival = time.Now()
		m.show()
		m.mutex.Unlock()
		m.stalled.RLock()
		m.stalled.RUnlock() //lint:ignore SA2001 Taking the lock is only a way to wait until a Stall ends.
	}
}

// show passes the bytes that are not yet shown to the screen, and answers the status queries among them. It does
// nothing during a Freeze. The caller must hold the mutex.
func (m *Terminal) show() {
	if m.frozen {
		return
	}
	// The search starts a little before the new bytes, to find a query that was split between two reads.
	searchFrom := max(m.shownBytes-len(statusQuery)+1, 0)
	queries := bytes.Count(m.received[searchFrom:], []byte(statusQuery))
	m.screen.Write(m.received[m.shownBytes:])
	m.shownBytes = len(m.received)
	if m.answersStatus {
		m.master.WriteString(strings.Repeat(statusOK, queries))
	}
	select {
	case m.changed <- struct{}{}:
	default:
	}
}

// Start starts a program as the leader of a new session with this controlling terminal, as ssh -t does. The program is
// killed when the test ends.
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

// Type sends keys to the program, as the bytes that a terminal would send for them.
func (m *Terminal) Type(keys string) { testkit.Must(m.master.WriteString(keys)) }

// Resize sets the size of the window, in columns and rows. The program may be told a size of 0, but the emulated
// screen keeps at least one cell.
func (m *Terminal) Resize(width, height int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.screen.Resize(max(width, 1), max(height, 1))
	if err := pty.Setsize(m.Device, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		m.t.Fatal(err)
	}
}

// Stall stops reading the program's output until resume is called, so that its writes block once the kernel's buffer
// is full. A read that is already under way still completes.
func (m *Terminal) Stall() (resume func()) {
	m.stalled.Lock()
	return sync.OnceFunc(m.stalled.Unlock)
}

// Freeze keeps reading the program's output, but neither shows it nor answers queries until thaw is called. That is
// how SSH behaves on a slow link, where its buffers accept output long before the user sees it.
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

// HangUp closes the user's side of the terminal, as a dropped connection does.
func (m *Terminal) HangUp() { m.master.Close() }

// Received returns every byte that the program has written so far.
func (m *Terminal) Received() string {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return string(m.received)
}

// Await waits until the screen shows all the phrases. A phrase that starts with "no " is the opposite: the rest of it
// must be absent. Any run of white space on the screen matches one space. Await returns the screen's text and the time
// at which the latest output arrived, and fails the test if Timeout runs out.
func (m *Terminal) Await(phrases ...string) (string, time.Time) {
	m.t.Helper()
	timeout := time.After(Timeout)
	for {
		m.mutex.Lock()
		screen := m.screen.String()
		arrived := m.lastArrival
		m.mutex.Unlock()
		if showsAll(screen, phrases) {
			return screen, arrived
		}
		select {
		case <-m.changed:
		case <-timeout:
			m.t.Fatalf("the screen never showed %q:\n%s", phrases, screen)
		}
	}
}

// showsAll reports whether the screen meets every phrase, by the rules of [Terminal.Await].
func showsAll(screen string, phrases []string) bool {
	squeezed := strings.Join(strings.Fields(screen), " ")
	for _, phrase := range phrases {
		wanted, mustBeAbsent := strings.CutPrefix(phrase, "no ")
		if strings.Contains(squeezed, wanted) == mustBeAbsent {
			return false
		}
	}
	return true
}

// Restored reports whether the program has put the terminal back in order: the modes are the initial ones, the
// alternate screen has been left, and the last command for the cursor was to show it.
func (m *Terminal) Restored() bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	state, err := term.GetState(m.master.Fd())
	return err == nil && *state == m.initialModes && !m.screen.IsAltScreen() &&
		bytes.LastIndex(m.received, []byte(showCursor)) > bytes.LastIndex(m.received, []byte(hideCursor))
}
