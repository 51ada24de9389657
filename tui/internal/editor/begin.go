package editor

import (
	"context"
	"errors"
	"strings"

	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/jobs"
)

// Begin takes the first design, before the screen opens. Bad input is returned, to be reported where it stays in
// view; but a choice among a response's traces is offered in a dialog, over a preset.
func (m Model) Begin(ctx context.Context, e *source.Edited) error {
	err := designfile.LoadFiles(&e.Current)
	if _, undecided := errors.AsType[*designfile.Undecided](err); undecided {
		m.apply(m.checkPreset(document.DefaultPreset))
		m.apply(m.checkOrigin(e.Origin, e.Current))
		if e.BandSNRDB != nil {
			m.Notice.Say("--band-snr was left out, as the response was still to be chosen; " +
				"turn the band priority instead")
		}
		return nil
	}
	if err == nil {
		err = m.checkFirst(ctx, e)
	}
	if err != nil {
		return e.Blame(err)
	}
	m.Notice.Say(strings.Join(e.Warnings, "; "))
	m.apply(m.checkOrigin(e.Origin, e.Current))
	return nil
}

// checkFirst returns what is wrong with the first design, and sets its band priority if an in-band SNR was asked for.
func (m Model) checkFirst(ctx context.Context, e *source.Edited) error {
	p, err := m.Cache.Prepare(e.Current)
	if err == nil {
		err = m.Cache.Check(e.Current)
	}
	if err != nil || e.BandSNRDB == nil {
		return err
	}
	p, err = p.WithBandSNR(ctx, *e.BandSNRDB)
	if err == nil {
		e.Current = p.Spec
	}
	return err
}

func (m Model) apply(result jobs.Result, err error) {
	if err != nil {
		m.Notice.Complain(err)
		return
	}
	result()
}
