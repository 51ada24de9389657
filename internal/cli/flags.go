package cli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"ntflab/internal/designfile"
	"ntflab/internal/files"
	"ntflab/internal/invalid"
	"ntflab/internal/parallel"
	"ntflab/internal/si"
	"ntflab/internal/source"
	"ntflab/internal/study"
	"ntflab/internal/text"
	"ntflab/presets"
)

// parsed is a flag whose value a function takes. Its errors name the flag.
type parsed struct {
	shown string
	take  func(typed string) error
}

func (p parsed) String() string         { return p.shown }
func (p parsed) Set(typed string) error { return p.take(typed) }
func (parsed) Type() string             { return "value" }

func wholeFlag(c *cobra.Command, p *int, name, usage string) {
	c.Flags().Var(parsed{strings.TrimPrefix(si.Count(*p), "0"), func(typed string) (err error) {
		if *p, err = si.ParseInt(typed); err == nil && *p < 1 {
			err = fmt.Errorf("%d is out of range; use 1 or more", *p)
		}
		return err
	}}, name, usage)
}

func samplesFlag(c *cobra.Command) *int {
	samples := study.DefaultSamples
	wholeFlag(c, &samples, "samples", "measure `N` samples in each run, up to 2^30")
	return &samples
}

// series reads values and ranges, such as 5,8,11 or 0.1:1:0.05, whose step is otherwise the given one.
func series(typed string, step, least, most float64, example string) (values []float64, err error) {
	const longest = 10000
	separator := ","
	if strings.Contains(typed, ";") || strings.Contains(typed, ":") && !strings.Contains(typed, ".") && step < 1 {
		separator = ";" // the commas are decimal commas
	}
	for _, item := range strings.Split(typed, separator) {
		parts := strings.Split(item, ":")
		if len(parts) > 3 {
			return nil, fmt.Errorf("%s is not a range; write it like %s", text.Quote(item), example)
		}
		numbers := []float64{0, 0, step}
		for i, part := range parts {
			if numbers[i], err = si.Parse(part, ""); err != nil {
				return nil, fmt.Errorf("%s is not a number; write it like %s", text.Quote(part), example)
			}
		}
		from, to, step := numbers[0], numbers[min(1, len(parts)-1)], numbers[2]
		count := math.Floor((to-from)/step+1e-9) + 1
		switch {
		case !(step > 0 && to >= from):
			return nil, fmt.Errorf("%s does not rise; write FROM:TO or FROM:TO:STEP, like %s", text.Quote(item), example)
		case len(parts) == 3 && count < 2:
			return nil, fmt.Errorf("%s has a step that passes its end; the step comes last, as FROM:TO:STEP", text.Quote(item))
		case from < least || to > most:
			return nil, fmt.Errorf("%s is out of range; use %g to %g", text.Quote(item), least, most)
		case count+float64(len(values)) > longest:
			return nil, fmt.Errorf("that is over %d values; use a larger step", longest)
		}
		for i := range int(count) {
			values = append(values, si.Round(from+float64(i)*step, 12))
		}
	}
	return values, nil
}

func ordersFlag(c *cobra.Command, usage string) *[]int {
	var orders []int
	c.Flags().Var(parsed{take: func(typed string) error {
		values, err := series(typed, 1, 1, 512, "1:64 or 5,8,11")
		orders = nil
		for _, v := range values {
			if orders = append(orders, int(v)); v != math.Trunc(v) {
				return fmt.Errorf("%g is not a whole number", v)
			}
		}
		return err
	}}, "orders", usage)
	return &orders
}

func amplitudesFlag(c *cobra.Command) *[]float64 {
	var amplitudes []float64
	c.Flags().Var(parsed{take: func(typed string) (err error) {
		// 0,5 cannot be a list, since 0 is no amplitude.
		if strings.HasPrefix(typed, "0,") && strings.Count(typed, ",") == 1 {
			typed += ";" + typed
		}
		amplitudes, err = series(typed, 0.05, 1e-9, 10, "0.1:1:0.05 or 0.4,0.7")
		return err
	}}, "amplitudes", "run at each of a `LIST` of amplitudes, such as 0.1:1:0.05 or 0.4,0.7")
	return &amplitudes
}

func complete(c *cobra.Command, flag string, words []string) {
	cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}

// designFlags adds DESIGN and the flags that override it.
func (a *app) designFlags(c *cobra.Command) {
	for _, f := range source.Flags() {
		c.Flags().Var(parsed{take: func(typed string) error {
			a.overrides = append(a.overrides, source.Override{Flag: f.Name, Value: typed})
			return nil
		}}, f.Name, f.Usage)
	}
	c.Flags().BoolVar(&a.resume, "resume", false, "take the workbench's last unsaved design as DESIGN")
	c.Flags().SortFlags = false
	complete(c, "method", designfile.MethodNames())
	c.ValidArgsFunction = func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return slices.DeleteFunc(presets.Names(), func(name string) bool { return !strings.HasPrefix(name, typed) }), cobra.ShellCompDirectiveDefault
	}
}

// designName returns the DESIGN among the arguments, or "" if there is none.
func designName(args []string) (string, error) {
	if len(args) > 1 {
		return "", invalid.Input("%s follows the design %s; give one DESIGN, and put -- before a flag's name", text.Quote(args[1]), text.Quote(args[0]))
	}
	return strings.Join(args, ""), nil
}

// job is what a command works on.
type job struct {
	*study.Problem
	title string
	// path is the design file's, if there is one.
	path string
}

// checkOutput refuses to write over a file that the design is read from.
func (j job) checkOutput(path string) error {
	inputs := []string{j.path}
	for _, stage := range j.Spec.Filter {
		inputs = append(inputs, stage.File)
	}
	if slices.ContainsFunc(inputs, func(input string) bool { return input != "" && files.Real(input) == files.Real(path) }) {
		return invalid.Key("output", "%s is one of this design's own files; name another", text.Quote(path))
	}
	return nil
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
		if err := designfile.LoadResponses(&e.Current); err != nil {
			return e.Blame(err)
		}
		p, err := study.Prepare(e.Current)
		if err != nil {
			return e.Blame(err)
		}
		overlays := c.Name() == "compare" || c.Flags().Changed("compare")
		if c.Flags().Changed("warp") && p.Spec.Method != "warped" && !overlays {
			a.warn("--warp has no effect on " + p.Spec.Method + "; add --method warped")
		}
		return e.Blame(run(ctx, job{p, e.Title(p.Spec), e.Path}))
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		// Not all work can be cancelled (an eigenvalue search, a pipe that is never closed), but Ctrl-C must always act.
		const grace = 300 * time.Millisecond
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
