// Package tuner searches, in the background, for the design with the best SINAD that holds.
package tuner

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
	"ntflab/tui/internal/readings"
)

// Model runs one search at a time.
type Model struct {
	*common.State
	Running bool

	queue               *jobs.Queue
	amplitude, progress float64
}

// New returns a tuner at rest.
func New(state *common.State) *Model { return &Model{State: state, queue: state.Background.NewQueue()} }

// Ask asks for the goal's amplitude, and starts the search.
func (m *Model) Ask(goal study.Goal) {
	prompt := dialog.Prompt{
		Label:    "tune to hold at amplitude",
		Fallback: si.Exact(cmp.Or(m.Document.Spec.Amplitude, 0.5)),
	}
	if goal.InBand {
		prompt.Label = "tune the SINAD in band, to hold at amplitude"
	}
	prompt.Accept = func(typed string) {
		amplitude, err := si.ParseRatio(typed)
		if err != nil {
			m.Dialogs.Fail(invalid.Under("amplitude", err))
			return
		}
		goal.Amplitude = amplitude
		m.start(goal)
	}
	m.Dialogs.Ask(prompt)
}

func (m *Model) start(goal study.Goal) {
	m.Running = true
	m.amplitude = goal.Amplitude
	m.progress = 0
	spec := m.Document.Spec
	job := func(ctx context.Context, post func(jobs.Result)) (jobs.Result, error) {
		p, err := m.Cache.Prepare(spec)
		if err != nil {
			return nil, err
		}
		due := jobs.Throttle()
		found, err := p.Tune(ctx, goal, func(done float64) {
			if due() {
				post(func() { m.progress = done })
			}
		})
		// An edit that is being checked comes first, and cancels the search.
		finish := func() {
			if ctx.Err() == nil {
				m.finish(goal, found)
			}
		}
		return func() { m.Foreground.Then(finish) }, err
	}
	m.queue.Start(job, func(err error) {
		m.Running = false
		m.Notice.Complain(err)
	})
}

func (m *Model) finish(goal study.Goal, found *study.Tuning) {
	m.Running = false
	if !found.Holds {
		m.Notice.Warn(found.Verdict())
		return
	}
	tuned := found.Design.Spec
	tuned.Name = m.Document.Spec.Name // it may have been saved meanwhile
	m.Document.Commit(document.State{Origin: m.Document.Origin, Spec: tuned})
	parts := []string{"tuned to a SINAD of " + readings.Decibels(goal.FigureDB(found.Run))}
	if goal.InBand {
		parts[0] += " in band"
	}
	if found.Kept != "" {
		parts = append(parts, found.Kept)
	}
	parts = append(parts, found.Warnings...)
	parts = append(parts, "it "+found.Verdict(), "u goes back")
	m.Notice.Say(strings.Join(parts, "; "))
}

// Cancel ends the search, if there is one.
func (m *Model) Cancel() {
	if m.Running {
		m.queue.Cancel()
		m.Running = false
		m.Notice.Say("tuning cancelled")
	}
}

// Progress says how far the search has got.
func (m *Model) Progress() string {
	const cells = 20
	done := min(int(m.progress*cells), cells)
	bar := strings.Repeat("█", done) + strings.Repeat("░", cells-done)
	return fmt.Sprintf("tuning for amplitude %g  %s %2.0f%%  esc cancels", m.amplitude, bar, 100*m.progress)
}
