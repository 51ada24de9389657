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

// methodsInUse returns every method that a command will design by: the method of s, and any that the command compares
// with it.
func methodsInUse(c *cobra.Command, s model.Spec) []method.Method {
	// Only plot has these two flags. For any other command the lookup fails, and gives the zero value.
	overlaid, _ := c.Flags().GetStringSlice("methods")
	overlaysAll, _ := c.Flags().GetBool("compare")
	if len(overlaid) == 0 && (overlaysAll || c.Name() == "compare") {
		return method.All()
	}
	inUse := []method.Method{method.Of(s)}
	for _, name := range overlaid {
		m, err := method.Lookup(name)
		if err != nil {
			// The command will refuse this name. With every method in use, no warning distracts from that error.
			return method.All()
		}
		inUse = append(inUse, m)
	}
	return inUse
}

// unusedFlagWarnings returns a warning for each flag that sets a key of [ntf] which none of the methods uses.
func unusedFlagWarnings(edited *source.Edited, inUse []method.Method) (warnings []string) {
	s := edited.Current
	own := method.Of(s)
	// A warning reads "FLAG has no effect on METHOD", then the advice, and then the methods that do use the key.
	warnIfUnused := func(key, advice string) {
		if flag := unusedFlag(edited, inUse, key); flag != "" {
			warnings = append(warnings, fmt.Sprintf("%s has no effect on %s%s %s",
				flag, s.Method, advice, text.List(method.Using(key), "or")))
		}
	}
	for _, key := range []string{method.Warp, method.Peak, method.OwnNTF} {
		warnIfUnused(key, "; add --method")
	}
	// A flag that turns the zero at DC or the band priority off asks for nothing, and so gets no warning.
	if s.DCZero {
		warnIfUnused(method.DCZero, "; use")
	}
	if s.BandPriorityDB > 0 && own.ReadsWeight {
		warnIfUnused(method.BandPriority, ", which takes none; use")
	} else if s.BandPriorityDB > 0 {
		warnIfUnused(method.BandPriority, ", which does not read the filter; use")
	}
	if !own.HasGamma() {
		warnIfUnused(method.Gamma, ", which has no γ; use")
	}
	if own.HasFixedOrder() && edited.FlagFor(func(setKey string) bool { return setKey == "ntf.order" }) == "--order" {
		warnings = append(warnings,
			fmt.Sprintf("--order has no effect on %s, whose NTF has the order %d", s.Method, s.Order))
	}
	return warnings
}

// unusedFlag returns the flag that set a key of [ntf], if none of the methods uses that key. Otherwise it returns "".
func unusedFlag(edited *source.Edited, inUse []method.Method, key string) string {
	if slices.ContainsFunc(inUse, func(m method.Method) bool { return m.Uses(key) }) {
		return ""
	}
	return edited.FlagFor(func(setKey string) bool {
		// The user's own NTF can be given by any of several keys, such as ntf.file or ntf.zeros.
		return setKey == "ntf."+key || key == method.OwnNTF && designfile.IsGivenKey(setKey)
	})
}
