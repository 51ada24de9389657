package si

import "testing"

func TestDurationsAreReadAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]float64{
		"90": 90, "90s": 90, "30 min": 1800, "1H": 3600, "1.5 hours": 5400, "1h 30min": 5400, "2 days": 172800,
		"1w": 604800, "1y": 31557600, "500ms": 0.5, "1e3 s": 1000, "250 µs": 250e-6,
	} {
		if got, err := ParseDuration(typed); got != want || err != nil {
			t.Errorf("%q gives %g, %v", typed, got, err)
		}
	}
	for _, typed := range []string{"", "h", "5m", "-1h", "1h30", "1 fortnight", "NaN", "1,500 s", "1e999s"} {
		if got, err := ParseDuration(typed); err == nil {
			t.Errorf("%q gives %g", typed, got)
		}
	}
}

func TestDurationsAreRoundedInTheirOwnUnit(t *testing.T) {
	for seconds, want := range map[float64][2]string{
		0.00018: {"200 µs", "100 µs"}, 6.6: {"7 s", "6 s"}, 58: {"a minute", "50 s"}, 170: {"3 minutes", "2 minutes"},
		3600: {"an hour", "an hour"}, 23 * Hour: {"20 hours", "20 hours"}, 6.8 * Day: {"a week", "6 days"},
	} {
		if got := [2]string{Duration(seconds, 1), DurationFloor(seconds)}; got != want {
			t.Errorf("%g s is written %q, want %q", seconds, got, want)
		}
	}
}
