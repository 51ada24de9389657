package source

import (
	"slices"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/model"
)

// CheckSave refuses a path that is read-only, or a file that the design reads: one of s, or one that its origin had.
func (o *Origin) CheckSave(s model.Spec, path string) error {
	for _, own := range slices.Concat(designfile.Paths(s), designfile.Paths(o.Spec)) {
		if files.Same(own, path) {
			return invalid.Input("%s is one of this design's own files, which it reads; name another", text.Quote(path))
		}
	}
	return files.CheckWritable(path)
}

// CheckExport is [Origin.CheckSave] for what is no design, and so must spare the design file too.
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
