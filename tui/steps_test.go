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

// plotted returns the plots alone, with their titles.
func (b bench) plotted() string {
	var rows []string
	for row := range strings.Lines(b.text()) {
		if from := strings.IndexAny(row, "╭│╰"); from >= 0 {
			rows = append(rows, row[from:])
		}
	}
	return strings.Join(rows, "")
}

// solveTime is all that may differ between two screens of one design, with the spaces that make way for it.
var solveTime = regexp.MustCompile(`(, )?[\d.]+ ms +| {2,}tab `)

func (b bench) atRest() string {
	b.does("")
	return solveTime.ReplaceAllString(strings.ReplaceAll(b.text(), "ms tab ", "ms  "), " ")
}

func TestEveryStepOfTheOrderAndOfGammaShows(t *testing.T) {
	type ramp struct {
		// The knob is reached with the keys in choose, and takes the given steps from one value to the last.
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
		b.does(c.choose + " enter " + c.from + " enter")
		for step := range c.steps {
			before := b.plotted()
			b.steps("right", "no stale")
			if b.plotted() == before {
				t.Errorf("step %d from %s changes no plot:\n%s", step+1, c.from, b.text())
			}
		}
		b.shows(c.last)
	}
}

func TestAStepShowsItsChangeUntilTheRest(t *testing.T) {
	b := start(t, "bp")
	before := b.Results.Design.NoisePower
	b.steps("L")
	change := fmt.Sprintf("%.2f", si.DB(before/b.Results.Design.NoisePower))
	b.shows("dB -"+change, "dB +"+change)
	b.does("", "no "+change)
}

func TestTheOrdersNearTheLimitTakeFourRows(t *testing.T) {
	b := start(t, "bp", results.OrderSweep)
	b.resize(120, 36)
	markerRow := func(order string) int {
		b.does("enter " + order + " enter")
		rows := strings.Split(b.text(), "\n")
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
		b.does(knob)
		axes := func() (all []plot.Axis) {
			for place := range 4 {
				all = append(all, b.plots.Chart(place).X, b.plots.Chart(place).Y)
			}
			return all
		}
		before := axes()
		for range 8 {
			b.steps(map[string]string{"": "H", "up": "left"}[knob])
			if b.Notice.Bad {
				break // it has come to its end
			}
			if !slices.Equal(axes(), before) {
				t.Fatalf("the axes went from %v to %v", before, axes())
			}
		}
		if b.does(""); slices.Equal(axes(), before) {
			t.Errorf("the axes stay %v", before)
		}
	}
}

func TestADesignAtRestLooksTheSameHoweverItWasReached(t *testing.T) {
	b := start(t, "lp", designPage...)
	b.does("kkkkk")
	want := b.atRest()
	b.does("right right right left left left")
	if got := b.atRest(); got != want {
		t.Errorf("there and back it is\n%s\nand at first\n%s", got, want)
	}

	dice := testkit.NewDice(3)
	for _, name := range quickCases(2, presets.Names()...) {
		b := start(t, name, designPage...)
		size := [][2]int{{80, 24}, {120, 36}, {160, 48}}[dice.IntN(3)]
		b.resize(size[0], size[1])
		for range 6 {
			b.steps([]string{"left", "right", "up right down", "up left down"}[dice.IntN(4)])
		}
		s := b.Document.Spec
		direct := load(t, name,
			source.Override{Flag: "order", Value: fmt.Sprint(s.Order)},
			source.Override{Flag: "gamma", Value: fmt.Sprint(s.Gamma)})
		direct.allow(designPage...)
		direct.resize(size[0], size[1])
		b.hit("esc")
		if got, want := b.atRest(), direct.atRest(); got != want {
			t.Errorf("by keys it is\n%s\nand by flags\n%s", got, want)
		}
	}
}
