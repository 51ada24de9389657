package charts

import (
	"context"
	"slices"

	"ntflab/internal/base/progress"
	"ntflab/internal/study"
)

// Request says what [Gather] computes.
type Request struct {
	Views []View
	// Orders are for the views that sweep the order, and Amplitudes are for the views of SINAD. Nil gives the defaults.
	Orders     []int
	Amplitudes []float64
	// Samples is the length of each simulated run.
	Samples  int
	Progress progress.Func
}

// Gather computes every result that the requested views need. The first entry is the main design, and the others are
// overlaid on it.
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
		if err := r.compute(ctx, need, &data, part(i)); err != nil {
			return data, err
		}
		part(i)(1)
	}
	return data, nil
}

// compute stores one kind of result in data. The results that [Data] holds itself are computed for the main design
// alone, and the others for every subject.
func (r Request) compute(ctx context.Context, need Need, data *Data, report progress.Func) (err error) {
	mainDesign := data.design()
	switch {
	case need == NeedsSweeps && r.Orders == nil:
		data.Sweeps, err = mainDesign.Sweeps(progress.With(ctx, report), nil)
	case need == NeedsSweeps:
		data.Sweeps = make([]*study.Sweep, 1)
		data.Sweeps[0], err = mainDesign.Sweep(progress.With(ctx, report), r.Orders, nil)
	case need == NeedsFamily:
		data.Family, err = mainDesign.Family(progress.With(ctx, report), r.Orders)
	case need == NeedsTradeoff:
		data.Tradeoff, err = mainDesign.TryTradeoff(ctx, report)
	case need == NeedsTicks:
		var noEarlierSweep *study.TickSweep
		data.Ticks, err = mainDesign.SweepTicks(ctx, noEarlierSweep, report, func(*study.TickSweep) {})
	case need == NeedsBudget:
		main := &data.Subjects[0]
		if err = r.computeForSubject(ctx, NeedsTrace, main, mainDesign, report); err == nil {
			data.RealPin, err = main.Trace.OnRealPin(ctx)
		}
	default:
		part := report.Shares(len(data.Subjects))
		for i := 0; i < len(data.Subjects) && err == nil; i++ {
			err = r.computeForSubject(ctx, need, &data.Subjects[i], mainDesign, part(i))
		}
	}
	return err
}

// computeForSubject stores one kind of result in s. Its curve runs at the amplitudes of the main design, so that all
// the curves share their points.
func (r Request) computeForSubject(
	ctx context.Context, need Need, s *Subject, mainDesign *study.Design, report progress.Func,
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
		if s.Trace != nil { // The budget has run it already, or the other way round.
			return nil
		}
		run, err := s.Design.Record(ctx, r.Samples, report)
		s.Trace = NewTrace(s.Design, run)
		return err
	case NeedsCurve:
		s.Curve, err = curve(mainDesign.DefaultAmplitudes())
	case NeedsLevels:
		s.Levels, err = curve(study.DefaultLevels())
	}
	return err
}
