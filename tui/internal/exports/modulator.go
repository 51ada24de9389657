package exports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/hardware/verify"
	"ntflab/internal/output/export"
	"ntflab/tui/internal/dialog"
	"ntflab/tui/internal/editor"
)

// askModulator opens the form that exports a fixed-point modulator as code.
func (r *request) askModulator() {
	// The compact structure is as a rule far smaller, but would lose a proof that the design was made to have.
	_, hasProof := r.design.PromisedPeak()
	r.options.PrefersCompact = !hasProof
	r.ask("Export "+r.format.Name, r.modulatorFields, func(result *export.Result) []string {
		return slices.Concat([]string{result.Headline}, result.Report)
	})
}

// modulatorFields returns the fields of that form. It leaves out the options that do not apply to the design.
func (r *request) modulatorFields() []dialog.Field {
	o := &r.options
	fields := []dialog.Field{
		dialog.IntField(&o.Bits.Input, "input bits", max(verify.MinBits, o.Bits.Output), verify.MaxBits).
			WithHelp("the width of the signed input"),
	}
	levels := r.design.Spec.Levels
	pcmBits := structure.IndexBits(levels)
	pcm := hardware.Options{Bits: o.Bits}
	pcm.Bits.Output = pcmBits
	if _, err := pcm.Check(levels); err == nil && levels > 2 {
		fields = append(fields, r.outputField(pcmBits))
	}
	kind := r.structureField()
	fields = append(fields, kind)
	if kind.Value == hardware.Feedback {
		fields = append(fields, dialog.IntOrAutoField(&o.Bits.Coef, "coefficient bits", verify.MinBits, verify.MaxBits).
			WithHelp("auto takes the fewest that keep the SINAD"))
	}
	if o.Bits.Output == 0 {
		fields = append(fields, r.inputRateField())
	}
	if o.Input.RateHz != 0 && r.format.CanInterpolate() {
		fields = append(fields, r.interpolationField())
	}
	if o.Bits.Output == 0 {
		fields = append(fields, r.loudInputField())
	}
	return append(fields, r.nameField(), r.testbenchField(), r.fileField())
}

// outputField chooses how the output is coded: as the level's index, for which Bits.Output is 0, or as signed PCM of
// pcmBits bits.
func (r *request) outputField(pcmBits int) dialog.Field {
	o := &r.options
	choices := []string{"level index", fmt.Sprintf("PCM of %d bits", pcmBits)}
	set := func(typed string) error {
		o.Bits.Output = 0
		if typed == choices[1] {
			o.Bits.Output = pcmBits
		}
		o.Structure = ""
		o.Input = hardware.InputOptions{}
		o.Interpolate = ""
		return nil
	}
	return dialog.Field{
		Label:   "output",
		Value:   choices[min(o.Bits.Output, 1)],
		Help:    "the level's number from 0, or a signed code, for cutting word length",
		Choices: choices,
		Set:     set,
	}
}

// inputRateField asks for the rate of the input's samples, with which Verilog and VHDL get a top module that takes PCM.
func (r *request) inputRateField() dialog.Field {
	const everyFrame = "fs"
	o := &r.options
	field := dialog.Field{Label: "input rate", Value: everyFrame, Help: "the rate of the input's samples, such as 48k"}
	if r.format.CanInterpolate() {
		field.Help += "; " + o.Name + "_top then takes them as PCM"
	}
	if o.Input.RateHz != 0 {
		field.Value = si.Hz(o.Input.RateHz)
	}
	field.Set = func(typed string) error {
		if strings.EqualFold(typed, everyFrame) {
			o.Input = hardware.InputOptions{}
			o.Interpolate = ""
			return nil
		}
		rateHz, err := si.Parse(typed, "Hz")
		if err == nil && rateHz <= 0 {
			err = invalid.Input("%s is out of range; use a rate such as 48k, or %s", text.Quote(typed), everyFrame)
		}
		if err != nil {
			return err
		}
		if o.Input.RateHz == 0 { // PCM reaches full scale, so it is scaled down, as the command does.
			o.Input.FitGain = true
		}
		o.Input.RateHz = rateHz
		return nil
	}
	return field
}

// interpolationField chooses what fills the frames between the input's samples.
func (r *request) interpolationField() dialog.Field {
	choices := export.Interpolations()
	field := dialog.TextField(&r.options.Interpolate, "  between samples", choices...)
	field.Value = cmp.Or(field.Value, choices[0])
	return field.WithHelp("hold repeats each sample; linear ramps, for weaker images and more cells")
}

// loudInputField chooses what keeps a loud input from overloading the loop: the limiter, or a gain.
func (r *request) loudInputField() dialog.Field {
	const (
		clip  = "clip"
		scale = "scale down"
	)
	in := &r.options.Input
	field := dialog.Field{
		Label:   "loud input",
		Value:   clip,
		Help:    "clip it at the highest safe level, or scale full scale to that level",
		Choices: []string{clip, scale},
		Set: func(typed string) error {
			in.FitGain = typed == scale
			in.Gain = 0
			if in.RateHz != 0 && !in.FitGain { // With an input rate, the default is to scale down.
				in.Gain = 1
			}
			return nil
		},
	}
	if in.FitGain {
		field.Value = scale
	}
	return field
}

// structureField chooses the loop's structure. The default is stored as "" and not by name, so that the export is free
// to fall back to another structure.
func (r *request) structureField() dialog.Field {
	o := &r.options
	choices := o.Structures(r.design.NTF, r.design.Spec.Levels, r.design.Stage.Pulse.Shape)
	set := func(typed string) error {
		o.Structure = typed
		if typed == choices[0] {
			o.Structure = ""
		}
		if typed != hardware.Feedback {
			o.Bits.Coef = 0
		}
		return nil
	}
	return dialog.Field{
		Label:   "structure",
		Value:   cmp.Or(o.Structure, choices[0]),
		Help:    "compact has no multipliers; feedback keeps the NTF as it is, and any proof",
		Choices: choices,
		Set:     set,
	}
}

func (r *request) nameField() dialog.Field {
	set := func(typed string) error {
		tried := export.NewOptions(r.format.Name, "")
		tried.Name = typed
		err := tried.Check()
		if err == nil {
			r.options.Name = typed
		}
		return err
	}
	return dialog.Field{Label: "name", Value: r.options.Name, Help: "the modulator's name in its code", Set: set}
}

func (r *request) testbenchField() dialog.Field {
	field := dialog.Field{
		Label:   "test bench",
		Value:   "no",
		Help:    "a second file, which checks the modulator bit for bit",
		Choices: []string{"no", "yes"},
		Set: func(typed string) error {
			r.options.Testbench = typed == "yes"
			return nil
		},
	}
	if r.options.Testbench {
		field.Value = "yes"
	}
	return field
}

func (r *request) fileField() dialog.Field {
	return editor.PathField(&r.options.Path, "file", "where it goes")
}
