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

// Begin loads and checks the first design, before the workbench takes the terminal. It returns any error in the input,
// so that the error is printed where it stays visible. The exception is a file that can be read in several ways: then
// the default preset is opened, with a menu of the choices over it.
func (m Model) Begin(ctx context.Context, e *source.Edited) error {
	err := designfile.LoadFiles(&e.Current)
	if _, undecided := errors.AsType[*designfile.AmbiguousFileError](err); undecided {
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

// checkFirst checks the first design. If --band-snr was given, it also sets the band priority, the extra weight on the
// noise in the signal bands, to the value that reaches that SNR.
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

// apply applies a job's result at once, or shows its error. Begin uses it because no scheduler is delivering results
// yet.
func (m Model) apply(result jobs.Result, err error) {
	if err != nil {
		m.Notice.ShowError(err)
		return
	}
	result()
}
