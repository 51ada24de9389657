package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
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
func unheededFlags(e *source.Edited, inUse []method.Method) (warnings []string) {
	s := e.Current
	// ignored returns the flag that set a key of [ntf], if that has no effect.
	ignored := func(key string) string {
		if slices.ContainsFunc(inUse, func(m method.Method) bool { return m.Uses(key) }) {
			return ""
		}
		return e.FlagFor(func(set string) bool {
			return set == "ntf."+key || key == method.OwnNTF && designfile.IsGivenKey(set)
		})
	}
	warn := func(key, why string) {
		if flag := ignored(key); flag != "" {
			warnings = append(warnings, fmt.Sprintf("%s has no effect on %s%s %s",
				flag, s.Method, why, text.List(method.Using(key), "or")))
		}
	}
	for _, key := range []string{method.Warp, method.Peak, method.OwnNTF} {
		warn(key, "; add --method")
	}
	if s.DCZero {
		warn(method.DCZero, "; use")
	}
	if s.BandPriorityDB > 0 && method.Of(s).ReadsWeight {
		warn(method.BandPriority, ", which takes none; use")
	} else if s.BandPriorityDB > 0 {
		warn(method.BandPriority, ", which does not read the filter; use")
	}
	if method.Of(s).Ceiling != nil {
		warn(method.Gamma, ", which has no γ; use")
	}
	if method.Of(s).Orders.Of != nil && e.FlagFor(func(set string) bool { return set == "ntf.order" }) == "--order" {
		warnings = append(warnings,
			fmt.Sprintf("--order has no effect on %s, whose NTF has the order %d", s.Method, s.Order))
	}
	return warnings
}
