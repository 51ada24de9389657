package tui

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/study"
)

// tuning is a search under way.
type tuning struct{ amplitude, progress float64 }

func (w *workbench) askTune(goal study.Goal) {
	label := "tune to hold at amplitude"
	if goal.InBand {
		label = "tune the SINAD in band, to hold at amplitude"
	}
	w.ask(&prompt{label: label, fallback: si.Exact(cmp.Or(w.spec.Amplitude, 0.5)), accept: func(w *workbench, typed string) (err error) {
		goal.Amplitude, err = si.ParseRatio(typed)
		if err == nil {
			w.tune(goal)
		}
		return invalid.Under("amplitude", err)
	}})
}

func (w *workbench) tune(goal study.Goal) {
	spec := w.spec
	w.tuning = &tuning{amplitude: goal.Amplitude}
	w.tuner.start(w.work, func(ctx context.Context, post func(update)) (update, error) {
		p, err := w.cache.Prepare(spec)
		if err != nil {
			return nil, err
		}
		t, err := p.Tune(ctx, goal, progressOnly(func(done float64, _ update) {
			post(func(w *workbench) { w.tuning.progress = done })
		}))
		return func(w *workbench) {
			if w.tuning = nil; !t.Holds {
				w.notice = notice{t.Verdict(), true}
				return
			}
			w.commit(state{w.origin, t.Design.Spec})
			sinad := decibels(goal.FigureDB(t.Run))
			if goal.InBand {
				sinad += " in band"
			}
			parts := slices.Concat([]string{"tuned to a SINAD of " + sinad}, t.Warnings, []string{"it " + t.Verdict(), "u goes back"})
			w.say(strings.Join(parts, "; "))
		}, err
	}, func(w *workbench, err error) {
		w.tuning = nil
		w.complain(err)
	})
}

func (w *workbench) stopTuning() {
	if w.tuning != nil {
		w.tuner.cancel()
		w.tuning = nil
		w.say("tuning cancelled")
	}
}
