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

// locate returns the value at a dotted key, whose lists count from 1.
func locate(s *model.Spec, key string) (value, error) {
	v, parts := root(s), strings.Split(key, ".")
	for i, part := range parts {
		if v.child == nil {
			return v, invalid.Key(strings.Join(parts[:i], "."), "this is one value, with no keys below it")
		}
		var err error
		v, err = v.child(part)
		if err != nil {
			return v, invalid.Under(strings.Join(parts[:i+1], "."), err)
		}
	}
	return v, nil
}

// Get returns the value at key as it would be typed, or "" if there is none.
func Get(s model.Spec, key string) string {
	s = s.Clone()
	v, err := locate(&s, key)
	if err != nil || v.write == nil {
		return ""
	}
	written := v.write()
	if plain, err := strconv.Unquote(written); err == nil {
		return plain
	}
	return strings.NewReplacer("[\n  ", "[", ",\n]", "]", "\n ", "").Replace(written)
}

// Set returns s with the value at key changed, and whatever must follow from that.
// It checks the value's form; its range is checked when the design is used.
func Set(s model.Spec, key, typed string) (model.Spec, error) {
	old := s
	s = s.Clone()
	parts := strings.Split(key, ".")
	if len(parts) == 3 && parts[0] == "filter" && parts[1] == strconv.Itoa(len(s.Filter)+1) && parts[2] == "type" {
		s.Filter = append(s.Filter, filter.Stage{}) // a type for the next number adds a stage
	}
	v, err := locate(&s, key)
	if err != nil {
		return old, err
	}
	n := &node{text: typed}
	trimmed := strings.TrimSpace(typed)
	if trimmed != "" && strings.ContainsRune(`[{"`, rune(trimmed[0])) {
		if tree, err := parseTree("v = " + trimmed); err == nil &&
			len(tree.items) == 1 && (v.child != nil || tree.items[0].shape == scalar) {
			n = tree.items[0]
		} else if v.child != nil {
			return old, invalid.Key(key, "this is not a well-formed list; write it like [1, 2.5] or [[0, 20k]]")
		}
	}
	if err := v.read(n); err != nil {
		return old, invalid.Under(key, err)
	}
	if len(parts) >= 3 && parts[0] == "filter" {
		i, _ := index(parts[1], len(s.Filter))
		err = invalid.Under(key, follow(&s, old, i, parts[2], n.text))
	}
	if len(parts) >= 2 && parts[0] == "ntf" {
		followGiven(&s.Given, parts[1])
	}
	err = cmp.Or(err, fromWorkingFolder(&s))
	return s, err
}

// Within reports whether a key is that of a part, or of something in it.
func Within(key, part string) bool { return strings.HasPrefix(key+".", part+".") }

// follow makes the changes that go with setting one key of stage i.
func follow(s *model.Spec, old model.Spec, i int, key, typed string) error {
	stage := &s.Filter[i]
	var was filter.Stage
	if i < len(old.Filter) {
		was = old.Filter[i]
	}
	switch key {
	case "type":
		*stage = convert(was, stage.Type, *s)
	case "pass":
		setPass(stage, strings.EqualFold(strings.TrimSpace(typed), "band"))
	case "cutoff":
		stage.Bands = nil
	case "bands":
		if len(stage.Bands) == 0 {
			return errors.New("give at least one band, or set a cutoff")
		}
		stage.CutoffHz, stage.HighPass = 0, false
		if len(was.Bands) == len(stage.Bands) {
			for b := range stage.Bands {
				moveSignal(s, was.Bands[b], stage.Bands[b].CenterHz)
			}
		}
	case "b", "a":
		stage.SOS = nil
		stage.File = ""
		stage.Column = ""
		stage.Coefficients = nil
	case "sos":
		stage.B, stage.A = nil, nil
		stage.File = ""
		stage.Column = ""
		stage.Coefficients = nil
	case "file":
		stage.Table = nil
		stage.LaterRuns = nil
		stage.Column = ""
		stage.Run = 0
		stage.Unit = ""
		stage.Coefficients = nil
		stage.B = nil
		stage.A = nil
		stage.SOS = nil
	case "column", "run", "unit":
		stage.Table = nil
		stage.LaterRuns = nil
		stage.Coefficients = nil
	}
	return nil
}

// moveSignal takes along, to a filter band's new center, the signal band that it covers and the tones in that.
func moveSignal(s *model.Spec, from filter.Band, toHz float64) {
	if toHz == from.CenterHz || !(toHz > 0) {
		return
	}
	low, high := from.Edges()
	nearest, least := -1, math.Inf(1)
	for i, b := range s.BandsHz {
		distance := math.Abs((b[0]+b[1])/2 - from.CenterHz)
		if b[0] < high && b[1] > low && distance < least {
			nearest, least = i, distance
		}
	}
	if nearest >= 0 {
		low = s.BandsHz[nearest][0]
		high = s.BandsHz[nearest][1]
	}
	// The band keeps its width, unless that would push it past 0 Hz; then it shrinks in proportion.
	move := func(hz float64) float64 { return si.Round(hz+toHz-from.CenterHz, 12) }
	if move(low) <= 0 {
		move = func(hz float64) float64 { return si.Round(hz*toHz/from.CenterHz, 12) }
	}
	for i, hz := range s.TonesHz {
		// Where signal bands overlap, a tone stays with the one whose middle is nearer.
		claimed := slices.ContainsFunc(s.BandsHz, func(b [2]float64) bool {
			return hz >= b[0] && hz <= b[1] && math.Abs((b[0]+b[1])/2-hz) < math.Abs((low+high)/2-hz)
		})
		if hz >= low && hz <= high && !claimed {
			s.TonesHz[i] = move(hz)
		}
	}
	if nearest >= 0 {
		s.BandsHz[nearest] = [2]float64{move(low), min(move(high), s.SampleRateHz/2)}
	}
}
