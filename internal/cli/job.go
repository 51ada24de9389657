package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
)

// job is what a command works on.
type job struct {
	*study.Problem
	title  string
	origin *source.Origin
	// bandSNRDB is that of --band-snr, if it was given.
	bandSNRDB *float64
}

// checkOutput refuses to write over a file that the design is read from, or a read-only one.
func (j job) checkOutput(paths ...string) error {
	return invalid.Under("output", j.origin.CheckExport(j.Spec, paths...))
}

// load reads the design that a command is given, with its flags applied.
func (a *app) load(ctx context.Context, c *cobra.Command, e *source.Edited) (job, error) {
	if err := designfile.LoadFiles(&e.Current); err != nil {
		return job{}, err
	}
	p, err := study.Prepare(e.Current)
	if err != nil {
		return job{}, err
	}
	a.warn(e.Warnings...)
	a.warn(unheededFlags(e, methodsInUse(c, p.Spec))...)
	// To tune is to change γ, so there each candidate finds its own priority.
	if e.BandSNRDB != nil && c.Name() != "tune" {
		p, err = p.WithBandSNR(progress.With(ctx, a.status.step("finding the band priority")), *e.BandSNRDB)
	}
	return job{Problem: p, title: e.Title(e.Current), origin: e.Origin, bandSNRDB: e.BandSNRDB}, err
}

// solve designs the NTF, and prints its warnings.
func (a *app) solve(ctx context.Context, j job) (*study.Design, error) {
	d, err := j.Solve(progress.With(ctx, a.status.step("solving")))
	if err == nil {
		a.warn(d.Warnings...)
	}
	return d, err
}

// onDesign makes c a command that takes a design.
func (a *app) onDesign(c *cobra.Command, run func(context.Context, job) error) *cobra.Command {
	a.designFlags(c)
	c.Flags().BoolVar(&a.json, "json", false, "print JSON, for scripts")
	work := func(ctx context.Context, args []string) error {
		name, err := designName(args)
		if err != nil {
			return err
		}
		e, _, err := source.Load(name, a.resume, a.overrides)
		if err != nil {
			return err
		}
		j, err := a.load(ctx, c, e)
		if err == nil {
			err = run(ctx, j)
		}
		return e.Blame(err)
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		// Not all work can be cancelled (an eigenvalue search, a pipe that is never
		// closed), but Ctrl-C must always act.
		const grace = 300 * time.Millisecond
		a.status.step("reading the design")
		a.status.start(a.stderr)
		defer a.status.end()
		done := make(chan error, 1)
		go func() { done <- parallel.Guard(func() error { return work(c.Context(), args) }) }()
		select {
		case err := <-done:
			return err
		case <-c.Context().Done():
		}
		select {
		case <-done:
		case <-time.After(grace):
		}
		return c.Context().Err()
	}
	return c
}
