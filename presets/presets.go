// Package presets holds the designs that are built in. The first three are the
// cases of Callegari and Bizzarri (2013).
package presets

import (
	"embed"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

//go:embed *.toml
var files embed.FS

// Names returns the presets' names.
func Names() []string {
	return []string{
		"lp", "bp", "multiband", "class-d", "motor", "cd-audio", "sinc-adc", "rc-dac", "dsd64", "audio-amp",
	}
}

// Load returns the preset of that name, in any letter case.
func Load(name string) (model.Spec, error) {
	name, err := text.Choose(name, Names())
	if err != nil {
		return model.Spec{}, invalid.Input("the preset %v", err)
	}
	data, err := files.ReadFile(name + ".toml")
	if err != nil {
		return model.Spec{}, err
	}
	d, err := designfile.Parse(data, name)
	if err != nil {
		return model.Spec{}, err
	}
	return d.Spec, nil
}
