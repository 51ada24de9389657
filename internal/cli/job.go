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

// interruptGrace is how long a command has to stop by itself after Ctrl-C, before the program exits without it. A
// longer wait would let more work clean up, but would make the key feel ignored.
const interruptGrace = 300 * time.Millisecond

// job is the design that a command works on: read, changed by the flags, and ready to be solved.
type job struct {
	*study.Problem
	// title is the name at the head of a report.
	title string
	// origin is the preset or file that the design was read from, before the flags changed it.
	origin *source.Origin
	// bandSNRDB is the value of --band-snr, or nil if that flag was not given.
	bandSNRDB *float64
}

// checkOutput returns an error if any of the paths is read-only, or is a file that the design is read from.
func (j job) checkOutput(paths ...string) error {
	return invalid.Under("output", j.origin.CheckExport(j.Spec, paths...))
}

// runOnDesign makes c a command that takes a DESIGN, and returns c. It adds the flags that all such commands share.
// When the command runs, it loads the design and passes it to run, with a progress line on a terminal.
func (a *app) runOnDesign(c *cobra.Command, run func(context.Context, job) error) *cobra.Command {
	a.addDesignFlags(c)
	a.addJSONFlag(c)
	loadAndRun := func(ctx context.Context, args []string) error {
		name, err := designName(args)
		if err != nil {
			return err
		}
		edited, _, err := source.Load(name, a.resume, a.overrides)
		if err != nil {
			return err
		}
		j, err := a.prepareJob(ctx, c, edited)
		if err == nil {
			err = run(ctx, j)
		}
		return edited.Blame(err) // adds the flag, or the line of the file, that set the key at fault
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		a.progress.step("reading the design")
		a.progress.start(a.stderr)
		defer a.progress.end()
		return runInterruptibly(c.Context(), func() error { return loadAndRun(c.Context(), args) })
	}
	return c
}

// runInterruptibly waits for work, but for no more than interruptGrace once ctx is cancelled. Ctrl-C therefore acts
// even on work that cannot be cancelled, such as an eigenvalue search or a read from a pipe that is never closed.
func runInterruptibly(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- parallel.Guard(work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(interruptGrace):
	}
	return ctx.Err()
}

// prepareJob reads the files that a design names, checks the design, and prints the warnings about its flags. With
// --band-snr it also searches for the band priority (the extra weight on the noise in the signal bands) that gives that
// SNR.
func (a *app) prepareJob(ctx context.Context, c *cobra.Command, edited *source.Edited) (job, error) {
	if err := designfile.LoadFiles(&edited.Current); err != nil {
		return job{}, err
	}
	p, err := study.Prepare(edited.Current)
	if err != nil {
		return job{}, err
	}
	a.warn(edited.Warnings...)
	a.warn(unusedFlagWarnings(edited, methodsInUse(c, p.Spec))...)
	// The priority that is needed depends on γ, the limit on the NTF's gain. The tuner varies γ, so it finds a priority
	// for each candidate itself.
	if edited.BandSNRDB != nil && c.Name() != "tune" {
		p, err = p.WithBandSNR(progress.With(ctx, a.progress.step("finding the band priority")), *edited.BandSNRDB)
	}
	return job{Problem: p, title: edited.Title(edited.Current), origin: edited.Origin, bandSNRDB: edited.BandSNRDB}, err
}

// solve designs the job's NTF, and prints the design's warnings.
func (a *app) solve(ctx context.Context, j job) (*study.Design, error) {
	d, err := j.Solve(progress.With(ctx, a.progress.step("solving")))
	if err == nil {
		a.warn(d.Warnings...)
	}
	return d, err
}
