package terminal

import "testing"

func TestOnlyTheLinuxConsoleAndDECTerminalsLackBraille(t *testing.T) {
	for name, want := range map[string]bool{
		"xterm-256color": true,
		"vte":            true,
		"vte-256color":   true,
		"screen":         true,
		"vt100":          false,
		"vt220":          false,
		"linux":          false,
		"linux-16color":  false,
		"screen.linux":   false,
	} {
		env := map[string]string{"TERM": name}
		if got := HasBraille(func(key string) string { return env[key] }); got != want {
			t.Errorf("with TERM=%s HasBraille is %t", name, got)
		}
	}
}
