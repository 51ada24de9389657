package terminal

import (
	"context"
	"io"

	tea "charm.land/bubbletea/v2"
)

// Interruption is a reason to release the terminal and then set it up again.
type Interruption int

const (
	// SuspendKey means that the user has pressed ctrl+z.
	SuspendKey Interruption = iota
	// SuspendSignal means that SIGTSTP has arrived.
	SuspendSignal
	// Continued means that SIGCONT has arrived after a stop that could not be caught. A shell may have changed the
	// terminal's modes meanwhile.
	Continued
)

// suspension is a tea.ExecCommand that stops the program. Bubble Tea releases the terminal before it calls Run, and
// sets the terminal up again afterwards.
type suspension struct {
	ctx    context.Context
	link   *Link
	reason Interruption
}

// Suspend returns a command that suspends the program. The message resumed is sent once the program has the terminal
// again.
func (l *Link) Suspend(ctx context.Context, reason Interruption, resumed tea.Msg) tea.Cmd {
	return func() tea.Msg {
		l.StopQueries(ctx)
		return tea.Exec(suspension{ctx: ctx, link: l, reason: reason}, func(error) tea.Msg { return resumed })()
	}
}

func (s suspension) Run() error {
	s.link.Drain(s.ctx)
	defer s.link.resumeQueries()
	return stop(s.ctx, s.reason)
}

func (suspension) SetStdin(io.Reader)  {}
func (suspension) SetStdout(io.Writer) {}
func (suspension) SetStderr(io.Writer) {}
