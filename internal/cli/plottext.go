package cli

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/charmbracelet/x/term"

	"ntflab/internal/base/invalid"
	"ntflab/plot"
)

// These are the sizes of plots as text, in character cells. Columns are for the whole output, and rows for one chart.
const (
	// The defaults apply when the output is not a terminal.
	defaultColumns = 100
	defaultRows    = 20

	// These are the limits of --columns and --rows. A smaller chart has no room for a curve inside its frame and
	// labels. The upper limits are beyond any screen, and only bound the memory.
	minColumns = 20
	maxColumns = 1000
	minRows    = 6
	maxRows    = 500

	// Charts that are fitted to a terminal stay between these heights. In a short terminal they scroll rather than
	// lose their detail, and in a tall one they do not stretch.
	minFittedRows = 11
	maxFittedRows = 30
	// promptRows is left free in a terminal, for the command line above the charts and the prompt under them.
	promptRows = 2

	// Up to maxChartsAcross charts stand side by side, if each gets minChartColumns. So an 80-column terminal has two.
	maxChartsAcross = 2
	minChartColumns = 40
)

// checkTextSize returns an error if --columns or --rows was given, and is out of range.
func checkTextSize(f *plotFlags) error {
	return cmp.Or(
		invalid.Range("columns", cmp.Or(f.columns, defaultColumns), minColumns, maxColumns),
		invalid.Range("rows", cmp.Or(f.rows, defaultRows), minRows, maxRows))
}

// plotText draws the charts as a grid of text. On a terminal the grid fits the window and has colour.
func (a *app) plotText(charts []plot.Chart, f *plotFlags) string {
	columns := defaultColumns
	terminalRows := 0
	style := plot.Style{Glyphs: f.glyphs, Frame: true}
	if screen, isTerminal := asTerminal(a.stdout); isTerminal && f.path == "" {
		if width, height, err := term.GetSize(screen.Fd()); err == nil && width >= minColumns {
			columns = width
			terminalRows = height
		}
		style.Escapes = os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		style.Colour = style.Escapes
	}
	columns = cmp.Or(f.columns, columns)
	chartsAcross := min(len(charts), maxChartsAcross, max(columns/minChartColumns, 1))
	rows := defaultRows
	if terminalRows > 0 {
		chartsDown := (len(charts) + chartsAcross - 1) / chartsAcross
		rows = min(max((terminalRows-promptRows)/chartsDown, minFittedRows), maxFittedRows)
	}
	rows = cmp.Or(f.rows, rows)

	var out strings.Builder
	for sideBySide := range slices.Chunk(charts, chartsAcross) {
		lines := make([]string, rows)
		for _, c := range sideBySide {
			for i, line := range c.Text(columns/chartsAcross, rows, style) {
				lines[i] += line
			}
		}
		out.WriteString(strings.Join(lines, "\n") + "\n")
	}
	return out.String()
}
