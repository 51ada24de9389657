package text_test

import (
	"os/exec"
	"testing"

	"ntflab/internal/base/text"
	"ntflab/internal/testkit"
)

func TestCleanRemovesControlCharacters(t *testing.T) {
	if got := text.Clean("a\x1b[2Jb\u009b\u202ec\nd"); got != "a?[2Jb??c d" {
		t.Errorf("got %q", got)
	}
}

func TestShellQuotingSurvivesBash(t *testing.T) {
	testkit.Need(t, "bash")
	for _, word := range []string{
		"plain.toml", "two words", "it's", "$(false) `false`; *", "~", "a\nb\x1b'\\", "=x", "µ", "",
	} {
		out, err := exec.Command("bash", "-c", "printf %s "+text.Shell(word)).Output()
		if err != nil || string(out) != word {
			t.Errorf("%q, written %s, comes back as %q, %v", word, text.Shell(word), out, err)
		}
	}
}

func TestNeedsASCIIOnlyForALocaleThatIsSetAndNotUTF8(t *testing.T) {
	for want, environments := range map[bool][]map[string]string{
		false: {{}, {"LANG": "de_DE.UTF-8"}, {"LC_ALL": "C.utf8", "LANG": "C"}},
		true:  {{"LANG": "C"}, {"LC_ALL": "POSIX", "LANG": "en_US.UTF-8"}, {"LC_CTYPE": "de_DE.ISO-8859-1"}},
	} {
		for _, env := range environments {
			if text.NeedsASCII(func(name string) string { return env[name] }) != want {
				t.Errorf("%v should give %v", env, want)
			}
		}
	}
}
