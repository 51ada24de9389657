package source

import (
	"fmt"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/internal/numeric/pulse"
	"ntflab/model"
	"ntflab/model/filter"
)

// Flag is a command-line flag that changes a design.
type Flag struct {
	// Name has no dashes before it. In Usage, the word in backquotes names the flag's value.
	Name, Usage string
	// Switch is true for a flag that may be given without a value, which then means "true".
	Switch bool
	// key finds the key that the flag sets. It is nil for a flag that stands for no single key, and that
	// [Edited.apply] handles by its name.
	key keyFinder
}

// keyFinder returns the dotted key that a flag sets in a given design, or an error if the design has no such key.
type keyFinder func(model.Spec) (string, error)

// flags lists every flag that changes a design.
var flags = []Flag{
	{Name: "method", Usage: "design `METHOD`: " + text.List(method.AllNames(), "or"), key: fixedKey("ntf.method")},
	{Name: "order", Usage: "NTF order `P`", key: fixedKey("ntf.order")},
	{Name: "gamma", Usage: "the `LIMIT` on the NTF's gain", key: fixedKey("ntf.gamma")},
	{Name: "warp", Usage: "the warped method's `LAMBDA`, or auto to search for it", key: fixedKey("ntf.warp")},
	{
		Name:  "band-priority",
		Usage: "count the noise in the signal bands `DB` more, 0 to 120",
		key:   fixedKey("ntf.band_priority"),
	},
	{Name: "band-snr", Usage: "set the least band priority that predicts `DB` of SNR in band"},
	{
		Name:   "dc-zero",
		Usage:  "put a zero of the NTF exactly at DC, so that the mean output equals a constant input",
		Switch: true,
		key:    fixedKey("ntf.dc_zero"),
	},
	{
		Name:  "peak",
		Usage: "the input peak `A` that the guaranteed method must take, or auto for the sum of the tones",
		key:   fixedKey("ntf.peak"),
	},
	{Name: "ntf", Usage: "take your own NTF from `FILE`: taps, coefficients, or a CSV export"},
	{
		Name:  "filter-order",
		Usage: "the output filter's `ORDER`, counting all poles",
		key:   firstStageKey("an order", orderKey),
	},
	{
		Name:  "cutoff",
		Usage: "the filter's cut-off, or its first band's center, in `HZ`",
		key:   firstStageKey("a cut-off or a band", cutoffKey),
	},
	{Name: "width", Usage: "the width of the filter's first band, in `HZ`", key: firstStageKey("a band", widthKey)},
	{Name: "fs", Usage: "the modulator's clock, in `HZ`", key: fixedKey("fs")},
	{Name: "osr", Usage: "make the signal band fs/(2`N`) wide; an ideal filter follows"},
	{Name: "levels", Usage: "the `NUMBER` of quantizer levels", key: fixedKey("levels")},
	{
		Name:  "dither",
		Usage: "the peak of the triangular dither, in `STEPS` of the quantizer, 0 to 2",
		key:   fixedKey("dither"),
	},
	{
		Name:  "amplitude",
		Usage: "the amplitude `A` of each test tone; full scale is 1 or 0dB, and 0 is silence",
		key:   fixedKey("signal.amplitude"),
	},
	{
		Name:  "pulse",
		Usage: "the output's pulse `SHAPE`: " + text.List(pulse.Names(), "or"),
		key:   fixedKey("output.pulse"),
	},
	{Name: "skew", Usage: "the `TIME` by which rising edges are later than falling ones", key: fixedKey("output.skew")},
	{Name: "jitter", Usage: "the clock's RMS jitter, as a `TIME` such as 50ps", key: fixedKey("output.jitter")},
	{Name: "response", Usage: "replace the filter with the measured one in `FILE`"},
	{Name: "coefficients", Usage: "replace the filter with the digital one whose coefficients are in `FILE`"},
	{Name: "corner", Usage: "design for one more state of the filter, as `KEY=VALUE`[,KEY=VALUE]; may repeat"},
	{Name: "set", Usage: "set any `KEY=VALUE` of the design file, such as filter.1.l=33u; may repeat"},
}

// stageTypeOfFlag holds, for each flag that replaces the filter with a file, the type of the stage that reads the file.
var stageTypeOfFlag = map[string]string{"response": "response", "coefficients": "digital"}

// Flags returns every flag that changes a design.
func Flags() []Flag { return slices.Clone(flags) }

// fixedKey is the keyFinder of a flag that sets the same key in every design.
func fixedKey(key string) keyFinder {
	return func(model.Spec) (string, error) { return key, nil }
}

// firstStageKey is the keyFinder of a flag that sets a key of the first stage for which keyOf returns one. If no stage
// has such a key, the error says that the filter lacks what, such as "a band".
func firstStageKey(what string, keyOf func(filter.Stage) string) keyFinder {
	return func(s model.Spec) (string, error) {
		for i, stage := range s.Filter {
			if key := keyOf(stage); key != "" {
				return fmt.Sprintf("filter.%d.%s", i+1, key), nil
			}
		}
		exampleKey := "type"
		if len(s.Filter) > 0 {
			exampleKey = designfile.StageKeys(s.Filter[0].Type)[0]
		}
		return "", invalid.Input("no stage of this filter has %s; change its keys with --set, "+
			"as in --set filter.1.%s=...", what, exampleKey)
	}
}

// keyIfTaken returns the key if the stage's type takes it, and else "".
func keyIfTaken(s filter.Stage, key string) string {
	if slices.Contains(designfile.StageKeys(s.Type), key) {
		return key
	}
	return ""
}

// orderKey returns the stage's key for --filter-order, or "" if it has none.
func orderKey(s filter.Stage) string { return keyIfTaken(s, "order") }

// cutoffKey returns the stage's key for --cutoff, or "" if it has none.
func cutoffKey(s filter.Stage) string {
	if len(s.Bands) > 0 {
		return "bands.1.center"
	}
	return keyIfTaken(s, "cutoff")
}

// widthKey returns the stage's key for --width, or "" if it has none.
func widthKey(s filter.Stage) string {
	if len(s.Bands) > 0 {
		return "bands.1.width"
	}
	return ""
}
