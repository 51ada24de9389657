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

// The range of --band-snr only catches a mistyped value. The solver finds out whether an SNR can be reached.
const (
	// minBandSNRDB is far below the SNR of any useful design.
	minBandSNRDB = -100
	// maxBandSNRDB is beyond the 320 dB that a float64's 16 digits span.
	maxBandSNRDB = 400
)

// Override is one use of a [Flag], with its value as it was typed.
type Override struct {
	Flag, Value string
	// KeepMethod stops --ntf from switching the design to the method that takes a given NTF. The compare command sets
	// it, to show the given NTF beside the result of the design's own method.
	KeepMethod bool
}

// Edited is a design with the overrides of a command line applied.
type Edited struct {
	// Origin is the design before any change, and Current is the design after the overrides.
	*Origin
	Current model.Spec
	// BandSNRDB is the value of --band-snr, or nil. It has not been applied to Current, because the band priority (the
	// extra weight on the noise in the signal bands) that gives this SNR can only be found by running the solver.
	BandSNRDB *float64
	// Warnings describe what the flags changed besides the values that they were given.
	Warnings []string
	// flagOfKey holds, for each dotted key that a flag has set, the name of the flag.
	flagOfKey map[string]string
}

// phase orders the overrides, so that the result does not depend on where on the command line these flags stand.
type phase int

const (
	// givenNTFPhase is for --ntf, which chooses a method that --method may then replace.
	givenNTFPhase phase = iota
	// foundationPhase is for the filter's file, the method and the clock, which other flags refine or depend on.
	foundationPhase
	// mainPhase is for all other flags but --osr.
	mainPhase
	// osrPhase is last, because --osr needs the final clock, filter and signal band.
	osrPhase
)

func (override Override) phase() phase {
	switch {
	case override.Flag == "ntf":
		return givenNTFPhase
	case slices.Contains([]string{"response", "coefficients", "method", "fs"}, override.Flag),
		override.Flag == "set" && strings.HasPrefix(override.Value, "fs="):
		return foundationPhase
	case override.Flag == "osr":
		return osrPhase
	}
	return mainPhase
}

// Edit applies overrides to s, which is the origin's design or unsaved changes to it. They are applied phase by phase,
// and within a phase in the order given. The result then goes through [RepairAfterChange] and [UpdateDescription].
func (o *Origin) Edit(s model.Spec, overrides []Override) (*Edited, error) {
	e := &Edited{Origin: o, Current: s, flagOfKey: map[string]string{}}
	overrides = slices.Clone(overrides)
	slices.SortStableFunc(overrides, func(a, b Override) int { return cmp.Compare(a.phase(), b.phase()) })
	hasMethodFlag := slices.ContainsFunc(overrides, func(override Override) bool { return override.Flag == "method" })
	for _, override := range overrides {
		// If --method follows, --ntf must not switch methods first, since that would lose the design's order.
		override.KeepMethod = override.KeepMethod || hasMethodFlag
		if err := e.apply(override); err != nil {
			return nil, fmt.Errorf("--%s: %w", override.Flag, err)
		}
	}
	if flag := e.flagOfKey["ntf.band_priority"]; flag != "" && e.BandSNRDB != nil {
		return nil, invalid.Input("--band-snr and --%s both set the band priority; give one of them", flag)
	}
	fitted, messages := RepairAfterChange(e.Current, s)
	e.Warnings = append(e.Warnings, messages...)
	e.Current = UpdateDescription(fitted, s)
	return e, nil
}

// apply makes the change that one override asks for.
func (e *Edited) apply(override Override) (err error) {
	flag := override.Flag
	value := override.Value
	switch flag {
	case "method":
		e.flagOfKey["ntf.method"] = flag
		e.flagOfKey["ntf.order"] = flag
		e.Current, err = method.Switch(e.Current, value)
		return err
	case "response", "coefficients":
		return e.applyFilterFile(flag, value)
	case "ntf":
		return e.applyNTF(override)
	case "corner":
		var key string
		e.Current, key, err = designfile.AddCorner(e.Current, value)
		e.flagOfKey[key] = flag
		return err
	case "osr":
		return e.applyOSR(value)
	case "band-snr":
		snrDB, err := si.Parse(value, "dB")
		e.BandSNRDB = &snrDB
		return cmp.Or(err, invalid.Range("", snrDB, minBandSNRDB, maxBandSNRDB))
	case "set":
		key, typed, ok := strings.Cut(value, "=")
		if !ok {
			return invalid.Input("%s has no value; write KEY=VALUE, such as ntf.gamma=2", text.Quote(value))
		}
		return e.setKey(flag, strings.TrimSpace(key), typed)
	}
	i := slices.IndexFunc(flags, func(f Flag) bool { return f.Name == flag })
	if i < 0 {
		return invalid.Input("there is no such flag")
	}
	key, err := flags[i].key(e.Current)
	if err != nil {
		return err
	}
	return e.setKey(flag, key, value)
}

// setKey sets a key of the design, and records the flag that did so.
func (e *Edited) setKey(flag, key, typed string) (err error) {
	e.flagOfKey[key] = flag
	e.Current, err = designfile.Set(e.Current, key, typed)
	return err
}

// applyFilterFile applies --response or --coefficients. It replaces the filter with one stage that reads the file, and
// drops the corners, which were other states of the old filter.
func (e *Edited) applyFilterFile(flag, path string) error {
	if other := e.flagOfKey["filter"]; other != "" && other != flag {
		return invalid.Input(
			"--%s replaces the filter too; give one of them, and add a stage with --set filter.2.type=...", other)
	}
	if path == "" {
		return invalid.Input("the file's name is empty")
	}
	e.Current.Filter = []filter.Stage{{Type: stageTypeOfFlag[flag]}}
	e.flagOfKey["filter"] = flag
	if e.Current.Corners != nil {
		e.Warnings = append(e.Warnings, "the design's corners were those of its own filter, and are left out")
	}
	e.Current.Corners = nil
	return e.setKey(flag, "filter.1.file", path)
}

// applyNTF applies --ntf, whose value is a file's name, or else a list of taps in brackets.
func (e *Edited) applyNTF(override Override) error {
	if override.Value == "" {
		return invalid.Input("the file's name is empty")
	}
	key := "ntf.file"
	if strings.HasPrefix(override.Value, "[") && !files.Exists(override.Value) {
		key = "ntf.taps"
	}
	e.Current.Given = model.Given{}
	err := e.setKey(override.Flag, key, override.Value)
	if !override.KeepMethod {
		e.Current = method.ForOwnNTF().ApplyTo(e.Current)
	}
	return err
}

// FlagFor returns the flag that set a key which matches, as a user would type it: "--order", or "--set ntf.order". If
// several keys match it takes the first in alphabetical order, and if none does it returns "".
func (e *Edited) FlagFor(matches func(key string) bool) string {
	for _, key := range slices.Sorted(maps.Keys(e.flagOfKey)) {
		if !matches(key) {
			continue
		}
		if e.flagOfKey[key] == "set" {
			return "--set " + key
		}
		return "--" + e.flagOfKey[key]
	}
	return ""
}

// designKeyRoots are the first parts of the design's keys that an error can be about.
var designKeyRoots = []string{"fs", "levels", "dither", "ntf", "signal", "output", "filter", "corner"}

// Blame prefixes an error about a key with the place where the bad value was given: a flag, or else a line of the
// design file. An error that is not about a key is returned unchanged.
func (e *Edited) Blame(err error) error {
	bad, ok := errors.AsType[*invalid.Error](err)
	if !ok || bad.Key == "" {
		return err
	}
	if _, needsChoice := errors.AsType[*designfile.AmbiguousFileError](err); needsChoice {
		err = fmt.Errorf("%w; as a flag, that is --set %s=VALUE", err, bad.Key)
	}
	// Of the keys that flags set above or below the bad key, the longest is the most specific. Ties go by the alphabet.
	culprit := ""
	for key := range e.flagOfKey {
		related := designfile.Within(bad.Key, key) || designfile.Within(key, bad.Key)
		if related && (len(key) > len(culprit) || len(key) == len(culprit) && key < culprit) {
			culprit = key
		}
	}
	if culprit != "" {
		return fmt.Errorf("--%s: %w", e.flagOfKey[culprit], err)
	}
	// A key that is not part of a design, such as "samples", is the name of one of the command's other flags.
	if root, _, _ := strings.Cut(bad.Key, "."); !slices.Contains(designKeyRoots, root) {
		return fmt.Errorf("--%w", err)
	}
	return e.Locate(err)
}
