package source

import (
	"path/filepath"
	"slices"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
	"ntflab/presets"
)

// CheckSave returns an error if the design s must not be saved at path: because the file there is read-only, or because
// it is a response, coefficient or NTF file that s or its origin reads.
func (o *Origin) CheckSave(s model.Spec, path string) error {
	for _, input := range slices.Concat(designfile.Paths(s), designfile.Paths(o.Spec)) {
		if files.Same(input, path) {
			return invalid.Input("%s is one of this design's own files, which it reads; name another", text.Quote(path))
		}
	}
	return files.CheckWritable(path)
}

// CheckExport is [Origin.CheckSave] for any other output, such as code or a chart, which must not overwrite the design
// file either.
func (o *Origin) CheckExport(s model.Spec, paths ...string) error {
	for _, path := range paths {
		if files.Same(o.Path, path) {
			return invalid.Input("%s is one of this design's own files; name another", text.Quote(path))
		}
		if err := o.CheckSave(s, path); err != nil {
			return err
		}
	}
	return nil
}

// NameAt returns the name that the design s takes when it is saved at path, which is the file's name without its
// extension. A design that is saved back to the file it came from keeps its name, unless that is a preset's name.
func (o *Origin) NameAt(s model.Spec, path string) string {
	_, err := presets.Load(s.Name)
	hasPresetName := err == nil
	if files.Same(o.Path, path) && !hasPresetName {
		return s.Name
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}
