package terminal

import (
	"context"
	"io"

	tea "charm.land/bubbletea/v2"
)

// Interruption is a reason to hand the terminal back and take it afresh.
type Interruption int

const (
	// Asked is ctrl+z, and Signalled a SIGTSTP.
	Asked Interruption = iota
	Signalled
	// Continued follows a stop that could not be caught, during which a shell may have changed the terminal's mode.
	Continued
)

// suspension is what Bubble Tea runs while it has let go of the terminal.
type suspension struct {
	ctx  context.Context
	link *Link
	why  Interruption
}

// Suspend returns the command that stops the program. Its message comes once the program has the terminal again.
func (l *Link) Suspend(ctx context.Context, why Interruption, resumed tea.Msg) tea.Cmd {
	return func() tea.Msg {
		l.StopQueries(ctx)
		return tea.Exec(suspension{ctx: ctx, link: l, why: why}, func(error) tea.Msg { return resumed })()
	}
}

func (s suspension) Run() error {
	s.link.Drain(s.ctx)
	defer s.link.resumeQueries()
	return stop(s.ctx, s.why)
}

func (suspension) SetStdin(io.Reader)  {}
func (suspension) SetStdout(io.Writer) {}
func (suspension) SetStderr(io.Writer) {}
