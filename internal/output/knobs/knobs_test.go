package knobs

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/method"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
)

func derivedOf(s model.Spec) Derived {
	p := testkit.Must(study.Prepare(s))
	return Derived{BandsHz: p.BandsHz, TonesHz: p.TonesHz}
}

func findKnob(s model.Spec, derived Derived, key string) (Knob, bool) {
	for _, k := range List(s, derived) {
		if k.Key == key {
			return k, true
		}
	}
	return Knob{}, false
}

func TestAMethodHasAKnobForEachKeyThatItUses(t *testing.T) {
	for _, m := range method.All() {
		want := append([]string{"method"}, m.Keys...)
		if m.Orders.Of == nil {
			want = append(want, "order")
		}
		var got []string
		for _, k := range List(m.ApplyTo(testkit.Must(presets.Load("lp"))), Derived{}) {
			if key, ok := strings.CutPrefix(k.Key, "ntf."); ok {
				got = append(got, key)
			}
		}
		slices.Sort(want)
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("%s has %v, want %v", m.Name, got, want)
		}
	}
}

func TestKnobsStepThroughRoundValues(t *testing.T) {
	for _, c := range []struct {
		preset, key, from string
		direction         int
		want              string
	}{
		{preset: "bp", key: "ntf.gamma", from: "1.9", direction: 1, want: "1.95 2 2.1"},
		{preset: "bp", key: "ntf.gamma", from: "1.1", direction: -1, want: "1.05 1.02 1.01"},
		{preset: "bp", key: "ntf.gamma", from: "1.234", direction: -1, want: "1.2 1.15 1.1"},
		{preset: "bp", key: "filter.1.order", from: "8", direction: 1, want: "10 12 14"},
		{preset: "bp", key: "filter.1.bands.1.center", from: "8k", direction: 1, want: "9000 10000 11000"},
		{preset: "bp", key: "levels", from: "15", direction: 1, want: "16 18 20"},
		{preset: "bp", key: "signal.amplitude", from: "2e-6", direction: -1, want: "1e-06 0 -1e-06"},
		{preset: "class-d", key: "filter.1.r", from: "3.6", direction: 1, want: "4 4.3 4.7"},
		// The preset's own value is a step, though it is not round.
		{preset: "bp", key: "fs", from: "45k", direction: 1, want: "50000 51200 55000"},
		{preset: "lp", key: "filter.1.pass", from: "high", direction: -1, want: "low"},
	} {
		home := testkit.Must(presets.Load(c.preset))
		k, _ := findKnob(testkit.Must(designfile.Set(home, c.key, c.from)), Derived{}, c.key)
		if got := strings.Join(k.Ahead(c.direction, 3, home), " "); got != c.want {
			t.Errorf("%s from %s: got %s, want %s", c.key, c.from, got, c.want)
		}
	}
}

func TestEveryKnobOfARandomDesignStepsThereAndBack(t *testing.T) {
	dice := testkit.NewDice(3)
	turned := 0
	for range testkit.Count(40, 1000) {
		s := dice.Design("")
		derived := derivedOf(s)
		for _, k := range List(s, derived) {
			if k.Label == "" || k.Value == "" || k.Help == "" {
				t.Errorf("%+v lacks a label, a value or its help", k)
			}
			if k.Choices != nil || k.Ahead(1, 1, s) == nil {
				continue
			}
			// An OSR cannot be set for several bands, or above a million.
			if k.Key == OSRKey && (len(derived.BandsHz) > 1 || k.number > 1e6) {
				if _, err := k.Set(s, derived, k.Ahead(1, 1, s)[0]); !invalid.Is(err) {
					t.Errorf("an OSR over %g for %d bands gives the error %v", k.number, len(derived.BandsHz), err)
				}
				continue
			}
			// The first step lands on a round value. A step up and a step down must then return to that value.
			var values []string
			at := s
			for _, direction := range []int{1, 1, -1} {
				value := k.Ahead(direction, 1, model.Spec{})[0]
				values = append(values, value)
				at = testkit.Must(k.Set(at, derived, value))
				now := derived
				if k.Key == OSRKey { // an ideal filter has moved, and its band with it
					now = derivedOf(at)
				}
				k, _ = findKnob(at, now, k.Key)
			}
			if values[2] != values[0] || values[1] == values[0] {
				t.Errorf("%s goes through %v", k.Key, values)
			}
			turned++
		}
	}
	if turned < 400 {
		t.Errorf("only %d knobs turned", turned)
	}
}

func TestSettingADerivedToneStatesTheListAndAutoClearsIt(t *testing.T) {
	s := testkit.Must(presets.Load("multiband"))
	s.TonesHz = nil
	derived := derivedOf(s)
	k, _ := findKnob(s, derived, "signal.tones.2")
	own := testkit.Must(k.Set(s, derived, "9k"))
	if !k.Derived || !slices.Equal(own.TonesHz, []float64{derived.TonesHz[0], 9000}) {
		t.Errorf("%+v gives the tones %v", k, own.TonesHz)
	}
	if back := testkit.Must(k.Set(own, derived, "auto")); len(back.TonesHz) > 0 {
		t.Errorf("auto leaves %v", back.TonesHz)
	}
}

func TestWhatIsAddedCanBeRemoved(t *testing.T) {
	s := testkit.Must(presets.Load("multiband"))
	before := designfile.Format(s, "")
	additions := Additions(s, derivedOf(s))
	if len(additions) != 4 {
		t.Fatalf("%d additions", len(additions))
	}
	for _, added := range additions {
		_, hasKnob := findKnob(added.Spec, derivedOf(added.Spec), added.Key)
		undoes := func(c Change) bool { return strings.HasPrefix(added.Key, c.Key) && source.Same(c.Spec, s) }
		if !hasKnob || !slices.ContainsFunc(Removals(added.Spec), undoes) {
			t.Errorf("%s has no knob, or cannot be removed", added.Title)
		}
	}
	if designfile.Format(s, "") != before {
		t.Error("the design itself has changed")
	}
}

func TestAnErrorNamesItsKnobsLabelInPlaceOfTheKey(t *testing.T) {
	s := testkit.Must(presets.Load("bp"))
	bad := invalid.Key("ntf.gamma", "too low")
	for want, err := range map[string]error{
		"γ: too low":                 bad,
		"a.toml: ntf.gamma: too low": fmt.Errorf("a.toml: %w", bad),
		"no key":                     errors.New("no key"),
	} {
		if got := ErrorText(err, s, Derived{}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAKnobShowsTwoDecimalsOrAllItsDigits(t *testing.T) {
	for v, want := range map[float64]string{0: "0.00", 1.5: "1.50", 0.29: "0.29", 1.631: "1.631", 1e-5: "1e-05"} {
		if got := atLeastTwoDecimals(v); got != want {
			t.Errorf("%g is shown as %s, want %s", v, got, want)
		}
	}
}
