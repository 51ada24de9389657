package knobs

import (
	"strings"
	"testing"

	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

// turned returns s with a knob set to a typed value.
func turned(t *testing.T, s model.Spec, derived Derived, key, typed string) model.Spec {
	t.Helper()
	k, found := findKnob(s, derived, key)
	if !found {
		t.Fatalf("%s has no knob %s", s.Name, key)
	}
	return testkit.Must(k.Set(s, derived, typed))
}

func TestTheOutputsKnobsAppearOnlyWhereTheyApply(t *testing.T) {
	for preset, want := range map[string]string{
		"cd-audio":  "(pulse) (skew) (jitter)",
		"rc-dac":    "(pulse) (skew) (jitter) (bridge) (imbalance)",
		"class-d":   "(pulse) (skew) (jitter) (bridge) (dead_time)",
		"pwm-timer": "pulse steps skew jitter (bridge) (correct) (min_pulse) (imbalance)",
		"pwm-amp":   "pulse steps skew jitter bridge (correct) min_pulse (dead_time)",
	} {
		s := testkit.Must(presets.Load(preset))
		var got []string
		for _, k := range List(s, Derived{}) {
			if name, ok := strings.CutPrefix(k.Key, "output."); ok && k.Minor && k.AtDefault {
				got = append(got, "("+name+")") // it is folded away
			} else if ok {
				got = append(got, name)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s has %v, want %s", preset, got, want)
		}
	}
}

func TestEveryPulseOfEveryPresetIsValidAndKeepsTheSignal(t *testing.T) {
	// A clock must change only for these: the first is too slow for any pulse but its own, and the second is too fast
	// for a bridge to switch at.
	changesClock := map[string]string{"cd-audio": "rz edge center near-center", "pwm-amp": "nrz rz"}
	for _, name := range presets.Names() {
		s := testkit.Must(presets.Load(name))
		derived := derivedOf(s)
		k, _ := findKnob(s, derived, PulseKey)
		var changed []string
		for _, shape := range k.Choices {
			next := turned(t, s, derived, PulseKey, shape)
			if err := new(study.Cache).Check(next); err != nil || source.PulseShape(next).String() != shape {
				t.Errorf("%s as %s: %v", name, shape, err)
			}
			if source.TickHz(next) != source.TickHz(s) {
				changed = append(changed, shape)
			}
		}
		if got := strings.Join(changed, " "); got != changesClock[name] {
			t.Errorf("%s changes its tick clock for %q", name, got)
		}
	}
}

func TestThePulseAndNComeBackByArithmeticAlone(t *testing.T) {
	s := testkit.Must(presets.Load("rc-dac"))
	derived := derivedOf(s)
	at := turned(t, s, derived, PulseKey, "near-center")
	if at.SampleRateHz != 768e3 || at.Levels != 17 {
		t.Errorf("as PWM it has %d levels at %g Hz", at.Levels, at.SampleRateHz)
	}
	for _, steps := range []string{"18", "7", "293", "13", "24"} {
		at = turned(t, at, derived, StepsKey, steps)
	}
	if at.SampleRateHz != 512e3 || at.Levels != 25 {
		t.Errorf("at N = 24 it has %d levels at %v Hz", at.Levels, at.SampleRateHz)
	}
	k, _ := findKnob(at, derived, StepsKey)
	if _, err := k.Set(at, derived, "308"); err == nil || !strings.Contains(err.Error(), "use at most 307") {
		t.Errorf("an N that leaves no room for the band gives the error %v", err)
	}
	if back := turned(t, at, derived, PulseKey, "nrz"); !source.Same(back, s) {
		t.Errorf("it comes back as %+v", back)
	}
}

func TestTheSkewStepsThroughZeroOnlyFromBelow(t *testing.T) {
	s := testkit.Must(presets.Load("rc-dac"))
	for _, c := range []struct {
		from      string
		direction int
		want      string
	}{
		{from: "0", direction: 1, want: "1e-11 2e-11 5e-11"},
		{from: "20p", direction: -1, want: "1e-11 0"},
		{from: "-20p", direction: 1, want: "-1e-11 0 1e-11"},
		{from: "-20p", direction: -1, want: "-5e-11 -1e-10 -2e-10"},
	} {
		k, _ := findKnob(turned(t, s, Derived{}, SkewKey, c.from), Derived{}, SkewKey)
		if got := strings.Join(k.Ahead(c.direction, 3, s), " "); got != c.want {
			t.Errorf("from %s: got %s, want %s", c.from, got, c.want)
		}
	}
}
