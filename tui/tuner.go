package tui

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
)

// tuner searches in the background for the design with the best SINAD that stays stable, and lasts, at a given
// amplitude, and then makes that design the current one. It runs one search at a time.
type tuner struct {
	*common.State
	running bool
	queue   *jobs.Queue
	// amplitude is the goal of the running search, and progress is the fraction of the search that is done.
	amplitude, progress float64
}

// defaultTuningAmplitude is offered as the goal when the design's amplitude is 0. It is half of full scale.
const defaultTuningAmplitude = 0.5

func newTuner(state *common.State) *tuner {
	return &tuner{State: state, queue: state.Background.NewQueue()}
}

// ask prompts for the goal's amplitude, and then starts the search.
func (t *tuner) ask(goal study.Goal) {
	prompt := dialog.Prompt{
		Label:   "tune to hold at amplitude",
		Default: si.Exact(cmp.Or(t.Document.Spec.Amplitude, defaultTuningAmplitude)),
	}
	if goal.InBand {
		prompt.Label = "tune the SINAD in band, to hold at amplitude"
	}
	prompt.Accept = func(typed string) {
		amplitude, err := si.ParseRatio(typed)
		if err != nil {
			t.Dialogs.Fail(invalid.Under("amplitude", err))
			return
		}
		goal.Amplitude = amplitude
		t.start(goal)
	}
	t.Dialogs.OpenPrompt(prompt)
}

func (t *tuner) start(goal study.Goal) {
	t.running = true
	t.amplitude = goal.Amplitude
	t.progress = 0
	spec := t.Document.Spec
	job := func(ctx context.Context, post func(jobs.Result)) (jobs.Result, error) {
		p, err := t.Cache.Prepare(spec)
		if err != nil {
			return nil, err
		}
		due := jobs.Throttle()
		found, err := p.Tune(ctx, goal, func(done float64) {
			if due() {
				post(func() { t.progress = done })
			}
		})
		// The result waits for the foreground. If an edit is being checked there, the edit wins: committing it cancels
		// ctx.
		finish := func() {
			if ctx.Err() == nil {
				t.finish(goal, found)
			}
		}
		return func() { t.Foreground.Then(finish) }, err
	}
	t.queue.Start(job, func(err error) {
		t.running = false
		t.Notice.ShowError(err)
	})
}

// finish commits the design that the search found, or reports that it found no stable design.
func (t *tuner) finish(goal study.Goal, found *study.Tuning) {
	t.running = false
	if !found.Holds {
		t.Notice.Alert(found.Verdict())
		return
	}
	tuned := found.Design.Spec
	tuned.Name = t.Document.Spec.Name // saving during the search may have renamed the design
	t.Document.Commit(document.State{Origin: t.Document.Origin, Spec: tuned})
	const decimals = 1
	sinad := study.SINAD(found.Run)
	parts := []string{"tuned to a SINAD of " + sinad.Overall.Text(decimals)}
	if goal.InBand {
		parts[0] = "tuned to a SINAD of " + sinad.InBand.Text(decimals) + " " + sinad.InBand.Label
	}
	if found.Kept != "" {
		parts = append(parts, found.Kept)
	}
	parts = append(parts, found.Warnings...)
	parts = append(parts, "it "+found.Verdict(), study.LifetimeSentence(found.Lifetime), "u goes back")
	t.Notice.Say(strings.Join(parts, "; "))
}

// cancel ends the search, if one is running.
func (t *tuner) cancel() {
	if t.running {
		t.queue.Cancel()
		t.running = false
		t.Notice.Say("tuning cancelled")
	}
}

// progressLine returns the message that is shown during the search, with a progress bar.
func (t *tuner) progressLine() string {
	const barCells = 20 // one cell for each 5%
	done := min(int(t.progress*barCells), barCells)
	bar := strings.Repeat("█", done) + strings.Repeat("░", barCells-done)
	return fmt.Sprintf("tuning for amplitude %g  %s %2.0f%%  esc cancels", t.amplitude, bar, 100*t.progress)
}
