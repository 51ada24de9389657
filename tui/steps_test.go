package tui

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/base/si"
	"ntflab/internal/input/source"
	"ntflab/internal/testkit"
	"ntflab/plot"
	"ntflab/presets"
	"ntflab/tui/internal/results"
)

// plotsText returns the screen without the sidebar: of each row, the part from the plots' frame on.
func (b bench) plotsText() string {
	var rows []string
	for row := range strings.Lines(b.screenText()) {
		if from := strings.IndexAny(row, "╭│╰"); from >= 0 {
			rows = append(rows, row[from:])
		}
	}
	return strings.Join(rows, "")
}

// solveTime matches the solver's time and the padding around it. Nothing else may differ between two screens of one
// design.
var solveTime = regexp.MustCompile(`(, )?[\d.]+ ms +| {2,}tab `)

// screenAtRest waits for all work, and returns the screen without the solver's time.
func (b bench) screenAtRest() string {
	b.expect("")
	return solveTime.ReplaceAllString(strings.ReplaceAll(b.screenText(), "ms tab ", "ms  "), " ")
}

func TestEveryStepOfTheOrderAndOfGammaShows(t *testing.T) {
	type ramp struct {
		// choose has the keys that reach the knob. It starts at the value from, and after the steps the screen shows
		// last.
		choose, from, last string
		steps              int
	}
	cases := []ramp{
		{from: "60", steps: 4, last: "FIR order ◂ 64 ▸"},
		{choose: "up", from: "1.05", steps: 3, last: "γ ◂ 1.20 ▸"},
	}
	if testkit.Long() {
		cases = []ramp{
			{from: "20", steps: 44, last: "FIR order ◂ 64 ▸"},
			{choose: "up", from: "1.05", steps: 39, last: "γ ◂ 4.00 ▸"},
		}
	}
	for _, c := range cases {
		b := start(t, "bp", designPage...)
		b.Theme.Glyphs = plot.Auto
		b.resize(120, 36)
		b.expect(c.choose + " enter " + c.from + " enter")
		for step := range c.steps {
			before := b.plotsText()
			b.expectStep("right", "no stale")
			if b.plotsText() == before {
				t.Errorf("step %d from %s changes no plot:\n%s", step+1, c.from, b.screenText())
			}
		}
		b.shows(c.last)
	}
}

func TestAStepShowsItsChangeUntilTheRest(t *testing.T) {
	b := start(t, "bp")
	before := b.Results.Design.NoisePower
	b.expectStep("L")
	change := fmt.Sprintf("%.2f", si.DB(before/b.Results.Design.NoisePower))
	b.shows("dB -"+change, "dB +"+change)
	b.expect("", "no "+change)
}

func TestTheOrdersNearTheLimitTakeFourRows(t *testing.T) {
	b := start(t, "bp", results.OrderSweep)
	b.resize(120, 36)
	markerRow := func(order string) int {
		b.expect("enter " + order + " enter")
		rows := strings.Split(b.screenText(), "\n")
		return slices.IndexFunc(rows, func(row string) bool { return strings.Contains(row, "●") })
	}
	if from, to := markerRow("24"), markerRow("64"); from < 0 || to-from+1 < 4 {
		t.Errorf("orders 24 to 64 go from row %d to %d", from, to)
	}
}

func TestTheRuleForGammaHasItsOwnValue(t *testing.T) {
	b := start(t, "bp")
	b.resize(80, 24)
	b.shows("3.5┤┄ γ", "no 0┤┄")
}

func TestAxesHoldStillUnderAHeldKeyAndFitAtRest(t *testing.T) {
	for _, knob := range []string{"", "up"} {
		b := start(t, "bp", results.OrderSweep)
		b.expect(knob)
		axes := func() (all []plot.Axis) {
			for place := range 4 {
				all = append(all, b.plots.Chart(place).X, b.plots.Chart(place).Y)
			}
			return all
		}
		before := axes()
		for range 8 {
			b.expectStep(map[string]string{"": "H", "up": "left"}[knob])
			if b.Notice.IsError {
				break // the knob has reached the end of its range
			}
			if !slices.Equal(axes(), before) {
				t.Fatalf("the axes went from %v to %v", before, axes())
			}
		}
		if b.expect(""); slices.Equal(axes(), before) {
			t.Errorf("the axes stay %v", before)
		}
	}
}

func TestADesignAtRestLooksTheSameHoweverItWasReached(t *testing.T) {
	b := start(t, "lp", designPage...)
	b.expect("kkkkk")
	want := b.screenAtRest()
	b.expect("right right right left left left")
	if got := b.screenAtRest(); got != want {
		t.Errorf("there and back it is\n%s\nand at first\n%s", got, want)
	}

	dice := testkit.NewDice(3)
	for _, name := range quickCases(1, presets.Names()...) {
		b := start(t, name, designPage...)
		size := [][2]int{{80, 24}, {120, 36}, {160, 48}}[dice.IntN(3)]
		b.resize(size[0], size[1])
		for range 6 {
			b.expectStep([]string{"left", "right", "up right down", "up left down"}[dice.IntN(4)])
		}
		s := b.Document.Spec
		direct := load(t, name,
			source.Override{Flag: "order", Value: fmt.Sprint(s.Order)},
			source.Override{Flag: "gamma", Value: fmt.Sprint(s.Gamma)})
		direct.allow(designPage...)
		direct.resize(size[0], size[1])
		b.typeKeys("esc")
		if got, want := b.screenAtRest(), direct.screenAtRest(); got != want {
			t.Errorf("by keys it is\n%s\nand by flags\n%s", got, want)
		}
	}
}
