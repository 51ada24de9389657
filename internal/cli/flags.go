package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/source"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/presets"
)

// parsed is a flag whose value a function takes. Its errors name the flag.
type parsed struct {
	shown    string
	take     func(typed string) error
	isSwitch bool
}

func (p parsed) String() string         { return p.shown }
func (p parsed) Set(typed string) error { return p.take(typed) }

// Type decides whether the help shows a value.
func (p parsed) Type() string {
	if p.isSwitch {
		return "bool"
	}
	return "value"
}

func wholeFlag(c *cobra.Command, p *int, name, usage string) {
	c.Flags().Var(parsed{shown: strings.TrimPrefix(si.Count(*p), "0"), take: func(typed string) (err error) {
		*p, err = si.ParseInt(typed)
		if err == nil && *p < 1 {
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

func complete(c *cobra.Command, flag string, words []string) {
	complete := cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, complete))
}

// designFlags adds DESIGN and the flags that override it.
func (a *app) designFlags(c *cobra.Command) {
	for _, f := range source.Flags() {
		c.Flags().Var(parsed{take: func(typed string) error {
			a.overrides = append(a.overrides, source.Override{
				Flag:   f.Name,
				Value:  typed,
				Beside: c.Name() == "compare",
			})
			return nil
		}, isSwitch: f.Switch}, f.Name, f.Usage)
		if f.Switch {
			c.Flags().Lookup(f.Name).NoOptDefVal = "true"
		}
	}
	c.Flags().BoolVar(&a.resume, "resume", false, "take the workbench's last unsaved design as DESIGN")
	c.Flags().SortFlags = false
	complete(c, "method", method.Names(nil))
	c.ValidArgsFunction = func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		differs := func(name string) bool { return !strings.HasPrefix(name, typed) }
		return slices.DeleteFunc(presets.Names(), differs), cobra.ShellCompDirectiveDefault
	}
}

// designName returns the DESIGN among the arguments, or "" if there is none.
func designName(args []string) (string, error) {
	if len(args) > 1 {
		return "", invalid.Input("%s follows the design %s; give one DESIGN, and put -- before a flag's name",
			text.Quote(args[1]), text.Quote(args[0]))
	}
	return strings.Join(args, ""), nil
}

// glyphsFlag adds --glyphs. Its default is the usual glyphs, as the words describe them, if the locale allows.
func (a *app) glyphsFlag(c *cobra.Command, usual plot.Glyphs, words string) *plot.Glyphs {
	glyphs := usual
	if a.ascii {
		glyphs = plot.ASCII
	}
	var names []string
	for g := range plot.Auto + 1 {
		names = append(names, g.String())
	}
	usage := "draw with `GLYPHS`: " + text.List(names, "or") + " (default: " + words + "; ascii outside UTF-8)"
	c.Flags().Var(parsed{take: func(typed string) error {
		name, err := text.Choose(typed, names)
		glyphs = plot.Glyphs(slices.Index(names, name))
		return err
	}}, "glyphs", usage)
	complete(c, "glyphs", names)
	return &glyphs
}
