package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
)

// methodsInUse returns the design's own method, and those that the command sets beside it.
func methodsInUse(c *cobra.Command, s model.Spec) []method.Method {
	// A command that lacks one of these flags gets its zero value.
	named, _ := c.Flags().GetStringSlice("methods")
	overlaysAll, _ := c.Flags().GetBool("compare")
	if len(named) == 0 && (overlaysAll || c.Name() == "compare") {
		return method.All()
	}
	inUse := []method.Method{method.Of(s)}
	for _, name := range named {
		m, err := method.Lookup(name)
		if err != nil {
			return method.All() // the command refuses the name, and a warning would only distract from that
		}
		inUse = append(inUse, m)
	}
	return inUse
}

// unheededFlags warns of each flag that was given for a key that none of the methods heeds.
func unheededFlags(flags *pflag.FlagSet, s model.Spec, inUse []method.Method) []string {
	heeded := func(key string) bool {
		return slices.ContainsFunc(inUse, func(m method.Method) bool { return m.Heeds(key) })
	}
	var warnings []string
	if flags.Changed("warp") && !heeded(method.Warp) {
		warnings = append(warnings, fmt.Sprintf("--warp has no effect on %s; add --method %s",
			s.Method, text.List(method.Heeding(method.Warp), "or")))
	}
	if flags.Changed("band-priority") && s.BandPriorityDB > 0 && !heeded(method.BandPriority) {
		why := "which does not read the filter"
		if method.Of(s).ReadsWeight {
			why = "which takes none"
		}
		warnings = append(warnings, fmt.Sprintf("--band-priority has no effect on %s, %s; use %s",
			s.Method, why, text.List(method.Heeding(method.BandPriority), "or")))
	}
	return warnings
}
