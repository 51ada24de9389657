// Package source knows where a design comes from: a preset, a file or the last
// session's unsaved work, and the flags that change it. It also goes the other
// way, from a design to the command that gives it.
package source

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
	"ntflab/presets"
)

// Origin is a design as its preset or its file has it.
type Origin struct {
	// Preset is a preset's name, or Path a file's. Unsaved work whose origin is gone has neither.
	Preset, Path string
	Spec         model.Spec
	document     *designfile.Document
}

// Open returns the preset of that name, or else the design file at that path. Its stages' files are not yet read.
func Open(name string) (*Origin, error) {
	if preset, err := text.Choose(name, presets.Names()); err == nil {
		spec, err := presets.Load(preset)
		return &Origin{Preset: preset, Spec: spec}, err
	}
	if !files.Exists(name) && !strings.ContainsAny(name, `./\`) {
		return nil, invalid.Input("%s is neither a preset nor a file; the presets are %s",
			text.Quote(name), text.List(presets.Names(), "and"))
	}
	o, err := OpenFile(name)
	bad, ok := errors.AsType[*invalid.Error](err)
	if ok && strings.Contains(bad.Problem, "TOML") && !strings.EqualFold(filepath.Ext(name), ".toml") {
		if designfile.HoldsCoefficients(name) {
			return nil, fmt.Errorf("%w; if it holds coefficients, give it to a design: ntflab lp --coefficients %s",
				err, text.Shell(name))
		}
		err = fmt.Errorf("%w; if it is a frequency response, give it to a design: ntflab lp --response %s",
			err, text.Shell(name))
	}
	return o, err
}

// Load returns the design that a command line asks for, and the file that is to keep its unsaved changes.
func Load(name string, resume bool, overrides []Override) (e *Edited, unsaved Unsaved, err error) {
	var origin *Origin
	var spec model.Spec
	switch {
	case resume && name != "":
		err = invalid.Input("--resume stands for the design; leave out %s", text.Quote(name))
	case resume:
		origin, spec, unsaved, err = resumeNewest()
	case name == "":
		err = invalid.Input("DESIGN is missing; name a design file, or the preset %s", text.List(presets.Names(), "or"))
	default:
		origin, err = Open(name)
		if err == nil {
			spec, unsaved = origin.Spec, NewUnsaved()
		}
	}
	if err == nil {
		e, err = origin.Edit(spec, overrides)
	}
	return e, unsaved, err
}

// OpenFile returns the design file at path.
func OpenFile(path string) (*Origin, error) {
	d, err := designfile.Load(path)
	if err != nil {
		return nil, err
	}
	return &Origin{Path: path, Spec: d.Spec, document: d}, nil
}

// Locate names the file and line of the key that an error is about, if the design came from a file.
func (o *Origin) Locate(err error) error {
	if o.document == nil {
		return err
	}
	return o.document.Locate(err)
}

// Title returns a name for the design, fit for a terminal.
func (o *Origin) Title(s model.Spec) string {
	if s.Name == "" && o.Path != "" {
		return text.Clean(filepath.Base(o.Path))
	}
	if s.Name == "" {
		return "design"
	}
	return text.Clean(s.Name)
}

// Same reports whether two designs would be saved alike.
func Same(a, b model.Spec) bool { return designfile.Format(a, "") == designfile.Format(b, "") }
