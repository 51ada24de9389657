package export

import (
	"fmt"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/study"
)

var (
	// tomlString matches a double-quoted TOML string.
	tomlString = text.Pattern(`"(?:[^"\\]|\\.)*"`)
	// unsafeInComment matches text that could end a comment or a spreadsheet's cell, or that a tool acts on even inside
	// a comment: anything but printable ASCII, the comment marks * and //, Verilog's directive mark `, a spreadsheet's
	// ; and =, and the ? of a C trigraph.
	unsafeInComment = text.Pattern("[^ -~]|[*`;=?]|//")
)

// designFileLines returns the lines of a design file that gives this NTF again. The user's strings, such as the
// description, keep their values, but any unsafe characters in them are written as TOML escapes.
func designFileLines(d *study.Design) []string {
	file := designfile.Format(method.Fixed(d.Spec, d.NTF), "")
	file = tomlString().ReplaceAllStringFunc(file, func(quoted string) string {
		return unsafeInComment().ReplaceAllStringFunc(quoted, tomlEscapes)
	})
	return strings.Split(strings.TrimSpace(file), "\n")
}

// tomlEscapes writes every character of s as a TOML Unicode escape.
func tomlEscapes(s string) (escaped string) {
	for _, r := range s {
		if r > 0xffff {
			escaped += fmt.Sprintf(`\U%08X`, r)
		} else {
			escaped += fmt.Sprintf(`\u%04X`, r)
		}
	}
	return escaped
}

// commentLines joins the lines into a comment, with the language's comment mark before each.
func commentLines(mark string, lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(strings.TrimRight(mark+" "+line, " ") + "\n")
	}
	return b.String()
}

// designFileSection returns the last section of every header comment: the design file, indented under a heading.
func designFileSection(d *study.Design) []string {
	lines := []string{"", "The design file that made this:", ""}
	for _, line := range designFileLines(d) {
		lines = append(lines, "    "+line)
	}
	return lines
}
