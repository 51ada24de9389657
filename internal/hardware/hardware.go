// Package hardware turns a design into a modulator in integers, in the structure that was asked for or that suits it.
package hardware

import (
	"context"
	"errors"
	"fmt"
	"math"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware/compact"
	"ntflab/internal/hardware/feedback"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

// The structures.
const (
	Feedback = "feedback"
	Compact  = "compact"
)

// Structures returns their names.
func Structures() []string { return []string{Feedback, Compact} }

// Source is what a modulator is made from.
type Source struct {
	verify.FloatModel
	Reduction compact.Reduction
}

// Options are the user's choices.
type Options struct {
	// Structure is empty for the one that suits the design.
	Structure string
	Bits      verify.Bits
}

// Modulator is a measured loop, with the runs to compare it with.
type Modulator struct {
	*verify.Modulator
	Reference *verify.Reference
	// Kind is the structure's name.
	Kind string
	Cost structure.Cost
	// MaxConstant is, with an exact mean, the size up to which that holds.
	MaxConstant float64
	// Notes are for the user to know, and no fault.
	Notes []string
}

// Check refuses options that a design of so many levels cannot have. It returns them with the structure's own name.
func (o Options) Check(levels int) (Options, error) {
	if o.Structure != "" {
		var err error
		o.Structure, err = text.Choose(o.Structure, Structures())
		if err != nil {
			return o, invalid.Under("structure", err)
		}
	}
	if reason := o.againstCompact(levels); o.Structure == Compact && reason != "" {
		return o, invalid.Key("structure", "%s; use --structure %s", reason, Feedback)
	}
	return o, o.Bits.Check(levels)
}

// againstCompact returns why that structure does not apply, if it does not.
func (o Options) againstCompact(levels int) string {
	switch {
	case levels > compact.MaxLevels:
		return fmt.Sprintf("%s takes 2 to %d levels, and the design has %d", Compact, compact.MaxLevels, levels)
	case o.Bits.Output > 0:
		return Compact + " filters the signal, so it cannot pass codes unchanged as --output-bits must"
	}
	return ""
}

// defaultFor returns the structure that a design gets unless it is told.
func (o Options) defaultFor(ntf model.NTF, levels int) string {
	if ntf.Taps == nil && ntf.Order() <= compact.MaxOrder && o.againstCompact(levels) == "" {
		return Compact
	}
	return Feedback
}

// Structures returns those that a design can have under the other options, with its default first.
func (o Options) Structures(ntf model.NTF, levels int) []string {
	switch {
	case o.againstCompact(levels) != "":
		return []string{Feedback}
	case o.defaultFor(ntf, levels) == Compact:
		return []string{Compact, Feedback}
	}
	return Structures()
}

// Build makes the modulator, and reports its progress through the context.
func Build(ctx context.Context, d Source, o Options) (*Modulator, error) {
	o, err := o.Check(d.Levels)
	if err != nil {
		return nil, err
	}
	m := &Modulator{Kind: o.Structure}
	if m.Kind == "" {
		m.Kind = o.defaultFor(d.NTF, d.Levels)
	}
	m.Reference, err = verify.NewReference(ctx, d.FloatModel, o.Bits)
	if err != nil {
		return nil, err
	}
	ctx = progress.With(ctx, progress.From(ctx).Between(0.1, 1))
	suggest := o.againstCompact(d.Levels) == "" && m.Reference.Amplitude() > 0
	if m.Kind == Compact {
		m.Modulator, err = compact.Fit(ctx, m.Reference, d.Reduction)
		failed := errors.Is(err, compact.ErrUnstable) || errors.Is(err, compact.ErrNoChain)
		switch {
		case errors.Is(err, compact.ErrUnstable) && o.Structure == Compact:
			return nil, invalid.Key("structure", "%v; lower its γ or its order, until ntflab simulate finds it stable",
				err)
		case failed && o.Structure == Compact:
			return nil, invalid.Key("structure", "%v; use --structure %s", err, Feedback)
		case failed:
			m.Kind = Feedback
			m.Notes = append(m.Notes, fmt.Sprintf("the structure is %s, since for %s %v", Feedback, Compact, err))
			suggest = false
		}
	}
	if m.Kind == Feedback {
		m.Modulator, err = feedback.Fit(ctx, m.Reference)
	}
	if err != nil {
		return nil, err
	}
	m.Cost = m.Structure.Cost()
	if m.Kind == Feedback && suggest {
		m.suggestCompact()
	}
	if m.Kind == Compact {
		m.warnOfCompact()
	}
	m.notePoles()
	if m.ExactMean {
		m.MaxConstant = m.Reference.MaxConstantOf(m.Loop)
	}
	return m, nil
}

// warnOfCompact says what that structure does not take over from the design or the options.
func (m *Modulator) warnOfCompact() {
	if m.Reference.PromisedPeak != nil {
		m.Warnings = append(m.Warnings,
			fmt.Sprintf("%s keeps no proof against overload; --structure %s does", Compact, Feedback))
	}
	if m.Reference.Bits.Coef != 0 {
		m.Warnings = append(m.Warnings, fmt.Sprintf(
			"--coef-bits has no effect on %s, which has no multipliers; it applies to --structure %s", Compact,
			Feedback))
	}
}

func (m *Modulator) notePoles() {
	const near = 1e-4
	if distance := 1 - poly.Radius(m.Reference.NTF.Poles); distance < near {
		m.Notes = append(m.Notes, fmt.Sprintf("the design has a pole %.1g from the unit circle; "+
			"one that cannot be dropped or moved takes long words, and settles slowly", distance))
	}
}

// suggestCompact goes by what that structure takes at most as a rule, since to search would take far longer.
func (m *Modulator) suggestCompact() {
	const bitsForAState, reducedOrder, muchLess = 70, 6, 2
	order := m.Reference.NTF.Order()
	if m.Reference.NTF.Taps != nil {
		order = min(order, reducedOrder)
	}
	if m.Cost.AdderBits+m.RegisterBits() < muchLess*bitsForAState*order {
		return
	}
	note := "--structure " + Compact + " has no multipliers, and is as a rule several times smaller and faster"
	if m.Reference.PromisedPeak != nil {
		note += ", but keeps no proof against overload"
	}
	m.Notes = append(m.Notes, note)
}

// Delay returns the group delay at the first tone, in samples.
func (m *Modulator) Delay() float64 {
	return m.Loop.Delay(2 * math.Pi * m.Reference.Test.TonesHz[0] / m.Reference.SampleRateHz())
}
