package source

import (
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

// leftOut holds the value at which a file leaves a flag's key out.
var leftOut = map[string]string{"dither": "0", "ntf.band_priority": "0", "ntf.dc_zero": "false", "ntf.peak": "auto"}

// laterKeys are set after the filter's, with --set.
var laterKeys = []string{"hold", "ntf.warp", "ntf.zero_placement", "ntf.column", "signal.bands", "signal.tones"}

// flagWords returns a use of a flag as a shell would split it.
func flagWords(name, value string) []string {
	switch {
	case !slices.ContainsFunc(flags, func(f Flag) bool { return f.Name == name && f.Switch }):
		return []string{"--" + name, value}
	case value == "true":
		return []string{"--" + name}
	}
	return []string{"--" + name + "=" + value}
}

// Command returns the command line that opens s in the workbench, if flags can take its origin there.
func (o *Origin) Command(s model.Spec) (string, bool) {
	const longest = 300
	words := []string{"ntflab", o.Preset}
	if o.Path != "" {
		words[1] = o.Path
		if !strings.ContainsAny(o.Path, `./\`) || strings.HasPrefix(o.Path, "-") {
			words[1] = "./" + o.Path // or it could pass for a command, a preset or a flag
		}
	}
	if words[1] == "" {
		return "", false
	}
	var overrides []Override
	reached := o.Spec
	use := func(flag, value string) {
		overrides = append(overrides, Override{Flag: flag, Value: value})
		words = append(words, flagWords(flag, value)...)
		if e, err := o.Edit(o.Spec, overrides); err == nil {
			reached = e.Current
		}
	}
	if len(s.Filter) == 1 && s.Filter[0].File != "" &&
		(len(reached.Filter) != 1 || reached.Filter[0].File != s.Filter[0].File) {
		for flag, stage := range stageOfFlag {
			if stage == s.Filter[0].Type {
				use(flag, s.Filter[0].File)
			}
		}
	}
	if len(s.Filter) != len(reached.Filter) {
		return "", false
	}
	if s.Given.File != "" && s.Given.File != reached.Given.File {
		use("ntf", s.Given.File)
	}
	for _, f := range flags {
		if f.key == nil {
			continue
		}
		key, err := f.key(reached)
		value := designfile.Get(s, key)
		if err != nil || value == designfile.Get(reached, key) {
			continue
		}
		if value != "" {
			use(f.Name, value)
		} else if unset, ok := leftOut[key]; ok {
			use(f.Name, unset)
		}
	}
	var keys []string
	for i, stage := range s.Filter {
		for _, key := range append([]string{"type"}, designfile.StageKeys(stage.Type)...) {
			keys = append(keys, fmt.Sprintf("filter.%d.%s", i+1, key))
		}
	}
	for _, key := range append(keys, laterKeys...) {
		value := designfile.Get(s, key)
		if value != designfile.Get(reached, key) && (value != "" || !strings.HasPrefix(key, "filter")) {
			use("set", key+"="+value)
		}
	}
	stated := designfile.StatedCorners(s)
	for _, corner := range stated[min(len(designfile.StatedCorners(reached)), len(stated)):] {
		use("corner", strings.Join(corner.Set, ","))
	}
	for i := range words {
		words[i] = text.Shell(words[i])
	}
	command := strings.Join(words, " ")
	_, err := o.Edit(o.Spec, overrides)
	return command, err == nil && Same(reached, s) && len(command) <= longest
}
