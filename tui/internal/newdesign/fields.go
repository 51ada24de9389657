package newdesign

import (
	"cmp"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/study"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/editor"
)

func quantity(p *float64, label, unit, help string) dialog.Field {
	set := func(typed string) error {
		v, err := parsePositive(typed, unit)
		if err == nil {
			*p = v
		}
		return err
	}
	return dialog.Field{Label: label, Value: si.Format(*p, unit), Help: help, Set: set}
}

func (a *answers) fields() []dialog.Field {
	const mostLevels = 1 << 24
	signal := []dialog.Field{
		quantity(&a.sampleRateHz, "clock", "Hz", "type the modulator's clock, such as 12.288M or 64*48k"),
		{Label: "band", Value: a.bandText(), Help: "the signal band: 20k, or 800 to 1.2k", Set: a.setBand},
		{
			Label: "OSR",
			Value: si.Exact(si.Round(a.ratio(), 4)),
			Help:  "the oversampling ratio: the clock over twice the band's width",
			Set:   a.setOSR,
		},
		dialog.Whole(&a.levels, "levels", 2, mostLevels).WithHelp("the quantizer's levels: 2 is one bit"),
		dialog.Words(&a.kind, "filter", rc, lc, decimator, butterworth, ideal, file).
			WithHelp("what follows the modulator; a file has a simulated or measured one, or taps"),
	}
	order := dialog.WholeOrAuto(&a.fixed.Order, "NTF order", 1, study.FreePoles().Orders.Max)
	ntf := []dialog.Field{
		order.WithHelp("auto takes the lowest that gives 16 bits in band, or past which little is gained"),
		{
			Label: "γ, or H∞",
			Value: cmp.Or(strings.TrimPrefix(si.Exact(a.fixed.Gamma), "0"), dialog.Auto),
			Help:  "the NTF's highest gain; auto takes the usual one, or less if that is unstable",
			Set:   a.setGamma,
		},
	}
	return slices.Concat(signal, a.filterFields(), ntf)
}

func (a *answers) filterFields() []dialog.Field {
	const mostOrder, mostLength = 32, 1 << 16
	switch a.kind {
	case rc:
		return []dialog.Field{
			quantity(&a.seriesOhm, "  R", "Ω", "the resistor, in series"),
			quantity(&a.groundF, "  C", "F", "the capacitor, to ground"),
		}
	case lc:
		const help = "the load; for a design that suits several, list them: 4, 8"
		return []dialog.Field{
			quantity(&a.inductanceH, "  L", "H", "the inductor, in series"),
			quantity(&a.acrossF, "  C", "F", "the capacitor, across the load"),
			{Label: "  loads", Value: a.loadsText(), Help: help, Set: a.setLoads},
		}
	case decimator:
		length := dialog.WholeOrAuto(&a.length, "  decimation", 2, mostLength)
		return []dialog.Field{
			dialog.Whole(&a.sincOrder, "  sinc order", 1, mostOrder).WithHelp("as a rule, one more than the NTF's"),
			length.WithHelp("the length of the sinc; auto is the OSR"),
		}
	case butterworth:
		order := dialog.Whole(&a.butterworthOrder, "  order", 1, mostOrder)
		return []dialog.Field{order.WithHelp("its poles, all counted; its edges are those of the band")}
	case file:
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
		_, err = tried.signal()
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

func (a *answers) setGamma(typed string) error {
	if strings.EqualFold(typed, dialog.Auto) {
		a.fixed.Gamma = 0
		return nil
	}
	gamma, err := si.ParseRatio(typed)
	err = cmp.Or(err, invalid.Range("", gamma, 1.001, 1000))
	if err == nil {
		a.fixed.Gamma = gamma
	}
	return err
}
