package designfile

import (
	"cmp"
	"strconv"

	"ntflab/internal/numeric/pulse"
	"ntflab/model"
)

// bindOutput binds the [output] table. Reading a table replaces all of the output.
func bindOutput(o *model.Output) binding {
	table := bindTable(outputFields(o)...)
	readKeys := table.read
	table.read = func(n *node) error {
		*o = model.Output{}
		markOutputPresent(o)
		return readKeys(n)
	}
	return table.omittedIf(*o == model.Output{})
}

// markOutputPresent names the default pulse, so that a table whose keys all have their defaults is still a table.
func markOutputPresent(o *model.Output) { o.Pulse = cmp.Or(o.Pulse, pulse.NRZ.String()) }

// outputFields returns the keys of the [output] table.
func outputFields(o *model.Output) []field {
	bindUnlessZero := func(p *float64, unit string) binding { return bindQuantity(p, unit).omittedIf(*p == 0) }
	return []field{
		{key: "pulse", value: bindChoice(&o.Pulse, pulse.Names()...)},
		{key: "bridge", value: bindBool(&o.Bridge).omittedIf(!o.Bridge)},
		{key: "correct", value: bindNegated(&o.Uncorrected).omittedIf(!o.Uncorrected)},
		{key: "min_pulse", value: bindUnlessZero(&o.MinPulseS, "s")},
		{key: "skew", value: bindUnlessZero(&o.SkewS, "s")},
		{key: "jitter", value: bindUnlessZero(&o.JitterS, "s")},
		{key: "dead_time", value: bindUnlessZero(&o.DeadTimeS, "s")},
		{key: "imbalance", value: bindUnlessZero(&o.ImbalanceOhm, "Ω")},
	}
}

// bindNegated binds a key to a field that holds its opposite.
func bindNegated(p *bool) binding {
	return bindScalar(func(typed string) error {
		var value bool
		err := bindBool(&value).read(&node{text: typed})
		*p = !value
		return err
	}, func() string { return strconv.FormatBool(!*p) })
}
