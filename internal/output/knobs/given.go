package knobs

import (
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/si"
	"ntflab/internal/input/designfile"
)

// given adds the knobs of the keys that state the user's own NTF.
func (l *list) given() {
	g := l.spec.Given
	add := func(name string, count int) {
		key := "ntf." + name
		shown := designfile.Get(l.spec, key)
		if count > 2 || strings.Count(shown, ",") > 1 {
			shown = fmt.Sprint(count, " values")
		}
		l.addOwn(key, shown)
	}
	switch {
	case g.File != "":
		l.addOwn(OwnFileKey, filepath.Base(g.File))
		if g.Column != "" {
			l.addOwn("ntf.column", g.Column)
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
			l.addOwn("ntf.taps_warp", si.Exact(g.Warp))
		}
	}
}
