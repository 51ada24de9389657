package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/designfile"
	"ntflab/internal/invalid"
	"ntflab/internal/study"
	"ntflab/internal/text"
	"ntflab/model"
	"ntflab/model/filter"
)

// Flag is a flag that overrides a design.
type Flag struct {
	Name, Usage string
	// key returns the design's key that the flag sets. It is nil for the two flags that do more.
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
		return "", invalid.Input("no stage of this filter has %s; change its keys with --set, as in --set filter.1.%s=...", lacking, designfile.StageKeys(s.Filter[0].Type)[0])
	}
}

func keyIf(has bool, key string) string { return map[bool]string{true: key}[has] }

var flags = []Flag{
	{"method", "design `METHOD`: " + text.List(designfile.MethodNames(), "or"), always("ntf.method")},
	{"order", "NTF order `P`", always("ntf.order")},
	{"gamma", "the `LIMIT` on the NTF's gain", always("ntf.gamma")},
	{"warp", "the warped method's `LAMBDA`, or auto to search for it", always("ntf.warp")},
	{"filter-order", "the output filter's `ORDER`, counting all poles", inStage("an order", func(s filter.Stage) string {
		return keyIf(slices.Contains(designfile.StageKeys(s.Type), "order"), "order")
	})},
	{"cutoff", "the filter's cut-off, or its first band's center, in `HZ`", inStage("a cut-off or a band", func(s filter.Stage) string {
		return keyIf(len(s.Bands) > 0, "bands.1.center") + keyIf(len(s.Bands) == 0 && slices.Contains(designfile.StageKeys(s.Type), "cutoff"), "cutoff")
	})},
	{"width", "the width of the filter's first band, in `HZ`", inStage("a band", func(s filter.Stage) string { return keyIf(len(s.Bands) > 0, "bands.1.width") })},
	{"fs", "the modulator's clock, in `HZ`", always("fs")},
	{"levels", "the `NUMBER` of quantizer levels", always("levels")},
	{"amplitude", "the amplitude `A` of each test tone; full scale is 1", always("signal.amplitude")},
	{"response", "replace the filter with the measured one in `FILE`", nil},
	{"set", "set any `KEY=VALUE` of the design file, such as filter.1.l=33u; may repeat", nil},
}

// Flags returns every flag that overrides a design.
func Flags() []Flag { return slices.Clone(flags) }

// Override is one use of a flag.
type Override struct{ Flag, Value string }

// Edited is an origin's design with overrides applied.
type Edited struct {
	*Origin
	Current model.Spec
	// setBy holds the flag that set each key.
	setBy map[string]string
}

// Edit applies overrides to s in the order given, but for --response, --method and the clock, which others build on.
func (o *Origin) Edit(s model.Spec, overrides []Override) (*Edited, error) {
	e := &Edited{Origin: o, Current: s, setBy: map[string]string{}}
	for _, early := range []bool{true, false} {
		for _, use := range overrides {
			if (slices.Contains([]string{"response", "method", "fs"}, use.Flag) || use.Flag == "set" && strings.HasPrefix(use.Value, "fs=")) != early {
				continue
			}
			if err := e.apply(use); err != nil {
				return nil, fmt.Errorf("--%s: %w", use.Flag, err)
			}
		}
	}
	e.Current = Restate(e.Current, s)
	return e, nil
}

func (e *Edited) apply(use Override) (err error) {
	key, value := "", use.Value
	switch use.Flag {
	case "method":
		e.setBy["ntf.method"], e.setBy["ntf.order"] = use.Flag, use.Flag
		e.Current, err = study.WithMethod(e.Current, value)
		return err
	case "response":
		e.Current.Filter, key, e.setBy["filter"] = []filter.Stage{{Type: "response"}}, "filter.1.file", use.Flag
	case "set":
		var ok bool
		if key, value, ok = strings.Cut(value, "="); !ok {
			return invalid.Input("%s has no value; write KEY=VALUE, such as ntf.gamma=2", text.Quote(use.Value))
		}
		key = strings.TrimSpace(key)
	default:
		i := slices.IndexFunc(flags, func(f Flag) bool { return f.Name == use.Flag })
		if i < 0 {
			return invalid.Input("there is no such flag")
		} else if key, err = flags[i].key(e.Current); err != nil {
			return err
		}
	}
	e.setBy[key] = use.Flag
	e.Current, err = designfile.Set(e.Current, key, value)
	return err
}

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
		related := strings.HasPrefix(bad.Key+".", key+".") || strings.HasPrefix(key, bad.Key+".")
		if related && (len(key) > len(nearest) || len(key) == len(nearest) && key < nearest) {
			nearest = key
		}
	}
	if nearest != "" {
		return fmt.Errorf("--%s: %w", e.setBy[nearest], err)
	} else if section, _, _ := strings.Cut(bad.Key, "."); !slices.Contains([]string{"fs", "levels", "ntf", "signal", "filter"}, section) {
		return fmt.Errorf("--%w", err) // every other key is a command's own flag
	}
	return e.Locate(err)
}

// Command returns the command line that opens s in the workbench, if flags can take its origin there.
func (o *Origin) Command(s model.Spec) (string, bool) {
	const longest = 300
	words := []string{"ntflab", o.Preset}
	if o.Path != "" {
		if words[1] = o.Path; !strings.ContainsAny(o.Path, `./\`) || strings.HasPrefix(o.Path, "-") {
			words[1] = "./" + o.Path // or it could pass for a command, a preset or a flag
		}
	}
	if words[1] == "" {
		return "", false
	}
	var overrides []Override
	reached := o.Spec
	use := func(flag, value string) {
		overrides = append(overrides, Override{flag, value})
		words = append(words, "--"+flag, value)
		if e, err := o.Edit(o.Spec, overrides); err == nil {
			reached = e.Current
		}
	}
	if len(s.Filter) == 1 && s.Filter[0].File != "" && (len(reached.Filter) != 1 || reached.Filter[0].File != s.Filter[0].File) {
		use("response", s.Filter[0].File)
	}
	if len(s.Filter) != len(reached.Filter) {
		return "", false
	}
	for _, f := range flags[:len(flags)-2] {
		if key, err := f.key(reached); err == nil && designfile.Get(s, key) != designfile.Get(reached, key) && designfile.Get(s, key) != "" {
			use(f.Name, designfile.Get(s, key))
		}
	}
	var keys []string
	for i, stage := range s.Filter {
		for _, key := range append([]string{"type"}, designfile.StageKeys(stage.Type)...) {
			keys = append(keys, fmt.Sprintf("filter.%d.%s", i+1, key))
		}
	}
	for _, key := range append(keys, "hold", "ntf.warp", "ntf.zero_placement", "signal.bands", "signal.tones") {
		if value := designfile.Get(s, key); value != designfile.Get(reached, key) && (value != "" || !strings.HasPrefix(key, "filter")) {
			use("set", key+"="+value)
		}
	}
	for i := range words {
		words[i] = text.Shell(words[i])
	}
	command := strings.Join(words, " ")
	_, err := o.Edit(o.Spec, overrides)
	return command, err == nil && Same(reached, s) && len(command) <= longest
}
