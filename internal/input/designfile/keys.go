package designfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
	_ "ntflab/solver" // it registers the methods that a file may name
)

// version is the newest format that this program reads, and the one it writes.
const version = 1

// allRuns is the word for [filter.AllRuns].
const allRuns = "all"

type band = filter.Band

func topFields(s *model.Spec) []field {
	format := single(func(typed string) error {
		v, err := si.ParseInt(typed)
		if err == nil && v > version {
			err = fmt.Errorf("format %d is newer than this ntflab reads; use a later ntflab, or a file of version %d",
				v, version)
		} else if err == nil && v < 1 {
			err = fmt.Errorf("%d is no format; use %d", v, version)
		}
		return err
	}, func() string { return strconv.Itoa(version) })
	return []field{
		{key: "version", value: format},
		{key: "name", value: words(&s.Name)},
		{key: "description", value: words(&s.Description)},
		{key: "fs", value: quantity(&s.SampleRateHz, "Hz"), required: true},
		{key: "levels", value: whole(&s.Levels)},
		{key: "hold", value: boolean(&s.Hold)},
		{key: "dither", value: unlessZero(&s.Dither, "")},
	}
}

// TypeNames lists the values of a stage's type.
func TypeNames() (names []string) {
	for _, t := range filter.Types() {
		names = append(names, t.Name)
	}
	return names
}

// StageKeys lists the keys that a stage of the given type takes, besides type.
func StageKeys(typeName string) []string {
	if i := slices.Index(TypeNames(), typeName); i >= 0 {
		return filter.Types()[i].Keys
	}
	return nil
}

// automatic is a quantity that a design may leave to the program.
func automatic(p **float64, parse func(typed string) (float64, error)) value {
	v := single(func(typed string) error {
		number, err := parse(typed)
		*p = &number
		return err
	}, func() string { return si.Exact(**p) })
	return optional(v, *p != nil, func() { *p = nil })
}

func ntfFields(s *model.Spec) []field {
	m := method.Of(*s)
	order := whole(&s.Order)
	if m.Orders.Of != nil {
		order.write = nil
	}
	placement := oneOf(&s.ZeroPlacement, method.Placements()...)
	if !m.Uses(method.ZeroPlacement) && s.ZeroPlacement == model.NewSpec().ZeroPlacement {
		placement.write = nil
	}
	dcZero := boolean(&s.DCZero)
	if !s.DCZero {
		dcZero.write = nil
	}
	plain := func(typed string) (float64, error) { return si.Parse(typed, "") }
	return append([]field{
		{key: "method", value: oneOf(&s.Method, method.Names(nil)...)},
		{key: "order", value: order},
		{key: "gamma", value: ratio(&s.Gamma)},
		{key: "warp", value: automatic(&s.Warp, plain)},
		{key: "zero_placement", value: placement},
		{key: "band_priority", value: unlessZero(&s.BandPriorityDB, "dB")},
		{key: "dc_zero", value: dcZero},
		{key: "peak", value: automatic(&s.Peak, si.ParseRatio)},
	}, givenFields(&s.Given)...)
}

func signalFields(s *model.Spec) []field {
	bands := sequence(&s.BandsHz, func(b *[2]float64) value { return tuple(b[:], "Hz", "low", "high") })
	tones := sequence(&s.TonesHz, func(p *float64) value { return quantity(p, "Hz") })
	return []field{
		{key: "bands", value: optional(bands, true, func() { s.BandsHz = nil })},
		{key: "tones", value: optional(tones, true, func() { s.TonesHz = nil })},
		{key: "amplitude", value: ratio(&s.Amplitude)},
	}
}

func coefficients(p *[]float64) value {
	return sequence(p, func(c *float64) value { return quantity(c, "") })
}

// stageFields returns the keys of a stage, which its type selects from all there are.
func stageFields(s *filter.Stage) []field {
	pass := single(func(typed string) error {
		word, err := text.Choose(typed, []string{"low", "high", "band"})
		s.HighPass = word == "high"
		return err
	}, func() string {
		if s.HighPass {
			return `"high"`
		}
		return ""
	})
	bands := sequence(&s.Bands, func(b *band) value {
		return record(
			field{key: "center", value: quantity(&b.CenterHz, "Hz"), required: true},
			field{key: "width", value: quantity(&b.WidthHz, "Hz"), required: true},
		)
	})
	cutoff := quantity(&s.CutoffHz, "Hz")
	if len(s.Bands) > 0 {
		cutoff.write = nil
	}
	run := single(func(typed string) (err error) {
		if strings.EqualFold(strings.TrimSpace(typed), allRuns) {
			s.Run = filter.AllRuns
			return nil
		}
		s.Run, err = si.ParseInt(typed)
		if err != nil || s.Run < 1 {
			return fmt.Errorf("%s is no run; they count from 1, and %s makes each a corner", text.Quote(typed), allRuns)
		}
		return nil
	}, func() string {
		if s.Run == filter.AllRuns {
			return quote(allRuns)
		}
		return strconv.Itoa(s.Run)
	})
	normalize := single(func(typed string) error {
		s.Normalize = new(bool)
		return boolean(s.Normalize).read(&node{text: typed})
	}, func() string { return strconv.FormatBool(*s.Normalize) })
	divider := single(func(typed string) (err error) {
		s.RateDivider, err = si.ParseInt(typed)
		if err == nil && s.RateDivider < 1 {
			err = fmt.Errorf("%d is out of range; use 1 or more", s.RateDivider)
		}
		return err
	}, func() string { return strconv.Itoa(s.RateDivider) })
	all := []field{
		{key: "type", value: oneOf(&s.Type, TypeNames()...), required: true},
		{key: "order", value: whole(&s.Order), required: true},
		{key: "pass", value: pass},
		{key: "cutoff", value: cutoff},
		{key: "bands", value: bands},
		{key: "ripple_db", value: quantity(&s.RippleDB, "dB"), required: true},
		{key: "stop_db", value: quantity(&s.StopDB, "dB"), required: true},
		{key: "length", value: whole(&s.Length), required: true},
		{key: "b", value: coefficients(&s.B)},
		{key: "a", value: coefficients(&s.A)},
		{
			key: "sos",
			value: sequence(&s.SOS, func(row *[6]float64) value {
				return tuple(row[:], "", "b0", "b1", "b2", "a0", "a1", "a2")
			}),
		},
		{key: "num", value: coefficients(&s.Num), required: true},
		{key: "den", value: coefficients(&s.Den), required: true},
		{key: "l", value: quantity(&s.InductanceH, "H"), required: true},
		{key: "c", value: quantity(&s.CapacitanceF, "F"), required: true},
		{key: "r", value: quantity(&s.ResistanceOhm, "Ω"), required: true},
		{key: "curve", value: oneOf(&s.Curve, "A", "F"), required: true},
		{key: "file", value: words(&s.File), required: s.Type == "response"},
		{key: "column", value: optional(words(&s.Column), true, func() { s.Column = "" })},
		{key: "run", value: optional(run, s.Run != 0, func() { s.Run = 0 })},
		{key: "unit", value: optional(oneOf(&s.Unit, "db", "linear", "complex"), true, func() { s.Unit = "" })},
		{key: "extend", value: oneOf(&s.Extend, "slope", "hold")},
		{key: "normalize", value: optional(normalize, s.Normalize != nil, func() { s.Normalize = nil })},
		{key: "rate_divider", value: optional(divider, s.RateDivider > 1, func() { s.RateDivider = 0 })},
	}
	if s.Type == "" {
		return all
	}
	keys := StageKeys(s.Type)
	return slices.DeleteFunc(all, func(f field) bool { return f.key != "type" && !slices.Contains(keys, f.key) })
}

// meant returns the key that an unknown one most likely stands for: one of another table, or the nearest of this one.
func meant(key string, known []string) string {
	s := model.NewSpec()
	has := func(fields []field) bool {
		return slices.ContainsFunc(fields, func(f field) bool { return f.key == key })
	}
	tables := [][]field{topFields(&s), ntfFields(&s), signalFields(&s), stageFields(new(filter.Stage))}
	// A stage may lack a key that another type has; that is no matter of place.
	if i := slices.IndexFunc(tables, has); i >= 0 && !(known[0] == "type" && has(tables[3])) {
		if IsGivenKey("ntf."+key) && has(tables[3]) {
			return fmt.Sprintf(`"filter.1.%s" or "ntf.%[1]s"`, key)
		}
		return fmt.Sprintf([]string{"%q, above the first table", `"ntf.%s"`, `"signal.%s"`, `"filter.1.%s"`}[i], key)
	}
	return strconv.Quote(text.Nearest(key, known))
}

func readStage(s *filter.Stage, n *node) error {
	if kind := n.get("type"); kind != nil {
		if err := oneOf(&s.Type, TypeNames()...).read(kind); err != nil {
			return invalid.Under("type", err)
		}
	}
	if err := record(stageFields(s)...).read(n); err != nil {
		return err
	}
	pass := n.get("pass")
	hasBands := len(s.Bands) > 0
	switch {
	case slices.Contains(StageKeys(s.Type), "cutoff") && !hasBands && n.get("cutoff") == nil:
		return invalid.Key("cutoff", "missing; give a cutoff, or bands = [{ center = ..., width = ... }]")
	case pass != nil && hasBands != strings.EqualFold(pass.text, "band"):
		return invalid.Key("pass", `use "low" or "high" with a cutoff, and leave it out with bands`)
	}
	return nil
}

// stages makes a value of the cascade.
func stages(s *model.Spec) value {
	return value{
		read: func(n *node) error {
			const most = 16
			items, _ := elements(n)
			if n.shape == scalar {
				return errors.New("expected stages here, each as a [[filter]] table")
			}
			if len(items) > most {
				return fmt.Errorf("there are %d stages; use at most %d", len(items), most)
			}
			s.Filter = make([]filter.Stage, len(items))
			for i, item := range items {
				if err := readStage(&s.Filter[i], item); err != nil {
					return invalid.Under(strconv.Itoa(i+1), err)
				}
			}
			return nil
		},
		child: func(key string) (value, error) {
			i, err := index(key, len(s.Filter))
			if err != nil {
				return value{}, err
			}
			stage := record(stageFields(&s.Filter[i])...)
			stage.read = func(n *node) error {
				s.Filter[i] = filter.Stage{}
				return readStage(&s.Filter[i], n)
			}
			return stage, nil
		},
	}
}

// root makes a value of the whole specification.
func root(s *model.Spec) value {
	return record(append(topFields(s),
		field{key: "ntf", value: record(ntfFields(s)...)},
		field{key: "signal", value: record(signalFields(s)...)},
		field{key: "filter", value: stages(s), required: true},
		field{key: "corner", value: corners(s)})...)
}
