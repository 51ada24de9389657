package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/style"
)

// meaning is an entry of the help page: a term, and the text that explains it.
type meaning struct{ term, text string }

// resultMeanings explains the labels and marks that appear among the results.
var resultMeanings = []meaning{
	{term: "σ_H", text: "the noise after the filter, in the linear model, against a power of 1"},
	{term: "SNR", text: "predicted: the tones after the filter, over that noise"},
	{term: "SINAD", text: "simulated over 2^18 samples: the output's tones over all the rest of it"},
	{term: "real SINAD", text: "the same at the pins, with the shape of their pulses and the flaws of their edges"},
	{term: "in band", text: "the same figure, counting only the noise in the signal bands"},
	{term: "switching", text: "how many times a second each pin turns on and off"},
	{term: "clock", text: "the tick clock, which makes the edges; fs is the rate of the frames"},
	{term: "offset", text: "the real output's error at DC, as a share of full scale (FS); it is not counted as noise"},
	{term: "to limit", text: "how much less noise an NTF of any order could have at this γ"},
	{term: "gap", text: "the duality gap: the proof that no NTF of this order does better"},
	{term: "local optimum", text: "no nearby NTF does better; no other can, by more than the way to the limit"},
	{term: "dead zone", text: "the level under which a tone is lost: estimated, and measured on the verify page"},
	{term: "max amplitude", text: "the highest at which runs of 2^18 samples hold their SINAD"},
	{term: "stress", text: "whether four hard signals break the loop, and the highest peak of each"},
	{term: "lifetime", text: "the mean time until the loop runs away, on the worst of some steady signals"},
	{term: "idle tone", text: "the strongest line that a constant input leaves in band"},
	{term: "guaranteed", text: "the input peak that can never overload the quantizer"},
	{term: "DR", text: "dynamic range: the SINAD in band at -60 dBFS, plus 60 dB"},
	{term: "best", text: "on the compare page, the highest simulated SINAD: overall, or in band"},
	{term: "+0.12", text: "beside a result, what the last step did to it; it clears when the axes fit again"},
	{term: "~", text: "marks a value that belongs to an older design"},
}

// The widths of the help page's columns, in cells.
const (
	// helpKeysWidth is the width of the list of keys when the glossary stands beside it. Most keys then take one line.
	helpKeysWidth = 56
	// minSideBySideHelpWidth is the narrowest window that has the glossary beside the keys. The glossary has the longer
	// texts, so it needs somewhat more room than the keys.
	minSideBySideHelpWidth = 2*helpKeysWidth + 10
	// keyNameWidth fits the longest key name, "q ctrl+c".
	keyNameWidth = 8
	// glossaryTermWidth fits the longest terms, such as "max amplitude".
	glossaryTermWidth = 13
	// helpMargins is the indent before a term, the space after it, and one cell at the right.
	helpMargins = 4
	// minHelpTextWidth keeps the text from wrapping letter by letter in a very narrow window. It is cut off instead.
	minHelpTextWidth = 10
)

// helpLines returns the help page, which lists the keys and explains the current page's plots, the knobs and the
// results. It starts with the design's warnings in full, since the message line may have cut them short.
func (w *workbench) helpLines() []string {
	var warnings []meaning
	for _, warning := range w.Results.Warnings() {
		warnings = append(warnings, meaning{term: "!", text: warning})
	}
	if warnings == nil {
		return w.helpBody()
	}
	const markWidth = len("!")
	return slices.Concat(w.helpSection("Warnings", w.Window.Width, markWidth, warnings), []string{""}, w.helpBody())
}

// helpBody returns the keys and the glossary, side by side in a wide window. In a narrower one the keys come first, in
// two columns if the window has the standard width.
func (w *workbench) helpBody() []string {
	var keys []meaning
	for _, b := range w.keys {
		keys = append(keys, meaning{term: b.HelpEntry.Key, text: b.HelpEntry.Desc})
	}
	width := w.Window.Width
	if width >= minSideBySideHelpWidth {
		left := w.helpSection("Keys", helpKeysWidth, keyNameWidth+1, keys)
		return layout.Beside(left, helpKeysWidth, w.glossary(width-helpKeysWidth))
	}
	var lines []string
	if width < layout.StandardWidth {
		lines = w.helpSection("Keys", width, keyNameWidth, keys)
	} else {
		half := (len(keys) + 1) / 2
		left := w.helpSection("Keys", width/2, keyNameWidth, keys[:half])
		lines = layout.Beside(left, width/2, w.helpSection("", width/2, keyNameWidth, keys[half:]))
	}
	return slices.Concat(lines, []string{""}, w.glossary(width))
}

// glossary explains the plots of the current page, the knobs and the results.
func (w *workbench) glossary(width int) []string {
	var plotMeanings, knobMeanings []meaning
	for i, view := range w.plots.Views() {
		plotMeanings = append(plotMeanings, meaning{term: fmt.Sprint(i+1, " ", view.Name), text: view.Help})
	}
	for _, k := range knobs.List(w.Document.Spec, w.Derived()) {
		knobMeanings = append(knobMeanings, meaning{term: k.Label, text: k.Help})
	}
	return slices.Concat(
		w.helpSection("Plots on this page", width, glossaryTermWidth, plotMeanings),
		[]string{""},
		w.helpSection("Knobs", width, glossaryTermWidth, knobMeanings),
		[]string{""},
		w.helpSection("Results", width, glossaryTermWidth, resultMeanings),
	)
}

// helpSection returns a title over two columns: the terms, and their texts wrapped to fit the width.
func (w *workbench) helpSection(title string, width, termWidth int, meanings []meaning) []string {
	theme := w.Theme
	lines := []string{" " + theme.Paint(style.Heading, title)}
	for _, meaning := range meanings {
		term := theme.Paint(style.Accent, style.Fit(theme.Spell(meaning.term), termWidth))
		wrapped := ansi.Wrap(theme.Spell(meaning.text), max(width-termWidth-helpMargins, minHelpTextWidth), "")
		for line := range strings.SplitSeq(wrapped, "\n") {
			lines = append(lines, "  "+term+" "+line)
			term = strings.Repeat(" ", termWidth)
		}
	}
	return lines
}
