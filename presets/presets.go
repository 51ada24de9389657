// Package presets holds the example designs that are built into ntflab. Each is a design file in this folder.
//
// The presets lp, bp and multiband are the three cases in S. Callegari and F. Bizzarri, "Output Filter Aware
// Optimization of the Noise Shaping Properties of ΔΣ Modulators via Semi-Definite Programming", IEEE Trans. Circuits
// Syst. I 60(9), 2013.
package presets

import (
	"embed"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

//go:embed *.toml
var designFiles embed.FS

// Names returns the name of every preset, in the order in which ntflab lists them.
func Names() []string {
	return []string{
		"lp", "bp", "multiband", "class-d", "motor", "cd-audio", "sinc-adc", "rc-dac", "dsd64", "audio-amp",
		"pwm-dac", "pwm-timer", "pwm-amp",
	}
}

// Load returns the preset with the given name, which may be in any letter case. The result is a new copy, ready for
// [model.NewWeight]: no preset names a file that would have to be read.
func Load(name string) (model.Spec, error) {
	name, err := text.Choose(name, Names())
	if err != nil {
		return model.Spec{}, invalid.Input("the preset %v", err)
	}
	data, err := designFiles.ReadFile(name + ".toml")
	if err != nil {
		return model.Spec{}, err
	}
	d, err := designfile.Parse(data, name)
	if err != nil {
		return model.Spec{}, err
	}
	return d.Spec, nil
}
