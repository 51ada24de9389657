package coefficient

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model"
)

// This file reads an NTF from a few lines of MATLAB or Python, as users of the Delta Sigma Toolbox and PyDSM have one.
// A script may assign lists of numbers to names, and may combine them with zpk(…), tf(…) or a tuple. No code is run,
// so any other statement is refused: skipping it could miss a change to the lists.

// These are the names, in lower case and separated by "|", that a script may give to the parts of an NTF.
const (
	zerosNames = "z|zeros|ntf_zeros"
	polesNames = "p|poles|ntf_poles"
	gainNames  = "k|gain|ntf_gain"
)

// ntflabExportMark is in the opening comment of a script that ntflab has exported.
const ntflabExportMark = "Written by ntflab."

// These are parts of the regular expressions below. An imaginary number is written 2i, 2j or 2*1i.
const (
	unsignedNumber  = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
	imaginaryNumber = unsignedNumber + `(?:\*1)?[ij]`
)

var (
	// scriptSignature matches an assignment that [readTable] could not handle.
	scriptSignature = text.Pattern(`(?im)^[ \t]*(?:` +
		// It assigns a list of zeros.
		`(?:` + zerosNames + `)\s*=\s*(?:\[|[\w.]*array\()|` +
		// It assigns a call of zpk or tf, a tuple that starts with a name, or a tuple of lists that ends with a gain.
		`\w+\s*=\s*(?:(?:zpk|tf)\(|\(\s*[a-z_]\w*\s*,|\([^=]*\]\)?\s*,\s*[\d.]+\s*\)))`)
	scriptComment = text.Pattern(`[%#].*`)
	// lineContinuation matches MATLAB's "..." or Python's backslash at the end of a line.
	lineContinuation = text.Pattern(`(?:\.\.\.|\\)[ \t\r]*\n`)
	// assignment captures a name and the expression that is assigned to it.
	assignment = text.Pattern(`(?s)^(\w+)\s*=\s*(.+)$`)
	// callOrTuple captures the function's name, which is empty for a tuple, and the arguments.
	callOrTuple = text.Pattern(`(?s)^(zpk|tf|)\((.+)\)$`)
	// listLiteral captures the inside of […], of np.array([…]), or of MATLAB's transposed […]' or […].'.
	listLiteral = text.Pattern(`(?s)^(?:[\w.]*array\(\s*)?\[(.*)\]\s*(?:\)|\.?')?$`)
	// firstElement captures the real or complex number at the start of a string, and matches the separator after it.
	firstElement = text.Pattern(`^([-+]?` + imaginaryNumber + `|[-+]?` + unsignedNumber +
		`(?:[ \t]*[-+][ \t]*` + imaginaryNumber + `)?)(?:[\s,;()]+|$)`)
)

func isScript(content string) bool { return scriptSignature().MatchString(content) }

// script is the result of the statements that have been read so far.
type script struct {
	// variables holds each list by its name in lower case. A single number is a list of one.
	variables map[string][]complex128
	// ntf is nil until a statement has called zpk or tf, or has made a tuple.
	ntf *model.Given
}

// readScript returns the NTF that a script builds or, if it builds none, the NTF of its lists of zeros and poles.
func readScript(content string) (*model.Given, error) {
	s := script{variables: map[string][]complex128{}}
	isNtflabExport := strings.Contains(content, ntflabExportMark)
	content = scriptComment().ReplaceAllString(content, "")
	line := 1
	for _, statement := range splitOutsideBrackets(content, ";\n") {
		if isNtflabExport && s.lookup(polesNames) != nil {
			break // The rest of an export gives the same NTF in other forms.
		}
		if err := s.readStatement(strings.TrimSpace(lineContinuation().ReplaceAllString(statement, " "))); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		line += strings.Count(statement, "\n")
	}
	if s.ntf != nil {
		return s.ntf, nil
	}
	if s.lookup(zerosNames) == nil || s.lookup(polesNames) == nil {
		return nil, errors.New("the zeros or the poles are missing; name them z and p, with p = [] for none")
	}
	return ntfFromRoots(s.lookup(zerosNames), s.lookup(polesNames), s.lookup(gainNames))
}

// splitOutsideBrackets splits content after each of the separators that is outside all brackets. It does not split at
// the end of a continued line.
func splitOutsideBrackets(content, separators string) (parts []string) {
	// lookBackBytes is how far before a newline a continuation mark is sought: the mark, a space and a return.
	const lookBackBytes = len("... \r")
	depth := 0
	start := 0
	for i, c := range content {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == '\n' && lineContinuation().MatchString(content[max(i-lookBackBytes, start):i+1]):
			// The statement goes on in the next line.
		case depth == 0 && strings.ContainsRune(separators, c):
			parts = append(parts, content[start:i+1])
			start = i + 1
		}
	}
	return append(parts, content[start:])
}

// lookup returns the list of the first of the names, separated by "|", that has been assigned, or else nil.
func (s *script) lookup(names string) []complex128 {
	for name := range strings.SplitSeq(names, "|") {
		if values, ok := s.variables[name]; ok {
			return values
		}
	}
	return nil
}

// readStatement records one assignment. It skips empty statements and Python's imports.
func (s *script) readStatement(statement string) (err error) {
	statement = strings.TrimSpace(strings.TrimSuffix(statement, ";"))
	if statement == "" || strings.HasPrefix(statement, "import ") || strings.HasPrefix(statement, "from ") {
		return nil
	}
	match := assignment().FindStringSubmatch(statement)
	if match == nil {
		return notAListError(statement)
	}
	name := strings.ToLower(match[1])
	expression := match[2]
	if call := callOrTuple().FindStringSubmatch(expression); call != nil {
		return s.buildNTF(call[1], splitOutsideBrackets(call[2], ","))
	}
	s.variables[name], err = s.evaluate(expression)
	return err
}

func notAListError(code string) error {
	return fmt.Errorf("%s is not a list of numbers, and no code is run; "+
		"write z = [1, 0.9+0.1i, 0.9-0.1i] and p = […], or b and a", text.Quote(code))
}

// evaluate returns the value of a variable, a number or a list. The list [] gives an empty slice that is not nil, so
// that "p = []" differs from a script with no p.
func (s *script) evaluate(expression string) ([]complex128, error) {
	expression = strings.Trim(expression, " \t\r\n,")
	if values, ok := s.variables[strings.ToLower(expression)]; ok {
		return values, nil
	}
	rest := expression
	if inside := listLiteral().FindStringSubmatch(expression); inside != nil {
		rest = strings.TrimLeft(inside[1], " \t\r\n(")
	}
	values := []complex128{}
	toGoSyntax := strings.NewReplacer(" ", "", "\t", "", "*1", "", "j", "i")
	for rest != "" {
		match := firstElement().FindStringSubmatch(rest)
		if match == nil {
			return nil, notAListError(rest)
		}
		v, err := strconv.ParseComplex(toGoSyntax.Replace(match[1]), 128)
		if err != nil {
			return nil, notAListError(match[1])
		}
		values = append(values, v)
		rest = rest[len(match[0]):]
	}
	return values, nil
}

// buildNTF sets the script's NTF from zpk(z, p, k), tf(num, den), or a tuple of either kind, for which function is
// empty. It ignores any further arguments, such as a sample time.
func (s *script) buildNTF(function string, arguments []string) (err error) {
	isPolynomials := function == "tf" || function == "" && len(arguments) == 2
	listCount := 3
	if isPolynomials {
		listCount = 2
	}
	if s.ntf != nil || len(arguments) < listCount {
		return errors.New("write one NTF, as zpk(z, p, k, 1), tf(num, den, 1) or (z, p, k)")
	}
	lists := make([][]complex128, listCount)
	for i := range lists {
		lists[i], err = s.evaluate(arguments[i])
		if err != nil {
			return err
		}
	}
	if isPolynomials {
		s.ntf, err = ntfFromPolynomials(lists[0], lists[1])
	} else {
		s.ntf, err = ntfFromRoots(lists[0], lists[1], lists[2])
	}
	return err
}

// ntfFromRoots returns an NTF in zero-pole-gain form. The gain is a list of one real number, or nil for a gain of 1.
func ntfFromRoots(zeros, poles, gain []complex128) (*model.Given, error) {
	if gain == nil {
		gain = []complex128{1}
	}
	if len(zeros) == 0 || len(gain) != 1 || imag(gain[0]) != 0 || gain[0] == 0 {
		return nil, errors.New("an NTF has at least one zero, and its gain is one real number, as a rule 1")
	}
	return &model.Given{Zeros: zeros, Poles: poles, Gain: real(gain[0])}, nil
}

// ntfFromPolynomials returns the NTF num/den. The two lists must be real and of equal length, because only then does
// it not matter whether the script meant falling powers of z or rising powers of z⁻¹.
func ntfFromPolynomials(num, den []complex128) (*model.Given, error) {
	g := &model.Given{}
	for i := range min(len(num), len(den)) {
		if imag(num[i]) == 0 && imag(den[i]) == 0 {
			g.Num = append(g.Num, real(num[i]))
			g.Den = append(g.Den, real(den[i]))
		}
	}
	if len(g.Num) == 0 || len(g.Num) != max(len(num), len(den)) {
		return nil, errors.New("the numerator and the denominator must be real, and of one length; pad one with zeros")
	}
	return g, nil
}
