package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

func TestAFormIsInTheJSONUnderItsNames(t *testing.T) {
	useTempDirs(t)
	type fields = map[string]json.RawMessage
	const line = "export class-d --method maxflat --order 1 --format csv"
	if noForm := runForJSON[fields](t, line); noForm["realisation"] != nil {
		t.Errorf("with no form there is %s", noForm["realisation"])
	}
	unscaled := runForJSON[struct{ Realisation fields }](t, line+" --form CRFF").Realisation
	var scaled fields
	if err := json.Unmarshal(unscaled["scaled"], &scaled); err != nil || string(unscaled["form"]) != `"crff"` {
		t.Fatalf("the form is %s: %v", unscaled["form"], err)
	}
	for _, name := range []string{"a", "g", "b", "c", "abcd"} {
		if !strings.HasPrefix(string(unscaled[name]), "[") || !strings.HasPrefix(string(scaled[name]), "[") {
			t.Errorf("%s is %s, and scaled %s", name, unscaled[name], scaled[name])
		}
	}
	limits := runForJSON[exportJSON](t, line+" --form crff").Realisation.Scaled
	testkit.Near(t, "umax, with three levels", limits.Umax, 2*limits.MaxAmplitude, 0)
}

func TestAFormCompletesAndNamesItsFlag(t *testing.T) {
	useTempDirs(t)
	if out := mustRun(t, "__complete export lp --form", ""); !strings.HasPrefix(out, "cifb\ncrfb\nciff\ncrff\n") {
		t.Errorf("the completions are %q", out)
	}
	for _, flags := range []string{"--format csv --form crfb", "-o dsm.v --form crfb", "--format csv --form mash"} {
		if stdout, stderr, code := run(t, "export lp "+flags); code == 0 || stdout != "" ||
			!strings.Contains(stderr, "--form: ") {
			t.Errorf("%s: exit %d: %s", flags, code, stderr)
		}
	}
}
