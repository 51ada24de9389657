package newdesign

import (
	"cmp"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/editor"
)

// The limits of the form's fields.
const (
	// maxSincLength is the limit that package filter sets on the length of a sinc stage.
	maxSincLength = 1 << 16
)

// quantityField returns a field that edits *p, and takes a positive number with an optional SI prefix and unit.
func quantityField(p *float64, label, unit, help string) dialog.Field {
	set := func(typed string) error {
		v, err := parsePositive(typed, unit)
		if err == nil {
			*p = v
		}
		return err
	}
	return dialog.Field{Label: label, Value: si.Format(*p, unit), Help: help, Set: set}
}

// fields returns the form's fields: for the driver and the signal, for the chosen kind of filter, and for the NTF.
func (a *answers) fields() []dialog.Field {
	signal := []dialog.Field{
		a.driverField(),
		a.clockField(),
		{Label: "band", Value: a.bandText(), Help: "the signal band: 20k, or 800 to 1.2k", Set: a.setBand},
	}
	if a.driver != nil {
		signal = append(signal, a.maxFrameField())
	} else {
		osr := dialog.Field{
			Label: "OSR",
			Value: si.Exact(si.Round(a.effectiveOSR(), study.OSRDigits)),
			Help:  "the oversampling ratio: the clock over twice the band's width",
			Set:   a.setOSR,
		}
		levels := dialog.IntField(&a.levels, "levels", 2, limits.MaxLevels)
		signal = append(signal, osr, levels.WithHelp("the quantizer's levels: 2 is one bit"))
	}
	signal = append(signal, a.filterKindField())
	order := dialog.IntOrAutoField(&a.fixed.Order, "NTF order", 1, study.FreePoles().Orders.Max)
	ntf := []dialog.Field{
		order.WithHelp("auto takes the lowest that gives 16 bits in band, or past which little is gained"),
		{
			Label: "γ, or H∞",
			Value: a.gammaText(),
			Help:  "the NTF's highest gain; auto takes the usual one, or less if that is unstable",
			Set:   a.setGamma,
		},
	}
	return slices.Concat(signal, a.filterFields(), ntf)
}

// filterKindField chooses the kind of filter. A decimator follows an ADC, and so is not offered with a driver.
func (a *answers) filterKindField() dialog.Field {
	kinds := []string{kindRC, kindLC, kindDecimator, kindButterworth, kindIdeal, kindFile}
	if a.driver != nil {
		kinds = slices.DeleteFunc(kinds, func(kind string) bool { return kind == kindDecimator })
	}
	field := dialog.TextField(&a.filterKind, "filter", kinds...)
	return noting(field, &a.filterIsChosen).
		WithHelp("what follows the modulator; a file has a simulated or measured one, or taps")
}

// noting returns the field with a Set that also sets *isSet, if it takes the value.
func noting(field dialog.Field, isSet *bool) dialog.Field {
	set := field.Set
	field.Set = func(typed string) error {
		err := set(typed)
		*isSet = *isSet || err == nil
		return err
	}
	return field
}

// filterFields returns the fields of the chosen kind of filter. Their labels are indented under the field "filter".
func (a *answers) filterFields() []dialog.Field {
	switch a.filterKind {
	case kindRC:
		return []dialog.Field{
			quantityField(&a.seriesOhm, "  R", "Ω", "the resistor, in series"),
			quantityField(&a.shuntF, "  C", "F", "the capacitor, to ground"),
		}
	case kindLC:
		const help = "the load; for a design that suits several, list them: 4, 8"
		return []dialog.Field{
			quantityField(&a.inductanceH, "  L", "H", "the inductor, in series"),
			quantityField(&a.loadShuntF, "  C", "F", "the capacitor, across the load"),
			{Label: "  loads", Value: a.loadsText(), Help: help, Set: a.setLoads},
		}
	case kindDecimator:
		length := dialog.IntOrAutoField(&a.sincLength, "  decimation", minSincLength, maxSincLength)
		return []dialog.Field{
			dialog.IntField(&a.sincOrder, "  sinc order", 1, limits.MaxFilterOrder).
				WithHelp("as a rule, one more than the NTF's"),
			length.WithHelp("the length of the sinc; auto is the OSR"),
		}
	case kindButterworth:
		order := dialog.IntField(&a.butterworthOrder, "  order", 1, limits.MaxFilterOrder)
		return []dialog.Field{order.WithHelp("its poles, all counted; its edges are those of the band")}
	case kindFile:
		return []dialog.Field{editor.PathField(&a.path, "  file",
			"a SPICE raw file, a Touchstone file, a table of gains, or a filter's coefficients")}
	}
	return nil
}

func (a *answers) bandText() string {
	band := a.band()
	if band[0] == 0 {
		return si.Hz(band[1])
	}
	return si.Hz(band[0]) + " to " + si.Hz(band[1])
}

func (a *answers) setBand(typed string) error {
	band, err := parseBand(typed)
	if err == nil {
		a.bandHz = band
		a.osr = 0
	}
	return err
}

func (a *answers) setOSR(typed string) error {
	tried := *a
	var err error
	tried.osr, err = parsePositive(typed, "")
	if err == nil {
		_, err = tried.signalSpec()
	}
	if err == nil {
		a.osr = tried.osr
	}
	return err
}

func (a *answers) loadsText() string {
	var loads []string
	for _, ohm := range a.loadsOhm {
		loads = append(loads, si.Format(ohm, "Ω"))
	}
	return strings.Join(loads, ", ")
}

func (a *answers) setLoads(typed string) error {
	loads, err := parseLoads(typed)
	if err == nil {
		a.loadsOhm = loads
	}
	return err
}

func (a *answers) gammaText() string {
	if a.fixed.Gamma == 0 {
		return dialog.Auto
	}
	return si.Exact(a.fixed.Gamma)
}

func (a *answers) setGamma(typed string) error {
	if strings.EqualFold(typed, dialog.Auto) {
		a.fixed.Gamma = 0
		return nil
	}
	gamma, err := si.ParseRatio(typed)
	err = cmp.Or(err, invalid.Range("", gamma, limits.MinGamma, limits.MaxGamma))
	if err == nil {
		a.fixed.Gamma = gamma
	}
	return err
}
