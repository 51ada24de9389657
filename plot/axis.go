package plot

import (
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/si"
)

// Axis is a range of values, with Min under Max, and above 0 if it is logarithmic.
type Axis struct {
	// Label is the quantity's name, and Symbol what stands for it where there is no room and no Unit.
	Label, Symbol, Unit string
	Min, Max            float64
	Log                 bool
	// Whole keeps the ticks to whole numbers.
	Whole bool
}

// Tick is a round value on an axis.
type Tick struct {
	Value float64
	Label string
}

// Position returns where v lies, from 0 at Min to 1 at Max.
func (a Axis) Position(v float64) float64 {
	if a.Log {
		return math.Log(max(v, 0)/a.Min) / math.Log(a.Max/a.Min)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// Value is the inverse of Position.
func (a Axis) Value(position float64) float64 {
	if a.Log {
		return a.Min * math.Pow(a.Max/a.Min, position)
	}
	return a.Min + position*(a.Max-a.Min)
}

func (a Axis) valid() bool {
	return a.Min < a.Max && !math.IsInf(a.Max-a.Min, 0) && (!a.Log || a.Min > 0)
}

func (a Axis) inDB() bool { return strings.HasPrefix(a.Unit, "dB") }

func (a Axis) prefixed() bool { return a.Unit == "Hz" || a.Unit == "s" }

// exponent returns the power of ten that is left out of the ticks' labels.
func (a Axis) exponent() int {
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	if a.prefixed() || a.Log || !a.valid() || size >= 0.1 && size < 1e4 {
		return 0
	}
	return 3 * int(math.Floor(math.Log10(size)/3+1e-9))
}

// Scale returns what the ticks' labels count in: the unit, after any power of ten.
func (a Axis) Scale() string {
	if e := a.exponent(); e != 0 {
		return strings.TrimSpace(fmt.Sprintf("×1e%d %s", e, a.Unit))
	}
	return a.Unit
}

// Ticks returns round values on the axis: at most the given number, if that is at least 2.
func (a Axis) Ticks(most int) []Tick {
	if !a.valid() {
		return nil
	}
	most = max(most, 2)
	values := a.decades(most)
	if len(values) < 2 {
		values = a.steps(most)
	}
	ticks := make([]Tick, len(values))
	for i, v := range values {
		ticks[i] = Tick{Value: v, Label: a.label(v)}
	}
	return ticks
}

// slack lets a tick at an end of the axis through, whichever way it was rounded.
const slack = 1e-9

func (a Axis) decades(most int) (values []float64) {
	if !a.Log || a.Max < 4*a.Min {
		return nil
	}
	first := int(math.Floor(math.Log10(a.Min)))
	last := int(math.Ceil(math.Log10(a.Max)))
	for stride := 0; stride == 0 || len(values) > most; stride++ {
		multiples := []float64{1}
		values = nil
		if stride == 0 {
			multiples = []float64{1, 2, 5}
		}
		for e := first; e <= last; e++ {
			for _, m := range multiples {
				v := m * math.Pow10(e)
				if e%max(stride, 1) == 0 && v >= a.Min*(1-slack) && v <= a.Max*(1+slack) {
					values = append(values, v)
				}
			}
		}
	}
	return values
}

func (a Axis) steps(most int) (values []float64) {
	multiples := []float64{1, 2, 5}
	if a.inDB() && a.Max-a.Min >= 60 {
		multiples = []float64{1, 2, 3, 4, 5, 6}
	}
	for e := int(math.Floor(math.Log10((a.Max - a.Min) / float64(most)))); e < 309; e++ {
		for _, m := range multiples {
			step := m * math.Pow10(e)
			first := math.Ceil(a.Min/step - slack)
			last := math.Floor(a.Max/step + slack)
			if !(last-first < float64(most)) || a.Whole && step < 1 {
				continue
			}
			for k := range int(last-first) + 1 {
				values = append(values, (first+float64(k))*step)
			}
			return values
		}
	}
	return nil
}

// onRows moves the ends of a linear axis as little as it can, so that its ticks fall exactly on rows of text.
func (a Axis) onRows(rows int) (Axis, []Tick) {
	const overhang = 0.45 // a value that near to the end row rounds to it anyway
	multiples := []float64{1, 2, 5}
	if a.inDB() {
		multiples = []float64{1, 2, 3, 4, 5, 6}
	}
	gaps, span := float64(rows-1), a.Max-a.Min
	closest := max(1+rows/16, min(2, rows/4))
	widest := max(2, min(rows/2, 4+rows/6))
	// Rows that are wasted cost more than ticks that are further apart than is best.
	cost := func(perRow float64, apart int) float64 { return perRow * (1 + 0.07*math.Abs(float64(apart-closest-1))) }
	perRow, apart := math.Inf(1), 0
	for e := int(math.Floor(math.Log10(span / gaps))); e <= int(math.Log10(span))+1; e++ {
		for _, m := range multiples {
			for k := widest; k >= closest; k-- {
				size := m * math.Pow10(e) / float64(k)
				if cost(size, k) < cost(perRow, apart) &&
					math.Ceil(a.Max/size-overhang)-math.Floor(a.Min/size+overhang) <= gaps {
					perRow, apart = size, k
				}
			}
		}
	}
	if apart == 0 {
		return a, a.Ticks(2)
	}
	// The rows to spare go under a level in dB, and over anything else, which may start at 0.
	first := math.Floor(a.Min/perRow + overhang)
	if a.inDB() {
		first = math.Ceil(a.Max/perRow-overhang) - gaps
	} else if a.Min < 0 {
		first -= math.Floor((first + gaps - math.Ceil(a.Max/perRow-overhang)) / 2)
	}
	var ticks []Tick
	for row := range rows {
		if at := first + float64(row); math.Mod(at, float64(apart)) == 0 {
			ticks = append(ticks, Tick{Value: at * perRow, Label: a.label(at * perRow)})
		}
	}
	a.Min = first * perRow
	a.Max = (first + gaps) * perRow
	return a, ticks
}

func (a Axis) label(v float64) string {
	if v == 0 {
		return "0"
	}
	e, prefix := a.exponent(), ""
	step := int(math.Floor(math.Log10(math.Abs(v))/3 + slack))
	if a.prefixed() && step >= -4 && step <= 4 {
		e = 3 * step
		prefix = []string{"p", "n", "µ", "m", "", "k", "M", "G", "T"}[step+4]
	}
	return si.Exact(si.Round(v/math.Pow10(e), 12)) + prefix
}
