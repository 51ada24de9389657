package charts

import (
	"context"
	"slices"

	"ntflab/internal/study"
	"ntflab/plot"
)

// Request says what [Gather] computes. Orders and Amplitudes may be nil, for the defaults.
type Request struct {
	Views      []View
	Orders     []int
	Amplitudes []float64
	Samples    int
	Progress   study.Progress
}

func (r Request) needs(n Need) bool {
	return slices.ContainsFunc(r.Views, func(v View) bool { return v.Needs == n })
}

// Gather computes all that the views draw, for a design and those overlaid on it.
func Gather(ctx context.Context, entries []study.Entry, r Request) (data Data, err error) {
	own := entries[0].Design
	if r.Amplitudes == nil {
		r.Amplitudes = own.DefaultAmplitudes()
	}
	part := r.Progress.Shares(len(entries))
	for i, e := range entries {
		s := Subject{Entry: e, Pen: i}
		if r.needs(NeedsRoots) {
			roots, err := e.Design.Roots()
			if err != nil {
				return data, err
			}
			s.Roots = &roots
		}
		if r.needs(NeedsTrace) {
			run, err := e.Design.Record(ctx, r.Samples)
			if err != nil {
				return data, err
			}
			s.Trace = NewTrace(e.Design, run)
		}
		if r.needs(NeedsCurve) {
			if s.Curve, err = e.Design.Curve(ctx, r.Amplitudes, r.Samples, part(i)); err != nil {
				return data, err
			}
		}
		data.Subjects = append(data.Subjects, s)
	}
	if r.needs(NeedsSweeps) && r.Orders == nil {
		data.Sweeps, err = own.Sweeps(ctx, nil)
	} else if r.needs(NeedsSweeps) {
		data.Sweeps = make([]*study.Sweep, 1)
		data.Sweeps[0], err = own.Sweep(ctx, r.Orders, nil)
	}
	if r.needs(NeedsFamily) && err == nil {
		data.Family, err = own.Family(ctx, r.Orders)
	}
	return data, err
}

// Table is a chart's numbers, with every series named.
func Table(view View, c plot.Chart) []plot.Series {
	series := slices.Clone(c.Series)
	for i, s := range series {
		switch {
		case s.Name != "":
		case s.Kind == plot.Outline:
			series[i].Name = "unit circle"
		case s.Kind == plot.Dots:
			series[i].Name = "design"
		default:
			series[i].Name = view.Name
		}
	}
	return series
}
