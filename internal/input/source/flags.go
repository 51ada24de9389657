package source

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
)

// Flag is a flag that overrides a design.
type Flag struct {
	Name, Usage string
	// Switch marks one that needs no value, and is then true.
	Switch bool
	// key returns the design's key that the flag sets. It is nil for the flags that do more.
	key func(model.Spec) (string, error)
}

func always(key string) func(model.Spec) (string, error) {
	return func(model.Spec) (string, error) { return key, nil }
}

// inStage returns the key that pick finds in the first stage that has one.
func inStage(lacking string, pick func(filter.Stage) string) func(model.Spec) (string, error) {
	return func(s model.Spec) (string, error) {
		for i, stage := range s.Filter {
			if key := pick(stage); key != "" {
				return fmt.Sprintf("filter.%d.%s", i+1, key), nil
			}
		}
		return "", invalid.Input("no stage of this filter has %s; change its keys with --set, "+
			"as in --set filter.1.%s=...", lacking, designfile.StageKeys(s.Filter[0].Type)[0])
	}
}

// ownKey returns the key if the stage's type has it.
func ownKey(s filter.Stage, key string) string {
	if slices.Contains(designfile.StageKeys(s.Type), key) {
		return key
	}
	return ""
}

func orderKey(s filter.Stage) string { return ownKey(s, "order") }

func cutoffKey(s filter.Stage) string {
	if len(s.Bands) > 0 {
		return "bands.1.center"
	}
	return ownKey(s, "cutoff")
}

func widthKey(s filter.Stage) string {
	if len(s.Bands) > 0 {
		return "bands.1.width"
	}
	return ""
}

var flags = []Flag{
	{Name: "method", Usage: "design `METHOD`: " + text.List(method.Names(nil), "or"), key: always("ntf.method")},
	{Name: "order", Usage: "NTF order `P`", key: always("ntf.order")},
	{Name: "gamma", Usage: "the `LIMIT` on the NTF's gain", key: always("ntf.gamma")},
	{Name: "warp", Usage: "the warped method's `LAMBDA`, or auto to search for it", key: always("ntf.warp")},
	{
		Name:  "band-priority",
		Usage: "count the noise in the signal bands `DB` more, 0 to 120",
		key:   always("ntf.band_priority"),
	},
	{Name: "band-snr", Usage: "set the least band priority that predicts `DB` of SNR in band"},
	{
		Name:   "dc-zero",
		Usage:  "put a zero of the NTF exactly at DC, so that the mean output equals a constant input",
		Switch: true,
		key:    always("ntf.dc_zero"),
	},
	{
		Name:  "peak",
		Usage: "the input peak `A` that the guaranteed method must take, or auto for the sum of the tones",
		key:   always("ntf.peak"),
	},
	{Name: "ntf", Usage: "take your own NTF from `FILE`: taps, coefficients, or a CSV export"},
	{
		Name:  "filter-order",
		Usage: "the output filter's `ORDER`, counting all poles",
		key:   inStage("an order", orderKey),
	},
	{
		Name:  "cutoff",
		Usage: "the filter's cut-off, or its first band's center, in `HZ`",
		key:   inStage("a cut-off or a band", cutoffKey),
	},
	{Name: "width", Usage: "the width of the filter's first band, in `HZ`", key: inStage("a band", widthKey)},
	{Name: "fs", Usage: "the modulator's clock, in `HZ`", key: always("fs")},
	{Name: "osr", Usage: "make the signal band fs/(2`N`) wide; an ideal filter follows"},
	{Name: "levels", Usage: "the `NUMBER` of quantizer levels", key: always("levels")},
	{
		Name:  "dither",
		Usage: "the peak of the triangular dither, in `STEPS` of the quantizer, 0 to 2",
		key:   always("dither"),
	},
	{
		Name:  "amplitude",
		Usage: "the amplitude `A` of each test tone; full scale is 1 or 0dB, and 0 is silence",
		key:   always("signal.amplitude"),
	},
	{Name: "response", Usage: "replace the filter with the measured one in `FILE`"},
	{Name: "coefficients", Usage: "replace the filter with the digital one whose coefficients are in `FILE`"},
	{Name: "corner", Usage: "design for one more state of the filter, as `KEY=VALUE`[,KEY=VALUE]; may repeat"},
	{Name: "set", Usage: "set any `KEY=VALUE` of the design file, such as filter.1.l=33u; may repeat"},
}

// stageOfFlag holds the type of the stage that a flag with a file makes.
var stageOfFlag = map[string]string{"response": "response", "coefficients": "digital"}

// Flags returns every flag that overrides a design.
func Flags() []Flag { return slices.Clone(flags) }

// Override is one use of a flag.
type Override struct {
	Flag, Value string
	// Beside makes --ntf keep the design's method, for a command that sets the two side by side.
	Beside bool
}

// Edited is an origin's design with overrides applied.
type Edited struct {
	*Origin
	Current model.Spec
	// BandSNRDB, if set, is the in-band SNR that is yet to set the band priority, which takes the solver.
	BandSNRDB *float64
	// Warnings tell of what a flag changed besides its own value.
	Warnings []string
	// setBy holds the flag that set each key.
	setBy map[string]string
}

// turn tells when an override is applied: first those that others build on, and last the one that builds on others.
func (use Override) turn() int {
	switch {
	case use.Flag == "ntf":
		return -1
	case slices.Contains([]string{"response", "coefficients", "method", "fs"}, use.Flag):
		return 0
	case use.Flag == "set" && strings.HasPrefix(use.Value, "fs="):
		return 0
	case use.Flag == "osr":
		return 2
	}
	return 1
}

// Edit applies overrides to s in their turns, and within a turn in the order given.
func (o *Origin) Edit(s model.Spec, overrides []Override) (*Edited, error) {
	e := &Edited{Origin: o, Current: s, setBy: map[string]string{}}
	overrides = slices.Clone(overrides)
	slices.SortStableFunc(overrides, func(a, b Override) int { return a.turn() - b.turn() })
	namesMethod := slices.ContainsFunc(overrides, func(use Override) bool { return use.Flag == "method" })
	for _, use := range overrides {
		use.Beside = use.Beside || namesMethod
		if err := e.apply(use); err != nil {
			return nil, fmt.Errorf("--%s: %w", use.Flag, err)
		}
	}
	if flag := e.setBy["ntf.band_priority"]; flag != "" && e.BandSNRDB != nil {
		return nil, invalid.Input("--band-snr and --%s both set the band priority; give one of them", flag)
	}
	fitted, moves := Fit(e.Current, s)
	e.Warnings = append(e.Warnings, moves...)
	e.Current = Restate(fitted, s)
	return e, nil
}

func (e *Edited) apply(use Override) (err error) {
	key, value := "", use.Value
	switch use.Flag {
	case "method":
		e.setBy["ntf.method"] = use.Flag
		e.setBy["ntf.order"] = use.Flag
		e.Current, err = method.Switch(e.Current, value)
		return err
	case "response", "coefficients":
		if other := e.setBy["filter"]; other != "" && other != use.Flag {
			return invalid.Input(
				"--%s replaces the filter too; give one of them, and add a stage with --set filter.2.type=...", other)
		}
		if value == "" {
			return invalid.Input("the file's name is empty")
		}
		e.Current.Filter = []filter.Stage{{Type: stageOfFlag[use.Flag]}}
		key = "filter.1.file"
		e.setBy["filter"] = use.Flag
		e.dropCorners()
	case "ntf":
		return e.applyNTF(use)
	case "corner":
		e.Current, key, err = designfile.AddCorner(e.Current, value)
		e.setBy[key] = use.Flag
		return err
	case "osr":
		return e.applyOSR(value)
	case "band-snr":
		db, err := si.Parse(value, "dB")
		e.BandSNRDB = &db
		return cmp.Or(err, invalid.Range("", db, -100, 400))
	case "set":
		var ok bool
		key, value, ok = strings.Cut(value, "=")
		if !ok {
			return invalid.Input("%s has no value; write KEY=VALUE, such as ntf.gamma=2", text.Quote(use.Value))
		}
		key = strings.TrimSpace(key)
	default:
		i := slices.IndexFunc(flags, func(f Flag) bool { return f.Name == use.Flag })
		if i < 0 {
			return invalid.Input("there is no such flag")
		}
		key, err = flags[i].key(e.Current)
		if err != nil {
			return err
		}
	}
	e.setBy[key] = use.Flag
	e.Current, err = designfile.Set(e.Current, key, value)
	return err
}

// dropCorners goes with replacing the filter that they change.
func (e *Edited) dropCorners() {
	if designfile.StatedCorners(e.Current) != nil {
		e.Warnings = append(e.Warnings, "the design's corners were those of its own filter, and are left out")
	}
	e.Current.Corners = nil
}

// applyNTF takes a file's name, or else a list of taps in brackets.
func (e *Edited) applyNTF(use Override) (err error) {
	if use.Value == "" {
		return invalid.Input("the file's name is empty")
	}
	key := "ntf.file"
	if strings.HasPrefix(use.Value, "[") && !files.Exists(use.Value) {
		key = "ntf.taps"
	}
	e.setBy[key] = use.Flag
	e.Current.Given = model.Given{}
	e.Current, err = designfile.Set(e.Current, key, use.Value)
	if !use.Beside {
		e.Current = method.ForOwnNTF().ApplyTo(e.Current)
	}
	return err
}

// FlagFor returns a flag, as it is typed, that has set a key for which is holds, or else "".
func (e *Edited) FlagFor(is func(key string) bool) string {
	for _, key := range slices.Sorted(maps.Keys(e.setBy)) {
		if is(key) && e.setBy[key] == "set" {
			return "--set " + key
		}
		if is(key) {
			return "--" + e.setBy[key]
		}
	}
	return ""
}

// sections are what the keys of a design start with.
var sections = []string{"fs", "levels", "dither", "ntf", "signal", "filter", "corner"}

// Blame names the flag, or else the file's line, that gave the value which an error is about.
func (e *Edited) Blame(err error) error {
	bad, ok := errors.AsType[*invalid.Error](err)
	if !ok || bad.Key == "" {
		return err
	}
	if _, undecided := errors.AsType[*designfile.Undecided](err); undecided {
		err = fmt.Errorf("%w; as a flag, that is --set %s=VALUE", err, bad.Key)
	}
	nearest := ""
	for key := range e.setBy {
		related := designfile.Within(bad.Key, key) || designfile.Within(key, bad.Key)
		if related && (len(key) > len(nearest) || len(key) == len(nearest) && key < nearest) {
			nearest = key
		}
	}
	if nearest != "" {
		return fmt.Errorf("--%s: %w", e.setBy[nearest], err)
	}
	if section, _, _ := strings.Cut(bad.Key, "."); !slices.Contains(sections, section) {
		return fmt.Errorf("--%w", err) // every other key is a command's own flag
	}
	return e.Locate(err)
}
