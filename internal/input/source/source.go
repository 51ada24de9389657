// Package source obtains the design that a command or the workbench works on. A design starts from an [Origin], which
// is a preset or a design file, or from unsaved changes to one ([Unsaved]). Command-line flags ([Override]) then change
// it, which gives an [Edited] design.
//
// The package also keeps a design consistent as it changes ([RepairAfterChange], [UpdateDescription]), and goes the
// other way, from a design to a command line that reproduces it ([Origin.Command]).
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

// Origin is a design as it stands in a preset or a design file, before any changes.
type Origin struct {
	// Preset is the preset's name, and Path is the design file's path. At most one is set. Neither is set for unsaved
	// work whose preset or file can no longer be opened.
	Preset, Path string
	Spec         model.Spec
	// document gives the line of each key, for errors. It is nil for a preset and for resumed work.
	document *designfile.Document
}

// looksLikePath reports whether a name has a dot or a path separator, which no preset's or command's name has.
func looksLikePath(name string) bool { return strings.ContainsAny(name, `./\`) }

// Open returns the preset of that name, or else the design file at that path. It does not read the response,
// coefficient and NTF files that the design names.
func Open(name string) (*Origin, error) {
	if preset, err := text.Choose(name, presets.Names()); err == nil {
		spec, err := presets.Load(preset)
		return &Origin{Preset: preset, Spec: spec}, err
	}
	if !files.Exists(name) && !looksLikePath(name) {
		return nil, invalid.Input("%s is neither a preset nor a file; the presets are %s",
			text.Quote(name), text.List(presets.Names(), "and"))
	}
	o, err := OpenFile(name)
	// A file that is not TOML, and is not named as TOML, is probably a filter's file given in place of a design.
	bad, ok := errors.AsType[*invalid.Error](err)
	if ok && strings.Contains(bad.Problem, "TOML") && !strings.EqualFold(filepath.Ext(name), ".toml") {
		if designfile.HoldsCoefficients(name) {
			return nil, fmt.Errorf("%w; if it holds coefficients, give it to a design: ntflab lp --coefficients %s",
				err, text.Shell(name))
		}
		return nil, fmt.Errorf("%w; if it is a frequency response, give it to a design: ntflab lp --response %s",
			err, text.Shell(name))
	}
	return o, err
}

// OpenFile returns the design file at path.
func OpenFile(path string) (*Origin, error) {
	d, err := designfile.Load(path)
	if err != nil {
		return nil, err
	}
	return &Origin{Path: path, Spec: d.Spec, document: d}, nil
}

// Load returns the design that a command line asks for: the preset or file of that name or, if resume is true, the
// newest unsaved design, with the overrides applied. It also returns the file in which to keep unsaved changes to it.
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
			spec = origin.Spec
			unsaved = NewUnsaved()
		}
	}
	if err == nil {
		e, err = origin.Edit(spec, overrides)
	}
	return e, unsaved, err
}

// Locate prefixes an error about a key with the design file's path and the key's line, if the design came from a file.
func (o *Origin) Locate(err error) error {
	if o.document == nil {
		return err
	}
	return o.document.Locate(err)
}

// Title returns what to call the design s on the screen: its name, or else its file's name, with no control characters.
func (o *Origin) Title(s model.Spec) string {
	switch {
	case s.Name != "":
		return text.Clean(s.Name)
	case o.Path != "":
		return text.Clean(filepath.Base(o.Path))
	}
	return "design"
}

// Same reports whether two designs would be saved as identical design files.
func Same(a, b model.Spec) bool {
	return designfile.Format(a, designfile.KeepPaths) == designfile.Format(b, designfile.KeepPaths)
}
