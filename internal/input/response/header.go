package response

import (
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// header is the line of labels above the data.
type header struct {
	// lineIndex is the index of the line in the file, or −1 if the table has no header.
	lineIndex int
	text      string
	// labels holds one label for each column. It is nil if the line cannot be divided into that many labels; text
	// may then still give hints, such as the units.
	labels []string
	// splitComplex is true if each label after the first spans two columns. That happens when LTspice's
	// "real,imaginary" cells have been split at their commas.
	splitComplex bool
}

var (
	// unitWord matches a word that belongs to a unit and is not a name: "(Hz)", "dB", "deg", or the "in" of "in dB".
	unitWord = text.Pattern(`(?i)^([(\[/].*|in|[kmg]?hz|db[a-z]{0,3}|deg(rees?)?|°|rad(/s)?|v(pp|rms|/v)?|-)$`)
	// asciiBrackets replaces the full-width brackets of Chinese and Japanese text.
	asciiBrackets = strings.NewReplacer("（", "(", "）", ")", "［", "[", "］", "]")
	// gainTitle matches a title such as "Voltage gain", which would otherwise pass for the labels of two columns.
	gainTitle = text.Pattern(`(?i)^\W*(voltage|current) (gain|transfer|ratio|response)`)
	wideGap   = text.Pattern(`\s{2,}|\t`)
)

// isFrequencyCaption reports whether the header could not be divided into labels, but mentions frequency, and so
// describes the columns all the same.
func (h header) isFrequencyCaption() bool {
	return h.labels == nil && frequencyLabel().MatchString(h.text)
}

// findHeader searches the lines above the data, from the bottom up, for the labels of a table with width columns.
//
// The header is the nearest line that has a label for frequency or time. A line of nothing but units is joined to the
// labels above it. If neither is found, the nearest line of text is used. A line that looks like a damaged first row
// is an error, because to take it for a header would silently drop a point.
func findHeader(above []string, d dialect, width int) (header, error) {
	// maxSearchLines is the number of non-blank lines that are searched. It leaves room for some comments under the
	// labels; further up, a line that mentions frequency is more likely one of an instrument's settings.
	const maxSearchLines = 8
	best := header{lineIndex: -1}
	var units []string
	for i, seen := len(above)-1, 0; i >= 0 && seen < maxSearchLines; i-- {
		line := asciiBrackets.Replace(above[i])
		if strings.Trim(line, "-=_#*!% \t,;\"\f") == "" || stepLine().MatchString(line) {
			continue
		}
		if best.lineIndex < 0 && isDamagedRow(line, d, width) {
			return best, delimited.DamagedLineError(i, line, "labels, or a row of numbers like the next")
		}
		seen++
		h := header{lineIndex: i, text: strings.TrimSpace(text.Clean(line))}
		h.labels, h.splitComplex = splitLabels(line, d, width)
		namesAxis := slices.ContainsFunc(h.labels, func(l string) bool {
			return frequencyLabel().MatchString(l) || timeLabel().MatchString(l)
		})
		isName := func(l string) bool { return l != "" && !unitWord().MatchString(l) }
		if h.labels != nil && units == nil && !slices.ContainsFunc(h.labels, isName) {
			best = h
			units = h.labels
			continue
		}
		if units != nil {
			if h.labels == nil {
				break
			}
			for j, unit := range units[:min(len(units), len(h.labels))] {
				h.labels[j] = strings.TrimSpace(h.labels[j] + " " + unit)
			}
			return h, nil
		}
		if namesAxis {
			return h, nil
		}
		if seen == 1 {
			best = h
			// Where spaces separate the columns, a title may happen to have one word for each column. Its words
			// count as labels only if they name a gain, a unit of dB or a simulator's vector.
			namesGain := gainLabel().MatchString(line) ||
				decibelLabel().MatchString(line) || vectorLabel().MatchString(line)
			if d.Separator == ' ' && (!namesGain || gainTitle().MatchString(line)) {
				best.labels = nil
			}
		}
	}
	return best, nil
}

// isDamagedRow reports whether a line just above the data resembles a row more than a header. Either it starts with
// a number and has at most one cell too many, or it has the right width and holds numbers that prose would not.
func isDamagedRow(line string, d dialect, width int) bool {
	cells := d.split(line)
	count, leading := d.countNumbers(cells)
	return !isComment(line) && count > 0 &&
		(leading && len(cells) <= width+1 || len(cells) == width && !isProse(d, cells))
}

// labelSplittings returns the ways in which a header line might divide into labels, the likeliest first.
// A header often has a different separator from its data, and its labels may contain spaces.
func labelSplittings(line string, d dialect, width int) [][]string {
	uncommented := strings.TrimLeft(strings.TrimSpace(line), "#*!%/ ")
	words := separatedBy(' ').split(uncommented)
	alternatives := [][]string{
		wideGap().Split(uncommented, maxCells),
		separatedBy(',').split(uncommented),
		separatedBy(';').split(uncommented),
		// Each word starts a label, unless it is a unit: "Freq (Hz) Gain dB".
		joinWords(words, func(_, next string) bool { return unitWord().MatchString(next) }),
		// Each label ends with a bracket: "Test frequency (Hz) Output level (dB)".
		joinWords(words, func(last, _ string) bool {
			return !strings.HasSuffix(last, ")") && !strings.HasSuffix(last, "]")
		}),
	}
	if d.Separator == ' ' {
		// Labels often contain spaces, so splitting at every space is the last resort.
		return append(alternatives, words)
	}
	withMark := d.split(line)
	withoutMark := d.split(uncommented)
	if strings.HasPrefix(uncommented, string(d.Separator)) || len(withMark) == width && withMark[0] == "#" {
		// The comment mark is itself the first label, as Keysight's "#" over the row numbers is.
		withoutMark = withMark
	}
	return append([][]string{withoutMark, withMark}, alternatives...)
}

// splitLabels divides a line into one label for each column, or returns nil if it cannot.
// For splitComplex, see the field of that name in [header].
func splitLabels(line string, d dialect, width int) (labels []string, splitComplex bool) {
	ways := labelSplittings(line, d, width)
	fits := func(way []string) bool { return len(way) == width }
	if !slices.ContainsFunc(ways, fits) && d.Separator != ' ' {
		// There may be more labels than a usual row has cells, because a last column is empty in most rows.
		fits = func(way []string) bool { return len(way) == len(ways[0]) && len(way) > width }
	}
	for _, way := range ways {
		if count, _ := d.countNumbers(way); count == 0 && fits(way) {
			for _, label := range way {
				labels = append(labels, text.Clean(strings.Trim(label, "\" #")))
			}
			return labels, false
		}
	}
	// LTspice's header starts with "Freq.", and may have one label for each pair of a real and an imaginary column.
	for _, way := range ways {
		if len(way) > 1 && 2*len(way)-1 == width && strings.EqualFold(way[0], "Freq.") {
			labels = way[:1:1]
			for _, label := range way[1:] {
				labels = append(labels, text.Clean(label), text.Clean(label))
			}
			return labels, true
		}
	}
	return nil, false
}

// joinWords appends each word to the label before it if together is true for the two, and otherwise starts a new
// label.
func joinWords(words []string, together func(last, next string) bool) (joined []string) {
	// maxLabelBytes is longer than any real label. It keeps the joining of a huge line from taking quadratic time.
	const maxLabelBytes = 200
	for _, word := range words {
		last := len(joined) - 1
		if last >= 0 && len(joined[last]) < maxLabelBytes && together(joined[last], word) {
			joined[last] += " " + word
		} else {
			joined = append(joined, word)
		}
	}
	return joined
}

// disambiguateLabels prefixes equal labels, in place, with the titles that the lines above them give to their columns.
// For example, two labels "Y" under "Left" and "Right" become "Left Y" and "Right Y". A spreadsheet writes a title
// that spans several columns only over the first of them, so an empty cell continues the title to its left.
func disambiguateLabels(labels, above []string, d dialect) {
	// maxTitleLines is the number of non-empty lines that are searched. Lines further up seldom describe columns.
	const maxTitleLines = 4
	hasDuplicates := func() bool { return len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) }
	seen := 0
	for i := len(above) - 1; i >= 0 && seen < maxTitleLines && d.Separator != ' ' && hasDuplicates(); i-- {
		cells := d.split(strings.TrimLeft(above[i], "#*!% "))
		if len(cells) == 0 {
			continue
		}
		seen++
		if len(cells) > len(labels) {
			continue
		}
		titles := make([]string, len(labels))
		firstTitle := map[string]string{}
		titlesDiffer := map[string]bool{}
		for j, label := range labels {
			if j < len(cells) && cells[j] != "" {
				titles[j] = text.Clean(cells[j])
			} else if j > 0 {
				titles[j] = titles[j-1]
			}
			if first, again := firstTitle[label]; !again {
				firstTitle[label] = titles[j]
			} else if first != titles[j] {
				titlesDiffer[label] = true
			}
		}
		for j, label := range labels {
			if titlesDiffer[label] {
				labels[j] = strings.TrimSpace(titles[j] + " " + label)
			}
		}
	}
}
