package charts

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/study"
)

// Request says what [Gather] computes. Orders and Amplitudes may be nil, for the defaults.
type Request struct {
	Views      []View
	Orders     []int
	Amplitudes []float64
	Samples    int
	Progress   progress.Func
}

// Gather computes all that the views draw, for a design and those overlaid on it.
func Gather(ctx context.Context, entries []study.Entry, r Request) (data Data, err error) {
	var needs []Need
	for _, v := range r.Views {
		if v.Needs != needsNothing && !slices.Contains(needs, v.Needs) {
			needs = append(needs, v.Needs)
		}
	}
	for i, e := range entries {
		data.Subjects = append(data.Subjects, Subject{Entry: e, Pen: i})
	}
	part := r.Progress.Shares(len(needs))
	for i, need := range needs {
		if err := r.meet(ctx, need, &data, part(i)); err != nil {
			return data, err
		}
		part(i)(1)
	}
	return data, nil
}

// meet computes one need: of the design itself, or else of every subject.
func (r Request) meet(ctx context.Context, need Need, data *Data, report progress.Func) (err error) {
	own := data.design()
	switch {
	case need == NeedsSweeps && r.Orders == nil:
		data.Sweeps, err = own.Sweeps(progress.With(ctx, report), nil)
	case need == NeedsSweeps:
		data.Sweeps = make([]*study.Sweep, 1)
		data.Sweeps[0], err = own.Sweep(progress.With(ctx, report), r.Orders, nil)
	case need == NeedsFamily:
		data.Family, err = own.Family(progress.With(ctx, report), r.Orders)
	case need == NeedsTradeoff:
		data.Tradeoff, err = own.Tradeoff(ctx, report)
	default:
		part := report.Shares(len(data.Subjects))
		for i := 0; i < len(data.Subjects) && err == nil; i++ {
			err = r.meetFor(ctx, need, &data.Subjects[i], own, part(i))
		}
	}
	return err
}

func (r Request) meetFor(
	ctx context.Context, need Need, s *Subject, own *study.Design, report progress.Func,
) (err error) {
	curve := func(amplitudes []float64) (*study.Curve, error) {
		if r.Amplitudes != nil {
			amplitudes = r.Amplitudes
		}
		return s.Design.Curve(ctx, amplitudes, r.Samples, report)
	}
	switch need {
	case NeedsRoots:
		s.Roots = new(study.Roots)
		*s.Roots, err = s.Design.Roots()
	case NeedsTrace:
		run, err := s.Design.Record(ctx, r.Samples, report)
		s.Trace = NewTrace(s.Design, run)
		return err
	case NeedsCurve:
		s.Curve, err = curve(own.DefaultAmplitudes())
	case NeedsLevels:
		s.Levels, err = curve(study.DefaultLevels())
	}
	return err
}
