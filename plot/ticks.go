package plot

import "math"

const (
	// minLogRatio is the least Max/Min for which a logarithmic axis tries ticks at 1, 2 and 5 times a power of ten.
	// A shorter axis would seldom hold two of them, and is nearly linear.
	minLogRatio = 4
	// minWideSpanDB is the span from which an axis in decibels may use decibelMultiples.
	minWideSpanDB = 60
	// maxDecimalExponent is the largest power of ten that a float64 holds.
	maxDecimalExponent = 308
)

// The distance between two ticks is a power of ten times one of these. Steps of 30, 40 and 60 dB are customary too.
var (
	roundMultiples   = []float64{1, 2, 5}
	decibelMultiples = []float64{1, 2, 3, 4, 5, 6}
)

// Ticks returns at most maxTicks round values on the axis, in rising order. A maxTicks under 2 counts as 2.
// An axis with no valid range has no ticks.
func (a Axis) Ticks(maxTicks int) []Tick {
	if !a.valid() {
		return nil
	}
	maxTicks = max(maxTicks, 2)
	values := a.logTickValues(maxTicks)
	if len(values) < 2 {
		values = a.linearTickValues(maxTicks)
	}
	ticks := make([]Tick, len(values))
	for i, v := range values {
		ticks[i] = Tick{Value: v, Label: a.label(v)}
	}
	return ticks
}

// logTickValues returns the densest ticks for a logarithmic axis that do not exceed maxTicks. It tries 1, 2 and 5 times
// each power of ten (stride 0), then every power of ten (stride 1), then every second one, and so on. It returns nil
// for a linear axis, and for a short logarithmic one.
func (a Axis) logTickValues(maxTicks int) (values []float64) {
	if !a.Log || a.Max < minLogRatio*a.Min {
		return nil
	}
	first := int(math.Floor(math.Log10(a.Min)))
	last := int(math.Ceil(math.Log10(a.Max)))
	for stride := 0; stride == 0 || len(values) > maxTicks; stride++ {
		multiples := []float64{1}
		values = nil
		if stride == 0 {
			multiples = roundMultiples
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

// linearTickValues returns evenly spaced ticks, at the smallest round step that gives at most maxTicks of them.
func (a Axis) linearTickValues(maxTicks int) (values []float64) {
	multiples := roundMultiples
	if a.inDB() && a.Max-a.Min >= minWideSpanDB {
		multiples = decibelMultiples
	}
	for e := int(math.Floor(math.Log10((a.Max - a.Min) / float64(maxTicks)))); e <= maxDecimalExponent; e++ {
		for _, m := range multiples {
			step := m * math.Pow10(e)
			first := math.Ceil(a.Min/step - slack)
			last := math.Floor(a.Max/step + slack)
			if !(last-first < float64(maxTicks)) || a.Whole && step < 1 {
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

// maxOverhangRows is how far the range of an aligned axis may reach past its end rows. It is under half a row, so every
// value in the range still rounds to a row.
const maxOverhangRows = 0.45

// alignToRows returns the linear axis with its ends moved so that its ticks fall exactly on rows of text, and those
// ticks. The new axis still shows the whole range. If no round scale suits the rows, it returns the axis unchanged.
func (a Axis) alignToRows(rows int) (Axis, []Tick) {
	perRow, rowsPerTick := a.chooseRowScale(rows)
	if rowsPerTick == 0 {
		return a, a.Ticks(2)
	}
	// The bottom row shows the value bottom·perRow. Any spare rows go below the range if it is in decibels, on both
	// sides if it has negative values, and otherwise above it, so that an axis that starts at 0 still does.
	gaps := float64(rows - 1)
	bottom := math.Floor(a.Min/perRow + maxOverhangRows)
	if a.inDB() {
		bottom = math.Ceil(a.Max/perRow-maxOverhangRows) - gaps
	} else if a.Min < 0 {
		bottom -= math.Floor((bottom + gaps - math.Ceil(a.Max/perRow-maxOverhangRows)) / 2)
	}
	var ticks []Tick
	for row := range rows {
		if at := bottom + float64(row); math.Mod(at, float64(rowsPerTick)) == 0 {
			ticks = append(ticks, Tick{Value: at * perRow, Label: a.label(at * perRow)})
		}
	}
	a.Min = bottom * perRow
	a.Max = (bottom + gaps) * perRow
	return a, ticks
}

// chooseRowScale returns the step in value from one row to the next, and the number of rows from one tick to the next.
// Their product is a round number. Of the scales at which the axis fits in the rows, it prefers a fine one, which
// wastes few rows, with a comfortable spacing of ticks. If no scale fits, rowsPerTick is 0.
func (a Axis) chooseRowScale(rows int) (perRow float64, rowsPerTick int) {
	// spacingPenalty is how much coarser a scale may be, for each row that it brings the ticks nearer to the preferred
	// spacing. It is small, because wasted rows matter more than spacing.
	const spacingPenalty = 0.07
	multiples := roundMultiples
	if a.inDB() {
		multiples = decibelMultiples
	}
	gaps := float64(rows - 1)
	span := a.Max - a.Min
	// These bounds are a matter of looks. From 8 rows on, ticks are never on neighbouring rows, and a taller plot
	// spaces them further apart. The upper bound leaves room for at least two ticks.
	minRowsPerTick := max(1+rows/16, min(2, rows/4))
	maxRowsPerTick := max(2, min(rows/2, 4+rows/6))
	preferredRowsPerTick := minRowsPerTick + 1
	cost := func(step float64, spacing int) float64 {
		return step * (1 + spacingPenalty*math.Abs(float64(spacing-preferredRowsPerTick)))
	}
	perRow = math.Inf(1)
	for e := int(math.Floor(math.Log10(span / gaps))); e <= int(math.Log10(span))+1; e++ {
		for _, m := range multiples {
			for spacing := maxRowsPerTick; spacing >= minRowsPerTick; spacing-- {
				step := m * math.Pow10(e) / float64(spacing)
				if cost(step, spacing) < cost(perRow, rowsPerTick) &&
					math.Ceil(a.Max/step-maxOverhangRows)-math.Floor(a.Min/step+maxOverhangRows) <= gaps {
					perRow = step
					rowsPerTick = spacing
				}
			}
		}
	}
	return perRow, rowsPerTick
}
