package designfile

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/model"
	"ntflab/model/filter"
)

// movedFrequencyDigits is how many significant digits a moved band edge or tone keeps. It is few enough to hide the
// rounding error of the move, so that a saved file says 1800 and not 1799.9999999999998.
const movedFrequencyDigits = 12

// Within reports whether a dotted key is parent itself or lies below it, as "filter.1.r" lies below "filter.1".
func Within(key, parent string) bool { return strings.HasPrefix(key+".", parent+".") }

// bindKey returns the binding of a dotted key. Lists in the key count from 1.
func bindKey(s *model.Spec, key string) (binding, error) {
	b := bindSpec(s)
	parts := strings.Split(key, ".")
	for i, part := range parts {
		if b.child == nil {
			return b, invalid.Key(strings.Join(parts[:i], "."), "this is one value, with no keys below it")
		}
		var err error
		b, err = b.child(part)
		if err != nil {
			return b, invalid.Under(strings.Join(parts[:i+1], "."), err)
		}
	}
	return b, nil
}

// Get returns the value of a dotted key as a user would type it: on one line, and a string without its quotes. It
// returns "" if the key is unknown, or if a design file would leave it out.
func Get(s model.Spec, key string) string {
	s = s.Clone()
	b, err := bindKey(&s, key)
	if err != nil || b.write == nil {
		return ""
	}
	written := b.write()
	if unquoted, err := strconv.Unquote(written); err == nil {
		return unquoted
	}
	return listUnwrapper.Replace(written)
}

// Set returns a copy of s with the value of a dotted key changed, and with the other keys adjusted to suit: setting a
// stage's cutoff, for example, removes its bands. Relative paths are taken from the working directory. Set checks the
// form of the value. Its range is checked when the design is used.
func Set(s model.Spec, key, typed string) (model.Spec, error) {
	old := s
	s = s.Clone()
	parts := strings.Split(key, ".")
	// Setting the type of the stage after the last one adds a stage.
	if key == "filter."+strconv.Itoa(len(s.Filter)+1)+".type" {
		s.Filter = append(s.Filter, filter.Stage{})
	}
	b, err := bindKey(&s, key)
	if err != nil {
		return old, err
	}
	takesListOrTable := b.child != nil
	value, ok := parseTyped(typed, takesListOrTable)
	if !ok {
		return old, invalid.Key(key, "this is not a well-formed list; write it like [1, 2.5] or [[0, 20k]]")
	}
	if err := b.read(value); err != nil {
		return old, invalid.Under(key, err)
	}
	if len(parts) >= 3 && parts[0] == "filter" {
		i, _ := parseIndex(parts[1], len(s.Filter)) // bindKey has checked the index.
		err = invalid.Under(key, adjustStage(&s, old, i, parts[2], value.text))
	}
	if len(parts) >= 2 && parts[0] == "ntf" {
		adjustGiven(&s.Given, parts[1])
	}
	if len(parts) >= 2 && parts[0] == "output" {
		markOutputPresent(&s.Output)
	}
	err = cmp.Or(err, resolvePathsFromWorkingDir(&s))
	return s, err
}

// parseTyped converts a typed value to a node. Text that starts with a bracket, a brace or a quote is parsed as TOML.
// If the key takes a list or a table, that TOML must be valid. If it takes a scalar, anything but a string in quotes is
// taken literally, so that a name may start with a bracket.
func parseTyped(typed string, takesListOrTable bool) (value *node, ok bool) {
	literal := &node{text: typed}
	trimmed := strings.TrimSpace(typed)
	if trimmed == "" || !strings.ContainsRune(`[{"`, rune(trimmed[0])) {
		return literal, true
	}
	parsed, ok := parseValue(trimmed)
	switch {
	case takesListOrTable:
		return parsed, ok
	case ok && parsed.kind == scalarNode:
		return parsed, true
	}
	return literal, true
}

// adjustGiven is called after a key of the [ntf] table was set. An NTF may be given in only one form, so it clears the
// forms that the key does not belong to.
func adjustGiven(g *model.Given, key string) {
	switch key {
	case "taps":
		*g = model.Given{Taps: g.Taps, Warp: g.Warp}
	case "num", "den":
		*g = model.Given{Num: g.Num, Den: g.Den}
	case "zeros", "poles":
		*g = model.Given{Zeros: g.Zeros, Poles: g.Poles}
	case "file":
		*g = model.Given{File: g.File}
	case "column":
		g.Contents = nil // The file must be read again.
	}
}

// adjustStage is called after a key of stage i was set to typed. It makes the rest of s consistent with the new value.
// The design as it was before is old.
func adjustStage(s *model.Spec, old model.Spec, i int, key, typed string) error {
	stage := &s.Filter[i]
	var oldStage filter.Stage // It stays empty if the stage has just been added.
	if i < len(old.Filter) {
		oldStage = old.Filter[i]
	}
	switch key {
	case "type":
		*stage = convertStage(oldStage, stage.Type, *s)
		if oldStage.Type != "" && oldStage.Type != stage.Type {
			return checkNoCornerChangesStage(old, i)
		}
	case "pass":
		setBandPass(stage, strings.EqualFold(strings.TrimSpace(typed), "band"))
	case "cutoff":
		stage.Bands = nil
	case "bands":
		if len(stage.Bands) == 0 {
			return errors.New("give at least one band, or set a cutoff")
		}
		stage.CutoffHz = 0
		stage.HighPass = false
		if len(oldStage.Bands) == len(stage.Bands) {
			for b := range stage.Bands {
				moveSignalWithBand(s, oldStage.Bands[b], stage.Bands[b].CenterHz)
			}
		}
	case "b", "a":
		stage.SOS = nil
		dropCoefficientFile(stage)
	case "sos":
		stage.B = nil
		stage.A = nil
		dropCoefficientFile(stage)
	case "file":
		MarkUnread(stage)
		stage.Column = ""
		stage.Run = 0
		stage.Unit = ""
		stage.B = nil
		stage.A = nil
		stage.SOS = nil
	case "column", "run", "unit":
		MarkUnread(stage)
	}
	return nil
}

// MarkUnread discards what a stage has read from its file, so that [LoadFiles] reads the file again.
func MarkUnread(stage *filter.Stage) {
	stage.Table = nil
	stage.LaterRuns = nil
	stage.Coefficients = nil
}

// dropCoefficientFile detaches a digital stage from its file, once it has coefficients of its own.
func dropCoefficientFile(stage *filter.Stage) {
	stage.File = ""
	stage.Column = ""
	stage.Coefficients = nil
}

// moveSignalWithBand keeps the signal inside a pass band of the filter when the band's center changes. It moves the
// signal band that overlaps the old pass band, and the tones in that signal band. If no signal band overlaps, it moves
// the tones in the old pass band.
func moveSignalWithBand(s *model.Spec, old filter.Band, newCenterHz float64) {
	if newCenterHz == old.CenterHz || !(newCenterHz > 0) {
		return
	}
	lowHz, highHz := old.Edges()
	signalBand := nearestOverlappingBand(s.BandsHz, old)
	if signalBand >= 0 {
		lowHz = s.BandsHz[signalBand][0]
		highHz = s.BandsHz[signalBand][1]
	}
	// The signal is shifted, so that its band keeps its width. If that would take it to 0 Hz, it is scaled instead.
	move := func(hz float64) float64 { return si.Round(hz+newCenterHz-old.CenterHz, movedFrequencyDigits) }
	if move(lowHz) <= 0 {
		move = func(hz float64) float64 { return si.Round(hz*newCenterHz/old.CenterHz, movedFrequencyDigits) }
	}
	for i, hz := range s.TonesHz {
		// Where signal bands overlap, a tone belongs to the band whose middle is nearer.
		belongsElsewhere := slices.ContainsFunc(s.BandsHz, func(b [2]float64) bool {
			return hz >= b[0] && hz <= b[1] && math.Abs((b[0]+b[1])/2-hz) < math.Abs((lowHz+highHz)/2-hz)
		})
		if hz >= lowHz && hz <= highHz && !belongsElsewhere {
			s.TonesHz[i] = move(hz)
		}
	}
	if signalBand >= 0 {
		s.BandsHz[signalBand] = [2]float64{move(lowHz), min(move(highHz), s.SampleRateHz/2)}
	}
}

// nearestOverlappingBand returns the index of the signal band that overlaps a pass band, or −1 if none does. Of several
// it takes the band whose middle is nearest to the pass band's center.
func nearestOverlappingBand(bandsHz [][2]float64, pass filter.Band) int {
	lowHz, highHz := pass.Edges()
	nearest := -1
	minDistanceHz := math.Inf(1)
	for i, b := range bandsHz {
		distanceHz := math.Abs((b[0]+b[1])/2 - pass.CenterHz)
		if b[0] < highHz && b[1] > lowHz && distanceHz < minDistanceHz {
			nearest = i
			minDistanceHz = distanceHz
		}
	}
	return nearest
}
