package tour

import (
	"slices"

	"ntflab/internal/input/source"
	"ntflab/internal/output/knobs"
	"ntflab/internal/study"
	"ntflab/tui/internal/plots"
)

// Scene is a caption, and the keys that are pressed under it.
type Scene struct {
	Caption string
	Keys    []string
	// preset, if set, is opened with the changes before the keys. Otherwise the last scene's design stays.
	preset  string
	changes []source.Override
	// knob, if set, is the key of the knob to choose.
	knob string
	page plots.Page
}

func presses(key string, times int) []string { return slices.Repeat([]string{key}, times) }

func thereAndBack(key, back string, times int) []string {
	return append(presses(key, times), presses(back, times)...)
}

// Scenes returns the scenes in the order in which they play. The axes do not move while a scene's keys turn a knob, so
// a scene that changes the depth of the NTF's notch starts where the notch is deepest, and the curve stays in view.
func Scenes() []Scene {
	freePoles := []source.Override{{Flag: "method", Value: study.FreePoles().Name}, {Flag: "order", Value: "8"}}
	return []Scene{
		{
			Caption: "BP: each frame is a new optimum. The shorter the FIR, the shallower its notch.",
			Keys:    thereAndBack("left", "right", 24),
			preset:  "bp",
			knob:    "ntf.order",
		},
		{
			Caption: "Move the filter's band, and the notch goes with it.",
			Keys:    thereAndBack("right", "left", 10),
			knob:    "filter.1.bands.1.center",
		},
		{
			Caption: "A higher γ predicts less noise than the pinned design…",
			Keys:    append([]string{"space"}, presses("right", 8)...),
			knob:    "ntf.gamma",
		},
		{
			Caption: "…but the real loop runs away. The verify page simulates every change.",
			page:    plots.VerifyPage,
		},
		{
			Caption: "Lower γ to 1.5, and it is stable again.",
			Keys:    presses("left", 8),
			page:    plots.VerifyPage,
		},
		{
			Caption: "Warping beats the pinned FIR of order 49 with order 12.",
			Keys:    []string{"space", "right"},
			preset:  "bp",
			knob:    knobs.MethodKey,
		},
		{
			Caption: "With free poles, iir needs only order 8 to come within 0.1 dB of the limit.",
			Keys:    thereAndBack("left", "right", 4),
			preset:  "bp",
			changes: freePoles,
			knob:    "ntf.order",
		},
		{
			Caption: "The compare page sets every method on the same filter.",
			Keys:    presses("down", 6),
			preset:  "bp",
			page:    plots.ComparePage,
		},
		{
			Caption: "LP: a steep filter wants a steep NTF, and a gentle filter a gentle one.",
			Keys:    thereAndBack("left", "right", 3),
			preset:  "lp",
			changes: []source.Override{
				{Flag: "filter-order", Value: "4"},
				{Flag: "cutoff", Value: "20k"},
				{Flag: "order", Value: "32"},
			},
			knob: "filter.1.order",
		},
		{
			Caption: "The NTF follows the filter's cut-off.",
			Keys:    thereAndBack("right", "left", 14),
			knob:    "filter.1.cutoff",
		},
		{
			Caption: "Class D: band priority gives up 1.4 dB overall for 35 dB in the audio band.",
			Keys:    presses("right", 8),
			preset:  "class-d",
			knob:    knobs.PriorityKey,
		},
		{
			Caption: "A real pin rises later than it falls. 1 ns of that skew takes 105 dB down to 46.",
			Keys:    presses("right", 7),
			preset:  "rc-dac",
			knob:    knobs.SkewKey,
			page:    plots.OutputPage,
		},
		{
			Caption: "PWM has the same two edges in every frame, so the skew no longer matters.",
			Keys:    presses("right", 4),
			knob:    knobs.PulseKey,
			page:    plots.OutputPage,
		},
		{
			Caption: "Multi-band: a notch for each band, which the classic methods cannot give.",
			Keys:    thereAndBack("right", "left", 8),
			preset:  "multiband",
			changes: freePoles,
			knob:    "filter.1.bands.2.center",
		},
	}
}
