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

// standardOutput is what -o takes for it.
const standardOutput = "-"

func (a *app) spell(s string) string {
	if a.ascii {
		return text.ASCII(s)
	}
	return s
}

// speller is standard output for cobra's help.
type speller struct{ *app }

func (s speller) Write(p []byte) (int, error) {
	s.say(string(p))
	return len(p), s.failed
}

// write sends bytes to standard output as they are.
func (a *app) write(s string) {
	a.status.end()
	_, err := io.WriteString(a.stdout, s)
	if a.failed == nil {
		a.failed = err
	}
}

// say writes text for people.
func (a *app) say(s string) { a.write(a.spell(s)) }

func (a *app) note(s string) {
	a.status.between(func() { fmt.Fprintln(a.stderr, a.spell(text.Clean(s))) })
}

func (a *app) warn(warnings ...string) {
	for _, w := range warnings {
		a.note("warning: " + w)
	}
}

// table lines up rows whose cells end in tabs.
func (a *app) table(rows ...string) {
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, a.spell(strings.Join(rows, "\n")))
	w.Flush()
	a.write(out.String())
}

func encode[T any](v T) (string, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(v)
	return out.String(), err
}

func writeJSON[T any](a *app, v T) error {
	out, err := encode(v)
	a.write(out)
	return err
}

// terminal returns the file behind w, if that is a terminal.
func terminal(w io.Writer) (*os.File, bool) {
	f, ok := w.(*os.File)
	return f, ok && term.IsTerminal(f.Fd())
}
