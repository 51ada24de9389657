package cli

import (
	"testing"

	"ntflab/internal/testkit"
)

func TestTuneSavesTheDesignThatItReportsEveryTime(t *testing.T) {
	useTempDirs(t)
	line := "tune class-d -o tuned.toml " +
		quickOrLong("--order 2 --stable-at 0.5", "--method warped --order 4 --stable-at 0.8")
	first := runForJSON[designJSON](t, line)
	saved := runForJSON[designJSON](t, "design tuned.toml")
	if saved.NoisePower != first.NoisePower {
		t.Errorf("the noise is reported as %g, and saved as %g", first.NoisePower, saved.NoisePower)
	}
	if !testkit.Long() {
		return
	}
	if second := runForJSON[designJSON](t, line); second.NoisePower != first.NoisePower {
		t.Errorf("the noise is %g, and the second time %g", first.NoisePower, second.NoisePower)
	}
}

func TestTuneKeepsAWarpThatWasGiven(t *testing.T) {
	type tuned struct{ NTF struct{ Warp float64 } }
	line := "tune --method warped --stable-at 0.4 " + quickOrLong("class-d --order 1", "lp --order 3") + " --warp "
	if got := runForJSON[tuned](t, line+"0.5").NTF.Warp; got != 0.5 {
		t.Errorf("λ is %g", got)
	}
	if !testkit.Long() {
		return // the search for λ is slow, and only shows that the check above means something
	}
	if got := runForJSON[tuned](t, line+"auto").NTF.Warp; got == 0.5 {
		t.Error("the search finds 0.5 too, so the test shows nothing")
	}
}
