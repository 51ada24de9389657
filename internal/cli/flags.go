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

// funcFlag is a pflag.Value that hands what was typed to a function. If the function returns an error, pflag adds the
// flag's name to it.
type funcFlag struct {
	set func(typed string) error
	// defaultText is the default that the help shows. If it is empty, the help shows none.
	defaultText string
	// isSwitch marks a flag that needs no value.
	isSwitch bool
}

func (f funcFlag) String() string         { return f.defaultText }
func (f funcFlag) Set(typed string) error { return f.set(typed) }

// Type returns "bool" for a switch, which makes the help leave out the placeholder for a value.
func (f funcFlag) Type() string {
	if f.isSwitch {
		return "bool"
	}
	return "value"
}

// addPositiveIntFlag adds a flag that stores an integer of 1 or more, which may be typed like 4k or 2^18. The default
// is the present *value. A default of 0 stands for "not given", and the help does not show it.
func addPositiveIntFlag(c *cobra.Command, value *int, name, usage string) {
	flag := funcFlag{set: func(typed string) (err error) {
		*value, err = si.ParseInt(typed)
		if err == nil && *value < 1 {
			err = fmt.Errorf("%d is out of range; use 1 or more", *value)
		}
		return err
	}}
	if *value != 0 {
		flag.defaultText = si.Count(*value)
	}
	c.Flags().Var(flag, name, usage)
}

func addSamplesFlag(c *cobra.Command, samples *int) {
	*samples = study.DefaultSamples
	addPositiveIntFlag(c, samples, "samples", "measure `N` samples in each run, up to 2^30")
}

func (a *app) addJSONFlag(c *cobra.Command) {
	c.Flags().BoolVar(&a.json, "json", false, "print JSON, for scripts")
}

// setCompletions makes the shell offer these words, and no file names, as the value of a flag.
func setCompletions(c *cobra.Command, flag string, words []string) {
	complete := cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, complete))
}

// addDesignFlags adds the flags that override a design's keys, --resume, and the completion of the DESIGN argument.
// The overrides are only collected here. Package source parses them once it has read the design.
func (a *app) addDesignFlags(c *cobra.Command) {
	for _, f := range source.Flags() {
		collect := func(typed string) error {
			a.overrides = append(a.overrides, source.Override{
				Flag:       f.Name,
				Value:      typed,
				KeepMethod: c.Name() == "compare",
			})
			return nil
		}
		c.Flags().Var(funcFlag{set: collect, isSwitch: f.Switch}, f.Name, f.Usage)
		if f.Switch {
			c.Flags().Lookup(f.Name).NoOptDefVal = "true"
		}
	}
	c.Flags().BoolVar(&a.resume, "resume", false, "take the workbench's last unsaved design as DESIGN")
	c.Flags().SortFlags = false // the help then lists the command's own flags before these
	setCompletions(c, "method", method.AllNames())
	c.ValidArgsFunction = completeDesign
}

// completeDesign completes the DESIGN argument with the presets' names, or else with file names.
func completeDesign(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	lacksPrefix := func(name string) bool { return !strings.HasPrefix(name, typed) }
	return slices.DeleteFunc(presets.Names(), lacksPrefix), cobra.ShellCompDirectiveDefault
}

// designName returns the DESIGN argument, or "" if there is none.
func designName(args []string) (string, error) {
	switch len(args) {
	case 0:
		return "", nil
	case 1:
		return args[0], nil
	}
	return "", invalid.Input("%s follows the design %s; give one DESIGN, and put -- before a flag's name",
		text.Quote(args[1]), text.Quote(args[0]))
}

// addGlyphsFlag adds --glyphs, which chooses the characters that plots are drawn with. The default is the present
// *glyphs, which the help describes as defaultText. In a locale that is not UTF-8 the default is ASCII.
func (a *app) addGlyphsFlag(c *cobra.Command, glyphs *plot.Glyphs, defaultText string) {
	if a.ascii {
		*glyphs = plot.ASCII
	}
	var names []string
	for g := range plot.Auto + 1 { // Auto is the last of the values
		names = append(names, g.String())
	}
	usage := "draw with `GLYPHS`: " + text.List(names, "or") + " (default: " + defaultText + "; ascii outside UTF-8)"
	c.Flags().Var(funcFlag{set: func(typed string) error {
		name, err := text.Choose(typed, names)
		*glyphs = plot.Glyphs(slices.Index(names, name))
		return err
	}}, "glyphs", usage)
	setCompletions(c, "glyphs", names)
}
