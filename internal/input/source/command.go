package source

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

// maxCommandBytes is the longest command that is offered: about four lines of a terminal. A longer one, such as one
// with a list of coefficients, is harder to copy than a design file is to save.
const maxCommandBytes = 300

// omittedDefaults holds the default of each key that has a flag and that a design file leaves out at its default.
// [designfile.Get] returns "" for such a key, but its flag needs a value.
var omittedDefaults = map[string]string{
	"dither":            "0",
	"ntf.band_priority": "0",
	"ntf.dc_zero":       "false",
	"ntf.peak":          "auto",
}

// keysAfterFilter are the keys outside the filter that a command gives with --set. They come after the filter's keys,
// because moving a band of the filter moves the signal too.
var keysAfterFilter = []string{"hold", "ntf.warp", "ntf.zero_placement", "ntf.column", "signal.bands", "signal.tones"}

// Command returns a shell command that opens the design s in the workbench, as the origin with some flags. It returns
// false if no flags give exactly s, or if the command would be too long.
func (o *Origin) Command(s model.Spec) (string, bool) {
	design := o.Preset
	if o.Path != "" {
		design = o.Path
		if !looksLikePath(o.Path) || strings.HasPrefix(o.Path, "-") {
			design = "./" + o.Path // Otherwise it could be taken for a command, a preset or a flag.
		}
	}
	if design == "" {
		return "", false
	}
	b := commandBuilder{origin: o, target: s, reached: o.Spec}
	b.addFilterFile()
	if len(s.Filter) != len(b.reached.Filter) {
		return "", false
	}
	if s.Given.File != "" && s.Given.File != b.reached.Given.File {
		b.add("ntf", s.Given.File)
	}
	b.addKeyFlags()
	b.addSetFlags()
	b.addCorners()
	words := []string{"ntflab", design}
	for _, override := range b.overrides {
		words = append(words, override.arguments()...)
	}
	for i := range words {
		words[i] = text.Shell(words[i])
	}
	command := strings.Join(words, " ")
	_, err := o.Edit(o.Spec, b.overrides)
	return command, err == nil && Same(b.reached, s) && len(command) <= maxCommandBytes
}

// arguments returns the override as arguments of a command, before any quoting.
func (override Override) arguments() []string {
	isSwitch := slices.ContainsFunc(flags, func(f Flag) bool { return f.Name == override.Flag && f.Switch })
	switch {
	case !isSwitch:
		return []string{"--" + override.Flag, override.Value}
	case override.Value == "true":
		return []string{"--" + override.Flag}
	}
	return []string{"--" + override.Flag + "=" + override.Value}
}

// commandBuilder gathers the flags that turn an origin into a target design. One flag may change several keys, so the
// builder applies the flags after each addition, and adds the next only for a key that still differs.
type commandBuilder struct {
	origin    *Origin
	target    model.Spec
	overrides []Override
	// reached is the design that the overrides so far give.
	reached model.Spec
}

func (b *commandBuilder) add(flag, value string) {
	b.overrides = append(b.overrides, Override{Flag: flag, Value: value})
	if e, err := b.origin.Edit(b.origin.Spec, b.overrides); err == nil {
		b.reached = e.Current
	}
}

// addFilterFile adds --response or --coefficients, if the target's filter is one stage that reads another file.
func (b *commandBuilder) addFilterFile() {
	if len(b.target.Filter) != 1 || b.target.Filter[0].File == "" {
		return
	}
	stage := b.target.Filter[0]
	if len(b.reached.Filter) == 1 && b.reached.Filter[0].File == stage.File {
		return
	}
	for flag, stageType := range stageTypeOfFlag {
		if stageType == stage.Type {
			b.add(flag, stage.File)
		}
	}
}

// addKeyFlags adds each flag that stands for one key, such as --order, if that key differs.
func (b *commandBuilder) addKeyFlags() {
	for _, f := range flags {
		if f.key == nil {
			continue
		}
		key, err := f.key(b.reached)
		value := designfile.Get(b.target, key)
		if err != nil || value == designfile.Get(b.reached, key) {
			continue
		}
		if value != "" {
			b.add(f.Name, value)
		} else if defaultValue, ok := omittedDefaults[key]; ok {
			b.add(f.Name, defaultValue)
		}
	}
}

// addSetFlags adds a --set for each key that still differs.
func (b *commandBuilder) addSetFlags() {
	var keys []string
	for i, stage := range b.target.Filter {
		for _, key := range append([]string{"type"}, designfile.StageKeys(stage.Type)...) {
			keys = append(keys, fmt.Sprintf("filter.%d.%s", i+1, key))
		}
	}
	for _, key := range append(keys, keysAfterFilter...) {
		value := designfile.Get(b.target, key)
		// A stage's key that the target lacks is not set to "". Setting its alternative removes it, as bands do cutoff.
		isAbsentStageKey := value == "" && strings.HasPrefix(key, "filter")
		if value != designfile.Get(b.reached, key) && !isAbsentStageKey {
			b.add("set", key+"="+value)
		}
	}
}

// addCorners adds a --corner for each of the target's corners beyond the number that the design has already.
func (b *commandBuilder) addCorners() {
	wanted := designfile.StatedCorners(b.target)
	for i := len(designfile.StatedCorners(b.reached)); i < len(wanted); i++ {
		b.add("corner", strings.Join(wanted[i].Set, ","))
	}
}
