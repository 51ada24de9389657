package coefficient

import (
	"errors"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

var (
	commentMark = text.Pattern(`^[\s"]*(?:[#%!*]|//|/\*|--\s|;\s*\pL|` + "```" + `|sep=)|\s(?:[#%]\s|//|/\*)`)
	cellError   = text.Pattern(`(?i)^[\s"]*(#(N/A|NV|[A-Z/0]+[!?])|[-+]?(nan|inf|infinity|n/a)\b)`)
	numberStart = text.Pattern(`^[\s",;\[{(]*[-+]?[.,]?\d`)
	numberLike  = text.Pattern(`^"?[-+－]?[.,]?\pN[\pN.,．]*([eE][-+]?\d+)?([-+][\d.]*)?\pL?"?$`)
	// opening is what a language puts before a list: "b = [", "taps[31] = {", "array([", "h : t := (" or {"b": [.
	opening = text.Pattern(
		`^[\s{,]*(?:[^=]*?"?([\pL_][\pL\d_]*)"?(?:\[[^\]]*\])*\s*(?::?=|:)\s*(?:(?:\w+\.)?\w*\(|[\[{]|$)|(?:np\.)?array\()`)
	// rowName is a word before plain numbers: "b = 1 2 1", or a row's first cell.
	rowName = text.Pattern(`^[\s"]*([\pL_][\pL\d_ ]*?)"?\s*[=:,;\t]\s*`)
	// nextList is where one list in brackets ends, and another begins.
	nextList = text.Pattern(`(\])\s*,\s*("\w+"\s*:|\[)`)
	closing  = text.Pattern(`,?\s*dtype=\w+`)
	// accountants is a negative number as a spreadsheet may show it.
	accountants = text.Pattern(`(^|[\s,;"])\(\d*[.,]?\d+([eE][-+]?\d+)?\)`)
	longWord    = text.Pattern(`\pL{3}`)
	// oneColumn is MATLAB's [1; 2; 1], whose semicolons are not the file's separator.
	oneColumn   = text.Pattern(`^[^\s;]+(\s*;\s*[^\s;]+)+[\s;]*$`)
	floatSuffix = text.Pattern(`(\d)[fF]\b`)
	brackets    = strings.NewReplacer("[", " ", "]", " ", "{", " ", "}", " ", "(", " ", ")", " ", "...", " ")
)

func uncommented(line string) string {
	line = delimited.Plain(line)
	if !strings.ContainsAny(line, "#%!;*/`=") && !strings.Contains(line, "--") || cellError().MatchString(line) {
		return line
	}
	if at := commentMark().FindStringIndex(line); at != nil {
		return line[:at[0]]
	}
	return line
}

func startsWithNumber(line string) bool { return numberStart().MatchString(line) }

// isTitle tells words above the numbers, such as "31 taps at 48 kHz", from a first row that is damaged.
func isTitle(line string) bool {
	line = strings.TrimSpace(brackets.Replace(line))
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;", r) })
	numbers := 0
	for _, w := range words {
		if numberLike().MatchString(w) || cellError().MatchString(w) {
			numbers++
		}
	}
	scaleFactor := strings.HasSuffix(line, " *") && startsWithNumber(line) // as MATLAB displays it
	if len(words) == 0 || scaleFactor || cellError().MatchString(line) || numbers > 1 && 2*numbers > len(words) {
		return false
	}
	firstCell := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\t,;", r) })[0]
	indexed := len(words) == 2 && (words[0] == "0" || words[0] == "1")
	startsRow := indexed || numberLike().MatchString(strings.TrimSpace(firstCell))
	return !startsRow && !(len(words) == 1 && startsWithNumber(line) && !longWord().MatchString(line))
}

// cutName returns the name that a line gives its numbers, and the rest of it with any opening bracket.
func cutName(line string) (name, rest string) {
	if startsWithNumber(line) || cellError().MatchString(line) {
		return "", line
	}
	if m := opening().FindStringSubmatch(line); m != nil {
		rest = line[len(m[0]):]
		opens := strings.ContainsAny(m[0][len(m[0])-1:], "([{")
		if opens {
			rest = "[" + rest
		}
		if (opens || roleOf(m[1]) != "") && !isTitle(closing().ReplaceAllString(rest, "")) {
			return m[1], rest
		}
	}
	m := rowName().FindStringSubmatch(line)
	if m != nil && startsWithNumber(line[len(m[0]):]) && !isTitle(line[len(m[0]):]) {
		return m[1], line[len(m[0]):]
	}
	return "", line
}

// numberLine is a line that holds numbers, without its name and its brackets.
type numberLine struct {
	row
	text string
}

// lineReader gathers the lines of numbers.
type lineReader struct {
	all []numberLine
	// above is the last line of words before them.
	above string
	// name is one that waits for its numbers, and depth counts the brackets that are open.
	name  string
	depth int
	// inRow is set while the last line's row goes on.
	inRow bool
}

// numberLines returns the lines of numbers, and the last line of words above them.
func numberLines(lines []string) (all []numberLine, above string, err error) {
	var r lineReader
	for i, whole := range lines {
		line := uncommented(whole)
		if strings.Trim(line, " \t\",;-=_") == "" {
			if r.all == nil && (longWord().MatchString(whole) || strings.Contains(whole, "b0")) {
				r.above = strings.TrimLeft(whole, "#%!*/ ")
			}
			continue
		}
		if strings.Contains(line, "],") {
			line = nextList().ReplaceAllString(line, "$1\n$2")
		}
		for part := range strings.SplitSeq(line, "\n") {
			if !r.take(part, i+1) {
				return nil, "", delimited.Damaged(i, whole, "numbers, each with its sign before it")
			}
		}
	}
	if r.all == nil {
		return nil, "", errors.New("no numbers were found; " +
			"a coefficient file is a list of taps, or a table of sections")
	}
	return r.all, r.above, nil
}

// longestRow is more text than a section can have.
const longestRow = 400

// take reports whether the line is sound.
func (r *lineReader) take(line string, number int) bool {
	name, line := cutName(line)
	if name != "" {
		r.name = name
	}
	if strings.Contains(line, ")") {
		line = closing().ReplaceAllString(line, "")
	}
	bare := strings.TrimRight(brackets.Replace(line), " \t")
	empty := strings.Trim(bare, " \t,;") == ""
	if r.all == nil && r.depth <= 0 && !empty && isTitle(line) {
		r.above = line
		r.name = ""
		r.depth = 0
		return true
	}
	if !empty && !startsWithNumber(line) || strings.Contains(line, "(") && accountants().MatchString(line) {
		return false
	}
	closed := 0
	for _, c := range line {
		if strings.ContainsRune("[{(", c) {
			r.depth++
		} else if strings.ContainsRune("]})", c) {
			r.depth, closed = r.depth-1, closed+1
		}
	}
	if empty {
		return true
	}
	continues := closed == 0 && !strings.HasSuffix(bare, ";") && (r.depth > 0 || strings.HasSuffix(bare, ","))
	if strings.ContainsAny(bare, "fF") {
		bare = floatSuffix().ReplaceAllString(bare, "$1")
	}
	if strings.ContainsAny(line, "[]{}") {
		bare = strings.TrimLeft(bare, " \t,;")
	}
	if name != "" && closed > 0 && !strings.Contains(bare, ",") && oneColumn().MatchString(bare) {
		bare = strings.ReplaceAll(bare, ";", " ")
	}
	bare = strings.TrimRight(bare, ",; \t")
	// Inside two brackets a line is part of a row, which NumPy breaks where it likes.
	if r.inRow {
		last := len(r.all) - 1
		if strings.Contains(r.all[last].text, ",") {
			bare = "," + bare
		}
		r.all[last].text += " " + bare
		r.all[last].continues = continues
	} else {
		r.all = append(r.all, numberLine{row: row{name: r.name, line: number, continues: continues}, text: bare})
	}
	r.name = ""
	r.inRow = r.depth > 1 && closed == 0 && len(r.all[len(r.all)-1].text) < longestRow
	return true
}
