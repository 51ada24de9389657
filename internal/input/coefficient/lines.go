package coefficient

import (
	"errors"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/delimited"
)

// maxJoinedRowBytes is the length at which a row of a matrix stops taking in further lines. Only rows of sections need
// joining, and six numbers of 17 digits take under half of this. The limit keeps the joining from quadratic time.
const maxJoinedRowBytes = 400

var (
	// commentStart matches the start of a comment in the usual languages, a Markdown fence, or Excel's "sep=" line.
	// Only #, %, // and /* may follow numbers on a line.
	commentStart = text.Pattern(`^[\s"]*(?:[#%!*]|//|/\*|--\s|;\s*\pL|` + "```" + `|sep=)|\s(?:[#%]\s|//|/\*)`)
	// errorValue matches what a spreadsheet or a program writes in place of a number: #N/A, #DIV/0!, NaN or Inf.
	errorValue = text.Pattern(`(?i)^[\s"]*(#(N/A|NV|[A-Z/0]+[!?])|[-+]?(nan|inf|infinity|n/a)\b)`)
	// numberStart matches a line that starts with a number, perhaps after separators, quotes and opening brackets.
	numberStart = text.Pattern(`^[\s",;\[{(]*[-+]?[.,]?\d`)
	// numberLike matches a word that is meant as a number even if it cannot be read as a real one, such as 0.2x,
	// 1+2j, or a number in full-width digits.
	numberLike = text.Pattern(`^"?[-+－]?[.,]?\pN[\pN.,．]*([eE][-+]?\d+)?([-+][\d.]*)?\pL?"?$`)
	// listDeclaration matches what a language puts before a list, and captures the list's name. Examples are "b = [",
	// "taps[31] = {", "array([", "h : t := (" and {"b": [.
	listDeclaration = text.Pattern(`^[\s{,]*(?:[^=]*?"?([\pL_][\pL\d_]*)"?(?:\[[^\]]*\])*\s*(?::?=|:)\s*` +
		`(?:(?:\w+\.)?\w*\(|[\[{]|$)|(?:np\.)?array\()`)
	// rowName captures a name before numbers that have no brackets, as in "b = 1 2 1" or "taps;1;2;1".
	rowName = text.Pattern(`^[\s"]*([\pL_][\pL\d_ ]*?)"?\s*[=:,;\t]\s*`)
	// listBoundary matches the place where one list in brackets ends and the next begins, as in JSON on one line.
	listBoundary = text.Pattern(`(\])\s*,\s*("\w+"\s*:|\[)`)
	// dtypeArgument matches the "dtype=float32" that NumPy prints after an array.
	dtypeArgument = text.Pattern(`,?\s*dtype=\w+`)
	// accountingNegative matches (0.1), which is −0.1 in a spreadsheet's accounting format. It is refused, since
	// stripping the parentheses would lose the sign.
	accountingNegative = text.Pattern(`(^|[\s,;"])\(\d*[.,]?\d+([eE][-+]?\d+)?\)`)
	// threeLetters matches text with a real word in it, as opposed to an exponent or a suffix.
	threeLetters = text.Pattern(`\pL{3}`)
	// columnVector matches the inside of MATLAB's [1; 2; 1], whose semicolons are not the file's separator.
	columnVector = text.Pattern(`^[^\s;]+(\s*;\s*[^\s;]+)+[\s;]*$`)
	// floatSuffix matches the end of a C literal such as 0.5f.
	floatSuffix = text.Pattern(`(\d)[fF]\b`)
	// bracketRemover replaces all brackets, and MATLAB's line continuation, with spaces.
	bracketRemover = strings.NewReplacer("[", " ", "]", " ", "{", " ", "}", " ", "(", " ", ")", " ", "...", " ")
)

// withoutComment cuts the comment off a line, and replaces typographic minus signs and spaces with ASCII ones.
func withoutComment(line string) string {
	line = delimited.ASCIIPunctuation(line)
	// This test spares most lines the regular expressions.
	mayHaveComment := strings.ContainsAny(line, "#%!;*/`=") || strings.Contains(line, "--")
	if !mayHaveComment || errorValue().MatchString(line) {
		return line
	}
	if at := commentStart().FindStringIndex(line); at != nil {
		return line[:at[0]]
	}
	return line
}

func startsWithNumber(line string) bool { return numberStart().MatchString(line) }

// isTitle reports whether a line above the numbers is a title or a header, such as "31 taps at 48 kHz". A first row
// that is damaged must not pass for a title, or its coefficient would be dropped silently.
func isTitle(line string) bool {
	line = strings.TrimSpace(bracketRemover.Replace(line))
	words := splitAtAny(line, " \t,;")
	numberCount := 0
	for _, w := range words {
		if numberLike().MatchString(w) || errorValue().MatchString(w) {
			numberCount++
		}
	}
	mostlyNumbers := numberCount > 1 && 2*numberCount > len(words)
	// MATLAB displays a common factor on a line of its own, as "1.0e-03 *".
	isScaleFactor := strings.HasSuffix(line, " *") && startsWithNumber(line)
	if len(words) == 0 || mostlyNumbers || isScaleFactor || errorValue().MatchString(line) {
		return false
	}
	firstCell := strings.TrimSpace(splitAtAny(line, "\t,;")[0])
	isIndexAndValue := len(words) == 2 && (words[0] == "0" || words[0] == "1")
	isDamagedNumber := len(words) == 1 && startsWithNumber(line) && !threeLetters().MatchString(line)
	return !numberLike().MatchString(firstCell) && !isIndexAndValue && !isDamagedNumber
}

// cutName splits a line into the name that it gives its numbers, if any, and the rest. If a declaration opens a
// bracket, the rest starts with "[", so that the caller can count the brackets.
func cutName(line string) (name, rest string) {
	if startsWithNumber(line) || errorValue().MatchString(line) {
		return "", line
	}
	if match := listDeclaration().FindStringSubmatch(line); match != nil {
		declaration := match[0]
		name = match[1]
		rest = line[len(declaration):]
		opensBracket := strings.ContainsAny(declaration[len(declaration)-1:], "([{")
		if opensBracket {
			rest = "[" + rest
		}
		// With no bracket, a line such as "Coefficients:" is a title, unless it names a numerator or a denominator.
		if (opensBracket || roleOf(name) != noRole) && !isTitle(dtypeArgument().ReplaceAllString(rest, "")) {
			return name, rest
		}
	}
	if match := rowName().FindStringSubmatch(line); match != nil {
		rest = line[len(match[0]):]
		if startsWithNumber(rest) && !isTitle(rest) {
			return match[1], rest
		}
	}
	return "", line
}

// numberLine is a row whose values have not been parsed yet.
type numberLine struct {
	row
	// text holds the numbers and their separators, without the name, the brackets and the comment.
	text string
}

// findNumberLines returns a file's lines of numbers, of which there is at least one. The header is the last line of
// words above them, which may be a comment.
func findNumberLines(lines []string) (found []numberLine, header string, err error) {
	var s lineScanner
	for i, original := range lines {
		line := withoutComment(original)
		if strings.Trim(line, " \t\",;-=_") == "" { // The line is blank, a comment, empty cells or a rule.
			// NumPy's savetxt writes the columns' labels as a comment.
			if s.found == nil && (threeLetters().MatchString(original) || strings.Contains(original, "b0")) {
				s.header = strings.TrimLeft(original, "#%!*/ ")
			}
			continue
		}
		if strings.Contains(line, "],") {
			line = listBoundary().ReplaceAllString(line, "$1\n$2")
		}
		for part := range strings.SplitSeq(line, "\n") {
			if !s.scan(part, i+1) {
				return nil, "", delimited.DamagedLineError(i, original, "numbers, each with its sign before it")
			}
		}
	}
	if s.found == nil {
		return nil, "", errors.New("no numbers were found; " +
			"a coefficient file is a list of taps, or a table of sections")
	}
	return s.found, s.header, nil
}

// lineScanner holds the state that [findNumberLines] carries from one line to the next.
type lineScanner struct {
	found  []numberLine
	header string
	// pendingName is the name of a list whose numbers have not begun yet.
	pendingName string
	// bracketDepth counts the brackets that are open.
	bracketDepth int
	// inMatrixRow is true if the last line ended inside two brackets. The next line then belongs to the same row of a
	// matrix, since NumPy wraps rows at any point.
	inMatrixRow bool
}

// scan takes in one line that has no comment. It returns false if the line is damaged.
func (s *lineScanner) scan(line string, lineNumber int) (ok bool) {
	name, line := cutName(line)
	if name != "" {
		s.pendingName = name
	}
	if strings.Contains(line, ")") {
		line = dtypeArgument().ReplaceAllString(line, "")
	}
	numbers := strings.TrimRight(bracketRemover.Replace(line), " \t")
	isEmpty := strings.Trim(numbers, " \t,;") == ""
	if s.found == nil && s.bracketDepth <= 0 && !isEmpty && isTitle(line) {
		s.header = line
		s.pendingName = ""
		s.bracketDepth = 0
		return true
	}
	if !isEmpty && !startsWithNumber(line) || strings.Contains(line, "(") && accountingNegative().MatchString(line) {
		return false
	}
	closesBracket := s.trackBrackets(line)
	if isEmpty {
		return true
	}
	continues := !closesBracket && !strings.HasSuffix(numbers, ";") &&
		(s.bracketDepth > 0 || strings.HasSuffix(numbers, ","))
	if strings.ContainsAny(numbers, "fF") {
		numbers = floatSuffix().ReplaceAllString(numbers, "$1")
	}
	if strings.ContainsAny(line, "[]{}") { // In source code, unlike a table, a leading separator marks no empty cell.
		numbers = strings.TrimLeft(numbers, " \t,;")
	}
	if name != "" && closesBracket && !strings.Contains(numbers, ",") && columnVector().MatchString(numbers) {
		numbers = strings.ReplaceAll(numbers, ";", " ")
	}
	s.add(strings.TrimRight(numbers, ",; \t"), lineNumber, continues)
	s.inMatrixRow = s.bracketDepth > 1 && !closesBracket && len(s.found[len(s.found)-1].text) < maxJoinedRowBytes
	return true
}

// trackBrackets updates the depth for the brackets in a line, and reports whether the line closes any.
func (s *lineScanner) trackBrackets(line string) (closesBracket bool) {
	for _, c := range line {
		switch c {
		case '[', '{', '(':
			s.bracketDepth++
		case ']', '}', ')':
			s.bracketDepth--
			closesBracket = true
		}
	}
	return closesBracket
}

// add starts a new row with the text of some numbers, or appends the text to a row of a matrix that is still open.
func (s *lineScanner) add(numbers string, lineNumber int, continues bool) {
	if s.inMatrixRow {
		last := &s.found[len(s.found)-1]
		if strings.Contains(last.text, ",") {
			numbers = "," + numbers
		}
		last.text += " " + numbers
		last.continues = continues
	} else {
		r := row{name: s.pendingName, line: lineNumber, continues: continues}
		s.found = append(s.found, numberLine{row: r, text: numbers})
	}
	s.pendingName = ""
}
