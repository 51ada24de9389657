package plot

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

// curveOf returns a curve of n points that are evenly spaced from X = 0 to 1.
func curveOf(n int, y func(i int) float64) (s Series) {
	for i := range n {
		s.X = append(s.X, float64(i)/float64(n-1))
		s.Y = append(s.Y, y(i))
	}
	return s
}

var unitAxis = Axis{Max: 1}

func TestAOneSamplePeakOrNotchIsNeverLost(t *testing.T) {
	for _, glyphs := range []Glyphs{Lines, Braille} {
		for at := range 1024 {
			// In a chart of 12 lines, line 1 is the top row of the plot area and line 9 is its bottom row.
			for row, extreme := range map[int]float64{1: math.Inf(1), 9: math.Inf(-1)} {
				s := curveOf(1024, func(i int) float64 { return 0.4 + 0.2*float64(i)/1024 })
				s.Y[min(max(at, 4), 1019)-1] += 0.01 // This smaller peak nearby must not win.
				s.Y[at] = extreme
				text := Chart{X: unitAxis, Y: unitAxis, Series: []Series{s}}.Text(40, 12, Style{Glyphs: glyphs})
				if strings.TrimSpace(string([]rune(text[row])[minMarginColumns:])) == "" {
					t.Fatalf("%v at sample %d is lost:\n%s", extreme, at, strings.Join(text, "\n"))
				}
			}
		}
	}
}

func TestAToneBesideADeepNullIsNeverLost(t *testing.T) {
	for at := 3; at < 1020; at++ {
		s := curveOf(1024, func(int) float64 { return 0.5 })
		copy(s.Y[at-2:], []float64{-9, 0.95, 1, 0.99})
		text := (Chart{X: unitAxis, Y: unitAxis, Series: []Series{s}}).Text(40, 12, Style{})
		if !strings.Contains(text[1], "╭") && !strings.Contains(text[1], "╮") {
			t.Fatalf("the tone at sample %d is lost:\n%s", at, strings.Join(text, "\n"))
		}
	}
}

func TestAnyChartFillsAnySizeExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	awkward := []float64{0, 1, -1, 0.5, 1e-300, 1e300, math.NaN(), math.Inf(1), math.Inf(-1), 1 + 1e-15, 1e4, -170}
	pick := func() float64 { return awkward[random.IntN(len(awkward))] }
	axis := func() Axis {
		if random.IntN(2) == 0 {
			return unitAxis
		}
		return Axis{Min: pick(), Max: pick(), Log: random.IntN(3) == 0, Unit: []string{"", "dB", "Hz"}[random.IntN(3)]}
	}
	for range 4000 {
		c := Chart{Title: "γ 滤波\x1b[31m", X: axis(), Y: axis(), Square: random.IntN(4) == 0,
			Cursor: new(pick()), Note: strings.Repeat("note γ 注 ", random.IntN(3)), Figure: "1.5 dB",
			Bands: [][2]float64{{pick(), pick()}}, Rules: []Rule{{"γ", pick(), false}, {"end", pick(), true}}}
		for pen := range random.IntN(4) {
			s := curveOf(random.IntN(30), func(int) float64 { return pick() })
			s.Name = "名前\n"
			s.Pen = 4 * pen
			s.Kind = Kind(random.IntN(7) % 5)
			c.Series = append(c.Series, s)
		}
		style := Style{
			Glyphs:      Glyphs(random.IntN(4)),
			Escapes:     random.IntN(2) == 0,
			Colour:      true,
			Frame:       random.IntN(2) == 0,
			TerseLegend: random.IntN(2) == 0,
		}
		width := random.IntN(70)
		height := random.IntN(20)
		text := c.Text(width, height, style)
		all := strings.Join(text, "")
		wrongWidth := slices.ContainsFunc(text, func(l string) bool { return ansi.StringWidth(l) != width })
		strayEscape := !style.Escapes && strings.Contains(all, "\x1b")
		strayUnicode := style.Glyphs == ASCII && strings.ContainsFunc(all, func(r rune) bool { return r > '~' })
		if len(text) != height || wrongWidth || strayEscape || strayUnicode {
			t.Fatalf("%d×%d, %+v, %+v:\n%s", width, height, style, c, strings.Join(text, "\n"))
		}
	}
}

func TestPensDifferWithoutColour(t *testing.T) {
	for _, glyphs := range []Glyphs{Lines, Braille, ASCII} {
		seen := map[string]bool{}
		for pen := range pens {
			s := curveOf(2, func(int) float64 { return 0.5 })
			s.Pen = pen
			text := Chart{X: unitAxis, Y: unitAxis, Series: []Series{s}}.Text(40, 8, Style{Glyphs: glyphs})
			seen[strings.Join(text, "")] = true
		}
		if len(seen) != len(pens) {
			t.Errorf("%v has %d looks for %d pens", glyphs, len(seen), len(pens))
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for want, a := range map[string]Axis{
		"100 1k 10k":     {Min: 100, Max: 25600, Log: true, Unit: "Hz"},
		"1k 1.05k 1.1k":  {Min: 990, Max: 1120, Log: true, Unit: "Hz"},
		"-120 -80 -40 0": {Min: -120, Unit: "dB"},
		"0 1 2 3 ×1e-6":  {Max: 3e-6},
		"0 1 2":          {Max: 2, Whole: true},
		"0 500µ 1m 1.5m": {Max: 1.5e-3, Unit: "s"},
	} {
		var labels []string
		for _, tick := range a.Ticks(4) {
			labels = append(labels, tick.Label)
		}
		if strings.HasPrefix(a.Scale(), "×") {
			labels = append(labels, a.Scale())
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALevelIsDrawnOnItsTicksRow(t *testing.T) {
	for height := 8; height < 60; height++ {
		text := Chart{
			X:      unitAxis,
			Y:      Axis{Min: -70, Max: 10, Unit: "dB"},
			Series: []Series{curveOf(2, func(int) float64 { return 0 })},
		}.Text(30, height, Style{})
		if !slices.ContainsFunc(text, func(l string) bool { return strings.HasPrefix(l, "   0┤────") }) {
			t.Fatal(strings.Join(text, "\n"))
		}
	}
}

func TestASquareChartsCircleIsRound(t *testing.T) {
	circle := Series{Kind: Rings}
	for a := 0.0; a < 2*math.Pi; a += 0.01 {
		circle.X = append(circle.X, math.Cos(a))
		circle.Y = append(circle.Y, math.Sin(a))
	}
	for _, size := range [][2]int{{120, 30}, {50, 50}} {
		var rows, columns int
		axis := Axis{Min: -1.1, Max: 1.1}
		chart := Chart{X: axis, Y: axis, Square: true, Series: []Series{circle}}
		for _, l := range chart.Text(size[0], size[1], Style{}) {
			if strings.Contains(l, "o") {
				rows++
				columns = max(columns, strings.LastIndex(l, "o")-strings.Index(l, "o")+1)
			}
		}
		if math.Abs(float64(columns-cellAspect*rows)) > 3 {
			t.Errorf("at %v it is %d columns by %d rows", size, columns, rows)
		}
	}
}

func TestARuleIsLabelledWithItsOwnValue(t *testing.T) {
	c := Chart{X: Axis{Max: 1}, Y: Axis{Unit: "dB", Min: -66, Max: 4}, Rules: []Rule{{At: 3.5218}}}
	for height := 5; height < 40; height++ {
		for _, line := range c.Text(40, height, Style{}) {
			if strings.Contains(line, "┄") != strings.HasPrefix(line, " 3.5┤") {
				t.Errorf("in %d rows: %q", height, line)
			}
		}
	}
}

func TestXAtIsTheInverseOfDrawing(t *testing.T) {
	for _, style := range []Style{{}, {Frame: true}} {
		c := Chart{X: Axis{Min: 10, Max: 1e4, Log: true}, Y: Axis{Min: -1000, Max: 1}}
		found := 0
		for column := range 50 {
			x, ok := c.XAt(column, 50, 12, style)
			c.Cursor = &x
			if drawn := []rune(c.Text(50, 12, style)[3])[column] == '┊'; drawn != ok {
				t.Errorf("column %d is %g, %v", column, x, ok)
			} else if ok {
				found++
			}
		}
		if found < 40 {
			t.Errorf("only %d columns have a place", found)
		}
	}
}
