// Package manual is the help page. It lists the keys, and says what the plots, the knobs and the results mean.
package manual

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/common"
	"ntflab/tui/internal/keymap"
	"ntflab/tui/internal/layout"
	"ntflab/tui/internal/plots"
	"ntflab/tui/internal/style"
)

// meaning explains a term.
type meaning struct{ term, text string }

var resultMeanings = []meaning{
	{term: "σ_H", text: "the noise after the filter, in the linear model, against a power of 1"},
	{term: "SNR", text: "predicted: the tones after the filter, over that noise"},
	{term: "SINAD", text: "simulated over 2^18 samples: the output's tones over all the rest of it"},
	{term: "in band", text: "the same figure, counting only the noise in the signal bands"},
	{term: "to limit", text: "how much less noise an NTF of any order could have at this γ"},
	{term: "gap", text: "the duality gap: the proof that no NTF of this order does better"},
	{term: "local optimum", text: "no nearby NTF does better; no other can, by more than the way to the limit"},
	{term: "dead zone", text: "the level under which a tone is lost: estimated, and measured on the verify page"},
	{term: "max amplitude", text: "the highest at which runs of 2^18 samples hold their SINAD"},
	{term: "stress", text: "whether four hard signals break the loop, and the highest peak of each"},
	{term: "idle tone", text: "the strongest line that a constant input leaves in band"},
	{term: "guaranteed", text: "the input peak that can never overload the quantizer"},
	{term: "DR", text: "dynamic range: the SINAD in band at -60 dBFS, plus 60 dB"},
	{term: "best", text: "on the compare page, the highest simulated SINAD: overall, or in band"},
	{term: "+0.12", text: "beside a result, what the last step did to it; it clears when the axes fit again"},
	{term: "~", text: "marks a value that belongs to an older design"},
}

// Manual is the help for one page of plots.
type Manual struct {
	*common.State
	Keys  keymap.Map
	Plots *plots.Model
}

// Lines starts with the design's warnings, which the message line may have cut short.
func (m Manual) Lines() []string {
	var warnings []meaning
	for _, warning := range m.Results.Warnings() {
		warnings = append(warnings, meaning{term: "!", text: warning})
	}
	if warnings == nil {
		return m.body()
	}
	return slices.Concat(m.section("Warnings", m.Window.Width, 1, warnings), []string{""}, m.body())
}

func (m Manual) body() []string {
	const keysWidth = 56
	var keys []meaning
	for _, b := range m.Keys {
		keys = append(keys, meaning{term: b.Manual.Key, text: b.Manual.Desc})
	}
	width := m.Window.Width
	if width >= 2*keysWidth+10 {
		return layout.Beside(m.section("Keys", keysWidth, 9, keys), keysWidth, m.meanings(width-keysWidth))
	}
	var lines []string
	if width < layout.FullWidth {
		lines = m.section("Keys", width, 8, keys)
	} else {
		half := (len(keys) + 1) / 2
		left := m.section("Keys", width/2, 8, keys[:half])
		lines = layout.Beside(left, width/2, m.section("", width/2, 8, keys[half:]))
	}
	return slices.Concat(lines, []string{""}, m.meanings(width))
}

func (m Manual) meanings(width int) []string {
	const termWidth = 13
	var ofPlots, ofKnobs []meaning
	for i, view := range m.Plots.Views() {
		ofPlots = append(ofPlots, meaning{term: fmt.Sprint(i+1, " ", view.Name), text: view.Help})
	}
	for _, k := range knobs.List(m.Document.Spec, m.Derived()) {
		ofKnobs = append(ofKnobs, meaning{term: k.Label, text: k.Help})
	}
	return slices.Concat(
		m.section("Plots on this page", width, termWidth, ofPlots),
		[]string{""},
		m.section("Knobs", width, termWidth, ofKnobs),
		[]string{""},
		m.section("Results", width, termWidth, resultMeanings),
	)
}

// section lays terms and their meanings out in a width.
func (m Manual) section(title string, width, termWidth int, meanings []meaning) []string {
	theme := m.Theme
	lines := []string{" " + theme.Paint(style.Heading, title)}
	for _, meaning := range meanings {
		term := theme.Paint(style.Accent, style.Fit(theme.Spell(meaning.term), termWidth))
		wrapped := ansi.Wrap(theme.Spell(meaning.text), max(width-termWidth-4, 10), "")
		for line := range strings.SplitSeq(wrapped, "\n") {
			lines = append(lines, "  "+term+" "+line)
			term = strings.Repeat(" ", termWidth)
		}
	}
	return lines
}
