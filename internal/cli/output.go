package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/charmbracelet/x/term"

	"ntflab/internal/base/text"
)

// stdoutPath is the value of -o that means standard output.
const stdoutPath = "-"

// forLocale returns s transliterated to ASCII if the locale is not UTF-8, and otherwise unchanged.
func (a *app) forLocale(s string) string {
	if a.ascii {
		return text.ASCII(s)
	}
	return s
}

// helpWriter sends cobra's help through [app.print], so that the help suits the locale too.
type helpWriter struct{ app *app }

func (w helpWriter) Write(p []byte) (int, error) {
	w.app.print(string(p))
	return len(p), w.app.writeErr
}

// write sends s to standard output unchanged. The first result that is written ends the progress line.
func (a *app) write(s string) {
	a.progress.end()
	_, err := io.WriteString(a.stdout, s)
	if a.writeErr == nil {
		a.writeErr = err
	}
}

// print sends text for people to standard output, in characters that the locale can show.
func (a *app) print(s string) { a.write(a.forLocale(s)) }

// note prints a line on standard error. The line may quote the user's text, so it is cleaned of control characters.
func (a *app) note(s string) {
	a.progress.whileHidden(func() { fmt.Fprintln(a.stderr, a.forLocale(text.Clean(s))) })
}

func (a *app) warn(warnings ...string) {
	for _, w := range warnings {
		a.note("warning: " + w)
	}
}

// printTable prints rows in aligned columns. Tabs separate the cells of a row.
func (a *app) printTable(rows ...string) {
	const (
		minCellWidth         = 0
		tabWidth             = 0 // unused, since the padding is made of spaces
		spacesBetweenColumns = 2
		noFlags              = 0
	)
	var out strings.Builder
	w := tabwriter.NewWriter(&out, minCellWidth, tabWidth, spacesBetweenColumns, ' ', noFlags)
	// Transliteration changes the widths of cells, so it comes before the alignment.
	fmt.Fprintln(w, a.forLocale(strings.Join(rows, "\n")))
	w.Flush()
	a.write(out.String())
}

// tableRow joins cells into a row for [app.printTable].
func tableRow(cells ...string) string { return strings.Join(cells, "\t") }

// encodeJSON returns v as indented JSON, with a final newline.
func encodeJSON[T any](v T) (string, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(v)
	return out.String(), err
}

func writeJSON[T any](a *app, v T) error {
	out, err := encodeJSON(v)
	a.write(out)
	return err
}

// asTerminal returns w as a file, and reports whether it is a terminal.
func asTerminal(w io.Writer) (*os.File, bool) {
	f, ok := w.(*os.File)
	return f, ok && term.IsTerminal(f.Fd())
}
