package tour

import (
	"slices"

	"ntflab/internal/output/knobs"
	"ntflab/tui/internal/plots"
)

// Scene is a caption, and the keys that are pressed under it.
type Scene struct {
	Caption string
	Keys    []string
	// preset, if set, is opened first, and knob chosen.
	preset, knob string
	page         plots.Page
}

func presses(key string, times int) []string { return slices.Repeat([]string{key}, times) }

func thereAndBack(key, back string, times int) []string {
	return append(presses(key, times), presses(back, times)...)
}

// Scenes are played in this order.
var Scenes = []Scene{
	{
		Caption: "LP: each frame is a new optimum. A longer FIR takes the noise to its limit.",
		Keys:    thereAndBack("left", "right", 10),
		preset:  "lp",
		knob:    "ntf.order",
	},
	{
		Caption: "A steeper filter hides more noise, and the NTF makes use of that.",
		Keys:    thereAndBack("right", "left", 5),
		knob:    "filter.1.order",
	},
	{
		Caption: "The NTF follows the filter's cut-off.",
		Keys:    thereAndBack("right", "left", 14),
		knob:    "filter.1.cutoff",
	},
	{
		Caption: "BP: a steep filter needs a long FIR. Watch the notch deepen.",
		Keys:    thereAndBack("left", "right", 36),
		preset:  "bp",
		knob:    "ntf.order",
	},
	{
		Caption: "Move the band, and the notch goes with it.",
		Keys:    thereAndBack("right", "left", 18),
		knob:    "filter.1.bands.1.center",
	},
	{
		Caption: "A higher γ predicts less noise than the pinned design…",
		Keys:    append([]string{"space"}, presses("right", 8)...),
		knob:    "ntf.gamma",
	},
	{
		Caption: "…but the real loop runs away. The verify page simulates every change.",
		page:    plots.Verify,
	},
	{
		Caption: "Lower γ to 1.5, and it is stable again.",
		Keys:    presses("left", 8),
		page:    plots.Verify,
	},
	{
		Caption: "Warping beats the FIR of order 49 with order 12.",
		Keys:    []string{"right"},
		knob:    knobs.MethodKey,
	},
	{
		Caption: "The compare page sets every method on the same filter.",
		page:    plots.Compare,
	},
	{
		Caption: "Class D: band priority gives up 1.4 dB overall for 35 dB in the audio band.",
		Keys:    presses("right", 8),
		preset:  "class-d",
		knob:    knobs.PriorityKey,
		page:    plots.Band,
	},
	{
		Caption: "Multi-band: two bands at once, which the classic methods cannot do.",
		Keys:    thereAndBack("right", "left", 12),
		preset:  "multiband",
		knob:    "filter.1.bands.2.center",
	},
}
