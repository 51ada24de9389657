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
	tomlString = text.Pattern(`"(?:[^"\\]|\\.)*"`)
	// risky is whatever could end a comment or a cell, or mean something to a compiler inside one.
	risky = text.Pattern("[^ -~]|[*`;=?]|//")
)

// record returns the lines of the design's file. Its strings keep their value, but
// spell as TOML escapes all that a reader of the export could take for more than text.
func record(d *study.Design) []string {
	s := method.Fixed(d.Spec, d.NTF)
	file := tomlString().ReplaceAllStringFunc(designfile.Format(s, ""), func(quoted string) string {
		return risky().ReplaceAllStringFunc(quoted, func(found string) (escaped string) {
			for _, r := range found {
				if r > 0xffff {
					escaped += fmt.Sprintf(`\U%08X`, r)
				} else {
					escaped += fmt.Sprintf(`\u%04X`, r)
				}
			}
			return escaped
		})
	})
	return strings.Split(strings.TrimSpace(file), "\n")
}

// comment puts a mark before each line.
func comment(mark string, lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(strings.TrimRight(mark+" "+line, " ") + "\n")
	}
	return b.String()
}

// recorded returns the design's file as the closing part of a header.
func recorded(d *study.Design) []string {
	lines := []string{"", "The design file that made this:", ""}
	for _, line := range record(d) {
		lines = append(lines, "    "+line)
	}
	return lines
}
