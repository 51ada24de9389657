package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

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

const (
	// defaultViewCount is how many views are drawn without --view. The first four need no simulation.
	defaultViewCount = 4
	// maxViewRepeats limits --view to this many times the number of views, which bounds the size of an image.
	maxViewRepeats = 4
)

// plotFlags holds the flags that are particular to the plot command. A number that was not given is 0, except samples.
type plotFlags struct {
	views []string
	path  string

	// These choose the designs that are overlaid.
	compare      bool
	methods      []string
	familyOrders familyOrderFlags

	// These set the sweeps and runs that some views need.
	orders     []int
	amplitudes []float64
	samples    int

	// These set the x axis. zoomCenter is kept as it was typed, because its unit depends on the first view. flipScale
	// makes a logarithmic frequency axis linear, and a linear one logarithmic.
	zoom       int
	zoomCenter string
	flipScale  bool

	// These apply only to plots as text.
	glyphs        plot.Glyphs
	columns, rows int
}

// drawnView is the chart of one view, with the options that it was drawn with.
type drawnView struct {
	view    charts.View
	options charts.Options
	chart   plot.Chart
}

// drawing holds the drawn views, and the data that they were drawn from.
type drawing struct {
	views []drawnView
	data  charts.Data
}

func (d drawing) charts() (all []plot.Chart) {
	for _, v := range d.views {
		all = append(all, v.chart)
	}
	return all
}

func (a *app) plotCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "plot DESIGN",
		Short: "Draw the plots as text, SVG, PNG or PDF, or write their data",
		Long:  "Draw the plots as text, SVG, PNG or PDF, or write their data. The views are:\n",
		Example: `  ntflab plot bp
  ntflab plot lp --view ntf,snr --compare -o lp.pdf
  ntflab plot bp --view roots --zoom 3
  ntflab plot bp --view integrand -o integrand.csv`,
	}
	for _, name := range charts.Names() {
		view, _ := charts.Lookup(name)
		c.Long += fmt.Sprintf("\n  %-12s %s", name, view.Help)
	}
	f := &plotFlags{glyphs: plot.Lines}
	c.Flags().StringSliceVar(&f.views, "view", charts.Names()[:defaultViewCount], "the views' `NAMES`, or all")
	c.Flags().StringVarP(&f.path, "output", "o", "",
		"write to `FILE`: .svg, .png, .pdf, .csv, .json or .txt; - is standard output")
	c.Flags().BoolVar(&f.compare, "compare", false, "overlay the other methods")
	c.Flags().StringSliceVar(&f.methods, "methods", nil, "overlay only the methods with these `NAMES`")
	f.familyOrders = addFamilyOrderFlags(c)
	addOrdersFlag(c, &f.orders, "the `LIST` of orders for the views convergence and orders")
	addAmplitudesFlag(c, &f.amplitudes)
	addSamplesFlag(c, &f.samples)
	a.addGlyphsFlag(c, &f.glyphs, "lines")
	addPositiveIntFlag(c, &f.zoom, "zoom", "halve the range `N` times, around --at")
	c.Flags().StringVar(&f.zoomCenter, "at", "", "the frequency, order, amplitude, level, "+
		"priority or time `X` to zoom around, as the first view has it (default: the design's own)")
	c.Flags().BoolVar(&f.flipScale, "flip-scale", false, "swap logarithmic and linear frequency")
	addPositiveIntFlag(c, &f.columns, "columns", "the text's width in `CELLS` (default: the terminal's, or 100)")
	addPositiveIntFlag(c, &f.rows, "rows", "the height of each plot in `LINES` (default: to fit the terminal, or 20)")
	setCompletions(c, "view", charts.Names())
	setCompletions(c, "methods", method.AllNames())
	return a.runOnDesign(c, func(ctx context.Context, j job) error { return a.plot(ctx, j, f) })
}

// plot draws the views, and writes them to the file of -o or to standard output. With --json, standard output gets the
// charts' data, whether or not a file is written too.
func (a *app) plot(ctx context.Context, j job, f *plotFlags) error {
	if f.path == stdoutPath {
		f.path = ""
	}
	format, err := plotFormat(f.path)
	if err != nil {
		return err
	}
	err = cmp.Or(j.checkOutput(f.path), invalid.Range("zoom", f.zoom, 0, charts.MaxZoom), checkTextSize(f))
	if err != nil {
		return err
	}
	drawn, err := a.drawViews(ctx, j, f)
	if err != nil {
		return err
	}
	var content string
	switch {
	case format == "json" || a.json && f.path == "":
		content, err = encodeJSON(newPlotJSON(drawn))
	case format == "csv":
		content, err = plotCSV(drawn)
	case format == "txt":
		content = a.plotText(drawn.charts(), f)
	default:
		var data []byte
		data, err = image.Sheet(format, charts.Heading(j.title, j.Spec), drawn.charts()...)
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
		return writeJSON(a, newPlotJSON(drawn))
	}
	return nil
}

// plotFormat returns the format that a path asks for, which is its extension without the dot. Standard output, and a
// pipe or a device with no extension, get "txt".
func plotFormat(path string) (string, error) {
	extension := filepath.Ext(path)
	if path == "" || extension == "" && files.IsStream(path) {
		return "txt", nil
	}
	format := strings.ToLower(strings.TrimPrefix(extension, "."))
	known := append(image.Formats(), "csv", "json", "txt")
	if !slices.Contains(known, format) {
		return "", invalid.Key("output", "%s has no known extension; use .%s",
			text.Quote(path), strings.Join(known, ", ."))
	}
	return format, nil
}

// lookUpViews returns the views that --view names.
func lookUpViews(names []string) (views []charts.View, err error) {
	if len(names) == 1 && strings.EqualFold(names[0], "all") {
		names = charts.Names()
	}
	if len(names) == 0 || len(names) > maxViewRepeats*len(charts.Names()) {
		return nil, invalid.Key("view", "name some of %s", text.List(charts.Names(), "and"))
	}
	for _, name := range names {
		view, err := charts.Lookup(name)
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	return views, nil
}

// drawViews solves the designs, runs the sweeps and simulations that the views need, and makes each view's chart.
func (a *app) drawViews(ctx context.Context, j job, f *plotFlags) (drawing, error) {
	views, err := lookUpViews(f.views)
	if err != nil {
		return drawing{}, err
	}
	if err := checkOrders(j, f.orders); err != nil {
		return drawing{}, err
	}
	entries, err := a.solvePlotted(ctx, j, f)
	if err != nil {
		return drawing{}, err
	}
	data, err := charts.Gather(ctx, entries, charts.Request{
		Views:      views,
		Orders:     f.orders,
		Amplitudes: f.amplitudes,
		Samples:    f.samples,
		Progress:   a.progress.step("gathering the views"),
	})
	if err != nil {
		return drawing{}, err
	}
	if own := data.Subjects[0]; own.Trace != nil { // there is a trace only if some view needed a run
		a.warn(own.Design.RunWarnings(f.samples, own.Trace.Run)...)
	}
	a.progress.step("drawing")
	drawn := drawing{data: data}
	for _, view := range views {
		o := charts.Options{
			Points:    charts.FinePoints,
			Zoom:      f.zoom,
			Center:    view.Domain.Home(j.Problem),
			FlipScale: f.flipScale,
		}
		// --at applies to the views whose x axis is the same quantity as the first view's.
		if f.zoomCenter != "" && view.Domain == views[0].Domain {
			whole := view.Domain.Range(j.Problem)
			o.Center, err = view.Domain.Parse(f.zoomCenter)
			// A logarithmic axis starts above 0, but 0 is accepted for its low end.
			err = cmp.Or(err, invalid.Range("", o.Center, min(whole.Min, 0), whole.Max))
			if err != nil {
				return drawing{}, invalid.Under("at", err)
			}
		}
		drawn.views = append(drawn.views, drawnView{view: view, options: o, chart: view.Chart(data, o)})
	}
	return drawn, nil
}

// solvePlotted returns the job's own design, followed by the designs that --compare or --methods overlay on it.
func (a *app) solvePlotted(ctx context.Context, j job, f *plotFlags) ([]study.Entry, error) {
	d, err := a.solve(ctx, j)
	if err != nil {
		return nil, err
	}
	entries := []study.Entry{{Name: d.Label(), Design: d}}
	if !f.compare && f.methods == nil {
		return entries, nil
	}
	for i, name := range f.methods {
		f.methods[i], err = text.Choose(name, method.AllNames())
		if err != nil {
			return nil, invalid.Under("methods", err)
		}
	}
	isOverlaid := func(name string) bool { return f.methods == nil || slices.Contains(f.methods, name) }
	comparison, err := compareMethods(progress.With(ctx, a.progress.step("solving the others")), j, f.familyOrders, d)
	if err != nil {
		return nil, err
	}
	for _, e := range comparison.Entries {
		if isOverlaid(e.Design.Spec.Method) && e.Name != d.Label() {
			entries = append(entries, e)
		}
	}
	if given := method.ForOwnNTF(); slices.Contains(f.methods, given.Name) && !given.Suits(j.Spec) {
		a.note("skipped " + given.Name + ": this design has no NTF of its own; give it one with --ntf")
	}
	for _, s := range comparison.Skipped {
		if isOverlaid(s.Method) {
			a.note("skipped " + s.Method + ": " + s.Reason)
		}
	}
	return entries, nil
}
