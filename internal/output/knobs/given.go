package knobs

import (
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
)

// maxShownValues is the longest list of numbers that fits beside a knob's label. A longer list is shown as its length.
const maxShownValues = 2

// addGivenNTF adds the knobs for the user's own NTF, in whichever form the design states it.
func (b *builder) addGivenNTF() {
	g := b.spec.Given
	add := func(name string, count int) {
		key := "ntf." + name
		shown := designfile.Get(b.spec, key)
		if count > maxShownValues || strings.Count(shown, ",") >= maxShownValues { // a complex root is two numbers
			shown = fmt.Sprint(count, " values")
		}
		b.addKey(key, shown)
	}
	switch {
	case g.File != "":
		b.addKey(OwnFileKey, filepath.Base(g.File))
		if g.Column != "" {
			b.addKey("ntf.column", g.Column)
		}
	case len(g.Num) > 0:
		add("num", len(g.Num))
		add("den", len(g.Den))
	case len(g.Zeros) > 0:
		add("zeros", len(g.Zeros))
		add("poles", len(g.Poles))
	default:
		add("taps", len(g.Taps))
		if g.Warp != 0 {
			b.addKey("ntf.taps_warp", si.Exact(g.Warp))
		}
	}
}
