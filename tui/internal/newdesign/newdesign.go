// Package newdesign is the form behind the key n. It asks for the clock, the band, the filter and what drives it,
// and chooses an NTF to suit them. For a real driver it chooses the pulses too.
package newdesign

import (
	"context"
	"fmt"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/input/same"
	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/document"
	"ntflab/tui/internal/editor"
	"ntflab/tui/internal/jobs"
)

// Model is the form. It keeps the answers, so that the form opens with them the next time.
type Model struct {
	*common.State
	// OnCreated is called once the new design has replaced the old one.
	OnCreated func()

	editor  editor.Model
	answers *answers
	// unchecked is the new design until its lifetime has been looked at, and otherwise nil.
	unchecked *model.Spec
	// report names the order and γ that the new design was given. Every notice about that design starts with it.
	report string
}

// New returns a model with the default answers.
func New(state *common.State, onCreated func()) *Model {
	return &Model{State: state, OnCreated: onCreated, editor: editor.Model{State: state}, answers: defaultAnswers()}
}

// Ask opens the form.
func (m *Model) Ask() {
	m.Dialogs.OpenForm(dialog.Form{
		Title:  "A new design",
		Button: "design it",
		Fields: m.answers.fields,
		Submit: m.submit,
	})
}

// submit makes a design from the answers, in a foreground job.
func (m *Model) submit() {
	given := *m.answers
	m.Foreground.Run("designing", func() (jobs.Result, error) {
		s, err := given.spec()
		if err != nil {
			return nil, describeError(err, s)
		}
		// The origin is empty, so the design differs from it and counts as unsaved from the start.
		next := document.State{Origin: &source.Origin{}, Spec: s}
		return m.editor.Load(next, func(loaded document.State) (jobs.Result, error) {
			return m.design(loaded, given)
		})
	})
}

// describeError rewords an error with the knob labels of the new design s. The notice would use the labels of the old
// design, which is still the document's.
func describeError(err error, s model.Spec) error {
	return invalid.Input("%s", knobs.ErrorText(err, s, knobs.Derived{}))
}

// maxSignalLossDB is the loss at the test tones above which the user is warned that the filter may not suit the band. A
// filter that is meant for the band loses a few dB at most, so this leaves a wide margin.
const maxSignalLossDB = 20

// minUsefulSNRDB is the predicted SNR in band, about 5 bits, under which the user is warned that a driver's clock is
// too slow for the band.
const minUsefulSNRDB = 30

// signalLossDB returns the ratio of the tones' power before the filter to their power after it. A tone of amplitude 1
// has a power of 1/2.
func signalLossDB(d *study.Design) float64 {
	return si.DB(float64(len(d.TonesHz)) / 2 / d.Weight.SignalPower(d.TonesHz, 1))
}

// nextSteps ends the notice about a new design that has no known drawback.
const nextSteps = "; e exports, s saves"

// first returns the first design for the answers, and whether it is stable.
func (m *Model) first(s model.Spec, given answers) (d *study.Design, holds bool, err error) {
	if given.driver == nil {
		return m.Cache.First(context.Background(), s, given.fixed)
	}
	d, err = m.Cache.FirstDriven(context.Background(), s, given.drive(), given.fixed)
	return d, err == nil, err
}

// pcmRateText names the rate of PCM that a design for audio can be exported for, which is not always 48 kHz.
func pcmRateText(d *study.Design) string {
	if !isAudioBand(d.BandsHz[0]) {
		return ""
	}
	if rateHz := study.PCMRateHz(d.Spec.SampleRateHz, d.BandsHz[0][1]); rateHz != 0 {
		return ", for PCM at " + si.Hz(rateHz)
	}
	return ", for no usual rate of PCM"
}

// designReport says what has been chosen for a new design.
func designReport(d *study.Design) string {
	ntf := fmt.Sprintf("order %d at γ = %g", d.Spec.Order, d.Spec.Gamma)
	switch format := d.Stage.Pulse; {
	case format.Shape.IsPWM():
		return fmt.Sprintf("designed: %s PWM, N = %d at %s, %s%s",
			format.Shape, format.Steps, si.Hz(d.Spec.SampleRateHz), ntf, pcmRateText(d))
	case d.Stage.IsReal:
		return fmt.Sprintf("designed: %s pulses at %s, %s%s",
			format.Shape, si.Hz(d.Spec.SampleRateHz), ntf, pcmRateText(d))
	case d.Spec.BandPriorityDB > 0:
		return fmt.Sprintf("designed: %s, band priority %g dB", ntf, d.Spec.BandPriorityDB)
	}
	return "designed: " + ntf
}

// design chooses and solves the NTF, keeping any order or γ that the user has fixed. The result commits the design and
// reports on it.
func (m *Model) design(next document.State, given answers) (jobs.Result, error) {
	d, holds, err := m.first(next.Spec, given)
	if err != nil {
		return nil, describeError(err, next.Spec)
	}
	next.Spec = d.Spec
	report := designReport(d)
	return func() {
		m.Document.Commit(next)
		m.OnCreated()
		m.report = report
		m.unchecked = nil
		if holds {
			m.unchecked = &next.Spec
		}
		snrDB, _ := d.BandSNRDB()
		switch lossDB := signalLossDB(d); {
		case !holds:
			m.Notice.Alert(report + ", but it is unstable; try " + study.Remedy(d.Spec))
		case lossDB > maxSignalLossDB:
			m.Notice.Caution(fmt.Sprintf("%s, but the filter takes %.0f dB off the signal", report, lossDB))
		case given.driver != nil && snrDB < minUsefulSNRDB:
			m.Notice.Caution(fmt.Sprintf("%s, but it has only about %.0f dB in band; a faster clock would help",
				report, snrDB))
		default:
			m.Notice.Say(report + nextSteps)
		}
	}, nil
}

// AwaitsLifetime reports whether the document's design is a new one whose lifetime is still to be looked at. A new
// design is chosen by short runs, so that it comes at once, and its lifetime is estimated in the background.
func (m *Model) AwaitsLifetime() bool {
	return m.unchecked != nil && same.Loop(*m.unchecked, m.Document.Spec)
}

// ReportLifetime warns, once, if the new design's lifetime has arrived and is too short for the tuner. It waits while a
// dialog is open or other news is shown. It offers the search in band, since a new design is chosen for its SNR in
// band.
func (m *Model) ReportLifetime() {
	lifetime := m.Results.FreshLifetime()
	screenIsBusy := m.Dialogs.IsOpen() || m.Notice.Text != "" && m.Notice.Text != m.report+nextSteps
	if lifetime == nil || !m.AwaitsLifetime() || !m.Results.Current() || screenIsBusy {
		return
	}
	m.unchecked = nil
	if !m.Results.Design.Lasts(*lifetime) {
		m.Notice.Caution(fmt.Sprintf("%s, but its lifetime is short (%s); T tunes it to last %s", m.report,
			study.WorstLifetimeText(*lifetime), study.LifetimeGoalText(m.Results.Design.LastingSeconds())))
	}
}
