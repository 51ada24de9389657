package designfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
	_ "ntflab/solver" // Importing the solver registers the methods that a file may name.
)

// This file declares the keys of a design file, in the order in which they are written. The keys of a [[corner]] are in
// corners.go, and those of [output] in output.go.

const (
	// formatVersion is the newest format that this program reads, and the format that it writes.
	formatVersion = 1
	// allRunsWord is the value of a stage's run key that stands for [filter.AllRuns].
	allRunsWord = "all"
)

// bindSpec binds a whole design.
func bindSpec(s *model.Spec) binding {
	return bindTable(append(topLevelFields(s),
		field{key: "ntf", value: bindTable(ntfFields(s)...)},
		field{key: "signal", value: bindTable(signalFields(s)...)},
		field{key: "output", value: bindOutput(&s.Output)},
		field{key: "filter", value: bindStages(s), required: true},
		field{key: "corner", value: bindCorners(s)})...)
}

// topLevelFields returns the keys that come before the first table.
func topLevelFields(s *model.Spec) []field {
	return []field{
		{key: "version", value: bindVersion()},
		{key: "name", value: bindString(&s.Name)},
		{key: "description", value: bindString(&s.Description)},
		{key: "fs", value: bindQuantity(&s.SampleRateHz, "Hz"), required: true},
		{key: "levels", value: bindInt(&s.Levels)},
		{key: "hold", value: bindBool(&s.Hold)},
		{key: "dither", value: bindQuantity(&s.Dither, "").omittedIf(s.Dither == 0)},
	}
}

// bindVersion checks the version of a file's format, which the Spec does not store.
func bindVersion() binding {
	return bindScalar(func(typed string) error {
		version, err := si.ParseInt(typed)
		switch {
		case err != nil:
			return err
		case version > formatVersion:
			return fmt.Errorf("format %d is newer than this ntflab reads; use a later ntflab, or a file of version %d",
				version, formatVersion)
		case version < 1:
			return fmt.Errorf("%d is no format; use %d", version, formatVersion)
		}
		return nil
	}, func() string { return strconv.Itoa(formatVersion) })
}

// ntfFields returns the keys of the [ntf] table.
func ntfFields(s *model.Spec) []field {
	m := method.Of(*s)
	placementIsUnused := !m.Uses(method.ZeroPlacement) && s.ZeroPlacement == model.NewSpec().ZeroPlacement
	parseUnitless := func(typed string) (float64, error) { return si.Parse(typed, "") }
	return append([]field{
		{key: "method", value: bindChoice(&s.Method, method.AllNames()...)},
		{key: "order", value: bindInt(&s.Order).omittedIf(m.HasFixedOrder())},
		{key: "gamma", value: bindRatio(&s.Gamma)},
		{key: "warp", value: bindNumberOrAuto(&s.Warp, parseUnitless)},
		{
			key:   "zero_placement",
			value: bindChoice(&s.ZeroPlacement, method.Placements()...).omittedIf(placementIsUnused),
		},
		{key: "band_priority", value: bindQuantity(&s.BandPriorityDB, "dB").omittedIf(s.BandPriorityDB == 0)},
		{key: "dc_zero", value: bindBool(&s.DCZero).omittedIf(!s.DCZero)},
		{key: "peak", value: bindNumberOrAuto(&s.Peak, si.ParseRatio)},
	}, givenFields(&s.Given)...)
}

// givenFields returns the keys of the [ntf] table with which users give an NTF of their own.
func givenFields(g *model.Given) []field {
	return []field{
		{key: "taps", value: bindQuantities(&g.Taps, "")},
		{key: "taps_warp", value: bindQuantity(&g.Warp, "").omittedIf(g.Warp == 0)},
		{key: "num", value: bindQuantities(&g.Num, "")},
		{key: "den", value: bindQuantities(&g.Den, "")},
		{key: "zeros", value: bindList(&g.Zeros, bindRoot)},
		{key: "poles", value: bindList(&g.Poles, bindRoot)},
		{key: "file", value: bindString(&g.File)},
		{key: "column", value: bindString(&g.Column).orAuto(func() { g.Column = "" })},
	}
}

// IsGivenKey reports whether a dotted key, such as "ntf.taps" or "ntf.zeros.2", is part of an NTF that the user gives.
func IsGivenKey(key string) bool {
	return slices.ContainsFunc(givenFields(new(model.Given)), func(f field) bool { return Within(key, "ntf."+f.key) })
}

// signalFields returns the keys of the [signal] table.
func signalFields(s *model.Spec) []field {
	bindEdges := func(band *[2]float64) binding { return bindTuple(band[:], "Hz", "low", "high") }
	return []field{
		{key: "bands", value: bindList(&s.BandsHz, bindEdges).orAuto(func() { s.BandsHz = nil })},
		{key: "tones", value: bindQuantities(&s.TonesHz, "Hz").orAuto(func() { s.TonesHz = nil })},
		{key: "amplitude", value: bindRatio(&s.Amplitude)},
	}
}

// TypeNames returns the values that a stage's type key may have.
func TypeNames() (names []string) {
	for _, t := range filter.Types() {
		names = append(names, t.Name)
	}
	return names
}

// StageKeys returns the keys that a stage of the given type takes, besides type. It returns nil for an unknown type.
func StageKeys(typeName string) []string {
	if i := slices.Index(TypeNames(), typeName); i >= 0 {
		return filter.Types()[i].Keys
	}
	return nil
}

// stageFields returns the keys of a [[filter]] table that the stage's type takes. For a stage that has no type yet, it
// returns the keys of all types.
func stageFields(s *filter.Stage) []field {
	all := []field{
		{key: "type", value: bindChoice(&s.Type, TypeNames()...), required: true},
		{key: "order", value: bindInt(&s.Order), required: true},
		{key: "pass", value: bindPass(s)},
		{key: "cutoff", value: bindQuantity(&s.CutoffHz, "Hz").omittedIf(len(s.Bands) > 0)},
		{key: "bands", value: bindList(&s.Bands, bindFilterBand)},
		{key: "ripple_db", value: bindQuantity(&s.RippleDB, "dB"), required: true},
		{key: "stop_db", value: bindQuantity(&s.StopDB, "dB"), required: true},
		{key: "length", value: bindInt(&s.Length), required: true},
		{key: "b", value: bindQuantities(&s.B, "")},
		{key: "a", value: bindQuantities(&s.A, "")},
		{key: "sos", value: bindList(&s.SOS, bindSection)},
		{key: "num", value: bindQuantities(&s.Num, ""), required: true},
		{key: "den", value: bindQuantities(&s.Den, ""), required: true},
		{key: "l", value: bindQuantity(&s.InductanceH, "H"), required: true},
		{key: "c", value: bindQuantity(&s.CapacitanceF, "F"), required: true},
		{key: "r", value: bindQuantity(&s.ResistanceOhm, "Ω"), required: true},
		{key: "curve", value: bindChoice(&s.Curve, "A", "F"), required: true},
		{key: "file", value: bindString(&s.File), required: s.Type == "response"},
		{key: "column", value: bindString(&s.Column).orAuto(func() { s.Column = "" })},
		{key: "run", value: bindRun(s).orAuto(func() { s.Run = 0 }).omittedIf(s.Run == 0)},
		{key: "unit", value: bindChoice(&s.Unit, "db", "linear", "complex").orAuto(func() { s.Unit = "" })},
		{key: "extend", value: bindChoice(&s.Extend, "slope", "hold")},
		{key: "normalize", value: bindNormalize(s).orAuto(func() { s.Normalize = nil }).omittedIf(s.Normalize == nil)},
		{
			key:   "rate_divider",
			value: bindRateDivider(s).orAuto(func() { s.RateDivider = 0 }).omittedIf(s.RateDivider <= 1),
		},
	}
	if s.Type == "" {
		return all
	}
	keys := StageKeys(s.Type)
	return slices.DeleteFunc(all, func(f field) bool { return f.key != "type" && !slices.Contains(keys, f.key) })
}

// bindPass binds the choice of low-pass, high-pass or band-pass. Only "high" is stored and written: a stage is
// band-pass when it has bands, and low-pass by default.
func bindPass(s *filter.Stage) binding {
	return bindScalar(func(typed string) error {
		word, err := text.Choose(typed, []string{"low", "high", "band"})
		s.HighPass = word == "high"
		return err
	}, func() string {
		if s.HighPass {
			return quote("high")
		}
		return ""
	})
}

func bindFilterBand(b *filter.Band) binding {
	return bindTable(
		field{key: "center", value: bindQuantity(&b.CenterHz, "Hz"), required: true},
		field{key: "width", value: bindQuantity(&b.WidthHz, "Hz"), required: true},
	)
}

func bindSection(section *[6]float64) binding {
	return bindTuple(section[:], "", "b0", "b1", "b2", "a0", "a1", "a2")
}

// bindRun binds the choice among the runs of a stepped simulation: a number from 1, or "all".
func bindRun(s *filter.Stage) binding {
	return bindScalar(func(typed string) (err error) {
		if strings.EqualFold(strings.TrimSpace(typed), allRunsWord) {
			s.Run = filter.AllRuns
			return nil
		}
		s.Run, err = si.ParseInt(typed)
		if err != nil || s.Run < 1 {
			return fmt.Errorf("%s is no run; they count from 1, and %s makes each a corner",
				text.Quote(typed), allRunsWord)
		}
		return nil
	}, func() string {
		if s.Run == filter.AllRuns {
			return quote(allRunsWord)
		}
		return strconv.Itoa(s.Run)
	})
}

// bindNormalize stores a new bool on each read, because copies of a Spec share the old one.
func bindNormalize(s *filter.Stage) binding {
	return bindScalar(func(typed string) error {
		s.Normalize = new(bool)
		return bindBool(s.Normalize).read(&node{text: typed})
	}, func() string { return strconv.FormatBool(*s.Normalize) })
}

func bindRateDivider(s *filter.Stage) binding {
	return bindScalar(func(typed string) (err error) {
		s.RateDivider, err = si.ParseInt(typed)
		if err == nil && s.RateDivider < 1 {
			return fmt.Errorf("%d is out of range; use 1 or more", s.RateDivider)
		}
		return err
	}, func() string { return strconv.Itoa(s.RateDivider) })
}

// bindStages binds the filter's list of stages. It has no write, since [Format] gives each stage a table of its own.
func bindStages(s *model.Spec) binding {
	return binding{
		read: func(n *node) error {
			if n.kind == scalarNode {
				return errors.New("expected stages here, each as a [[filter]] table")
			}
			tables, _ := elementsOf(n) // Only a scalar can give an error.
			if len(tables) > limits.MaxStages {
				return fmt.Errorf("there are %d stages; use at most %d", len(tables), limits.MaxStages)
			}
			s.Filter = make([]filter.Stage, len(tables))
			for i, table := range tables {
				if err := readStage(&s.Filter[i], table); err != nil {
					return invalid.Under(strconv.Itoa(i+1), err)
				}
			}
			return nil
		},
		child: func(key string) (binding, error) {
			i, err := parseIndex(key, len(s.Filter))
			if err != nil {
				return binding{}, err
			}
			stage := bindTable(stageFields(&s.Filter[i])...)
			// A whole table replaces the stage, and may be of another type.
			stage.read = func(n *node) error {
				s.Filter[i] = filter.Stage{}
				return readStage(&s.Filter[i], n)
			}
			return stage, nil
		},
	}
}

// readStage reads a [[filter]] table into an empty stage. It reads the type first, since that decides which other keys
// are allowed.
func readStage(s *filter.Stage, table *node) error {
	if typeNode := table.get("type"); typeNode != nil {
		if err := bindChoice(&s.Type, TypeNames()...).read(typeNode); err != nil {
			return invalid.Under("type", err)
		}
	}
	if err := bindTable(stageFields(s)...).read(table); err != nil {
		return err
	}
	pass := table.get("pass")
	hasBands := len(s.Bands) > 0
	switch {
	case slices.Contains(StageKeys(s.Type), "cutoff") && !hasBands && table.get("cutoff") == nil:
		return invalid.Key("cutoff", "missing; give a cutoff, or bands = [{ center = ..., width = ... }]")
	case pass != nil && hasBands != strings.EqualFold(pass.text, "band"):
		return invalid.Key("pass", `use "low" or "high" with a cutoff, and leave it out with bands`)
	}
	return nil
}
