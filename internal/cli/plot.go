package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/output/charts"
	"ntflab/internal/study"
	"ntflab/plot"
	"ntflab/plot/image"
)

// plotFlags are the plot command's own.
type plotFlags struct {
	views, methods     []string
	path, at           string
	compare, flip      bool
	zoom, columns, row int
	orders             *[]int
	amplitudes         *[]float64
	samples            *int
	glyphs             *plot.Glyphs
	comparison         orderFlags
}

func (a *app) plotCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "plot DESIGN", Short: "Draw the plots as text, SVG, PNG or PDF, or write their data",
		Long: "Draw the plots as text, SVG, PNG or PDF, or write their data. The views are:\n",
		Example: "  ntflab plot bp\n" +
			"  ntflab plot lp --view ntf,snr --compare -o lp.pdf\n" +
			"  ntflab plot bp --view roots --zoom 3\n" +
			"  ntflab plot bp --view integrand -o integrand.csv",
	}
	for _, name := range charts.Names() {
		view, _ := charts.Lookup(name)
		c.Long += fmt.Sprintf("\n  %-12s %s", name, view.Help)
	}
	f := &plotFlags{}
	c.Flags().StringSliceVar(&f.views, "view", charts.Names()[:4], "the views' `NAMES`, or all")
	c.Flags().StringVarP(&f.path, "output", "o", "",
		"write to `FILE`: .svg, .png, .pdf, .csv, .json or .txt; - is standard output")
	c.Flags().BoolVar(&f.compare, "compare", false, "overlay the other methods")
	c.Flags().StringSliceVar(&f.methods, "methods", nil, "overlay only the methods with these `NAMES`")
	f.comparison = comparisonFlags(c)
	f.orders = ordersFlag(c, "the `LIST` of orders for the views convergence and orders")
	f.amplitudes = amplitudesFlag(c)
	f.samples = samplesFlag(c)
	f.glyphs = a.glyphsFlag(c, plot.Lines, "lines")
	wholeFlag(c, &f.zoom, "zoom", "halve the range `N` times, around --at")
	c.Flags().StringVar(&f.at, "at", "", "the frequency, order, amplitude, level, "+
		"priority or time `X` to zoom around, as the first view has it (default: the design's own)")
	c.Flags().BoolVar(&f.flip, "flip-scale", false, "swap logarithmic and linear frequency")
	wholeFlag(c, &f.columns, "columns", "the text's width in `CELLS` (default: the terminal's, or 100)")
	wholeFlag(c, &f.row, "rows", "the height of each plot in `LINES` (default: to fit the terminal, or 20)")
	complete(c, "view", charts.Names())
	complete(c, "methods", method.Names(nil))
	return a.onDesign(c, func(ctx context.Context, j job) error { return a.plot(ctx, j, f) })
}

func (a *app) plot(ctx context.Context, j job, f *plotFlags) error {
	format := "txt"
	known := append(image.Formats(), "csv", "json", "txt")
	if f.path == standardOutput {
		f.path = ""
	}
	if f.path != "" && (filepath.Ext(f.path) != "" || !files.IsStream(f.path)) {
		format = strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
		if !slices.Contains(known, format) {
			return invalid.Key("output", "%s has no known extension; use .%s",
				text.Quote(f.path), strings.Join(known, ", ."))
		}
	}
	err := cmp.Or(j.checkOutput(f.path), invalid.Range("zoom", f.zoom, 0, charts.MaxZoom),
		invalid.Range("columns", cmp.Or(f.columns, 20), 20, 1000), invalid.Range("rows", cmp.Or(f.row, 6), 6, 500))
	if err != nil {
		return err
	}
	drawn, err := a.draw(ctx, j, f)
	if err != nil {
		return err
	}
	var content string
	switch {
	case format == "json" || a.json && f.path == "":
		content, err = encode(plotOf(drawn))
	case format == "csv":
		content, err = plotTable(drawn)
	case format == "txt":
		content = a.plotText(drawn.charts, f)
	default:
		var data []byte
		data, err = image.Sheet(format, charts.Heading(j.title, j.Spec), drawn.charts...)
		content = string(data)
	}
	if err != nil {
		return err
	}
	if f.path == "" {
		a.write(content)
		return nil
	}
	if err := files.Write(f.path, []byte(content)); err != nil {
		return err
	}
	a.note("wrote " + f.path)
	if a.json {
		return writeJSON(a, plotOf(drawn))
	}
	return nil
}

// entries returns the design, and after it those that are overlaid.
func (a *app) entries(ctx context.Context, j job, f *plotFlags) ([]study.Entry, error) {
	d, err := a.solve(ctx, j)
	if err != nil {
		return nil, err
	}
	entries := []study.Entry{{Name: d.Label(), Design: d}}
	if !f.compare && f.methods == nil {
		return entries, nil
	}
	for i, name := range f.methods {
		f.methods[i], err = text.Choose(name, method.Names(nil))
		if err != nil {
			return nil, invalid.Under("methods", err)
		}
	}
	wanted := func(method string) bool { return f.methods == nil || slices.Contains(f.methods, method) }
	all, err := f.comparison.compare(progress.With(ctx, a.status.step("solving the others")), j, d)
	if err != nil {
		return nil, err
	}
	for _, e := range all.Entries {
		if wanted(e.Design.Spec.Method) && e.Name != d.Label() {
			entries = append(entries, e)
		}
	}
	if own := method.ForOwnNTF(); slices.Contains(f.methods, own.Name) && !own.Suits(j.Spec) {
		a.note("skipped " + own.Name + ": this design has no NTF of its own; give it one with --ntf")
	}
	for _, s := range all.Skipped {
		if wanted(s.Method) {
			a.note("skipped " + s.Method + ": " + s.Reason)
		}
	}
	return entries, nil
}

func (a *app) draw(ctx context.Context, j job, f *plotFlags) (drawn drawing, err error) {
	if len(f.views) == 1 && strings.EqualFold(f.views[0], "all") {
		f.views = charts.Names()
	} else if len(f.views) == 0 || len(f.views) > 4*len(charts.Names()) {
		return drawn, invalid.Key("view", "name some of %s", text.List(charts.Names(), "and"))
	}
	views := make([]charts.View, len(f.views))
	for i, name := range f.views {
		views[i], err = charts.Lookup(name)
		if err != nil {
			return drawn, err
		}
	}
	if err := checkOrders(j, *f.orders); err != nil {
		return drawn, err
	}
	entries, err := a.entries(ctx, j, f)
	if err != nil {
		return drawn, err
	}
	data, err := charts.Gather(ctx, entries, charts.Request{
		Views:      views,
		Orders:     *f.orders,
		Amplitudes: *f.amplitudes,
		Samples:    *f.samples,
		Progress:   a.status.step("gathering the views"),
	})
	if err != nil {
		return drawn, err
	}
	if own := data.Subjects[0]; own.Trace != nil {
		a.warn(own.Design.RunWarnings(*f.samples, own.Trace.Run)...)
	}
	a.status.step("drawing")
	drawn = drawing{views: views, data: data}
	for _, view := range views {
		o := charts.Options{
			Points:    charts.FinePoints,
			Zoom:      f.zoom,
			Center:    view.Domain.Home(j.Problem),
			FlipScale: f.flip,
		}
		if f.at != "" && view.Domain == views[0].Domain {
			whole := view.Domain.Range(j.Problem)
			o.Center, err = view.Domain.Parse(f.at)
			err = cmp.Or(err, invalid.Range("", o.Center, min(whole.Min, 0), whole.Max))
			if err != nil {
				return drawn, invalid.Under("at", err)
			}
		}
		drawn.charts = append(drawn.charts, view.Chart(data, o))
		drawn.options = append(drawn.options, o)
	}
	return drawn, nil
}

// plotText lays the charts out two abreast where there is room.
func (a *app) plotText(drawn []plot.Chart, f *plotFlags) string {
	width := 100
	height := 20
	style := plot.Style{Glyphs: *f.glyphs, Frame: true}
	screen, onTerminal := terminal(a.stdout)
	lines := 0
	if onTerminal && f.path == "" {
		if w, h, err := term.GetSize(screen.Fd()); err == nil && w >= 20 {
			width, lines = w, h
		}
		style.Escapes = os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		style.Colour = style.Escapes
	}
	width = cmp.Or(f.columns, width)
	abreast := min(len(drawn), 2, max(width/40, 1))
	if lines > 0 {
		height = min(max((lines-2)/((len(drawn)+abreast-1)/abreast), 11), 30)
	}
	height = cmp.Or(f.row, height)
	var out strings.Builder
	for row := range slices.Chunk(drawn, abreast) {
		joined := make([]string, height)
		for _, c := range row {
			for i, line := range c.Text(width/abreast, height, style) {
				joined[i] += line
			}
		}
		out.WriteString(strings.Join(joined, "\n") + "\n")
	}
	return out.String()
}
