package response

import (
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// header is the line of labels above the data.
type header struct {
	line int // its index, or −1
	text string
	// labels has one for each column. It is nil if the line does not divide so, and then only text gives hints.
	labels []string
	// pairs is set if each label spans two columns: LTspice's real and imaginary part, split at their comma.
	pairs bool
}

var (
	unitWord       = text.Pattern(`(?i)^([(\[/].*|in|[kmg]?hz|db[a-z]{0,3}|deg(rees?)?|°|rad(/s)?|v(pp|rms|/v)?|-)$`)
	narrowBrackets = strings.NewReplacer("（", "(", "）", ")", "［", "[", "］", "]")
	gainTitle      = text.Pattern(`(?i)^\W*(voltage|current) (gain|transfer|ratio|response)`)
	wideGap        = text.Pattern(`\s{2,}|\t`)
)

// speaksOfFrequency tells a line that does not divide into labels, but is about the columns all the same.
func (h header) speaksOfFrequency() bool {
	return h.labels == nil && frequencyLabel().MatchString(h.text)
}

// findHeader looks upward from the data for its labels, past comments and a row of units.
func findHeader(above []string, d dialect, width int) (header, error) {
	const farthest = 8 // lines of words between the labels and the data
	best := header{line: -1}
	var units []string
	for i, seen := len(above)-1, 0; i >= 0 && seen < farthest; i-- {
		line := narrowBrackets.Replace(above[i])
		if strings.Trim(line, "-=_#*!% \t,;\"\f") == "" || stepLine().MatchString(line) {
			continue
		}
		cells := d.split(line)
		if count, leading := d.numbers(cells); !isComment(line) && best.line < 0 && count > 0 &&
			(leading && len(cells) <= width+1 || len(cells) == width && !isWords(d, cells)) {
			return best, delimited.Damaged(i, line, "labels, or a row of numbers like the next")
		}
		seen++
		h := header{line: i, text: strings.TrimSpace(text.Clean(line))}
		h.labels, h.pairs = splitLabels(line, d, width)
		named := slices.ContainsFunc(h.labels, func(l string) bool {
			return frequencyLabel().MatchString(l) || timeLabel().MatchString(l)
		})
		isName := func(l string) bool { return l != "" && !unitWord().MatchString(l) }
		if h.labels != nil && units == nil && !slices.ContainsFunc(h.labels, isName) {
			best, units = h, h.labels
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
		if named {
			return h, nil
		}
		if seen == 1 {
			// A title of as many words as there are columns is not a header.
			best = h
			telling := gainLabel().MatchString(line) ||
				decibelLabel().MatchString(line) || vectorLabel().MatchString(line)
			if d.Separator == ' ' && (!telling || gainTitle().MatchString(line)) {
				best.labels = nil
			}
		}
	}
	return best, nil
}

// splitLabels divides a line into a label for each column, or returns nil.
func splitLabels(line string, d dialect, width int) (labels []string, pairs bool) {
	uncommented := strings.TrimLeft(strings.TrimSpace(line), "#*!%/ ")
	words := separatedBy(' ').split(uncommented)
	ways := [][]string{
		d.split(uncommented), d.split(line), wideGap().Split(uncommented, mostCells),
		separatedBy(',').split(uncommented), separatedBy(';').split(uncommented),
		join(words, func(_, next string) bool { return unitWord().MatchString(next) }),
		join(words, func(last, _ string) bool {
			return !strings.HasSuffix(last, ")") && !strings.HasSuffix(last, "]")
		}),
	}
	if d.Separator == ' ' { // labels hold spaces more often than other separators do
		ways = append(ways[2:], words)
	} else if strings.HasPrefix(uncommented, string(d.Separator)) || len(ways[1]) == width && ways[1][0] == "#" {
		ways[0] = ways[1] // Keysight's first label is "#"
	}
	fits := func(way []string) bool { return len(way) == width }
	if !slices.ContainsFunc(ways, fits) && d.Separator != ' ' {
		// A last column may be empty in most rows.
		fits = func(way []string) bool { return len(way) == len(ways[0]) && len(way) > width }
	}
	for _, way := range ways {
		if count, _ := d.numbers(way); count == 0 && fits(way) {
			for _, label := range way {
				labels = append(labels, text.Clean(strings.Trim(label, "\" #")))
			}
			return labels, false
		}
	}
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

// join merges each word into the one before it where together says so.
func join(words []string, together func(last, next string) bool) (joined []string) {
	for _, word := range words {
		last := len(joined) - 1
		if last >= 0 && len(joined[last]) < 200 && together(joined[last], word) {
			joined[last] += " " + word
		} else {
			joined = append(joined, word)
		}
	}
	return joined
}

// tellApart puts before labels that are alike what the rows above them say, such as "Left" and "Right".
// A spreadsheet writes such a word over the first of the columns that it spans.
func tellApart(labels, above []string, d dialect) {
	const farthest = 4
	alike := func() bool { return len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) }
	seen := 0
	for i := len(above) - 1; i >= 0 && seen < farthest && d.Separator != ' ' && alike(); i-- {
		cells := d.split(strings.TrimLeft(above[i], "#*!% "))
		if len(cells) == 0 {
			continue
		}
		seen++
		if len(cells) > len(labels) {
			continue
		}
		spans := make([]string, len(labels))
		firstSpan := map[string]string{}
		differ := map[string]bool{}
		for j, label := range labels {
			if j < len(cells) && cells[j] != "" {
				spans[j] = text.Clean(cells[j])
			} else if j > 0 {
				spans[j] = spans[j-1]
			}
			if first, again := firstSpan[label]; !again {
				firstSpan[label] = spans[j]
			} else if first != spans[j] {
				differ[label] = true
			}
		}
		for j, label := range labels {
			if differ[label] {
				labels[j] = strings.TrimSpace(spans[j] + " " + label)
			}
		}
	}
}
