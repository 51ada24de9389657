package coefficient

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/model"
)

// A toolbox's user has an NTF as a few lines of MATLAB or Python: lists of numbers, and perhaps a zpk, a tf or a tuple
// of them. Nothing is computed, so any other statement is refused: it might change those lists.

const (
	unsigned     = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
	imaginary    = unsigned + `(?:\*1)?[ij]`
	zerosNames   = "z|zeros|ntf_zeros"
	polesNames   = "p|poles|ntf_poles"
	gainNames    = "k|gain|ntf_gain"
	ownExportTag = "Written by ntflab."
)

var (
	// scriptStart is a list of zeros, a call, or a tuple that cannot be rows of a table: of names, or ending in a gain.
	scriptStart = text.Pattern(`(?im)^[ \t]*(?:(?:` + zerosNames + `)\s*=\s*(?:\[|[\w.]*array\()|` +
		`\w+\s*=\s*(?:(?:zpk|tf)\(|\(\s*[a-z_]\w*\s*,|\([^=]*\]\)?\s*,\s*[\d.]+\s*\)))`)
	scriptComment = text.Pattern(`[%#].*`)
	continuation  = text.Pattern(`(?:\.\.\.|\\)[ \t\r]*\n`)
	assignment    = text.Pattern(`(?s)^(\w+)\s*=\s*(.+)$`)
	call          = text.Pattern(`(?s)^(zpk|tf|)\((.+)\)$`)
	listLiteral   = text.Pattern(`(?s)^(?:[\w.]*array\(\s*)?\[(.*)\]\s*(?:\)|\.?')?$`)
	element       = text.Pattern(
		`^([-+]?` + imaginary + `|[-+]?` + unsigned + `(?:[ \t]*[-+][ \t]*` + imaginary + `)?)(?:[\s,;()]+|$)`)
)

func isScript(content string) bool { return scriptStart().MatchString(content) }

// script has the lists that have been given names, in lower case, and the NTF once a statement has made that.
type script struct {
	lists map[string][]complex128
	ntf   *model.Given
}

func readScript(content string) (*model.Given, error) {
	s := script{lists: map[string][]complex128{}}
	isOwn := strings.Contains(content, ownExportTag)
	content = scriptComment().ReplaceAllString(content, "")
	line := 1
	for _, statement := range splitOutsideBrackets(content, ";\n") {
		if isOwn && s.named(polesNames) != nil {
			break // the rest says the same in other forms
		}
		if err := s.take(strings.TrimSpace(continuation().ReplaceAllString(statement, " "))); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		line += strings.Count(statement, "\n")
	}
	if s.ntf != nil {
		return s.ntf, nil
	}
	if s.named(zerosNames) == nil || s.named(polesNames) == nil {
		return nil, errors.New("the zeros or the poles are missing; name them z and p, with p = [] for none")
	}
	return ofRoots(s.named(zerosNames), s.named(polesNames), s.named(gainNames))
}

// splitOutsideBrackets keeps each separator at the end of its part. A line that is continued has no end.
func splitOutsideBrackets(content, separators string) (parts []string) {
	depth := 0
	start := 0
	for i, c := range content {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == '\n' && continuation().MatchString(content[max(i-len("... \r"), start):i+1]):
		case depth == 0 && strings.ContainsRune(separators, c):
			parts = append(parts, content[start:i+1])
			start = i + 1
		}
	}
	return append(parts, content[start:])
}

// named returns the list that has one of some names, or nil.
func (s *script) named(names string) []complex128 {
	for name := range strings.SplitSeq(names, "|") {
		if values, ok := s.lists[name]; ok {
			return values
		}
	}
	return nil
}

func (s *script) take(statement string) (err error) {
	statement = strings.TrimSpace(strings.TrimSuffix(statement, ";"))
	if statement == "" || strings.HasPrefix(statement, "import ") || strings.HasPrefix(statement, "from ") {
		return nil
	}
	sides := assignment().FindStringSubmatch(statement)
	if sides == nil {
		return notNumbers(statement)
	}
	if made := call().FindStringSubmatch(sides[2]); made != nil {
		return s.makeNTF(made[1], splitOutsideBrackets(made[2], ","))
	}
	s.lists[strings.ToLower(sides[1])], err = s.value(sides[2])
	return err
}

func notNumbers(words string) error {
	return fmt.Errorf("%s is not a list of numbers, and no code is run; "+
		"write z = [1, 0.9+0.1i, 0.9-0.1i] and p = […], or b and a", text.Quote(words))
}

// value reads a name, a number or a list. An empty list is not nil.
func (s *script) value(words string) ([]complex128, error) {
	words = strings.Trim(words, " \t\r\n,")
	if values, ok := s.lists[strings.ToLower(words)]; ok {
		return values, nil
	}
	rest := words
	if inner := listLiteral().FindStringSubmatch(words); inner != nil {
		rest = strings.TrimLeft(inner[1], " \t\r\n(")
	}
	values := []complex128{}
	plain := strings.NewReplacer(" ", "", "\t", "", "*1", "", "j", "i")
	for rest != "" {
		found := element().FindStringSubmatch(rest)
		if found == nil {
			return nil, notNumbers(rest)
		}
		v, err := strconv.ParseComplex(plain.Replace(found[1]), 128)
		if err != nil {
			return nil, notNumbers(found[1])
		}
		values = append(values, v)
		rest = rest[len(found[0]):]
	}
	return values, nil
}

// makeNTF takes the arguments of a zpk, a tf or a tuple. Those after the lists, such as a sample time, change nothing.
func (s *script) makeNTF(function string, arguments []string) (err error) {
	wanted := 3
	if function == "tf" || len(arguments) == 2 && function == "" {
		wanted = 2
	}
	if s.ntf != nil || len(arguments) < wanted {
		return errors.New("write one NTF, as zpk(z, p, k, 1), tf(num, den, 1) or (z, p, k)")
	}
	lists := make([][]complex128, wanted)
	for i := range lists {
		lists[i], err = s.value(arguments[i])
		if err != nil {
			return err
		}
	}
	if wanted == 2 {
		s.ntf, err = ofPolynomials(lists[0], lists[1])
	} else {
		s.ntf, err = ofRoots(lists[0], lists[1], lists[2])
	}
	return err
}

func ofRoots(zeros, poles, gain []complex128) (*model.Given, error) {
	if gain == nil {
		gain = []complex128{1}
	}
	if len(zeros) == 0 || len(gain) != 1 || imag(gain[0]) != 0 || gain[0] == 0 {
		return nil, errors.New("an NTF has at least one zero, and its gain is one real number, as a rule 1")
	}
	return &model.Given{Zeros: zeros, Poles: poles, Gain: real(gain[0])}, nil
}

// ofPolynomials takes only those of one length, whose powers of z and of z⁻¹ mean the same.
func ofPolynomials(num, den []complex128) (*model.Given, error) {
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
