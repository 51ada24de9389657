package tui

import (
	"context"
	"fmt"

	"ntflab/internal/invalid"
	"ntflab/internal/si"
)

// tuning is a search under way.
type tuning struct{ amplitude, progress float64 }

func (w *workbench) askTune() {
	w.ask(&prompt{label: "tune to hold at amplitude", fallback: si.Exact(w.spec.Amplitude), accept: func(w *workbench, typed string) error {
		amplitude, err := si.Parse(typed, "")
		if err == nil {
			w.tune(amplitude)
		}
		return invalid.Under("amplitude", err)
	}})
}

func (w *workbench) tune(amplitude float64) {
	spec := w.spec
	w.tuning = &tuning{amplitude: amplitude}
	w.tuner.start(w.work, func(ctx context.Context, post func(update)) (update, error) {
		p, err := w.cache.Prepare(spec)
		if err != nil {
			return nil, err
		}
		t, err := p.Tune(ctx, amplitude, progressOnly(func(done float64, _ update) {
			post(func(w *workbench) { w.tuning.progress = done })
		}))
		return func(w *workbench) {
			if w.tuning = nil; !t.Holds {
				w.notice = notice{t.Verdict(amplitude), true}
				return
			}
			w.commit(state{w.origin, t.Design.Spec})
			snr, _ := t.Run.SNRDB()
			w.say(fmt.Sprintf("tuned to %.1f dB: it %s; u goes back", snr, t.Verdict(amplitude)))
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
